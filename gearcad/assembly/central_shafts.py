"""The sizes of the members' cores, from the axis outward."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from gearcad.assembly.bores import Hole, round_hole
from gearcad.assembly.design_rules import UserDimensions, WallCheck
from gearcad.assembly.planets import PlanetSize, cam_margin, cam_range, size_hub
from gearcad.assembly.stack import Stack, overlap
from gearcad.elements.bearings import BEARINGS
from gearcad.elements.sizes import round_up
from gearcad.kinematics.mesh_planes import MeshPlane


@dataclass(frozen=True)
class CentralShaft:
    hub: float
    """The radius of the member's shaft."""
    bore: Hole | None


def posts(stack: Stack, planets: Mapping[str, PlanetSize], span: range) -> Iterator[tuple[float, float]]:
    """The orbit and radius of each pin, neck and cam that stands beside the axis in these layers."""
    solution = stack.solution
    for name, size in planets.items():
        if solution.train.carrier_of(name) not in stack.eccentrics and overlap(stack.reach(name), span):
            body = overlap(stack.body(name), span) and len(stack.body(name)) > 1
            yield solution.orbit(name), max(size.neck, size.cam) if body else size.pin


def _planet_limits(stack: Stack, plane: MeshPlane, planets: Mapping[str, PlanetSize]) -> Iterator[float]:
    """The radius about the main axis that each planet of a level leaves free, but for one on an eccentric."""
    solution, train = stack.solution, stack.solution.train
    for gear in plane.gears:
        if plane.carrier in train.orbits and not train.is_central(gear):
            hole = planets[gear.shaft].bore
            yield (hole.passage if hole else 0) - solution.orbit(gear.shaft)
        elif plane.carrier not in stack.eccentrics and not train.is_central(gear):
            yield solution.orbit(gear.shaft) - solution.geometry.forms[gear.name].tip_radius


def _hub_limits(stack: Stack, member: str, planets: Mapping[str, PlanetSize], wall_check: WallCheck) -> Iterator[float]:
    solution, sizes, span = stack.solution, wall_check.design_rules, stack.central_shafts[member]
    train, forms = solution.train, solution.geometry.forms
    yield solution.least_root(member) - sizes.shoulder
    yield from (0.7 * forms[gear.name].tip_radius for gear in train.gears_on(member) if gear.internal)
    yield from (0.55 * solution.least_root(c.planet) for c in train.couplings if c.member == member and not c.cranks)
    yield from (orbit - radius - sizes.gap for orbit, radius in posts(stack, planets, span))
    for index, layer in enumerate(stack.layers):
        if isinstance(layer, MeshPlane) and index in span and index not in stack.planes_with(member):
            yield from (room - sizes.gap for room in _planet_limits(stack, layer, planets))


