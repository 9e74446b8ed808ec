"""The sizes of the members' plates, rings and drums, from the inside out."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from gearcad.assembly.bores import BoltCircle
from gearcad.assembly.central_shafts import CentralShaft, cam_sweeps, posts
from gearcad.assembly.cover_plates import CoverPlateSize, pins_of
from gearcad.assembly.design_rules import DesignRules, UserDimensions, WallCheck
from gearcad.assembly.planets import CouplingSize, PlanetSize, seat_depth
from gearcad.assembly.stack import Stack, overlap
from gearcad.elements.fasteners import Thread, thread_up_to
from gearcad.elements.sizes import round_up
from gearcad.kinematics.mesh_planes import MeshPlane

SCREW_PER_RADIUS = 0.085
"""The size of the screws in a rim or a case, over the radius of its inside."""
_MIN_BOLTED = 12.0
"""A ring with a smaller inside has no bolt holes."""


@dataclass(frozen=True)
class Rim:
    """The outside of a member's plate, rings and drum."""

    outer: float
    inner: float = 0.0
    """The drum's inside."""
    bolts: tuple[BoltCircle, ...] = ()
    dowel: float = 0.0
    """The diameter of the dowels in those holes, if they hold the pieces of a drum together."""
    partings: tuple[tuple[int, int], ...] = ()
    """Where a ring is a piece apart from its drum: its level, and 1 for its upper face or −1 for its lower."""
    bare: bool = False
    """Whether the case beside it is too wide to keep its rollers in."""


def has_herringbone_ring(stack: Stack, member: str) -> bool:
    train, forms = stack.solution.train, stack.solution.geometry.forms
    return train.herringbone and any(gear.internal and forms[gear.name].twist for gear in train.gears_on(member))


def size_rims(
    stack: Stack,
    planets: Mapping[str, PlanetSize],
    couplings: Mapping[str, CouplingSize],
    central_shafts: Mapping[str, CentralShaft],
    cover_plates: Mapping[str, CoverPlateSize],
    given: UserDimensions,
    wall_check: WallCheck,
) -> dict[str, Rim]:
    assert stack.ring_shell_order is not None
    sizes, rims = wall_check.design_rules, dict[str, Rim]()
    for member in stack.ring_shell_order:
        span = stack.ring_shells[member]
        held = [orbit + radius for orbit, radius in posts(stack, planets, span)]
        held += [abs(axis) + pin for axis, pin in pins_of(stack, member, planets, couplings)]
        plates = [
            cover_plate.outer for other, cover_plate in cover_plates.items() if stack.cover_plate(other)[0] in span
        ]
        if stack.planes_with(member, internal=True) or stack.end_plate(member):
            rim = _size_ring_shell(
                stack, member, _inside(stack, member, [*held, *plates], rims, sizes), rims, given, wall_check
            )
            if not rim.partings and max(plates, default=0) > _opening(stack, member):
                wall_check.refuse(f"The second plate can't be put in through the teeth of {member}.", "housing")
        else:
            widest = max([*held, *plates, central_shafts[member].hub, *cam_sweeps(stack, member, planets)])
            rim = Rim(round_up(widest + 1.5 * sizes.wall, 10 * sizes.unit))
        rims[member] = replace(rim, outer=max(rim.outer, stack.idle_ring_reach(span)))
    return rims


def _opening(stack: Stack, member: str) -> float:
    """The radius of the widest thing that passes through a member's rings."""
    rings = (gear.name for gear in stack.solution.train.gears_on(member) if gear.internal)
    return min((stack.solution.geometry.forms[ring].tip_radius for ring in rings), default=math.inf)


def _inside(stack: Stack, member: str, held: list[float], rims: Mapping[str, Rim], sizes: DesignRules) -> float:
    """The radius of a ring's roots, or of a drum that clears all that turns in it."""
    solution, span = stack.solution, stack.ring_shells[member]
    forms = solution.geometry.forms
    rings = (forms[gear.name] for gear in solution.train.gears_on(member) if gear.internal)
    roots = max((ring.root_radius + seat_depth(ring, sizes) for ring in rings), default=0.0)
    if len(span) == 1:
        return roots
    planes = (layer for layer in map(stack.layers.__getitem__, span) if isinstance(layer, MeshPlane))
    passed = [solution.orbit(gear.shaft) + forms[gear.name].tip_radius for plane in planes for gear in plane.gears]
    passed += [rim.outer for other, rim in rims.items() if overlap(stack.ring_shells[other], span)]
    return round_up(max(roots + sizes.shoulder, max(passed + held) + sizes.gap), sizes.unit)


