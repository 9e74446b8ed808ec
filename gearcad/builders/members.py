"""The bodies on the main axis: suns, rings, carriers, eccentrics, flanges, and a pair's frame."""

from __future__ import annotations

import cmath
import functools
import math
from collections.abc import Iterator
from fractions import Fraction

from gearcad.assembly.layout import Layout, Span
from gearcad.builders import cams, couplings
from gearcad.builders import cover_plates as cover_plates
from gearcad.builders.bodies import Body, Place, bolt_holes, end_drillings, gear_prisms, motion, tooth_counts
from gearcad.builders.collars import collars_of
from gearcad.builders.prisms import Prism, between
from gearcad.geometry.curves import Arc, Line, Loop, Segment, circle


def member_body(layout: Layout, member: str, speed: Fraction) -> Body:
    solution = layout.solution
    gears = {False: list[Prism](), True: list[Prism]()}
    for gear in solution.train.gears_on(member):
        gears[gear.internal] += gear_prisms(layout, gear, solution.angles[gear.name])
    plate = [layout.layer(index) for index in layout.stack.plate(member)]
    end_plate = [layout.layer(index) for index in layout.stack.end_plate(member)]
    hubs = [*gears[False], *cams.cam_prisms(layout, member)]
    prisms = [
        *hubs,
        *gears[True],
        *_central_shaft(layout, member, [*(prism.span for prism in hubs), *plate]),
        *_rim(layout, member, [*(prism.span for prism in gears[True]), *plate, *end_plate]),
        *(Prism(layout.end_plate_bore.outline, span) for span in end_plate if layout.end_plate_bore),
        *_planet_pins(layout, member),
        *cover_plates.tapped_holes(layout, member),
        *couplings.flange_prisms(layout, member),
    ]
    place = Place(member, member, motion((0j, speed)))
    central_shaft = layout.central_shafts.get(member)
    holes = (
        end_drillings(layout, member, central_shaft.hub, layout.span(layout.stack.central_shafts[member], member))
        if central_shaft
        else ()
    )
    return Body(member, _kind(layout, member), tuple(prisms), tooth_counts(layout, member), (place,), drillings=holes)


def _kind(layout: Layout, member: str) -> str:
    train = layout.solution.train
    if any(coupling.member == member for coupling in train.couplings):
        return "flange"
    if member in train.carriers:
        return (
            "frame" if train.carriers[member].frame else "eccentric" if member in layout.stack.eccentrics else "carrier"
        )
    if any(gear.internal for gear in train.gears_on(member)):
        return "ring"
    return "pinion" if any(carrier.frame for carrier in train.carriers.values()) else "sun"


def _central_shaft(layout: Layout, member: str, taken: list[Span]) -> Iterator[Prism]:
    if central_shaft := layout.central_shafts.get(member):
        layers = layout.stack.central_shafts[member]
        span = layout.span(layers, member)
        yield from between(circle(central_shaft.hub), span, taken)
        if central_shaft.bore is not None:
            inside = layout.span(layers) if layout.stack.is_joint(member) else span
            yield Prism(central_shaft.bore.outline, inside)
            if layout.through_hole:
                yield from between(circle(layout.design_rules.passage(layout.through_hole)), span, [inside])


def _rim(layout: Layout, member: str, taken: list[Span]) -> Iterator[Prism]:
    if rim := layout.rims.get(member):
        span = layout.span(layout.stack.ring_shells[member])
        if _kind(layout, member) == "frame":
            yield from (Prism(loop, span) for loop in _frame(layout, member))
            return
        yield Prism(circle(rim.outer), span)
        yield from between(circle(rim.inner), span, taken)
        yield from bolt_holes(rim.bolts, span)


def _frame(layout: Layout, member: str) -> Iterator[Loop]:
    """A plate with round corners that holds both axes, with a hole in each corner."""
    (planet,) = layout.solution.train.planets_of(member)
    wall = layout.design_rules.wall
    reach = (
        max(layout.planets[planet].neck, *(central_shaft.hub for central_shaft in layout.central_shafts.values()))
        + wall
    )
    right, radius = layout.solution.orbit(planet) + reach, 1.6 * wall
    corners = [complex(right, -reach), complex(right, reach), complex(-reach, reach), complex(-reach, -reach)]
    segments: list[Segment] = []
    for index, corner in enumerate(corners):
        outward = cmath.rect(radius, index * math.pi / 2)
        segments += [
            Arc(corner, radius, (index - 1) * math.pi / 2, math.pi / 2),
            Line(corner + outward, corners[(index + 1) % 4] + outward),
        ]
    yield Loop(tuple(segments))
    yield from (circle(0.5 * radius, corner) for corner in corners)


def _planet_pins(layout: Layout, member: str) -> Iterator[Prism]:
    """A pin for each planet, or a hole for one that has a shaft of its own."""
    stack, solution = layout.stack, layout.solution
    for planet in solution.train.planets_of(member) if member not in stack.eccentrics else ():
        size, plate = layout.planets[planet], layout.layer(stack.plate(member)[0])
        for axis in solution.axes(planet):
            if stack.journaled(planet):
                yield Prism(circle(size.neck + layout.design_rules.fit / 2, axis), plate)
            else:
                yield from between(circle(size.pin, axis), _pin_span(layout, member, planet), [plate])


def _pin_span(layout: Layout, member: str, planet: str) -> Span:
    collars = (collar.span for collar in collars_of(layout, planet))
    return functools.reduce(Span.through, collars, cover_plates.pin_span(layout, member, layout.stack.body(planet)))
