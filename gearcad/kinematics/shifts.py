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

CONCENTRICITY_TOLERANCE = 0.002
"""The amount by which two centre distances may differ, in modules. It allows for the rounding of published shifts."""

_SMALL_DIFFERENCE = 10
"""An internal mesh with a smaller tooth difference than this may need shorter addenda as well as shifts."""
_PENALTY = 1000.0
"""The cost of breaking a limit. It is far above the cost of any valid point."""
_MAX_SHIFT = 5
"""The largest shift that the search tries, in either direction."""
_MAX_ADDENDUM_REDUCTION = 0.6
"""The largest amount by which the search reduces an addendum, in modules."""


@dataclass(frozen=True)
class Shifts:
    """The shift and addendum of every involute gear, in modules."""

    shift: Mapping[str, float]
    addendum: Mapping[str, float]
    solved: tuple[str, ...] = ()
    """The gears whose shifts the solver chose."""
    evaluations: int = 0
    """The number of points that the search evaluated, whether or not it succeeded."""


def solve_shifts(train: GearTrain) -> Shifts:
    """Return the shifts and addenda of a train's involute gears.

    Values that the design gives are kept. The other shifts are 0, unless the train needs them and the search succeeds.
    """
    given = {name: gear.parameters for name, gear in train.gears.items() if gear.parameters}
    shift = {name: parameters.shift or 0.0 for name, parameters in given.items()}
    addendum = {name: parameters.addendum or 1.0 for name, parameters in given.items()}
    solved, evaluations = list[str](), 0
    for meshes in _groups(train):
        shared = ([mesh for mesh in train.central_meshes(planet) if mesh in meshes] for planet in train.planets)
        scaled = _in_modules(meshes)
        concentric = ((scaled[one], scaled[other]) for some in shared for one, other in itertools.pairwise(some))
        group = _solve_group(tuple(scaled.values()), tuple(concentric))
        shift, addendum = {**shift, **group.shift}, {**addendum, **group.addendum}
        solved, evaluations = [*solved, *group.solved], evaluations + group.evaluations
    return Shifts(shift, addendum, tuple(solved), evaluations)


def tip_in_meshes(
    gear: TrainGear, addendum: float, flanks: Mapping[str, Flanks], distances: Mapping[Mesh, float]
) -> Tip:
    """Return the highest tip that a gear may have in all of its meshes."""
    own = (mesh for mesh in distances if gear.name in (mesh.first.name, mesh.second.name))
    return tip_of(flanks[gear.name], addendum, ((flanks[mesh.mate(gear).name], distances[mesh]) for mesh in own))


def _in_modules(meshes: list[Mesh]) -> dict[Mesh, Mesh]:
    """Map each mesh to a copy that is scaled to a largest module of 1, so that shifts do not depend on size."""
    given = {gear: gear.parameters for mesh in meshes for gear in mesh.gears if gear.parameters}
    unit = max(parameters.module for parameters in given.values())
    scaled = {gear: replace(each, module=round(each.module / unit, 12)) for gear, each in given.items()}
    gears = {gear: replace(gear, parameters=parameters) for gear, parameters in scaled.items()}
    return {mesh: replace(mesh, first=gears[mesh.first], second=gears[mesh.second]) for mesh in meshes}


@functools.lru_cache(maxsize=1024)
def _solve_group(meshes: tuple[Mesh, ...], concentric: tuple[tuple[Mesh, Mesh], ...]) -> Shifts:
    """Return only the values that the search chooses for one group of meshes.

    Results are cached, because most of the fixes that are tried on a design leave its gears unchanged.
    """
    search = _ShiftSearch(meshes, concentric)
    if not search.free or search.valid_as_given() or (best := search.solve()) is None:
        return Shifts({}, {}, (), search.evaluations)
    shift = {name: round(value, 4) + 0.0 for name, value in search.shifts(best).items() if name in search.free}
    addendum = {name: round(value, 4) for name, value in search.addenda(best).items() if name in search.free_tips}
    return Shifts(shift, addendum, tuple(search.free), search.evaluations)


