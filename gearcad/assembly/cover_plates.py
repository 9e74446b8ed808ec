"""Places and sizes the cover plate of a carrier or flange, which holds the far ends of its pins."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from gearcad.assembly.central_shafts import CentralShaft, cam_sweeps
from gearcad.assembly.planets import CouplingSize, PlanetSize
from gearcad.assembly.stack import CoverPlate, Stack
from gearcad.assembly.wall_check import WallCheck
from gearcad.elements.fasteners import THREADS, Thread, screw_length
from gearcad.elements.sizes import round_up


@dataclass(frozen=True)
class CoverPlateSize:
    outer: float
    """The outer radius."""
    hole: float
    """The radius of the central hole, or 0."""
    passes_gears: bool
    """Whether the central hole is wider than the gears and cams on the shafts that run through it."""
    thickness: float
    socket_depth: float
    """How deep the pins stand in the plate."""
    web: float = 0.0
    """The thickness between the pins' ends and the screws' heads."""
    thread: Thread | None = None
    """The thread of the screws in the pins' ends. Without screws, the pins are a press fit."""
    screw_length: float = 0.0


def with_cover_plate(stack: Stack, member: str) -> Stack | None:
    """Return the stack with a cover plate beyond this member's planets, or None if the member cannot have one."""
    carried = list(stack.planets_on_pins(member))
    coupled = [c.planet for c in stack.train.couplings if c.member == member and c.kind == "pins"]
    if not (carried or coupled) or any(map(stack.has_own_shaft, carried)):
        return None
    (plate,) = stack.plate(member)
    bodies = [index for planet in carried + coupled for index in stack.body_layers(planet)]
    if min(bodies) < plate < max(bodies):
        return None
    index = min(bodies) if plate > max(bodies) else max(bodies) + 1
    return replace(stack, layers=(*stack.layers[:index], CoverPlate(member), *stack.layers[index:]))


def pins_of(
    stack: Stack, member: str, planets: Mapping[str, PlanetSize], couplings: Mapping[str, CouplingSize]
) -> list[tuple[complex, float]]:
    """Return the axis and the radius of each of a member's planet pins and output pins."""
    pins = [(axis, planets[name].pin) for name in stack.planets_on_pins(member) for axis in stack.solution.axes(name)]
    sizes = (couplings[c.planet] for c in stack.train.couplings if c.member == member and not c.cranks)
    return pins + [(axis, size.pin) for size in sizes for axis in size.centers()]


def size_cover_plate(
    stack: Stack,
    index: int,
    pins: list[tuple[complex, float]],
    planets: Mapping[str, PlanetSize],
    shafts: Mapping[str, CentralShaft],
    through_hole: float,
    wall_check: WallCheck,
) -> CoverPlateSize:
    """Size the cover plate in this layer, around the central shafts and a through hole of this radius."""
    rules, thinnest_pin = wall_check.design_rules, min(pin for _, pin in pins)
    max_tap_drill = 2 * (thinnest_pin - rules.min_wall)
    max_thread = min(1.1 * (max_tap_drill / 2 + rules.min_wall), 0.4 * stack.train.face_width + 1)
    thread = next((t for t in reversed(THREADS) if t.tap_drill <= max_tap_drill and t.size <= max_thread), None)
    seats = [(abs(axis), max(pin + rules.allowance / 2, thread.counterbore / 2 if thread else 0)) for axis, pin in pins]
    room = min(circle - seat for circle, seat in seats)

    passing = [name for name, span in stack.central_shafts.items() if index in span]
    shaft = max([through_hole, *(shafts[name].radius for name in passing)])
    suns = (sun.tip_radius for name in passing for sun in stack.forms_on(name))
    widest = max([shaft, *suns, *(sweep for name in passing for sweep in cam_sweeps(stack, name, planets))])
    passes_gears = widest + rules.gap + rules.min_wall <= room
    hole = round_up((widest if passes_gears else shaft) + rules.gap, rules.unit) if shaft else 0.0
    wall_check.require("The cover plate", room - hole, "housing")
    # A plate or another stage at a shaft's other end keeps the cover plate from being put on from that side.
    if not passes_gears and any(stack.is_joint(name) or stack.plate(name) for name in passing):
        wall_check.refuse("The cover plate can't be put on over the gears or cams that pass through it.", "housing")

    outer = round_up(max(circle + seat for circle, seat in seats) + rules.wall, 10 * rules.unit)
    outer = max(outer, stack.ring_stop_radius(range(index, index + 1)))
    if thread is None:
        return CoverPlateSize(outer, hole, passes_gears, rules.plate_thickness, rules.plate_thickness)
    socket, web = round_up(0.3 * rules.plate_thickness, rules.unit), round_up(max(rules.min_wall, 0.4 * thread.size), 1)
    thickness = round(socket + web + thread.size + 0.2, 9)
    length = screw_length(web + 1.5 * thread.size)
    return CoverPlateSize(outer, hole, passes_gears, thickness, socket, web, thread, length)
