"""What a rule measures, and the limit that it holds it to. Every comparison of a rule is made here."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from gearcad.findings import Finding

Verdict: TypeAlias = Literal["pass", "warning", "error"]
Relation: TypeAlias = Literal["≥", ">", "≤", "<"]

_ROUNDING = 1e-9


@dataclass(frozen=True)
class CheckResult:
    """One check. It is an error unless `value relation limit`, and a warning unless `value relation advised`."""

    code: str
    """That of the finding which reports its failure."""
    quantity: str
    subject: str
    value: float
    unit: str
    relation: Relation
    limit: float | None = None
    advised: float | None = None

    @property
    def verdict(self) -> Verdict:
        sign = 1 if self.relation in "≥>" else -1
        least = _ROUNDING if self.relation in "<>" else -_ROUNDING
        if self.limit is not None and sign * (self.value - self.limit) < least:
            return "error"
        return "warning" if self.advised is not None and sign * (self.value - self.advised) < -_ROUNDING else "pass"

    @property
    def fails(self) -> bool:
        return self.verdict != "pass"

    def finding(self, message: str, key: str) -> Finding:
        """The report of a check that fails."""
        verdict = self.verdict
        assert verdict != "pass"
        return Finding(self.code, verdict, message, key)


Outcome: TypeAlias = CheckResult | Finding
"""A rule yields each of its measures, whether it passes or not, and a finding where there is something to say."""


def findings_in(outcomes: Iterable[Outcome]) -> list[Finding]:
    return [outcome for outcome in outcomes if isinstance(outcome, Finding)]


def check_results_in(outcomes: Iterable[Outcome]) -> list[CheckResult]:
    return [outcome for outcome in outcomes if isinstance(outcome, CheckResult)]
