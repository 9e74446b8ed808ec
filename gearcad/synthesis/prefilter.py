"""The prefilter, which reduces all sets of tooth counts to those that are worth validating, the best first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.kinematics.speeds import equation_between
from gearcad.synthesis.estimates import Estimate, estimate, largest_count, min_diameter, span_of, tips_clear
from gearcad.synthesis.families import FAMILIES, Family, Roles, Teeth, select
from gearcad.synthesis.ranking import SLIM_RIM, Objective, RankingFigures
from gearcad.synthesis.request import FAMILY_OF, MAX_ROWS

_MAX_ESTIMATES = 3 * MAX_ROWS
"""The most sets that are estimated for each drive of a family, so that a wide tolerance costs little more time."""
_BLOCK = 20_000
"""The number of sets whose speed equation is worked out at once, which bounds the memory for its temporary arrays."""
_MIN_EFFICIENCY = 0.02
_SUM_OF_SPANS = 0.001
"""The weight that breaks ties in favour of the drive whose smaller stage is smaller."""
_OVERSIZE = 10.0
"""The weight of an oversize, which is the size that a torque is estimated to need over the size that is allowed."""
_FREE_OVERSIZE = 0.9
"""The oversize up to which it costs nothing."""
_MAX_OVERSIZE = 1.6
"""The oversize from which a set is dropped. A smaller one is still tried, because it is only an estimate."""


@dataclass(frozen=True)
class UnsizedStage:
    """One stage's tooth counts and drive, which have passed the prefilter."""

    type: str
    teeth: Teeth
    planet_count: int
    roles: Roles
    module: float = 0.0
    """The module that the torque is estimated to need."""

    @property
    def family(self) -> Family:
        return FAMILIES[FAMILY_OF[self.type]]

    def keys(self, module: float) -> dict[str, Any]:
        """Return the stage's design keys at this module."""
        planets = {"planet_count": self.planet_count} if self.family.planet_counts else {}
        roles = dict(zip(("input", "output", "fixed"), self.roles, strict=True))
        return {"type": self.type, **self.family.keys(self.teeth, module), **planets, **roles}


@dataclass(frozen=True)
class UnsizedDrive:
    """One or two stages, from the input on, and their estimated cost."""

    stages: tuple[UnsizedStage, ...]
    cost: float


@dataclass(frozen=True)
class _EstimatedSets:
    """Many sets of one type, all driven in one way."""

    type: str
    roles: Roles
    teeth: Teeth
    estimate: Estimate

    def __getitem__(self, rows: NDArray[Any]) -> _EstimatedSets:
        return _EstimatedSets(self.type, self.roles, select(self.teeth, rows), self.estimate[rows])

    def stage(self, row: int, module: float) -> UnsizedStage:
        teeth = {name: int(counts[row]) for name, counts in self.teeth.items()}
        return UnsizedStage(self.type, teeth, int(self.estimate.planet_count[row]), self.roles, module)


def unsized_drives(type_name: str, objective: Objective) -> Iterator[UnsizedDrive]:
    """Yield a type's drives by estimated cost. Ties keep the order of the enumeration, so every run gives the same."""
    groups = [(stages, _needed_modules(stages, objective)) for stages in _matching_sets(type_name, objective)]
    costs = np.concatenate([_costs(*group, objective) for group in groups] or [np.empty(0)])
    starts = np.cumsum([0, *(len(modules[0]) for _, modules in groups)])
    for index in np.argsort(costs.round(9), kind="stable")[: np.isfinite(costs).sum()]:
        group = int(np.searchsorted(starts, index, "right")) - 1
        row, stages = int(index - starts[group]), zip(*groups[group], strict=True)
        yield UnsizedDrive(tuple(sets.stage(row, float(modules[row])) for sets, modules in stages), float(costs[index]))


def greatest_torque(objective: Objective) -> float:
    """Estimate the greatest torque that any set carries within the other limits. It is 0 if no set keeps them."""
    groups = (stages for name in objective.request.types for stages in _matching_sets(name, objective))
    oversizes = (_oversize(each, _needed_modules(each, objective), objective).min(initial=np.inf) for each in groups)
    return float((objective.request.torque or 0) / min(oversizes, default=np.inf) ** 3)


def _matching_sets(type_name: str, objective: Objective) -> Iterator[Sequence[_EstimatedSets]]:
    """Yield, for each way of driving a type, the sets of each stage that give the ratio. Their rows correspond."""
    family, request = FAMILIES[FAMILY_OF[type_name]], objective.request
    teeth = family.sets(request.max_teeth)
    teeth = select(teeth, largest_count(teeth) <= request.max_teeth)
    if request.max_diameter:
        teeth = select(teeth, objective.modules[0] * min_diameter(family, teeth) <= request.max_diameter + 1e-9)
    if request.planets and family.planet_counts:
        teeth = select(teeth, tips_clear(family.scheme.train_with(teeth), request.planets))
    if type_name == "stages":
        yield from _two_stages(teeth, objective)
        return
    span, largest = span_of(family, teeth), largest_count(teeth)
    blocks = (select(teeth, slice(start, start + _BLOCK)) for start in range(0, len(span) + 1, _BLOCK))
    equations = [equation_between(family.scheme.train_with(block), family.drives[0]) for block in blocks]
    for roles in family.drives:
        ratio = np.hstack([-equation[roles[1]] / equation[roles[0]] for equation in equations])
        if len(rows := np.flatnonzero(objective.matches(ratio))):
            rows = _most_promising(rows, RankingFigures(ratio[rows], span[rows], largest[rows]), objective)
            yield (_workable(type_name, roles, select(teeth, rows), objective),)


