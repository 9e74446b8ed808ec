"""What an interference check gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from gearcad.findings import Finding, errors_in


@dataclass(frozen=True)
class Contact:
    """Where two parts come nearest to each other."""

    a: str
    b: str
    gap: float
    """In mm. Negative: the depth of their overlap."""
    angle: float
    """The input angle at which it happens, in degrees."""
    point: tuple[float, float, float]
    """Where it happens, in the assembly at that input angle."""

    def to_dict(self) -> dict[str, Any]:
        return {"a": self.a, "b": self.b, "gap": self.gap, "angle": self.angle, "point": list(self.point)}


@dataclass(frozen=True)
class AssemblyStep:
    """One step in putting a drive together."""

    instances: tuple[str, ...]
    """All that move in it. A sub-assembly's parts are in the steps that make it, and in the one that places it."""
    direction: Literal["first", "down", "up", "sideways"]
    """The way that they go in, with +Z as up; "first" for what is started with, or printed in place."""
    text: str

    def to_dict(self) -> dict[str, Any]:
        return {"instances": list(self.instances), "direction": self.direction, "text": self.text}


@dataclass(frozen=True)
class Check:
    """The result of an interference check."""

    findings: tuple[Finding, ...]
    contacts: tuple[Contact, ...]
    assembly_order: tuple[AssemblyStep, ...] = ()
    """Of a build with more than one part. A check of files gives none."""

    @property
    def ok(self) -> bool:
        return not errors_in(self.findings)

    def to_dict(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "findings": [finding.to_dict() for finding in self.findings],
            "contacts": [contact.to_dict() for contact in self.contacts],
            **({"assembly_order": [step.to_dict() for step in self.assembly_order]} if self.assembly_order else {}),
        }
