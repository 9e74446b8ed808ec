"""Small tables, and the real command run on them."""

import csv
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

TIMEOUT = 240
COMMAND = [sys.executable, "-m", "gearcad", "batch"]


def gears(path, count):
    """Write a table with one gear in each row, each with its own tooth count."""
    rows = "".join(f"g{index},gear,{20 + index},3,0.05\n" for index in range(count))
    path.write_text("name,type,teeth,face_width,tolerance\n" + rows)
    return path


def summary(out):
    with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def reports(out):
    return sorted(out.glob("[!.]*/report.json"))


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def kill_tree(pid):
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        for process in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()


@contextmanager
def running(table, out, *options, **environment):
    line = [*COMMAND, str(table), "--out", str(out), "--formats", "stl", "--json", *options]
    keys = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(line, env=os.environ | environment, **keys) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                kill_tree(process.pid)


def finish(process):
    """Wait for the command, and return its exit status and its JSON output. It must print nothing else."""
    printed, errors = process.communicate(timeout=TIMEOUT)
    assert errors == "", errors
    return process.returncode, json.loads(printed)


class FatalResult:
    """A result that kills the process that tries to send it."""

    def __reduce__(self):
        psutil.Process().kill()


def misbehave(job, scratch):
    """Build a row, or fail in the way that its name says."""
    from gearcad.batch.work import build_row

    name = job.design["name"]
    if name == "crash":
        psutil.Process().kill()
    if name == "cut off" and not (tried := Path(os.environ["FIRST_ATTEMPT"])).exists():
        tried.touch()
        return FatalResult()
    if name == "hang":
        time.sleep(3600)
    if name == "raise":
        raise ZeroDivisionError("a fault")
    if name == "swell":
        ballast = b"x" * job.limits.megabytes * 1_000_000
        time.sleep(3600 + len(ballast))
    return build_row(job, scratch)