def _two_stages(teeth: Teeth, objective: Objective) -> Iterator[Sequence[_EstimatedSets]]:
    """Pair simple sets with their rings held or, to reverse the direction, with the faster stage's carrier held."""
    reducing = abs(objective.request.ratio) >= 1

    def stage(output: str, fixed: str) -> _EstimatedSets:
        return _workable("planetary", ("sun", output, fixed) if reducing else (output, "sun", fixed), teeth, objective)

    slow = stage("carrier", "ring")
    for sign in objective.request.signs:
        fast = slow if sign > 0 else stage("ring", "carrier")
        ratio = np.outer(fast.estimate.ratio, slow.estimate.ratio)
        if len(rows := np.flatnonzero(objective.matches(ratio))):
            one, other = np.unravel_index(rows, ratio.shape)
            largest = np.maximum(fast.estimate.teeth[one], slow.estimate.teeth[other])
            rows = _most_promising(rows, RankingFigures(ratio[one, other], largest, largest), objective)
            one, other = np.unravel_index(rows, ratio.shape)
            yield (fast[one], slow[other]) if reducing else (slow[other], fast[one])


def _most_promising(rows: NDArray[Any], figures: RankingFigures, objective: Objective) -> NDArray[Any]:
    """Return the rows that are worth estimating, judged by their ratio and size alone, in their original order."""
    if len(rows) <= _MAX_ESTIMATES:
        return rows
    return np.sort(rows[np.argpartition(objective.cost(figures), _MAX_ESTIMATES)[:_MAX_ESTIMATES]])


def _workable(type_name: str, roles: Roles, teeth: Teeth, objective: Objective) -> _EstimatedSets:
    """Estimate sets, and keep those whose planets fit and whose input can drive them."""
    figures = estimate(FAMILIES[FAMILY_OF[type_name]], teeth, roles, objective.request)
    sets = _EstimatedSets(type_name, roles, teeth, figures)
    return sets[(figures.planet_count > 0) & (figures.efficiency > _MIN_EFFICIENCY)]


def _needed_modules(stages: Sequence[_EstimatedSets], objective: Objective) -> list[NDArray[Any]]:
    """Estimate the module that each stage needs for its own torque."""
    needed: list[NDArray[Any]] = []
    torque = np.asarray(objective.request.torque or 0.0)
    for sets in reversed(stages):
        needed.insert(0, np.cbrt(sets.estimate.cubed_module * torque))
        torque = torque / np.abs(sets.estimate.ratio) / sets.estimate.efficiency
    return needed


def _oversize(stages: Sequence[_EstimatedSets], needed: Sequence[NDArray[Any]], objective: Objective) -> Any:
    """Return the size that each drive needs, over the size that the greatest module and diameter allow."""
    modules, greatest = objective.modules, objective.max_diameter
    oversizes = [module / modules[-1] for module in needed]
    for sets, module in zip(stages, needed, strict=True):
        oversizes.append(np.maximum(module, modules[0]) * (sets.estimate.diameter + SLIM_RIM) / greatest)
    return np.max(oversizes, axis=0)


def _costs(stages: Sequence[_EstimatedSets], needed: Sequence[NDArray[Any]], objective: Objective) -> Any:
    """Estimate each drive's cost. It is infinite for a drive that is far too weak for the limits."""
    torque, estimates = objective.request.torque, [sets.estimate for sets in stages]
    min_module = objective.modules[0] if torque else 1
    spans = [each.diameter * np.maximum(module, min_module) for each, module in zip(estimates, needed, strict=True)]
    figures = RankingFigures(
        ratio=np.prod([each.ratio for each in estimates], axis=0),
        diameter=1.12 * np.max(spans, axis=0) + 5,  # This allows for a rim with bolt holes.
        teeth=np.max([each.teeth for each in estimates], axis=0),
        efficiency=np.prod([each.efficiency for each in estimates], axis=0),
        self_locking=np.any([each.self_locking for each in estimates], axis=0),
        parts=sum(each.parts for each in estimates),
        warnings=sum(each.warnings for each in estimates),
        penalty=sum(each.penalty for each in estimates),
    )
    cost = objective.cost(figures) + _SUM_OF_SPANS * np.log(sum(spans))
    if torque:
        oversize = _oversize(stages, needed, objective)
        cost += np.where(oversize < _MAX_OVERSIZE, _OVERSIZE * np.log(np.maximum(oversize / _FREE_OVERSIZE, 1)), np.inf)
    return cost
