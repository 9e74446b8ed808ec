"""From every set of tooth counts to the few that are worth examining, the most promising first."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.synthesis import eccentrics, families
from gearcad.synthesis.estimates import Estimate, estimate, most_teeth
from gearcad.synthesis.families import MIN_TEETH, Family, Roles, Teeth, chosen
from gearcad.synthesis.ranking import SLIM_RIM, UNDERCUT_BELOW, Goal, Merits
from gearcad.synthesis.request import FAMILY_OF, MAX_ROWS

FAMILIES: Mapping[str, Family] = {
    "planetary": families.Simple(),
    "stepped": families.Stepped(),
    "2k-h-d": families.TwoSuns(),
    "2k-h-e": families.TwoRings(),
    "wolfrom": families.Wolfrom(),
    "3k-2": families.PlainWolfrom(),
    "3k-3": families.SunOnSecondStep(),
    "k-h-v": eccentrics.KHV(),
    "cycloid": eccentrics.Cycloid(),
    "compound-cycloid": eccentrics.CompoundCycloid(),
    "rv": eccentrics.RV(),
}

_MAX_ESTIMATES = 3 * MAX_ROWS
"""For each way of driving a family, so that a wide tolerance costs no more than a narrow one."""
_MIN_EFFICIENCY = 0.02
_STAGE_SUN, _STAGE_PLANET = 36, 72
"""The most teeth on these gears in a drive of two stages."""
_EVEN_STAGES = 0.001
"""Breaks ties in favour of the drive whose smaller stage is smaller."""
_TOO_WEAK = 10.0
_DOUBT, _HOPELESS = 0.9, 1.6
"""The size that a torque is estimated to need, over the size that is allowed."""


@dataclass(frozen=True)
class StageSketch:
    type: str
    teeth: Mapping[str, int]
    count: int
    roles: Roles
    ratio: float
    module: float
    """About what the torque needs."""

    def keys(self, module: float) -> dict[str, Any]:
        own = FAMILIES[FAMILY_OF[self.type]].keys(self.teeth, self.count, module)
        return {"type": self.type, **own, **dict(zip(("input", "output", "fixed"), self.roles, strict=True))}


@dataclass(frozen=True)
class Sketch:
    """Tooth counts that pass the closed forms, with no size yet."""

    stages: tuple[StageSketch, ...]
    cost: float
    """As estimated."""


@dataclass(frozen=True)
class _Sets:
    """Many sets of one type, driven in one way."""

    type: str
    roles: Roles
    teeth: Teeth
    estimate: Estimate

    def __getitem__(self, rows: NDArray[Any]) -> _Sets:
        return _Sets(self.type, self.roles, chosen(self.teeth, rows), self.estimate[rows])

    def sketch(self, row: int, module: float) -> StageSketch:
        teeth = {name: int(counts[row]) for name, counts in self.teeth.items()}
        count, ratio = int(self.estimate.count[row]), float(self.estimate.ratio[row])
        return StageSketch(self.type, teeth, count, self.roles, ratio, module)


def sketches(type_name: str, goal: Goal) -> Iterator[Sketch]:
    """Ties keep the order of the enumeration, so the result is the same on every run."""
    drives = list(_drives(type_name, goal))
    judged = [_judge(stages, goal) for stages in drives]
    costs = np.concatenate([cost for cost, _ in judged] or [np.empty(0)])
    starts = np.cumsum([0, *(len(cost) for cost, _ in judged)])
    for index in np.argsort(costs.round(9), kind="stable")[: np.isfinite(costs).sum()]:
        drive = int(np.searchsorted(starts, index, "right")) - 1
        row, stages = int(index - starts[drive]), zip(drives[drive], judged[drive][1], strict=True)
        yield Sketch(tuple(sets.sketch(row, float(modules[row])) for sets, modules in stages), float(costs[index]))


def greatest_torque(goal: Goal) -> float:
    """For a goal with a torque, about the most that any set bears within its other limits; 0 if none keeps them."""
    drives = (stages for name in goal.request.types for stages in _drives(name, goal))
    overloads = (_overload(stages, _needed_modules(stages, goal), goal).min(initial=np.inf) for stages in drives)
    return float((goal.request.torque or 0) / min(overloads, default=np.inf) ** 3)


def _drives(type_name: str, goal: Goal) -> Iterator[Sequence[_Sets]]:
    return _two_stages(goal) if type_name == "stages" else _one_stage(type_name, goal)


def _small_enough(family: Family, teeth: Teeth, goal: Goal) -> Any:
    """At the least module and rim. Shifting a small sun out of undercut draws its planets' tips and its ring in."""
    suns = [counts for name, counts in teeth.items() if name.startswith("sun")]
    drawn_in = 2 * np.maximum(1 - np.min(suns, axis=0) / (UNDERCUT_BELOW + 0.3), 0) if suns else 0
    return goal.modules[0] * (family.slimmest(teeth) - drawn_in) <= (goal.request.max_diameter or np.inf) + 1e-9


def _most_promising(rows: NDArray[Any], merits: Merits, goal: Goal) -> NDArray[Any]:
    if len(rows) <= _MAX_ESTIMATES:
        return rows
    costs = goal.cost(merits)
    return np.sort(rows[np.argpartition(costs, _MAX_ESTIMATES)[:_MAX_ESTIMATES]])


