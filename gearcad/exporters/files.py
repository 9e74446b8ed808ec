"""What every format is given, and what it gives back."""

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
    """A mechanism, and by part name the very meshes that were checked for interference."""

    mechanism: Mechanism
    meshes: Mapping[str, Triangles]
    summary: Mapping[str, Any] = field(default_factory=dict)
    """The report, without its parts."""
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
        design: Mapping[str, Any] = self.summary.get("design", {})
        return design

    @property
    def made_parts(self) -> list[Part]:
        return [part for part in self.mechanism.parts if part.designation is None]

    @property
    def quantities(self) -> Counter[str]:
        return Counter(instance.part for instance in self.mechanism.instances)

    def setting(self, key: str) -> Any:
        """A key of the whole drive or, failing that, the value that all its stages give it."""
        values = {stage.get(key) for stage in self.design.get("stages", ())}
        return self.design.get(key, values.pop() if len(values) == 1 else None)


@dataclass(frozen=True)
class File:
    path: str
    """Relative to the export folder, with forward slashes."""
    content: bytes
    part: str | None = None
    """The part that the file shows, unless it shows the whole."""
    findings: tuple[Finding, ...] = ()
    """Warnings and notes that whoever uses the file should read. They go into the report."""