def _groups(train: GearTrain) -> list[list[Mesh]]:
    """Group the involute meshes so that the shifts of one group have no effect on another group."""
    groups: list[tuple[set[str], list[Mesh]]] = []
    for mesh in train.meshes:
        if mesh.first.parameters:
            planets = (gear.shaft for gear in mesh.gears if not train.is_central(gear))
            links = {gear.name for gear in mesh.gears}
            links |= {f"orbit of {planet}" for planet in planets if mesh in train.central_meshes(planet)}
            touching = [group for group in groups if group[0] & links]
            merged = links.union(*(names for names, _ in touching)), [m for _, some in touching for m in some] + [mesh]
            groups = [group for group in groups if not group[0] & links] + [merged]
    return [meshes for _, meshes in groups]


class _ShiftSearch:
    """The search for the shifts of one group of meshes. Every length is in modules.

    A point of the search holds the free shifts, and then the amount by which the addenda of internal meshes with a
    small tooth difference are reduced. `concentric` holds the pairs of meshes that need equal centre distances.
    """

    def __init__(self, meshes: tuple[Mesh, ...], concentric: tuple[tuple[Mesh, Mesh], ...]) -> None:
        self.meshes, self.concentric, self.evaluations = meshes, concentric, 0
        self.gears = {gear.name: gear for mesh in meshes for gear in mesh.gears}
        self.given = {name: gear.parameters for name, gear in self.gears.items() if gear.parameters}
        self.free = [name for name, parameters in self.given.items() if parameters.shift is None]
        """The gears whose shifts the search chooses."""
        close = [m for m in meshes if m.internal and abs(m.first.teeth - m.second.teeth) < _SMALL_DIFFERENCE]
        self.free_tips = {gear.name for mesh in close for gear in mesh.gears if self.given[gear.name].addendum is None}
        """The gears whose addenda the search may reduce."""
        self.origin = np.zeros(len(self.free) + 1)

    def shifts(self, point: Reals) -> dict[str, float]:
        given = {name: parameters.shift or 0.0 for name, parameters in self.given.items()}
        return given | dict(zip(self.free, point[:-1].tolist(), strict=True))

    def addenda(self, point: Reals) -> dict[str, float]:
        reduced = 1 - min(max(float(point[-1]), 0), _MAX_ADDENDUM_REDUCTION)
        return {name: reduced if name in self.free_tips else each.addendum or 1.0 for name, each in self.given.items()}

    def _meshing(self, point: Reals) -> tuple[dict[str, Flanks], dict[Mesh, float]] | None:
        """Return each gear's flanks and each mesh's zero-backlash centre distance, or None if a mesh has none."""
        flanks = {name: self.gears[name].flanks(shift) for name, shift in self.shifts(point).items()}
        distances = {}
        for mesh in self.meshes:
            if (distance := zero_backlash_distance(*mesh.inner_and_outer(flanks))) is None:
                return None
            distances[mesh] = distance
        return flanks, distances

    def _mismatch(self, distances: Mapping[Mesh, float]) -> Reals:
        """Return the difference between the centre distances of each pair of meshes that must be concentric."""
        return np.array([distances[one] - distances[other] for one, other in self.concentric])

    def _slopes(self, flanks: Mapping[str, Flanks], distances: Mapping[Mesh, float]) -> Reals:
        """Return the Jacobian of the mismatches with respect to the free shifts."""

        def slope(mesh: Mesh, name: str) -> float:
            inner, outer = mesh.inner_and_outer(flanks)
            sign = {mesh.inner_first[0].name: -1 if mesh.internal else 1, mesh.inner_first[1].name: 1}.get(name, 0)
            angle = working_angle(inner, outer, distances[mesh])
            return sign * inner.module * math.sin(inner.transverse_pressure_angle) / math.sin(angle)

        rows = [[slope(one, name) - slope(other, name) for name in self.free] for one, other in self.concentric]
        return np.reshape(rows, (len(rows), len(self.free)))

    def _project(self, point: Reals) -> Reals | None:
        """Return a concentric point near this one, by Gauss-Newton steps, or None if they find none."""
        step = np.zeros_like(point)
        for _ in range(25):
            if (meshing := self._meshing(point + step)) is None:
                if not step.any():
                    return None
                step = step / 2
                continue
            point, mismatch = point + step, self._mismatch(meshing[1])
            if np.abs(mismatch).max(initial=0) < 1e-7:
                return point
            step = np.append(np.linalg.lstsq(self._slopes(*meshing), -mismatch)[0], 0)
            if np.abs(step).max() < 1e-9:  # The remaining mismatch comes from the given shifts.
                return point if np.abs(mismatch).max() < CONCENTRICITY_TOLERANCE else None
        return None

    def _geometry(self, point: Reals) -> tuple[dict[str, Involute], list[PairGeometry]] | None:
        """Return each gear's teeth and each mesh's pair geometry, or None if a mesh has no centre distance."""
        if (meshing := self._meshing(point)) is None:
            return None
        flanks, distances = meshing
        forms = {
            name: Involute(flanks[name], tip_in_meshes(self.gears[name], addendum, flanks, distances).radius)
            for name, addendum in self.addenda(point).items()
        }
        return forms, [PairGeometry(*mesh.inner_and_outer(forms), distance) for mesh, distance in distances.items()]

    def valid_as_given(self) -> bool:
        """Return whether the meshes are concentric and free of trochoid interference with every free shift at 0."""
        meshing = self._meshing(self.origin)
        if meshing is None or np.abs(self._mismatch(meshing[1])).max(initial=0) > CONCENTRICITY_TOLERANCE:
            return False
        geometry = self._geometry(self.origin)
        return geometry is not None and all(pair.tip_clearance >= 0 for pair in geometry[1])

    @staticmethod
    def _margins(forms: Mapping[str, Involute], pairs: list[PairGeometry]) -> Iterator[tuple[float, float, float]]:
        """Yield each quantity's value, its lower limit, and the target above which it costs nothing."""
        for form in forms.values():
            yield form.tip_thickness / form.flanks.module, 0.1, 0.35
            if not form.flanks.internal:
                yield form.flanks.shift - form.flanks.rack_root.min_shift, -math.inf, 0.03
        for pair in pairs:
            yield pair.contact_ratio, 1.02, 1.25
            yield pair.tip_clearance / pair.inner.flanks.module, 0.03, 0.1

    def _cost(self, point: Reals | None) -> float:
        """Return a cost that is lowest for small shifts that reach every target, and _PENALTY or more past a limit."""
        self.evaluations += 1
        if point is None or np.abs(point).max() > _MAX_SHIFT or (geometry := self._geometry(point)) is None:
            return math.inf
        cost = 0.1 * float(point @ point) + 0.3 * float(point[-1]) ** 2
        for value, limit, target in self._margins(*geometry):
            cost += 30 * max(target - value, 0) ** 2 + (_PENALTY * (1 + limit - value) if value < limit else 0)
        return cost

    def _directions(self, point: Reals) -> list[Reals]:
        """Return the directions in which a concentric point stays concentric, to first order."""
        meshing = self._meshing(point)
        assert meshing is not None
        slopes = self._slopes(*meshing)
        basis = np.linalg.svd(slopes)[2][np.linalg.matrix_rank(slopes) :] if len(slopes) else np.eye(len(self.free))
        axes = [np.append(axis, 0) for axis in basis] + ([np.append(self.origin[1:], 1)] if self.free_tips else [])
        pairs = [(a + sign * b) / math.sqrt(2) for a, b in itertools.combinations(axes, 2) for sign in (1, -1)]
        return [sign * direction for direction in axes + (pairs if len(axes) <= 3 else []) for sign in (1, -1)]

    def solve(self) -> Reals | None:
        """Return the best valid point or None, by a pattern search among concentric points from a few starts."""
        rings = np.array([*(float(self.gears[name].internal) for name in self.free), 0])
        others = np.append(1 - rings[:-1], 0)
        starts = [self._project(a * rings + b * others) for a in (0, 0.5, 1, 2) for b in (0, 0.5, -0.5, -1)]
        if (best := min(starts, key=self._cost)) is None:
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
        return best if cost < _PENALTY else None
