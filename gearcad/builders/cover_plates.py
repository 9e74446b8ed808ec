"""Builds the cover plate of a carrier or flange, and the screws that hold it on the pins."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from dataclasses import replace

from gearcad.assembly.cover_plates import pins_of
from gearcad.assembly.layout import Layout, Span
from gearcad.builders.bodies import Body, Placement
from gearcad.builders.fasteners import screws
from gearcad.builders.prisms import Prism
from gearcad.geometry.curves import circle


def _inner_face(layout: Layout, member: str) -> tuple[float, int]:
    """Return the height of the cover plate's inner face, and the direction from there into the plate."""
    (cover_plate,), (plate,) = layout.stack.cover_plate(member), layout.stack.plate(member)
    return (layout.layer(cover_plate).bottom, 1) if cover_plate > plate else (layout.layer(cover_plate).top, -1)


def pin_span(layout: Layout, member: str, planet: str) -> Span:
    """Return the heights of a member's plate together with its pin through this planet."""
    span = layout.layer(layout.stack.plate(member)[0]).union(layout.span(layout.stack.body_layers(planet)))
    if member not in layout.cover_plates:
        return span
    face, inward = _inner_face(layout, member)
    return span.union(Span.starting_at(face, inward * layout.cover_plates[member].socket_depth))


def tapped_holes(layout: Layout, member: str) -> Iterator[Prism]:
    """Yield the holes in the ends of a member's pins that take the cover plate's screws."""
    if (size := layout.cover_plates.get(member)) and size.thread:
        face, inward = _inner_face(layout, member)
        depth = size.screw_length - size.web + 0.3 * size.thread.size
        span = Span.starting_at(face + inward * size.socket_depth, -inward * depth)
        for axis, _ in pins_of(layout.stack, member, layout.planets, layout.couplings):
            yield Prism(circle(size.thread.tap_drill / 2, axis), span)


def cover_plate_bodies(layout: Layout, holder: Placement) -> Iterator[Body]:
    """Yield a member's cover plate, and its screws if it has any."""
    member = holder.name
    size, pins = layout.cover_plates[member], pins_of(layout.stack, member, layout.planets, layout.couplings)
    span, (face, inward) = layout.layer(layout.stack.cover_plate(member)[0]), _inner_face(layout, member)
    seat = face + inward * (size.socket_depth + size.web)
    socket, web = Span.starting_at(face, inward * size.socket_depth), Span.starting_at(seat, -inward * size.web)
    counterbore = Span.starting_at(seat, inward * (size.thickness - size.socket_depth - size.web))
    prisms = [Prism(circle(radius), span) for radius in (size.outer, size.hole) if radius]
    for axis, radius in pins:
        prisms.append(Prism(circle(radius + layout.design_rules.allowance / 2, axis), socket))
        if size.thread:
            prisms.append(Prism(circle(size.thread.clearance / 2, axis), web))
            prisms.append(Prism(circle(size.thread.counterbore / 2, axis), counterbore))
    placement = replace(holder, name=f"{member}_plate", fastened_to=() if size.thread else (member,))
    yield Body(placement.name, "plate", tuple(prisms), (placement,))
    if size.thread:
        name = f"{member}_screw"
        placements = (
            replace(holder, name=f"{name}_{number}", center=axis, angle=cmath.phase(axis), fastened_to=(member,))
            for number, (axis, _) in enumerate(pins, 1)
        )
        yield screws(name, size.thread, size.screw_length, seat, -inward, placements)
