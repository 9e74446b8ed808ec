"""Whether what floats in a housing has something to bear on at each end: idle suns and rings, and planets."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from gearcad.assembly.bores import Hole
from gearcad.assembly.central_shafts import CentralShaft
from gearcad.assembly.cover_plates import CoverPlateSize
from gearcad.assembly.design_rules import DesignRules, UserDimensions
from gearcad.assembly.planets import PlanetSize, room_in
from gearcad.assembly.stack import CoverPlate, EndPlate, Stack
from gearcad.findings import Finding
from gearcad.kinematics.mesh_planes import MeshPlane


def loose_idlers(
    stack: Stack,
    central_shafts: Mapping[str, CentralShaft],
    cover_plates: Mapping[str, CoverPlateSize],
    given: UserDimensions,
    sizes: DesignRules,
) -> Iterator[Finding]:
    for idler in stack.idlers:
        is_sun = idler in stack.central_shafts
        span = stack.central_shafts[idler] if is_sun else stack.ring_shells[idler]
        for end, beside, joined in (
            (span[0], span[0] - 1, stack.constraints.joined_below),
            (span[-1], span[-1] + 1, stack.constraints.joined_above),
        ):
            if not 0 <= beside < len(stack.layers):
                if joined:  # Otherwise a cover holds it.
                    yield _adrift(idler)
            elif is_sun:
                yield from _loose_sun(stack, idler, end, beside, central_shafts, cover_plates, given, sizes)
            elif isinstance(layer := stack.layers[beside], MeshPlane) and not any(
                gear.internal for gear in layer.gears
            ):
                yield _adrift(idler)


def loose_planets(stack: Stack, planets: Mapping[str, PlanetSize], sizes: DesignRules) -> Iterator[Finding]:
    """Another carrier's planets may leave no room for a collar, and they hold nothing, as they come and go."""
    solution, train = stack.solution, stack.solution.train
    forms = solution.geometry.forms
    for planet in train.planets:
        carrier, body, orbit = train.carrier_of(planet), stack.body(planet), solution.orbit(planet)
        if carrier in stack.eccentrics or stack.journaled(planet):
            continue
        tip = max(forms[gear.name].tip_radius for gear in train.gears_on(planet))
        for index, layer in enumerate(stack.layers):
            if index in (body.start - 1, body.stop) and isinstance(layer, MeshPlane) and layer.carrier != carrier:
                roots = (
                    (gear.internal, forms[gear.name].root_radius) for gear in layer.gears if train.is_central(gear)
                )
                stopped = any(orbit + tip > root if ring else orbit - tip < root for ring, root in roots)
                if not stopped and room_in(stack, planet, index, sizes.gap) < planets[planet].pin + sizes.min_wall:
                    message = (
                        f"Nothing in the housing would keep {planet} from sliding off its pin, toward the planets of "
                        f"{layer.carrier}. Drive or hold other members."
                    )
                    yield Finding.error("layout", message, "housing")


def _adrift(idler: str) -> Finding:
    message = (
        f"Nothing in the housing would keep {idler}, which idles, from sliding along the axis. "
        "Drive or hold it, or choose a type without it."
    )
    return Finding.error("layout", message, "housing")


def _reach(hole: Hole | None) -> float:
    return hole.reach if hole else 0.0


def _face(stack: Stack, member: str, index: int, central_shaft: CentralShaft) -> float:
    """The radius to which the member is solid in this layer."""
    if index in stack.plate(member):
        return math.inf
    return stack.solution.least_root(member) if index in stack.planes_with(member) else central_shaft.hub


def _loose_sun(
    stack: Stack,
    sun: str,
    end: int,
    beside: int,
    central_shafts: Mapping[str, CentralShaft],
    cover_plates: Mapping[str, CoverPlateSize],
    given: UserDimensions,
    sizes: DesignRules,
) -> Iterator[Finding]:
    layer, outer, holder = stack.layers[beside], _face(stack, sun, end, central_shafts[sun]), None
    if isinstance(layer, CoverPlate):
        hole = cover_plates[layer.member].hole
    elif isinstance(layer, EndPlate):
        holder = layer.member
        hole = given.bores[holder][1].reach if holder in given.bores else 0.0
    elif holder := next((member for member in central_shafts if beside in stack.hubs(member)), None):
        hole, outer = (
            _reach(central_shafts[holder].bore),
            min(outer, _face(stack, holder, beside, central_shafts[holder])),
        )
    else:
        return  # The planets of that level stop it, or it would have a stub there.
    if outer - max(hole, _reach(central_shafts[sun].bore)) >= sizes.shoulder:
        return
    if holder and holder in given.bores and outer - hole < sizes.shoulder:
        message = f"The bore of {holder} is so wide that {sun}, which idles beside it, would drop in."
        yield Finding.error("wall", message, given.bores[holder][0])
    else:
        yield _adrift(sun)