def _workable(type_name: str, roles: Roles, teeth: Teeth, goal: Goal) -> _Sets:
    sets = _Sets(type_name, roles, teeth, estimate(FAMILIES[FAMILY_OF[type_name]], teeth, roles, goal))
    return sets[(sets.estimate.count > 0) & (sets.estimate.efficiency > _MIN_EFFICIENCY)]


def _one_stage(type_name: str, goal: Goal) -> Iterator[Sequence[_Sets]]:
    family, request = FAMILIES[FAMILY_OF[type_name]], goal.request
    teeth = family.sets(request.max_teeth)
    teeth = chosen(teeth, most_teeth(teeth) <= request.max_teeth)
    if request.max_diameter:
        teeth = chosen(teeth, _small_enough(family, teeth, goal))
    if request.planets and family.counts:
        teeth = chosen(teeth, family.tip_gap(teeth, request.planets) > -1e-9)
    lever, span, largest = family.lever(teeth), family.span(teeth), most_teeth(teeth)
    turning = np.all([arm != 0 for arm in lever.values()], axis=0)
    for roles in family.drives:
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = -lever[roles[1]] / lever[roles[0]]
        rows = np.flatnonzero(turning & goal.matches(ratio))
        if len(rows):
            rows = _most_promising(rows, Merits(ratio[rows], span[rows], largest[rows]), goal)
            yield (_workable(type_name, roles, chosen(teeth, rows), goal),)


def _two_stages(goal: Goal) -> Iterator[Sequence[_Sets]]:
    """Two simple sets with their rings held or, to reverse, with the faster one's carrier held."""
    family, request = FAMILIES["planetary"], goal.request
    teeth = family.sets(min(request.max_teeth, _STAGE_SUN + 2 * _STAGE_PLANET))
    sun, planet = teeth["sun"], teeth["planet"]
    usual = (np.minimum(sun, planet) >= MIN_TEETH) & (sun <= _STAGE_SUN) & (planet <= _STAGE_PLANET)
    teeth = chosen(teeth, usual & (teeth["ring"] <= request.max_teeth) & _small_enough(family, teeth, goal))
    reducing = abs(request.ratio) >= 1

    def stage(output: str, fixed: str) -> _Sets:
        return _workable("planetary", ("sun", output, fixed) if reducing else (output, "sun", fixed), teeth, goal)

    slow = stage("carrier", "ring")
    for sign in request.signs:
        fast = slow if sign > 0 else stage("ring", "carrier")
        ratio = np.outer(fast.estimate.ratio, slow.estimate.ratio).ravel()
        rows = np.flatnonzero(goal.matches(ratio))
        if len(rows):
            shape = len(fast.estimate.ratio), len(slow.estimate.ratio)
            one, other = np.unravel_index(rows, shape)
            largest = np.maximum(fast.estimate.teeth[one], slow.estimate.teeth[other])
            one, other = np.unravel_index(_most_promising(rows, Merits(ratio[rows], largest, largest), goal), shape)
            yield (fast[one], slow[other]) if reducing else (slow[other], fast[one])


def _needed_modules(stages: Sequence[_Sets], goal: Goal) -> list[NDArray[Any]]:
    """For each stage, about what its torque needs."""
    needed: list[NDArray[Any]] = []
    torque = np.asarray(goal.request.torque or 0.0)
    for sets in reversed(stages):
        needed.insert(0, np.cbrt(sets.estimate.bulk * torque))
        torque = torque / np.abs(sets.estimate.ratio) / sets.estimate.efficiency
    return needed


def _overload(stages: Sequence[_Sets], needed: Sequence[NDArray[Any]], goal: Goal) -> NDArray[Any]:
    """The size that each drive needs, over the size that the greatest module and diameter allow."""
    greatest = goal.request.max_diameter or np.inf
    over = [module / goal.modules[-1] for module in needed]
    for sets, module in zip(stages, needed, strict=True):
        over.append(np.maximum(module, goal.modules[0]) * (sets.estimate.span + SLIM_RIM) / greatest)
    return np.asarray(np.max(over, axis=0))


def _judge(stages: Sequence[_Sets], goal: Goal) -> tuple[NDArray[Any], list[NDArray[Any]]]:
    """Each drive's cost, and the module of each of its stages."""
    request, estimates, needed = goal.request, [sets.estimate for sets in stages], _needed_modules(stages, goal)
    sized = [np.maximum(module, goal.modules[0] if request.torque else 1) for module in needed]
    spans = [each.span * module for each, module in zip(estimates, sized, strict=True)]
    merits = Merits(
        ratio=np.prod([each.ratio for each in estimates], axis=0),
        diameter=1.12 * np.max(spans, axis=0) + 5,
        teeth=np.max([each.teeth for each in estimates], axis=0),
        efficiency=np.prod([each.efficiency for each in estimates], axis=0),
        self_locking=np.any([each.self_locking for each in estimates], axis=0),
        parts=sum(each.parts for each in estimates),
        warnings=sum(each.warnings for each in estimates),
        penalty=sum(each.penalty for each in estimates),
    )
    cost = goal.cost(merits) + _EVEN_STAGES * np.log(sum(spans))
    if request.torque:  # What looks too weak for the limits comes last, but most is still tried: these are estimates.
        worst = _overload(stages, needed, goal)
        cost += np.where(worst < _HOPELESS, _TOO_WEAK * np.log(np.maximum(worst / _DOUBT, 1)), np.inf)
    return cost, needed
