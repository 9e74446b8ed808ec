"""The `gearcad` command with planted faults, which a design's name triggers, and with a stub in place of the page.

Each worker runs this file's top level again as it starts, so it has the faults too. Each call is logged, with the
worker's process id, in the folder that the variable FAULTS names.
"""

import os
import re
import sys
import time
from pathlib import Path

import gearcad
from gearcad.findings import Finding


def misbehave(work, design, progress=None):
    """Trigger the fault in a name such as "build-crash", if the name starts with this kind of work."""
    folder, name = Path(os.environ["FAULTS"]), design.name or ""
    where, fault, *_ = [*name.split("-"), ""]
    if where != work or not re.fullmatch("[a-z-]+", name):
        return
    if progress:
        progress("Waiting", 3, 7)
    with (folder / f"{name}.calls").open("a") as calls:
        calls.write(f"{os.getpid()}\n")
    if fault == "hold":
        while not (folder / f"{name}.go").exists():
            time.sleep(0.02)
    elif fault == "hang":
        re.fullmatch("(a+)+b", "a" * 100)  # This hangs in compiled code, so no other thread can run.
    elif fault == "crash":
        os.abort()
    elif fault == "hog":
        held = [b"x" * 50_000_000 for _ in range(24)]
        time.sleep(len(held) * 10)
    elif fault == "raise":
        raise ZeroDivisionError("planted")
    elif fault == "collide":
        contact = gearcad.Contact("pinion", "wheel", -0.1, 0, (0, 0, 0))
        raise gearcad.DesignError([Finding.error("interference", "Two parts overlap.")], [contact])


def build(design, *, progress):
    from gearcad.gearbox import build

    misbehave("build", design, progress)
    return build(design, progress=progress)


def analyze(design):
    from gearcad.pipeline import analyze

    misbehave("analyze", design)
    return analyze(design)


def mount(app, service):
    from starlette.responses import PlainTextResponse

    async def text(request):
        return PlainTextResponse("the page")

    async def worker(request):
        return PlainTextResponse(str(await service.run(os.getpid)))

    async def socket(connection):
        await connection.accept()
        await connection.send_text("hello")
        await connection.close()

    for path, endpoint in (("/", text), ("/asset.js", text), ("/worker", worker)):
        app.router.add_route(path, endpoint)
    app.router.add_websocket_route("/socket", socket)


gearcad.build, gearcad.analyze = build, analyze

if __name__ == "__main__":
    import gearcad.page
    from gearcad.cli import main
    from gearcad.service import builds
    from gearcad.workers import imports_for

    if os.environ.get("PAGE") != "real":
        gearcad.page.mount = mount
        builds.imports_for = lambda _: imports_for(["stl"])  # Tests replace many workers, and seldom write STEP.
    sys.exit(main())
