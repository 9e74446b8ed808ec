"""The input and the output of every format's `render` function."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gearcad.assembly.layout import Layout
from gearcad.checks.results import Contact
from gearcad.findings import Finding
from gearcad.geometry.mechanism import Mechanism
from gearcad.geometry.parts import Part
from gearcad.solids.triangles import Triangles
from gearcad.validation.result import Validation, solved_design_of


@dataclass(frozen=True)
class Source:
    """Everything that a format may write about a built design."""

    mechanism: Mechanism
    meshes: Mapping[str, Triangles]
    """The mesh of each part, by its name. These are the meshes that were checked for interference."""
    summary: Mapping[str, Any] = field(default_factory=dict)
    """The fields of the report that come from validation and the checks, such as `design`, `ratio` and `findings`."""
    contacts: Sequence[Contact] = ()
    validation: Validation | None = None
    """The validated design that the mechanism was built from, if it was built from one."""

    @property
    def layouts(self) -> tuple[Layout, ...]:
        """The layout of each stage, from which the stick diagram is drawn."""
        return solved_design_of(self.validation).layouts if self.validation else ()

    @property
    def design(self) -> Mapping[str, Any]:
        """The resolved design, as the report holds it."""
        return dict(self.summary.get("design", {}))

    @property
    def made_parts(self) -> list[Part]:
        """The parts that must be made, as opposed to bought."""
        return [part for part in self.mechanism.parts if part.designation is None]

    @property
    def quantities(self) -> Counter[str]:
        """The number of instances of each part, by its name."""
        return Counter(instance.part for instance in self.mechanism.instances)

    def setting(self, key: str) -> Any:
        """Return the design's value of a key. If only the stages have it, return the value that they share, or None."""
        values = {stage.get(key) for stage in self.design.get("stages", ())}
        return self.design.get(key, values.pop() if len(values) == 1 else None)


@dataclass(frozen=True)
class File:
    """One file of an export, before it is written."""

    path: str
    """The path relative to the export folder, with forward slashes."""
    content: bytes
    part: str | None = None
    """The name of the part that the file shows, or None if it shows the whole drive."""
    findings: tuple[Finding, ...] = ()
    """Warnings and notes that whoever uses the file should read. They go into the report."""
