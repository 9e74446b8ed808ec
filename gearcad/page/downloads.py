"""The Files tab: builds the design as a job of the service, and links to what that wrote."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import PurePosixPath
from urllib.parse import quote

from gearcad.exporters.formats import FORMATS
from gearcad.findings import Finding, GearcadError
from gearcad.page.controls import CHECKED
from gearcad.page.draft import Table
from gearcad.page.elements import button, tag
from gearcad.page.remarks import findings_in, list_findings
from gearcad.service.service import Service
from gearcad.service.store import Job
from gearcad.service.tasks import DEFAULT_FORMATS

_TITLES = {"bom": "Bill of materials", "html": "Datasheet"}
_POLL_SECONDS = 0.4


class Downloads:
    def __init__(self, service: Service, design: Callable[[], Table]) -> None:
        self._service, self._design = service, design
        self._chosen = {name: name in DEFAULT_FORMATS for name in FORMATS}
        self._order: object | None = None
        """Stands for the build that is wanted."""
        with tag("fieldset", "formats"):
            tag("legend", "", "Formats")
            for name, chosen in self._chosen.items():
                with tag("label"):
                    box = tag("input", "", "", {"type": "checkbox", "defaultChecked": chosen})
                    box.on("change", lambda event, name=name: self._choose(name, event.args), js_handler=CHECKED)
                    tag("span", "", _TITLES.get(name, name.upper()))
        with tag("div", "actions"):
            self._button = button("Build files", self._press, "primary")
            self._status = tag("span", "aside", "", {"role": "status"})
        self._results = tag("div", "results")

    def forget(self) -> None:
        """Drops the links, and cancels a build that is under way: they are of another design."""
        self._order = None
        self._button.text, self._status.text = "Build files", ""
        self._results.clear()

    def abandon(self) -> None:
        self._order = None

    def _choose(self, name: str, chosen: bool) -> None:
        self._chosen[name] = bool(chosen)

    async def _press(self) -> None:
        was_building = self._order is not None
        self.forget()
        if was_building:
            self._status.text = "Cancelled."
            return
        self._order = order = object()
        self._button.text, self._status.text = "Cancel", "Waiting for a worker…"
        try:
            job = await self._build(order)
        except GearcadError as error:
            self._finish(order, "Nothing was built.", partial(list_findings, error.findings))
        else:
            self._finish(
                order, "The files are ready." if job.status == "done" else "Nothing was built.", partial(_list, job)
            )

    async def _build(self, order: object) -> Job:
        job = await self._service.submit(self._design(), [name for name, chosen in self._chosen.items() if chosen])
        while not job.is_over:
            if self._order is not order:
                with suppress(GearcadError):
                    await self._service.cancel(job.id)
                break
            if step := job.progress:
                self._status.text = f"{step.step}: {step.done} of {step.total}"
            await asyncio.sleep(_POLL_SECONDS)
            job = await self._service.job(job.id)
        return job

    def _finish(self, order: object, status: str, show: Callable[[], None]) -> None:
        if self._order is order:
            self.forget()
            self._status.text = status
            with self._results:
                show()


def _list(job: Job) -> None:
    if job.status != "done" or not job.report:
        list_findings(findings_in(job.report) if job.report else [Finding.error("cancelled", "The job was cancelled.")])
        return
    tag("a", "button primary", "Download everything as a ZIP", {"href": f"v1/builds/{job.id}/archive", "download": ""})
    folders: dict[str, dict[str, list[PurePosixPath]]] = {}
    for path in sorted(map(PurePosixPath, job.report["files"]), key=lambda path: (len(path.parts), _rank(path), path)):
        rows = folders.setdefault(path.parent.name.capitalize() or "Whole drive", {})
        rows.setdefault(path.name.partition(".")[0], []).append(path)
    for title, rows in folders.items():
        tag("h3", "", title)
        with tag("ul", "files"):
            for name, paths in rows.items():
                with tag("li", "", name), tag("div", "actions"):
                    for path in paths:
                        text = " ".join([path.suffix[1:].upper(), *path.name.split(".")[1:-1]])
                        address = f"v1/builds/{job.id}/files/{quote(str(path))}"
                        tag("a", "", text, {"href": address, "download": "", "aria-label": f"{text}: {path}"})


def _rank(path: PurePosixPath) -> int:
    return {".step": 0, ".stl": 1}.get(path.suffix, 2)
