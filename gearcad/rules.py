"""What every rule of the validator is made of: its code, the values that it checks, and its remedies.

A rule is a function that yields a `CheckResult` for each value that it compares, and a `Finding` where it has something
to say. Beside it stands a `Rule`, which names the changes that may clear such a finding. They are only proposals:
`validation/fixes.py` tries each one on the design, and offers one that worked.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias

from gearcad.findings import Finding

Verdict: TypeAlias = Literal["pass", "warning", "error"]
Relation: TypeAlias = Literal["≥", ">", "≤", "<"]
Change: TypeAlias = dict[str, Any]
"""Dotted design keys and their new values. A value of None removes its key."""
Series: TypeAlias = list[Change]
"""Ever greater changes of one size. Once one of them clears a finding, those after it are taken to clear it too."""
Proposals: TypeAlias = Iterable[Change | Series]

_ROUNDING = 1e-9


@dataclass(frozen=True)
class CheckResult:
    """One comparison. It is an error unless `value relation limit`, and a warning unless `value relation advised`."""

    code: str
    """The code of the finding that reports its failure."""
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
        """Return the finding that reports this check's failure."""
        verdict = self.verdict
        assert verdict != "pass"
        return Finding(self.code, verdict, message, key)


Outcome: TypeAlias = CheckResult | Finding


def findings_in(outcomes: Iterable[Outcome]) -> list[Finding]:
    return [outcome for outcome in outcomes if isinstance(outcome, Finding)]


class Changes(Protocol):
    """The design that a finding is about, and the changes that remedies are made of. Keys are those of its stage."""

    key: str
    """The key that the finding blames."""
    given: Change
    """The keys that the design gives."""
    resolved: Change
    """The same keys, with every default resolved."""
    blames_size: bool
    """Whether the key is one of the stage's sizes, and not a tooth count, a shift or a key of the whole drive."""
    central_gears: list[str]
    """The involute suns and rings."""
    free_members: list[str]
    """The members that are neither the input, nor the output, nor held."""

    def of_key(self, first: Proposals = (), *, more_teeth: bool = False) -> Iterator[Change | Series]:
        """Change the blamed key a little at a time.

        If it is a tooth count, a shift or the planet count, propose `first` and then the nearest concentric tooth
        counts. With `more_teeth`, small steps only add teeth.
        """

    def defaults(self, before: Iterable[Change] = (), after: Iterable[Change] = ()) -> Iterator[Change]:
        """Remove the blamed key. Then propose `before`, each given size at its default, `after`, and all defaults."""

    def enlargements(self) -> Series:
        """Scale the gears up, by ever greater factors."""

    def shifts_against_undercut(self) -> Iterator[Change]:
        """Give the blamed gear more shift, and change its mates' shifts so that no centre distance changes."""


@dataclass(frozen=True)
class Rule:
    """The code of a rule's findings, and what to try on a design that breaks it, the smallest change first."""

    code: str
    remedies: Callable[[Changes], Proposals] = lambda changes: changes.of_key()
    last_resorts: Callable[[Changes], Iterable[Change]] = lambda changes: changes.defaults()
    """A few large changes. They are tried for an error even when the remedies have used up all their work."""
    needs_layout: bool = False
    """Whether the rule can be checked only after the stage has been laid out."""
    leaves_no_outline: bool = False
    """Whether its error means that a gear's outline crosses itself, so that not even a forced build has parts."""

    def __post_init__(self) -> None:
        if RULES.setdefault(self.code, self) is not self:
            raise ValueError(f"Two rules have the code {self.code!r}.")


RULES: dict[str, Rule] = {}
"""Every rule by its code. A rule enters itself here when it is defined."""


def no_changes(_: Changes) -> Iterable[Change]:
    """Propose nothing, for a rule whose message already says what to do."""
    return ()


def doubled_teeth(changes: Changes) -> Iterator[Change]:
    """Double every tooth count, which keeps the ratio and leaves the teeth more room."""
    if teeth := changes.resolved.get("teeth"):
        yield {f"teeth.{name}": 2 * count for name, count in teeth.items()}


def larger_central_gears(changes: Changes) -> Iterator[Change]:
    """Add the same number of teeth to every sun and ring, which moves the planets outward."""
    for more in (12, 36) if changes.central_gears else ():
        yield {f"teeth.{name}": changes.resolved["teeth"][name] + more for name in changes.central_gears}
