"""Builds screws, nuts, dowels and bearings as plain solids.

A thread is drawn at its tap drill's size, both on the screw and in the hole, so that the two do not overlap.
"""

from __future__ import annotations

from collections.abc import Iterable

from gearcad.assembly.bores import regular_polygon
from gearcad.assembly.layout import Span
from gearcad.builders.bodies import Body, Placement
from gearcad.builders.prisms import Prism, extrude
from gearcad.elements.bearings import Bearing
from gearcad.elements.fasteners import Thread, dowel
from gearcad.geometry.curves import circle


def screws(name: str, thread: Thread, length: float, seat: float, sign: int, placements: Iterable[Placement]) -> Body:
    """Build screws whose heads rest at the height `seat`. `sign` is 1 if they point up, and −1 if they point down."""
    head = Prism(circle(thread.head / 2), Span.starting_at(seat, -sign * thread.size))
    shank = Prism(circle(thread.tap_drill / 2), Span.starting_at(seat, sign * length))
    return Body(name, "screw", (head, shank), tuple(placements), thread.screw(length))


def nuts(name: str, thread: Thread, bottom: float, placements: Iterable[Placement]) -> Body:
    span = Span.starting_at(bottom, thread.nut_height)
    prisms = extrude(span, regular_polygon(6, thread.nut_width), circle(thread.tap_drill / 2))
    return Body(name, "nut", prisms, tuple(placements), thread.nut)


def bearings(name: str, bearing: Bearing, placements: Iterable[Placement]) -> Body:
    """Build bearings. Each placement's lift is the height of the bearing's lower face."""
    prisms = extrude(Span(0.0, bearing.width), circle(bearing.outside / 2), circle(bearing.bore / 2))
    return Body(name, "bearing", prisms, tuple(placements), bearing.designation)


def dowels(name: str, diameter: float, length: float, placements: Iterable[Placement]) -> Body:
    """Build dowels. Each placement's lift is the height of the dowel's lower end."""
    prisms = extrude(Span(0.0, length), circle(diameter / 2))
    return Body(name, "dowel", prisms, tuple(placements), dowel(diameter, length))
