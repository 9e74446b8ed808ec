"""The second plate of a carrier or flange, and the screws that hold it on the pins."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from dataclasses import replace

from gearcad.assembly.cover_plates import pins_of
from gearcad.assembly.layout import Layout, Span
from gearcad.builders.bodies import Body, Place
from gearcad.builders.fasteners import away, screws
from gearcad.builders.prisms import Prism
from gearcad.geometry.curves import circle


def _face(layout: Layout, member: str) -> tuple[float, int]:
    """The height of the plate's inner face, and the direction from there into the plate."""
    (cover_plate,), (plate,) = layout.stack.cover_plate(member), layout.stack.plate(member)
    return (layout.layer(cover_plate).bottom, 1) if cover_plate > plate else (layout.layer(cover_plate).top, -1)


def pin_span(layout: Layout, member: str, planet: range) -> Span:
    """The heights of a member's plate and its pin for a planet in these layers."""
    span = layout.layer(layout.stack.plate(member)[0]).through(layout.span(planet))
    if member not in layout.cover_plates:
        return span
    face, inward = _face(layout, member)
    return span.through(away(face, inward * layout.cover_plates[member].socket))


def _pins(layout: Layout, member: str) -> list[tuple[complex, float]]:
    return list(pins_of(layout.stack, member, layout.planets, layout.couplings))


def tapped_holes(layout: Layout, member: str) -> Iterator[Prism]:
    if (cover_plate := layout.cover_plates.get(member)) and cover_plate.thread:
        face, inward = _face(layout, member)
        span = away(
            face + inward * cover_plate.socket,
            -inward * (cover_plate.screw - cover_plate.web + 0.3 * cover_plate.thread.size),
        )
        yield from (Prism(circle(cover_plate.thread.tap_drill / 2, axis), span) for axis, _ in _pins(layout, member))


def cover_plate_bodies(layout: Layout, holder: Place) -> Iterator[Body]:
    member = holder.name
    cover_plate, span, (face, inward) = (
        layout.cover_plates[member],
        layout.layer(layout.stack.cover_plate(member)[0]),
        _face(layout, member),
    )
    pins, seat = _pins(layout, member), face + inward * (cover_plate.socket + cover_plate.web)
    prisms = [Prism(circle(radius), span) for radius in (cover_plate.outer, cover_plate.hole) if radius]
    for axis, radius in pins:
        prisms.append(
            Prism(circle(radius + layout.design_rules.allowance / 2, axis), away(face, inward * cover_plate.socket))
        )
        if cover_plate.thread:
            prisms.append(Prism(circle(cover_plate.thread.clearance / 2, axis), away(seat, -inward * cover_plate.web)))
            prisms.append(
                Prism(
                    circle(cover_plate.thread.counterbore / 2, axis),
                    away(seat, inward * (cover_plate.thickness - cover_plate.socket - cover_plate.web)),
                )
            )
    place = replace(holder, name=f"{member}_plate", held_by=() if cover_plate.thread else (member,))
    yield Body(place.name, "plate", tuple(prisms), (), (place,))
    if cover_plate.thread:
        places = (
            replace(holder, name=f"{member}_screw_{number}", center=axis, angle=cmath.phase(axis), held_by=(member,))
            for number, (axis, _) in enumerate(pins, 1)
        )
        yield screws(f"{member}_screw", cover_plate.thread, cover_plate.screw, seat, -inward, places)
