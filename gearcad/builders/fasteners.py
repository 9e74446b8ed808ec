"""Screws, nuts, dowels and bearings, as plain solids. A thread is drawn at its tap drill's size, so none overlap."""

from __future__ import annotations

from collections.abc import Iterable

from gearcad.assembly.bores import regular
from gearcad.assembly.layout import Span
from gearcad.builders.bodies import Body, Place
from gearcad.builders.prisms import Prism
from gearcad.elements.bearings import Bearing
from gearcad.elements.fasteners import Thread, dowel
from gearcad.geometry.curves import circle


def away(height: float, length: float) -> Span:
    """From a height, up or down by a signed length."""
    return Span(*sorted((round(height, 9), round(height + length, 9))))


def screws(name: str, thread: Thread, length: float, seat: float, toward: int, places: Iterable[Place]) -> Body:
    """`seat` is the height of the head's underside, and `toward` is 1 for a screw that points up."""
    head = Prism(circle(thread.head / 2), away(seat, -toward * thread.size))
    shank = Prism(circle(thread.tap_drill / 2), away(seat, toward * length))
    return Body(name, "screw", (head, shank), (), tuple(places), thread.screw(length))


def nuts(name: str, thread: Thread, bottom: float, places: Iterable[Place]) -> Body:
    loops = regular(6, thread.nut_width), circle(thread.tap_drill / 2)
    return Body(
        name,
        "nut",
        tuple(Prism(loop, away(bottom, thread.nut_height)) for loop in loops),
        (),
        tuple(places),
        thread.nut,
    )


def bearings(name: str, bearing: Bearing, places: Iterable[Place]) -> Body:
    """Each place's lift is the height of its lower face."""
    prisms = (Prism(circle(diameter / 2), Span(0.0, bearing.width)) for diameter in (bearing.outside, bearing.bore))
    return Body(name, "bearing", tuple(prisms), (), tuple(places), bearing.designation)


def dowels(name: str, diameter: float, length: float, places: Iterable[Place]) -> Body:
    """Each place's lift is the height of its lower end."""
    return Body(
        name,
        "dowel",
        (Prism(circle(diameter / 2), Span(0.0, length)),),
        (),
        tuple(places),
        dowel(diameter, length),
    )
