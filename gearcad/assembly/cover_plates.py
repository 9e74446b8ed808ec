"""The second plate of a carrier or flange, which holds its pins' far ends."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from gearcad.assembly.design_rules import WallCheck
from gearcad.assembly.planets import CouplingSize, PlanetSize
from gearcad.assembly.stack import CoverPlate, Stack
from gearcad.elements.fasteners import THREADS, Thread, screw_length
from gearcad.elements.sizes import round_up


@dataclass(frozen=True)
class CoverPlateSize:
    outer: float
    hole: float
    """The radius of its middle's hole, or 0."""
    thickness: float
    socket: float
    """How deep the pins stand in it."""
    web: float
    """Between the pins' ends and the screws' heads."""
    thread: Thread | None
    """Of the screws in the pins' ends. Without them the pins are a press fit."""
    screw: float
    """The screws' length."""
    free: bool
    """Whether all that passes through its hole can be drawn out through it."""


def with_cover_plate(stack: Stack, member: str) -> Stack | None:
    """The stack with a second plate for this member beyond its planets, if it is of a kind that can have one."""
    train = stack.solution.train
    carried = [] if member in stack.eccentrics else list(train.planets_of(member))
    coupled = [c.planet for c in train.couplings if c.member == member and c.kind == "pins"]
    if not (carried or coupled) or any(map(stack.journaled, carried)):
        return None
    (plate,), reached = stack.plate(member), [index for planet in carried + coupled for index in stack.body(planet)]
    if min(reached) < plate < max(reached):
        return None
    index = min(reached) if plate > max(reached) else max(reached) + 1
    return replace(stack, layers=(*stack.layers[:index], CoverPlate(member), *stack.layers[index:]))


def pins_of(
    stack: Stack, member: str, planets: Mapping[str, PlanetSize], couplings: Mapping[str, CouplingSize]
) -> Iterator[tuple[complex, float]]:
    """The axis and the radius of each pin that the member has."""
    train = stack.solution.train
    for planet in train.planets_of(member) if member not in stack.eccentrics else ():
        yield from ((axis, planets[planet].pin) for axis in stack.solution.axes(planet))
    for coupling in train.couplings:
        if coupling.member == member and not coupling.cranks:
            size = couplings[coupling.planet]
            yield from ((axis, size.pin) for axis in size.centers())


def size_cover_plate(
    stack: Stack,
    index: int,
    pins: list[tuple[complex, float]],
    passing: float,
    widest: float,
    closed: bool,
    wall_check: WallCheck,
) -> CoverPlateSize:
    """The plate in this layer.

    `passing` is the radius of what runs through the plate, and `widest` that of the gears and cams on it.
    `closed` says that such a shaft has a plate or another stage at its other end, so the plate can't come that way.
    """
    sizes, face_width = wall_check.design_rules, stack.solution.train.face_width
    thinnest = min(pin for _, pin in pins) - sizes.min_wall
    fitting = [
        t
        for t in THREADS
        if t.tap_drill <= 2 * thinnest and t.size <= min(1.1 * (thinnest + sizes.min_wall), 0.4 * face_width + 1)
    ]
    thread = fitting[-1] if fitting else None
    seats = [(abs(axis), max(pin + sizes.allowance / 2, thread.counterbore / 2 if thread else 0)) for axis, pin in pins]
    room = min(circle - seat for circle, seat in seats)
    free = widest + sizes.gap + sizes.min_wall <= room
    hole = round_up(max(widest if free else 0, passing) + sizes.gap, sizes.unit) if passing else 0.0
    wall_check.require("The second plate", room - hole, "housing")
    if closed and not free:
        wall_check.refuse("The second plate can't be put on over the gears or cams that pass through it.", "housing")
    outer = round_up(max(circle + seat for circle, seat in seats) + sizes.wall, 10 * sizes.unit)
    outer = max(outer, stack.idle_ring_reach(range(index, index + 1)))
    if thread is None:
        return CoverPlateSize(outer, hole, sizes.plate, sizes.plate, 0.0, None, 0.0, free)
    socket, web = round_up(0.3 * sizes.plate, sizes.unit), round_up(max(sizes.min_wall, 0.4 * thread.size), 1)
    thickness = round(socket + web + thread.size + 0.2, 9)
    return CoverPlateSize(outer, hole, thickness, socket, web, thread, screw_length(web + 1.5 * thread.size), free)
