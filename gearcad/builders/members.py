"""Builds the bodies on the main axis: suns, rings, carriers, eccentrics, flanges, and a pair's frame."""

from __future__ import annotations

import cmath
import functools
import math
from collections.abc import Iterator
from fractions import Fraction

from gearcad.assembly.layout import Layout, Span
from gearcad.builders.bodies import Body, Placement, bolt_holes, end_drillings, gear_prisms, motion, tooth_counts
from gearcad.builders.cams import cam_prisms
from gearcad.builders.collars import collars_of
from gearcad.builders.couplings import flange_prisms
from gearcad.builders.cover_plates import pin_span, tapped_holes
from gearcad.builders.prisms import Prism, extrude, fill_between
from gearcad.geometry.curves import Arc, Line, Loop, Segment, circle


def member_body(layout: Layout, member: str, speed: Fraction) -> Body:
    """Build a member from its gears, cams, central shaft, plate, ring shell and pins."""
    suns, rings = list[Prism](), list[Prism]()
    for gear in layout.train.gears_on(member):
        (rings if gear.internal else suns).extend(gear_prisms(layout, gear, layout.solution.angles[gear.name]))
    plate = [layout.layer(index) for index in layout.stack.plate(member)]
    end_plate = [layout.layer(index) for index in layout.stack.end_plate(member)]
    hubs = [*suns, *cam_prisms(layout, member)]
    prisms = (
        *hubs,
        *rings,
        *_central_shaft(layout, member, [*(prism.span for prism in hubs), *plate]),
        *_rim(layout, member, [*(prism.span for prism in rings), *plate, *end_plate]),
        *(Prism(layout.end_plate_bore.outline, span) for span in end_plate if layout.end_plate_bore),
        *_planet_pins(layout, member),
        *tapped_holes(layout, member),
        *flange_prisms(layout, member),
    )
    placements = (Placement(member, member, motion((0j, speed))),)
    holes = end_drillings(layout, member, layout.stack.central_shafts.get(member))
    return Body(member, _kind(layout, member), prisms, placements, teeth=tooth_counts(layout, member), drillings=holes)


def _kind(layout: Layout, member: str) -> str:
    """Return what reports call this member."""
    train = layout.train
    if any(coupling.member == member for coupling in train.couplings):
        return "flange"
    if member in layout.stack.eccentrics:
        return "eccentric"
    if member in train.carriers:
        return "frame" if train.carriers[member].frame else "carrier"
    if any(gear.internal for gear in train.gears_on(member)):
        return "ring"
    return "pinion" if any(carrier.frame for carrier in train.carriers.values()) else "sun"


def _central_shaft(layout: Layout, member: str, taken: list[Span]) -> Iterator[Prism]:
    """Yield the central shaft at the heights that its suns, cams and plate have not taken, and its bore."""
    if shaft := layout.central_shafts.get(member):
        layers = layout.stack.central_shafts[member]
        span = layout.span(layers, member)
        yield from fill_between(circle(shaft.radius), span, taken)
        if shaft.bore is not None:
            bored = layout.span(layers) if layout.stack.is_joint(member) else span
            yield Prism(shaft.bore.outline, bored)
            if layout.through_hole:
                through_hole = circle(layout.design_rules.through_hole_radius(layout.through_hole))
                yield from fill_between(through_hole, span, [bored])


def _rim(layout: Layout, member: str, taken: list[Span]) -> Iterator[Prism]:
    """Yield the rim's outside and bolt holes, and the shell's inside where no ring or plate has taken its place."""
    if rim := layout.rims.get(member):
        span = layout.span(layout.stack.ring_shells[member])
        if _kind(layout, member) == "frame":
            yield from extrude(span, *_frame(layout, member))
            return
        yield Prism(circle(rim.outer), span)
        yield from fill_between(circle(rim.inner), span, taken)
        yield from bolt_holes(rim.bolts, span)


def _frame(layout: Layout, member: str) -> Iterator[Loop]:
    """Yield the outline of a pair's frame, which is a plate with rounded corners, and a hole in each corner."""
    (planet,), wall = layout.train.planets_of(member), layout.design_rules.wall
    margin = max(map(layout.shaft_radius, (planet, *layout.central_shafts))) + wall
    right, radius = layout.solution.orbit(planet) + margin, 1.6 * wall
    corners = [complex(right, -margin), complex(right, margin), complex(-margin, margin), complex(-margin, -margin)]
    segments: list[Segment] = []
    for index, corner in enumerate(corners):
        outward = cmath.rect(radius, index * math.pi / 2)
        segments.append(Arc(corner, radius, (index - 1) * math.pi / 2, math.pi / 2))
        segments.append(Line(corner + outward, corners[(index + 1) % 4] + outward))
    yield Loop(tuple(segments))
    yield from (circle(0.5 * radius, corner) for corner in corners)


def _planet_pins(layout: Layout, member: str) -> Iterator[Prism]:
    """Yield a pin for each planet, or a hole in the plate for a planet that has a shaft of its own."""
    for planet in layout.stack.planets_on_pins(member):
        size, plate = layout.planets[planet], layout.layer(layout.stack.plate(member)[0])
        collars = (span for span, _ in collars_of(layout, planet))
        span = functools.reduce(Span.union, collars, pin_span(layout, member, planet))
        for axis in layout.solution.axes(planet):
            if layout.stack.has_own_shaft(planet):
                yield Prism(circle(size.neck + layout.design_rules.fit / 2, axis), plate)
            else:
                yield from fill_between(circle(size.pin, axis), span, [plate])