def size_central_shafts(
    stack: Stack, planets: Mapping[str, PlanetSize], given: UserDimensions, wall_check: WallCheck
) -> dict[str, CentralShaft]:
    """From the outside in, how thick each core may be; then from the inside out, how thick it is."""
    solution, sizes, order = stack.solution, wall_check.design_rules, stack.central_shaft_order
    assert order is not None
    train = solution.train
    frames = {name for name, carrier in train.carriers.items() if carrier.frame}
    limits: dict[str, float] = {}
    usual: dict[str, float] = {}
    for member in reversed(order):
        around = [
            limit
            for outer, limit in limits.items()
            if overlap(stack.central_shafts[outer], stack.central_shafts[member])
        ]
        own = list(_hub_limits(stack, member, planets, wall_check))
        for planet in train.planets_of(member) if member in stack.eccentrics else ():
            cams = (given.planet_bore / 2,) * 2 if given.planet_bore else cam_range(stack, planet, wall_check)
            usual[member], greatest = (
                cam - solution.orbit(planet) - cam_margin(stack, member, wall_check) for cam in cams
            )
            own.append(greatest)
        limits[member] = min([*own, *(limit - sizes.min_wall - sizes.gap for limit in around)])

    central_shafts: dict[str, CentralShaft] = {}
    for member in order:
        inside = [
            central_shaft.hub
            for inner, central_shaft in central_shafts.items()
            if overlap(stack.central_shafts[inner], stack.central_shafts[member])
        ]
        passing = max(inside) + (sizes.fit / 2 if member in frames else sizes.gap) if inside else 0.0
        caught = [inner for inner in central_shafts if stack.catches(inner, member)]
        tips = [
            solution.geometry.forms[g.name].tip_radius
            for inner in caught
            for g in train.gears_on(inner)
            if not g.internal
        ]
        if tips and (wide := round_up(max(tips) + sizes.gap, sizes.unit)) + sizes.wall <= limits[member]:
            passing = max(passing, wide)  # So that the caught member's gears can be drawn out through it.
        cable = sizes.passage(given.through_hole)
        if member in frames:
            central_shafts[member] = CentralShaft(0.0, round_hole(max(passing, cable)) if passing or cable else None)
            continue
        key = "planet_bore" if member in usual and given.planet_bore else "eccentricity" if member in usual else "teeth"
        key, passing = "through_hole" if cable else key, max(passing, cable)
        key, bore = given.bores.get(member, (key, round_hole(passing) if passing else None))
        if bore is not None and bore.passage < passing - 1e-9:
            wide_enough = f"what must pass through it needs {2 * passing:.2f}"
            message = f"The bore of {member} is {2 * bore.passage:g} mm wide, and {wide_enough}."
            wall_check.refuse(message, key)
        if member in stack.idlers or set(stack.stub(member)) & {
            stack.central_shafts[member][0],
            stack.central_shafts[member][-1],
        }:
            usual[member] = limits[member]  # Its end bears on a neighbour, round whatever hole that has.
        hollow = _is_hollow(stack, member)
        hub, hole = size_hub(member, limits[member], bore, key, wall_check, hollow=hollow, usual=usual.get(member))
        if stack.constraints.housed and hole and not bore and hole.reach + sizes.min_wall > BEARINGS[-1].bore / 2:
            hole = None  # No bearing would go round it.
        central_shafts[member] = CentralShaft(hub, hole)
    if given.through_hole:
        _clear_axis(stack, planets, given.through_hole / 2, wall_check)
    return central_shafts


def _is_hollow(stack: Stack, member: str) -> bool:
    """Whether the member gets a bore that the design doesn't ask for. In a housing a floating sun might drop in."""
    if stack.is_joint(member) or not stack.constraints.housed:
        return not stack.is_joint(member)
    suns = (span for other, span in stack.central_shafts.items() if stack.floats(other) and not stack.plate(other))
    return member == stack.solution.train.input and all(
        span.start != stack.central_shafts[member].stop for span in suns
    )


def _clear_axis(stack: Stack, planets: Mapping[str, PlanetSize], radius: float, wall_check: WallCheck) -> None:
    """Where no member's core shields the through hole, the planets themselves must stay out of it."""
    for layer in stack.layers:
        if (
            isinstance(layer, MeshPlane)
            and (room := min(_planet_limits(stack, layer, planets), default=math.inf)) < radius
        ):
            wall_check.refuse(f"The planets leave only {max(2 * room, 0):.2f} mm free on the axis.", "through_hole")


def cam_sweeps(stack: Stack, member: str, planets: Mapping[str, PlanetSize]) -> Iterator[float]:
    """The radius that each of an eccentric's cams sweeps."""
    carried = stack.solution.train.planets_of(member) if member in stack.eccentrics else ()
    return (stack.solution.orbit(planet) + planets[planet].pin for planet in carried)


def widest_hub(stack: Stack, member: str, planets: Mapping[str, PlanetSize], central_shaft: CentralShaft) -> float:
    """The radius that the member's shaft, suns and cams sweep."""
    forms = stack.solution.geometry.forms
    suns = (forms[gear.name].tip_radius for gear in stack.solution.train.gears_on(member) if not gear.internal)
    return max([central_shaft.hub, *cam_sweeps(stack, member, planets), *suns])
