"""What takes an orbiting planet's turn to the flange: pins in holes, or an Oldham coupling."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from gearcad.assembly.layout import Layout, Span
from gearcad.assembly.planets import CouplingSize
from gearcad.builders.bodies import Body, Place, motion
from gearcad.builders.cover_plates import pin_span
from gearcad.builders.prisms import Prism, between
from gearcad.geometry.curves import Loop, circle, polygon
from gearcad.kinematics.train import Coupling


def _keys(size: CouplingSize, angle: float, travel: float = 0.0, fit: float = 0.0) -> Iterator[Loop]:
    """Two keys on one diameter or, with travel and fit, their slots."""
    length, width = 0.8 * size.pin + travel, 0.55 * size.pin + fit / 2
    corners = [complex(size.circle + x * length, y * width) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    for side in (0, math.pi):
        yield polygon([corner * cmath.rect(1, angle + side) for corner in corners])


def _heights(layout: Layout, coupling: Coupling) -> tuple[Span, Span]:
    """The flange's plate, and the layer that its pins or keys work in."""
    plate = layout.layer(layout.stack.plate(coupling.member)[0])
    plane = layout.layer(layout.stack.planes_with(coupling.planet)[0])
    if coupling.kind != "oldham":
        return plate, plane
    bottom = round(min(plate.top, plane.top) + layout.design_rules.gap, 9)
    return plate, Span(bottom, round(bottom + layout.design_rules.plate, 9))


def flange_prisms(layout: Layout, member: str) -> Iterator[Prism]:
    for coupling in layout.solution.train.couplings:
        if coupling.member == member and not coupling.cranks:
            size, (plate, layer) = layout.couplings[coupling.planet], _heights(layout, coupling)
            if coupling.kind == "oldham":
                loops, reach = list(_keys(size, 0)), plate.through(layer)
            else:
                loops = [circle(size.pin, center) for center in size.centers()]
                reach = pin_span(layout, member, layout.stack.body(coupling.planet))
            for loop in loops:
                yield from between(loop, reach, [plate])


def planet_prisms(layout: Layout, planet: str, span: Span, angle: float) -> Iterator[Prism]:
    for coupling in layout.solution.train.couplings:
        if coupling.planet == planet:
            size = layout.couplings[planet]
            if coupling.kind == "oldham":
                for key in _keys(size, angle + math.pi / 2):
                    yield from between(key, span.through(_heights(layout, coupling)[1]), [span])
            else:
                yield from (Prism(circle(size.hole, center), span) for center in size.centers(angle))


def oldham_body(layout: Layout, coupling: Coupling, speeds: Mapping[str, Fraction]) -> Body:
    """The disc slides along X on the flange's keys, and the planet's keys slide along Y in it."""
    solution, sizes, planet = layout.solution, layout.design_rules, coupling.planet
    size, throw, span = layout.couplings[planet], solution.orbit(planet), _heights(layout, coupling)[1]
    bore = layout.planets[planet].bore
    assert bore is not None
    slots = [slot for angle in (0, math.pi / 2) for slot in _keys(size, angle, size.hole - size.pin, sizes.fit)]
    loops = [circle(solution.least_root(planet)), bore.outline, *slots]
    orbit, flange = speeds[solution.train.carrier_of(planet)], speeds[coupling.member]
    stroke = motion((complex(throw), orbit - flange), (complex(throw / 2), 2 * (flange - orbit)), (0j, orbit))
    place = Place("oldham", None, stroke, complex(throw))
    return Body("oldham", "coupling", tuple(Prism(loop, span) for loop in loops), (), (place,))
