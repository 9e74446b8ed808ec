"""Finds a change that works for each fault, by trying changes on the design until one does."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

from gearcad.designs import models
from gearcad.designs.parsing import with_overrides
from gearcad.findings import Finding, GearcadError, errors_in
from gearcad.rules import RULES, Change, Series
from gearcad.validation.changes import DesignChanges, stage_index
from gearcad.validation.limits import solve_within_limits
from gearcad.validation.solved_design import CheckedStage, SolvedDesign, StageMemory

_FOR_A_DESIGN, _WITH_LAST_RESORTS = 400, 1200
_FOR_AN_ERROR = 250
_FOR_A_WARNING = 60
_FOR_BETTER = 80
"""How much work the trials may take, so that a refusal stays quick. The last is to better a partial remedy.

Work is counted and not timed, so that a design gets the same remedies on every machine. The rules of a small stage
count 1, and so does each gear with a finish.
"""
_MESHES_A_UNIT = 3
_POINTS_A_UNIT = 4
"""The latter are points that the search for shifts tries."""
_LAYOUT_WORK, _VAIN_LAYOUT_WORK = 2, 6
"""Times the square of the levels. A layout takes longer where no stack fits."""
_STRIDE = 4
_PAST_THE_EDGE = 12
"""How many sizes are tried from the first that clears the finding, for one that leaves no other error."""


def with_fixes(solved_design: SolvedDesign, resolved: models.Design) -> tuple[Finding, ...]:
    trials = _Trials(solved_design, resolved)
    faults = [each for each in solved_design.findings if each.severity != "note" and each.key]
    changes = {each: trials.fix_for(each) for each in sorted(faults, key=lambda each: each.severity != "error")}
    changes |= {each: trials.cure for each in errors_in(faults) if trials.cure and not changes[each]}
    return tuple(_advised(each, change) if (change := changes.get(each)) else each for each in solved_design.findings)


class _Trials:
    def __init__(self, solved_design: SolvedDesign, resolved: models.Design) -> None:
        self.solved_design, self.resolved = solved_design, resolved
        self.known = _errors(solved_design.findings)
        self.results: dict[tuple[str, bool], tuple[Finding, ...] | None] = {}
        self.stages: StageMemory = {}
        self.searched = {stage.solution.train.meshes for _, stage in solved_design.named_stages()}
        """The meshes whose shifts are known."""
        self.work = self.limit = 0.0
        self.cure: Change | None = None
        """The first change that left no error at all."""

    def fix_for(self, finding: Finding) -> Change | None:
        """A change that leaves no error in its stage is best; failing that, one that clears this and adds none."""
        is_error = finding.severity == "error"
        if is_error and self.cure:
            return self.cure
        stage = stage_index(finding.key)
        elsewhere = {(code, key) for code, key in self.known if not is_error or stage_index(key) != stage}
        self.limit = min(self.work + (_FOR_AN_ERROR if is_error else _FOR_A_WARNING), _FOR_A_DESIGN)
        partial = None
        for change in self._candidates(finding):
            if partial and (after := self._after(change)) and _errors(after) - elsewhere:
                continue
            if (left := self._left_by(change, finding)) is None:
                continue
            if left <= elsewhere:
                self.cure = self.cure or (change if is_error and not left else None)
                return change
            if partial is None:
                partial, self.limit = change, min(self.limit, self.work + _FOR_BETTER)
        return partial

    def _affordable(self, change: Change, limit: float, laid_out: bool = True) -> bool:
        return self.work < limit or (repr(change), laid_out) in self.results

    def _candidates(self, finding: Finding) -> Iterator[Change]:
        if (rule := RULES.get(finding.code)) is None:
            return
        changes = DesignChanges(finding.key or "", self.solved_design, self.resolved)
        for proposal in rule.remedies(changes):
            if isinstance(proposal, list):
                sizes = self._from_the_edge([changes.in_design(size) for size in proposal], finding)
                yield from sizes[:1]
                yield from (size for size in sizes[1:] if self._affordable(size, self.limit))
            elif self._affordable(change := changes.in_design(proposal), self.limit):
                yield change
        if finding.severity == "error":
            resorts = map(changes.in_design, rule.last_resorts(changes))
            yield from (change for change in resorts if self._affordable(change, _WITH_LAST_RESORTS))

    def _from_the_edge(self, series: Series, finding: Finding) -> Series:
        """Ever longer strides find a size that clears the finding, and bisection the first, as far as work is left."""

        def clears(change: Change) -> bool:
            if not self._affordable(change, self.limit, laid_out := RULES[finding.code].needs_layout):
                return False
            after = self._after(change, laid_out)
            return not any(_same(each, finding) for each in after or ())

        ends = sorted(
            {min(_STRIDE**power, len(series)) for power in range(len(series).bit_length())} | {0, len(series)}
        )
        for start, end in itertools.pairwise(ends):
            if clears(series[end - 1]):
                first = bisect.bisect(series, False, lo=start, hi=end - 1, key=clears)
                return series[first : first + _PAST_THE_EDGE]
        return []

    def _left_by(self, change: Change, finding: Finding) -> set[tuple[str, str | None]] | None:
        """The errors that a change leaves. None unless it clears the finding and adds no error."""
        for laid_out in (False, True):
            after = self._after(change, laid_out)
            if after is None or any(_same(each, finding) for each in after):
                return None
            left = _errors(after)
            if not all(error in self.known or self._was_hidden(*error) for error in left):
                return None
        return left

    def _was_hidden(self, code: str, key: str | None) -> bool:
        """Whether the design may have had this error unseen, as a stage had no geometry or no layout to show it."""
        if not (stages := self.solved_design.stages):
            return False
        stage = stages[stage_index(key)]
        return stage is None or (stage.layout is None and code in RULES and RULES[code].needs_layout)

    def _after(self, change: Change, laid_out: bool = False) -> tuple[Finding, ...] | None:
        """A change's findings, or None if it is refused. Unless `laid_out`, a stage with errors has no layout's."""
        if (key := (repr(change), laid_out)) not in self.results:
            before = dict(self.stages)
            try:
                design = with_overrides(self.solved_design.design, change)
                trial = solve_within_limits(design, first_errors=not laid_out, memory=self.stages)
                self.results[key] = trial.findings
            except GearcadError:
                self.results[key] = None
            fresh = [stage for name, stage in self.stages.items() if stage is not before.get(name)]
            self.work += max(sum(map(self._work_of, fresh)), 1 / 2)
        return self.results[key]

    def _work_of(self, stage: CheckedStage) -> float:
        if stage.solved is None:
            return 1
        solution = stage.solved.solution
        meshes = solution.train.meshes
        points = 0 if meshes in self.searched else solution.geometry.shifts.effort
        self.searched.add(meshes)
        fits = stage.solved.layout and not stage.solved.layout.findings
        layout = (_LAYOUT_WORK if fits else _VAIN_LAYOUT_WORK) * len(solution.planes) ** 2 * stage.planned
        rules = max(len(meshes) / _MESHES_A_UNIT, 1) + sum(map(bool, solution.train.modifications.values()))
        return rules + points / _POINTS_A_UNIT + layout


def _errors(findings: Iterable[Finding]) -> set[tuple[str, str | None]]:
    return {(each.code, each.key) for each in errors_in(findings)}


def _same(after: Finding, finding: Finding) -> bool:
    alike = (after.code, after.key) == (finding.code, finding.key)
    return alike and (after.severity == "error" or after.severity == finding.severity)


def _typed(value: object) -> str:
    """As the command line takes it."""
    if isinstance(value, list):
        return f"[{','.join(value)}]"
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()


def _advised(finding: Finding, change: Change) -> Finding:
    settings = " ".join(f"{key}={_typed(value)}" for key, value in change.items() if value is not None)
    dropped = " and ".join(key for key, value in change.items() if value is None)
    advice = " and ".join(filter(None, [settings, dropped and f"leaving out {dropped}"]))
    return replace(finding, message=f"{finding.message} Try {advice}.", fix=change)
