"""The adjacency condition: gears that lie in one plane and don't mesh must keep clear of each other."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.gears.involute import Involute
from gearcad.kinematics.mesh_planes import MeshPlane
from gearcad.kinematics.phases import clockings
from gearcad.kinematics.solution import Solution
from gearcad.kinematics.train import TrainGear
from gearcad.rules import Change, Changes, CheckResult, Outcome, Rule, larger_central_gears

CLOSE_TIPS = 0.5
"""In modules."""


def _fewer_planets(changes: Changes) -> Iterator[Change]:
    if isinstance(count := changes.resolved.get("planet_count"), int):
        for fewer in range(count - 1, 1, -1):
            yield from ({"planet_count": fewer}, {"planet_count": fewer, "spacing": "nearest"})


ADJACENCY = Rule(
    "adjacency",
    remedies=lambda changes: changes.of_key(_fewer_planets(changes)),
    last_resorts=lambda changes: changes.defaults(after=[*larger_central_gears(changes), {"planet_count": 1}]),
)


@dataclass(frozen=True)
class _TipGap:
    what: str
    gap: float
    """Between the tip circles."""
    wanted: float
    interleaved: bool = False
    """Whether the circles overlap, but the teeth pass each other as in a loose mesh."""


def _tip_gaps(solution: Solution) -> list[_TipGap]:
    """For each two gears of a level that don't mesh, the nearest two of their kind."""
    gaps: dict[str, _TipGap] = {}
    for plane in solution.planes:
        form = solution.geometry.forms[plane.gears[0].name]
        if not solution.train.carriers[plane.carrier].stacked:
            gaps |= {gap.what: gap for gap in _plane_gaps(solution, plane, CLOSE_TIPS * form.size_unit)}
    return list(gaps.values())


def adjacency(solution: Solution) -> Iterator[Outcome]:
    for each in _tip_gaps(solution):
        limit = None if each.interleaved else 0
        yield (gap := CheckResult("adjacency", "Gap between tips", each.what, each.gap, "mm", ">", limit, each.wanted))
        if gap.fails:
            found = f"clear by only {each.gap:.2f} mm" if each.gap > 0 else f"overlap by {abs(each.gap):.2f} mm"
            passing = ", and their teeth pass only by being in step" if each.interleaved else ""
            message = f"The tips of {each.what} {found}{passing}; they should clear by {each.wanted:.2f} mm."
            yield gap.finding(message, "planet_count")


def _plane_gaps(solution: Solution, plane: MeshPlane, wanted: float) -> Iterator[_TipGap]:
    train, forms = solution.train, solution.geometry.forms
    meshing = {frozenset((mesh.first.name, mesh.second.name)) for mesh in plane.meshes}
    for one, other in itertools.combinations_with_replacement(plane.gears, 2):
        planet, rest = sorted((one, other), key=train.is_central)
        mates = frozenset((one.name, other.name)) in meshing
        tip, rest_tip = forms[planet.name].tip_radius, forms[rest.name].tip_radius
        if not train.is_central(rest):
            pairs = itertools.product(enumerate(solution.axes(planet.shaft)), enumerate(solution.axes(rest.shaft)))
            related = mates or one is other
            gaps = {
                (i, j): abs(here - there) - tip - rest_tip for (i, here), (j, there) in pairs if i != j or not related
            }
            if gaps:
                what = f"neighbouring {one.name} gears" if one is other else f"{one.name} and the nearest {other.name}"
                touching = [sets for sets, gap in gaps.items() if gap <= 0]
                passing = (
                    _passes(solution, planet, i, rest, j) and _passes(solution, rest, j, planet, i) for i, j in touching
                )
                yield _TipGap(what, min(gaps.values()), wanted, mates and bool(touching) and all(passing))
        elif not train.is_central(planet) and not mates:
            orbit = solution.orbit(planet.shaft)
            gap = (rest_tip - orbit if rest.internal else orbit - rest_tip) - tip
            yield _TipGap(f"{one.name} and {other.name}", gap, wanted)


def _angle(solution: Solution, gear: TrainGear, index: int) -> float:
    train, carrier = solution.train, solution.train.carrier_of(gear.shaft)
    place = solution.places[carrier][index]
    clocking = clockings(train, carrier, place, {})[gear.shaft]
    offset = clocking.offsets[train.gears_on(gear.shaft).index(gear)]
    return solution.angles[gear.name] + math.tau * float(place + clocking.turn + offset / gear.teeth)


def _passes(solution: Solution, gear: TrainGear, index: int, other: TrainGear, other_index: int) -> bool:
    """Whether a gear's tip corners stay out of the teeth of another set's copy of its mate, which rolls with it."""
    own, mate = (solution.geometry.forms_of(Involute)[each.name] for each in (gear, other))
    apart = solution.axes(gear.shaft)[index] - solution.axes(other.shaft)[other_index]
    # Its tips must stay out of the mate's body, and cross its tip circle.
    if abs(apart) - own.tip_radius < max(mate.root_radius, 0) or abs(apart) + own.tip_radius <= mate.tip_radius:
        return False
    start, half = _angle(solution, gear, index), own.flanks.half_angle(own.tip_radius)
    reach = math.acos((abs(apart) ** 2 + own.tip_radius**2 - mate.tip_radius**2) / (2 * abs(apart) * own.tip_radius))
    headings = np.angle(-apart) + np.linspace(-reach, reach, 200)
    corners = apart + own.tip_radius * np.exp(1j * headings)
    widths = np.array([mate.flanks.half_angle(radius) for radius in np.abs(corners)]) * other.teeth
    for side in (half, -half):
        turned = _angle(solution, other, other_index) - (headings - side - start) * gear.teeth / other.teeth
        if (np.abs(np.angle(np.exp(1j * other.teeth * (np.angle(corners) - turned)))) < widths).any():
            return False
    return True
