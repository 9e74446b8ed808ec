"""Checks that the parts that float in a housing have a stop at each end. They are idle suns and rings, and planets."""

from __future__ import annotations

import math
from collections.abc import Iterator

from gearcad.assembly.bores import bore_radius
from gearcad.assembly.design_rules import UserDimensions
from gearcad.assembly.layout import Layout
from gearcad.assembly.planets import free_radius
from gearcad.assembly.stack import CoverPlate, EndPlate
from gearcad.findings import Finding


def location_faults(layout: Layout, user: UserDimensions) -> tuple[Finding, ...]:
    """Return an error for each idler or planet that could slide along the axis."""
    return tuple(dict.fromkeys([*_loose_idlers(layout, user), *_loose_planets(layout)]))


def _loose_idlers(layout: Layout, user: UserDimensions) -> Iterator[Finding]:
    stack, constraints = layout.stack, layout.stack.constraints
    for idler in stack.idlers:
        is_sun = idler in stack.central_shafts
        span = stack.central_shafts[idler] if is_sun else stack.ring_shells[idler]
        for end, step, joined in ((span[0], -1, constraints.joined_below), (span[-1], 1, constraints.joined_above)):
            if not 0 <= end + step < len(stack.layers):
                if joined:  # Otherwise a cover of the housing stops it.
                    yield _idler_error(idler)
            elif is_sun:
                yield from _loose_sun(layout, idler, end, end + step, user)
            elif (plane := stack.planes.get(end + step)) and not any(gear.internal for gear in plane.gears):
                yield _idler_error(idler)


def _loose_planets(layout: Layout) -> Iterator[Finding]:
    """Yield an error for each planet that faces another carrier's planets with no room for a collar.

    Those planets are no stop themselves, because they move past it. A sun or a ring in their plane may be one.
    """
    stack, train, rules = layout.stack, layout.train, layout.design_rules
    for planet in train.planets:
        carrier, body, orbit = train.carrier_of(planet), stack.body_layers(planet), layout.solution.orbit(planet)
        if carrier in stack.eccentrics or stack.has_own_shaft(planet):
            continue
        tip = max(stack.form(gear).tip_radius for gear in train.gears_on(planet))
        for index, plane in stack.planes.items():
            if index in (body.start - 1, body.stop) and plane.carrier != carrier:
                central = filter(train.is_central, plane.gears)
                roots = ((gear.internal, stack.form(gear).root_radius) for gear in central)
                stopped = any(orbit + tip > root if is_ring else orbit - tip < root for is_ring, root in roots)
                collar_radius = layout.planets[planet].pin + rules.min_wall
                if not stopped and free_radius(stack, planet, index, rules.gap) < collar_radius:
                    message = (
                        f"Nothing in the housing would keep {planet} from sliding off its pin, toward the planets of "
                        f"{plane.carrier}. Drive or hold other members."
                    )
                    yield Finding.error("layout", message, "housing")


def _idler_error(idler: str) -> Finding:
    message = f"Nothing in the housing would keep {idler}, which idles, from sliding along the axis."
    return Finding.error("layout", f"{message} Drive or hold it, or choose a type without it.", "housing")


def _face_radius(layout: Layout, member: str, index: int) -> float:
    """Return the radius up to which a member is solid in this layer."""
    if index in layout.stack.plate(member):
        return math.inf
    has_gear = index in layout.stack.planes_with(member)
    return layout.solution.min_root_radius(member) if has_gear else layout.shaft_radius(member)


def _loose_sun(layout: Layout, sun: str, end: int, beside: int, user: UserDimensions) -> Iterator[Finding]:
    """Yield an error if the sun's face in the layer `end` overlaps no face in the layer `beside` by a shoulder."""
    stack, shafts, shoulder = layout.stack, layout.central_shafts, layout.design_rules.shoulder
    layer, outer, neighbour = stack.layers[beside], _face_radius(layout, sun, end), None
    if isinstance(layer, CoverPlate):
        hole = layout.cover_plates[layer.member].hole
    elif isinstance(layer, EndPlate):
        neighbour = layer.member
        hole = user.bores[neighbour][1].max_radius if neighbour in user.bores else 0.0
    elif neighbour := next((member for member in shafts if beside in stack.hub_layers(member)), None):
        hole, outer = bore_radius(shafts[neighbour].bore), min(outer, _face_radius(layout, neighbour, beside))
    else:
        return  # The planets of that mesh plane stop the sun, or its hub would extend into the plane.
    if outer - max(hole, bore_radius(shafts[sun].bore)) >= shoulder:
        return
    if neighbour and neighbour in user.bores and outer - hole < shoulder:
        message = f"The bore of {neighbour} is so wide that {sun}, which idles beside it, would drop in."
        yield Finding.error("wall", message, user.bores[neighbour][0])
    else:
        yield _idler_error(sun)