def _within(stack: Stack, member: str) -> list[range]:
    """The layers of a member's own shaft and pins, which a cut through its drum must not sever."""
    train = stack.solution.train
    planets = [*train.planets_of(member), *(c.planet for c in train.couplings if c.member == member)]
    pins = (stack.reach(planet) if train.carrier_of(planet) == member else stack.body(planet) for planet in planets)
    return [stack.central_shafts.get(member, range(0)), *pins]


def _partings(stack: Stack, member: str, rims: Mapping[str, Rim]) -> Iterator[tuple[int, int]]:
    """A ring that would shut in a wider rim comes off its drum, unless its own shaft or pins cross that face."""
    rings, opening = stack.planes_with(member, internal=True), _opening(stack, member)
    for low, high in itertools.pairwise(sorted([*rings, *stack.plate(member)])):
        if any(
            rim.outer > opening and overlap(stack.ring_shells[name], range(low + 1, high)) for name, rim in rims.items()
        ):
            index, side = (low, 1) if low in rings else (high, -1)
            if not any(index in span and index + side in span for span in _within(stack, member)):
                yield index, side


def _size_ring_shell(
    stack: Stack, member: str, inner: float, rims: Mapping[str, Rim], given: UserDimensions, wall_check: WallCheck
) -> Rim:
    """The pieces of one that is held at its rim are bolted together there. Those of any other are dowelled."""
    partings, span = tuple(_partings(stack, member, rims)), stack.ring_shells[member]
    halved = given.split_ring and has_herringbone_ring(stack, member)
    if halved and any(index in own for index in stack.planes_with(member, True) for own in _within(stack, member)):
        wall_check.refuse(f"The ring of {member} can't be split: its own shaft or pins pass through it.", "split_ring")
    if stack.interfaces[member] != "rim":
        if partings or halved or stack.end_plate(member):
            return replace(_dowelled(member, inner, given.rim_thickness, wall_check), partings=partings)
        return size_ring(member, inner, given.rim_thickness, wall_check)
    rim = size_ring(member, inner, given.rim_thickness, wall_check)
    if stack.constraints.housed:
        return replace(rim, partings=partings)
    thread = _rim_thread(inner)
    bolts, outer = _bolts(inner, thread.clearance / 2, wall_check.design_rules)
    if inner < _MIN_BOLTED or (given.rim_thickness and outer > rim.outer + 1e-9):
        return rim
    others = (other for other in stack.solution.train.members if other != member)
    if any({span.start - 1, span.stop} & set(stack.planes_with(other, internal=True)) for other in others):
        bolts = replace(bolts, hole=thread.tap_drill / 2)  # There is no room for a nut between two rings.
    return Rim(rim.outer if given.rim_thickness else max(rim.outer, outer), inner, (bolts,), partings=partings)


def size_ring(name: str, inner: float, thickness: float | None, wall_check: WallCheck) -> Rim:
    """A plain rim around this radius."""
    sizes = wall_check.design_rules
    if thickness is None:
        return Rim(round_up(inner + 1.5 * sizes.wall, 10 * sizes.unit), inner)
    wall_check.require(f"The rim of {name}", thickness, "rim_thickness")
    return Rim(inner + thickness, inner)


def _dowelled(member: str, inner: float, thickness: float | None, wall_check: WallCheck) -> Rim:
    """The dowels carry the torque from piece to piece, so a rim that has no room for them is an error."""
    sizes, dowel = wall_check.design_rules, _rim_thread(inner).dowel
    bolts, outer = _bolts(inner, (dowel + sizes.allowance) / 2, sizes)
    if thickness is not None and inner + thickness < outer - 1e-9:
        message = f"The rim of {member} is {thickness:g} mm thick, and the dowels that join its pieces need"
        wall_check.refuse(f"{message} {outer - inner:.2f}.", "rim_thickness")
    return Rim(max(outer, size_ring(member, inner, thickness, wall_check).outer), inner, (bolts,), dowel)


def _rim_thread(inner: float) -> Thread:
    return thread_up_to(SCREW_PER_RADIUS * inner)


def _bolts(inner: float, hole: float, sizes: DesignRules) -> tuple[BoltCircle, float]:
    """Holes of this radius in a ring, and the outer radius that they need."""
    wall = max(0.5 * _rim_thread(inner).size, sizes.min_wall)
    radius = math.ceil(2 * (inner + max(wall, 1.5 * sizes.unit) + hole)) / 2
    bolts = BoltCircle(6 if inner < 60 else 8 if inner < 150 else 12, radius, hole)
    return bolts, math.ceil(2 * (radius + hole + wall)) / 2
