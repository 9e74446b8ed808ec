"""Solves the profile shifts that a train needs, to be concentric or to clear internal interference."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from gearcad.gears.flanks import Flanks
from gearcad.gears.involute import Involute
from gearcad.gears.pair_geometry import PairGeometry, Tip, tip_of, working_angle, zero_backlash_distance
from gearcad.geometry.curves import Reals
from gearcad.kinematics.train import GearTrain, Mesh, TrainGear

CONCENTRIC_WITHIN = 0.002
"""How far centre distances may differ, in modules: published shifts are rounded."""

_SMALL_DIFFERENCE = 10
"""Below this difference of teeth, an internal mesh may need stub teeth as well as shifts."""
_FAULT = 1000.0
_MAX_SHIFT = 5


@dataclass(frozen=True)
class Shifts:
    """The shift and addendum of every involute gear, in modules."""

    shift: Mapping[str, float]
    addendum: Mapping[str, float]
    solved: tuple[str, ...] = ()
    effort: int = 0
    """How many points the search for them tried, with or without success."""


def solve_shifts(train: GearTrain) -> Shifts:
    """Given values stay, and the others are 0 unless they must be more. Where nothing works they stay 0."""
    cuts = {name: gear.parameters for name, gear in train.gears.items() if gear.parameters}
    shift = {name: cut.shift or 0.0 for name, cut in cuts.items()}
    addendum = {name: cut.addendum or 1.0 for name, cut in cuts.items()}
    solved, effort = list[str](), 0
    for meshes in _groups(train):
        shared = ([mesh for mesh in train.central_meshes(planet) if mesh in meshes] for planet in train.planets)
        scaled = _in_modules(meshes)
        concentric = ((scaled[one], scaled[other]) for some in shared for one, other in itertools.pairwise(some))
        group = _solve_group(tuple(scaled.values()), tuple(concentric))
        shift, addendum = {**shift, **group.shift}, {**addendum, **group.addendum}
        solved, effort = [*solved, *group.solved], effort + group.effort
    return Shifts(shift, addendum, tuple(solved), effort)


def tip_in_meshes(
    gear: TrainGear, addendum: float, flanks: Mapping[str, Flanks], distances: Mapping[Mesh, float]
) -> Tip:
    """Return the highest tip that a gear may have in all of its meshes."""
    own = (mesh for mesh in distances if gear.name in (mesh.first.name, mesh.second.name))
    return tip_of(flanks[gear.name], addendum, ((flanks[mesh.mate(gear).name], distances[mesh]) for mesh in own))


def _in_modules(meshes: list[Mesh]) -> dict[Mesh, Mesh]:
    """The same meshes with 1 as their greatest module, so that a train gets the same shifts at every size."""
    cuts = {gear: gear.parameters for mesh in meshes for gear in mesh.gears if gear.parameters}
    unit = max(cut.module for cut in cuts.values())
    gears = {
        gear: replace(gear, parameters=replace(cut, module=round(cut.module / unit, 12))) for gear, cut in cuts.items()
    }
    return {mesh: replace(mesh, first=gears[mesh.first], second=gears[mesh.second]) for mesh in meshes}


@functools.lru_cache(maxsize=1024)
def _solve_group(meshes: tuple[Mesh, ...], concentric: tuple[tuple[Mesh, Mesh], ...]) -> Shifts:
    """Only the values that it chooses. They are kept, as most changes that are tried on a design leave its gears."""
    problem = _Problem(meshes, concentric)
    if not problem.free or problem.valid_as_given() or (best := problem.solve()) is None:
        return Shifts({}, {}, (), problem.effort)
    shift = {name: round(value, 4) + 0.0 for name, value in problem.shifts(best).items() if name in problem.free}
    addendum = {name: round(value, 4) for name, value in problem.addenda(best).items() if name in problem.stubs}
    return Shifts(shift, addendum, tuple(problem.free), problem.effort)


def _groups(train: GearTrain) -> list[list[Mesh]]:
    """The involute meshes, grouped so that one group's shifts don't bear on another's."""
    groups: list[tuple[set[str], list[Mesh]]] = []
    for mesh in train.meshes:
        if mesh.first.parameters:
            planets = (gear.shaft for gear in mesh.gears if not train.is_central(gear))
            ties = {gear.name for gear in mesh.gears}
            ties |= {f"orbit of {planet}" for planet in planets if mesh in train.central_meshes(planet)}
            touching = [group for group in groups if group[0] & ties]
            merged = ties.union(*(names for names, _ in touching)), [m for _, some in touching for m in some] + [mesh]
            groups = [group for group in groups if not group[0] & ties] + [merged]
    return [meshes for _, meshes in groups]


