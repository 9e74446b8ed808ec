"""The results of a search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, overload

from gearcad.designs.models import Design
from gearcad.designs.series import keys_given
from gearcad.findings import Finding, errors_in
from gearcad.synthesis.request import Request
from gearcad.version import REPORT_FORMAT


@dataclass(frozen=True)
class Candidate:
    """A design that passes the validator, with the figures by which it is compared.

    Attributes:
        design: The design, which `gearcad.build` takes as it is.
        ratio: The input speed over the output speed, with its sign.
        ratio_error: How much larger the ratio's magnitude is than the requested one, in percent.
        outer_diameter: The diameter of the cylinder that holds the drive as it turns, without a housing, in mm.
        efficiency: The estimated efficiency from the input to the output, from 0 to 1.
        back_efficiency: The estimated efficiency when the output drives.
        self_locking: Whether friction keeps the output from driving the input.
        part_count: The number of pieces, rollers included.
        safety: The smallest safety factor at the requested torque, or None if no torque was given.
        findings: The design's warnings and notes.

    Examples:
        >>> best = gearcad.search(30, type="cycloid", direction="opposite")[0]
        >>> best.design.pin_count, best.ratio, best.self_locking
        (31, Fraction(-30, 1), False)
    """

    design: Design
    ratio: Fraction
    ratio_error: float
    outer_diameter: float
    efficiency: float
    back_efficiency: float
    self_locking: bool
    part_count: int
    safety: float | None
    findings: tuple[Finding, ...]

    def to_dict(self) -> dict[str, Any]:
        """Convert the candidate to plain data.

        Returns:
            The row as `gearcad search --json` prints it.

        Examples:
            >>> row = gearcad.search(30, type="cycloid", direction="same")[0].to_dict()
            >>> row["design"]["pin_count"], row["ratio_exact"]
            (30, '30')
        """
        design = keys_given(self.design)
        stages = [{"type": stage["type"], **stage} for stage in design.get("stages", ())]
        return {
            "design": {"type": design["type"], **design, **({"stages": stages} if stages else {})},
            "ratio": float(self.ratio),
            "ratio_exact": str(self.ratio),
            "ratio_error": round(self.ratio_error, 9) + 0.0,
            "outer_diameter": self.outer_diameter,
            "efficiency": self.efficiency,
            "back_efficiency": self.back_efficiency,
            "self_locking": self.self_locking,
            "part_count": self.part_count,
            "safety": self.safety,
            "findings": [finding.to_dict() for finding in self.findings],
        }


@dataclass(frozen=True)
class Search:
    """The designs that a search found. It can be iterated and indexed like the tuple of its candidates.

    Attributes:
        candidates: The best design of each type, and then the others.
        findings: If nothing fits, an error for each limit that is in the way. Its `fix` holds a value that works.
        nearest_miss: If nothing fits, the design that exceeds the first of those limits by the least.

    Examples:
        >>> found = gearcad.search(250, type="cycloid")
        >>> found.ok, len(found), found.findings[0].fix
        (False, 0, {'max_teeth': 248})
    """

    candidates: tuple[Candidate, ...]
    findings: tuple[Finding, ...]
    nearest_miss: Candidate | None
    _request: Request

    @property
    def ok(self) -> bool:
        """Whether any design fits the request."""
        return not errors_in(self.findings)

    def __len__(self) -> int:
        return len(self.candidates)

    def __iter__(self) -> Iterator[Candidate]:
        return iter(self.candidates)

    @overload
    def __getitem__(self, index: int) -> Candidate: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Candidate]: ...
    def __getitem__(self, index: int | slice) -> Candidate | Sequence[Candidate]:
        return self.candidates[index]

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain data.

        Returns:
            The result as `gearcad search --json` prints it.

        Examples:
            >>> result = gearcad.search(30, type="cycloid").to_dict()
            >>> result["ok"], len(result["candidates"])
            (True, 2)
        """
        return {
            "format": REPORT_FORMAT,
            "ok": self.ok,
            "request": self._request.to_dict(),
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "nearest_miss": self.nearest_miss.to_dict() if self.nearest_miss else None,
            "findings": [finding.to_dict() for finding in self.findings],
        }