class _Problem:
    """A point is the free shifts, then how much the tips of close internal meshes are lowered. All is in modules."""

    def __init__(self, meshes: tuple[Mesh, ...], concentric: tuple[tuple[Mesh, Mesh], ...]) -> None:
        self.meshes, self.concentric, self.effort = meshes, concentric, 0
        self.gears: dict[str, TrainGear] = {gear.name: gear for mesh in meshes for gear in mesh.gears}
        self.cuts = {name: gear.parameters for name, gear in self.gears.items() if gear.parameters}
        self.free = [name for name, cut in self.cuts.items() if cut.shift is None]
        close = [m for m in meshes if m.internal and abs(m.first.teeth - m.second.teeth) < _SMALL_DIFFERENCE]
        self.stubs = {gear.name for mesh in close for gear in mesh.gears if self.cuts[gear.name].addendum is None}
        self.origin = np.zeros(len(self.free) + 1)

    def shifts(self, point: Reals) -> dict[str, float]:
        given = {name: cut.shift or 0.0 for name, cut in self.cuts.items()}
        return given | dict(zip(self.free, point[:-1].tolist(), strict=True))

    def addenda(self, point: Reals) -> dict[str, float]:
        stub = 1 - min(max(float(point[-1]), 0), 0.6)
        return {name: stub if name in self.stubs else cut.addendum or 1.0 for name, cut in self.cuts.items()}

    def _cut(self, point: Reals) -> tuple[dict[str, Flanks], dict[Mesh, float]] | None:
        flanks = {name: self.gears[name].flanks(shift) for name, shift in self.shifts(point).items()}
        distances = {}
        for mesh in self.meshes:
            distance = zero_backlash_distance(*(flanks[gear.name] for gear in mesh.inner_first))
            if distance is None:
                return None
            distances[mesh] = distance
        return flanks, distances

    def _mismatch(self, distances: Mapping[Mesh, float]) -> Reals:
        return np.array([distances[one] - distances[other] for one, other in self.concentric])

    def _slopes(self, flanks: Mapping[str, Flanks], distances: Mapping[Mesh, float]) -> Reals:
        """How each mismatch changes with each free shift."""

        def slope(mesh: Mesh, name: str) -> float:
            inner, outer = (flanks[gear.name] for gear in mesh.inner_first)
            sign = {mesh.inner_first[0].name: -1 if mesh.internal else 1, mesh.inner_first[1].name: 1}.get(name, 0)
            angle = working_angle(inner, outer, distances[mesh])
            return sign * inner.module * math.sin(inner.transverse_pressure_angle) / math.sin(angle)

        rows = [[slope(one, name) - slope(other, name) for name in self.free] for one, other in self.concentric]
        return np.reshape(rows, (len(rows), len(self.free)))

    def _project(self, point: Reals) -> Reals | None:
        """The concentric point near this one, by Gauss-Newton steps."""
        step = np.zeros_like(point)
        for _ in range(25):
            cut = self._cut(point + step)
            if cut is None:
                if not step.any():
                    return None
                step = step / 2
                continue
            point, mismatch = point + step, self._mismatch(cut[1])
            if np.abs(mismatch).max(initial=0) < 1e-7:
                return point
            step = np.append(np.linalg.lstsq(self._slopes(*cut), -mismatch)[0], 0)
            if np.abs(step).max() < 1e-9:  # The given shifts decide what is left.
                return point if np.abs(mismatch).max() < CONCENTRIC_WITHIN else None
        return None

    def _engagements(self, point: Reals) -> tuple[dict[str, Involute], list[PairGeometry]] | None:
        if (cut := self._cut(point)) is None:
            return None
        flanks, distances = cut
        forms = {
            name: Involute(flanks[name], tip_in_meshes(self.gears[name], addendum, flanks, distances).radius)
            for name, addendum in self.addenda(point).items()
        }
        pairs = ((mesh.inner_first, distance) for mesh, distance in distances.items())
        return forms, [PairGeometry(forms[inner.name], forms[outer.name], at) for (inner, outer), at in pairs]

    def valid_as_given(self) -> bool:
        cut = self._cut(self.origin)
        if cut is None or np.abs(self._mismatch(cut[1])).max(initial=0) > CONCENTRIC_WITHIN:
            return False
        geometry = self._engagements(self.origin)
        return geometry is not None and all(pair.tip_clearance >= 0 for pair in geometry[1])

    def _margins(
        self, forms: Mapping[str, Involute], meshes: list[PairGeometry]
    ) -> Iterator[tuple[float, float, float]]:
        """Each quality's value, the least that is allowed, and the least that is wanted."""
        for form in forms.values():
            yield form.tip_thickness / form.flanks.module, 0.1, 0.35
            if not form.flanks.internal:
                yield form.flanks.shift - form.flanks.rack_root.least_shift, -math.inf, 0.03
        for pair in meshes:
            yield pair.contact_ratio, 1.02, 1.25
            yield pair.tip_clearance / pair.inner.flanks.module, 0.03, 0.1

    def _cost(self, point: Reals | None) -> float:
        """Least for small shifts that leave every quality as high as wanted; at least _FAULT for a failure."""
        self.effort += 1
        if point is None or np.abs(point).max() > _MAX_SHIFT or (geometry := self._engagements(point)) is None:
            return math.inf
        cost = 0.1 * float(point @ point) + 0.3 * float(point[-1]) ** 2
        for value, allowed, wanted in self._margins(*geometry):
            cost += 30 * max(wanted - value, 0) ** 2 + (_FAULT * (1 + allowed - value) if value < allowed else 0)
        return cost

    def _directions(self, point: Reals) -> list[Reals]:
        """Directions in which a concentric point stays so, to first order."""
        cut = self._cut(point)
        assert cut is not None
        slopes = self._slopes(*cut)
        basis = np.linalg.svd(slopes)[2][np.linalg.matrix_rank(slopes) :] if len(slopes) else np.eye(len(self.free))
        axes = [np.append(axis, 0) for axis in basis] + ([np.append(self.origin[1:], 1)] if self.stubs else [])
        pairs = [(a + sign * b) / math.sqrt(2) for a, b in itertools.combinations(axes, 2) for sign in (1, -1)]
        return [sign * direction for direction in axes + (pairs if len(axes) <= 3 else []) for sign in (1, -1)]

    def solve(self) -> Reals | None:
        """A pattern search along the concentric points, from the best of a few starts."""
        rings = np.array([*(float(self.gears[name].internal) for name in self.free), 0])
        others = np.append(1 - rings[:-1], 0)
        starts = [self._project(a * rings + b * others) for a in (0, 0.5, 1, 2) for b in (0, 0.5, -0.5, -1)]
        best = min(starts, key=self._cost)
        if best is None:
            return None
        cost, step = self._cost(best), 0.32
        for _ in range(80):
            trials = (self._project(best + step * direction) for direction in self._directions(best))
            costs = [(self._cost(trial), trial) for trial in trials if trial is not None]
            trial_cost, trial = min(costs, key=lambda pair: pair[0], default=(cost, best))
            if trial_cost < cost - 1e-5:
                best, cost = trial, trial_cost
            elif (step := step / 2) < 0.008:
                break
        return best if cost < _FAULT else None
