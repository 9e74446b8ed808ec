"""A housing's dimensions.

The housing is a sandwich on one bolt circle: the bottom cover, then the fixed members with lengths of case between
them, then the top cover. Dowels locate the layers, and long screws with nuts clamp them.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gearcad.assembly import journals
from gearcad.assembly.bores import BoltCircle
from gearcad.assembly.design_rules import DesignRules, WallCheck
from gearcad.assembly.journals import Journal
from gearcad.assembly.layout import Layout, Span, stage_heights
from gearcad.assembly.rims import SCREW_PER_RADIUS, Rim
from gearcad.assembly.stack import CoverPlate
from gearcad.designs.making import Motor
from gearcad.elements.fasteners import THREADS, Thread, screw_length
from gearcad.elements.sizes import round_up
from gearcad.findings import Finding
from gearcad.gears.forms import Rollers
from gearcad.kinematics.mesh_planes import MeshPlane

OUTPUT_BEARINGS = 2
SUNK = 0.3
"""How far below a face a screw's head or a nut lies."""
_THINNEST_LAYER = 2.0


@dataclass(frozen=True)
class Spacer:
    """A length of case."""

    span: Span
    inner: float
    reliefs: tuple[tuple[Span, float], ...]
    """Where it is wider inside, to keep off a disc's face while it holds the rollers in."""


@dataclass(frozen=True)
class Housing:
    """Heights are those of the whole drive."""

    design_rules: DesignRules
    outer: float
    thread: Thread
    screws: BoltCircle
    dowels: BoltCircle
    screw_length: float
    spacers: tuple[Spacer, ...]
    bare: tuple[Rim, ...]
    """Of the fixed rings whose rollers the case doesn't cover at both ends."""
    bottom_cover: Span
    top_cover: Span
    input: Journal
    input_end: float
    output: Journal
    face: tuple[BoltCircle, Thread] | None
    motor: Motor | None

    @property
    def bottom_radius(self) -> float:
        """The bottom cover is wider than the case where the motor's screws need it."""
        if self.motor is None:
            return self.outer
        holes = journals.motor_circle(self.motor).radius + journals.motor_thread(self.motor).counterbore / 2
        return max(self.outer, math.ceil(holes + self.design_rules.wall))


def _moving_radius(layout: Layout, index: int) -> float:
    """Of the cylinder that holds whatever the case must clear in a layer."""
    stack, solution, layer = layout.stack, layout.solution, layout.stack.layers[index]
    train, forms = solution.train, solution.geometry.forms
    radii = [
        rim.outer for name, rim in layout.rims.items() if index in stack.ring_shells[name] and name not in train.fixed
    ]
    if isinstance(layer, MeshPlane):
        radii += [solution.orbit(gear.shaft) + forms[gear.name].tip_radius for gear in layer.gears]
    elif isinstance(layer, CoverPlate):
        radii.append(layout.cover_plates[layer.member].outer)
    sliding = (c.planet for c in train.couplings if c.kind == "oldham" and layer == c.member)
    return max([0.0, *radii, *(solution.least_root(planet) + solution.orbit(planet) for planet in sliding)])


@dataclass(frozen=True)
class _Held:
    """A fixed member, as the case beside it sees it."""

    span: Span
    inner: float
    """The least radius of a case that stands on its rim."""
    pins: Rollers | None = None
    """The case should cover their circle if it can."""
    rim: Rim | None = None

    def is_bare(self, beside: Sequence[Spacer]) -> bool:
        pins = self.pins
        return pins is not None and any(each.inner > pins.circle_radius + pins.radius / 2 for each in beside)


def _held(layout: Layout, height: float) -> Iterator[_Held]:
    train, sizes = layout.solution.train, layout.design_rules
    for member in train.fixed:
        inner = layout.rims[member].inner
        pins = [layout.solution.geometry.forms[gear.name].rollers for gear in train.gears_on(member)]
        edge = round_up(inner + sizes.shoulder, sizes.unit) if inner else 0.0
        span = layout.span(layout.stack.ring_shells[member]).raised(height)
        yield _Held(span, edge, pins[0] if pins else None, layout.rims[member])


def _least_lipped(sizes: DesignRules) -> float:
    """The length of the shortest case that has room for a lip over the rollers, between two reliefs."""
    return round(2 * sizes.gap + 0.5 * sizes.min_wall, 9)


def _spacer(
    below: _Held, above: _Held, moving: Sequence[tuple[Span, float]], least: float, sizes: DesignRules
) -> Spacer:
    span = Span(below.span.top, above.span.bottom)
    passed = [radius + sizes.gap for layer, radius in moving if layer.shared(span) > 0]
    ends = (
        (below, Span(span.bottom, round(span.bottom + sizes.gap, 9))),
        (above, Span(round(span.top - sizes.gap, 9), span.top)),
    )
    roomy = span.length >= _least_lipped(sizes)
    edges = (held.pins.circle_radius if roomy and held.pins else held.inner for held, _ in ends)
    inner = round_up(max([least, *passed, *edges]), sizes.unit)
    return Spacer(span, inner, tuple((zone, held.inner) for held, zone in ends if held.inner > inner))


def _seat(thread: Thread, sizes: DesignRules) -> float:
    """The radius that a screw's head or nut takes, with the wall around it."""
    return max(thread.counterbore / 2, thread.nut_pocket(sizes.allowance) / math.sqrt(3)) + sizes.min_wall


def _bolt_circle(
    thread: Thread, inside: float, motor: Motor | None, sizes: DesignRules
) -> tuple[BoltCircle, BoltCircle]:
    """The screws and the dowels, clear of the inside, of the +X axis and of the motor's face."""
    seat, dowel = _seat(thread, sizes), (thread.dowel + sizes.allowance) / 2
    apart = (seat + dowel) / (2 * math.sin(math.pi / 16))  # A screw stands π/8 from each dowel.
    pilot = motor.pilot_diameter / 2 + 1 if motor else 0
    radius = math.ceil(2 * max(inside + seat, pilot + seat, 2.7 * seat + 2, apart)) / 2
    count = 4 if radius < 18 * thread.size else 8
    while True:
        screws = BoltCircle(count, radius, thread.clearance / 2, math.pi / 8)
        dowels = BoltCircle(2, radius, dowel, math.pi / 2)
        if motor is None:
            return screws, dowels
        pairs = itertools.product(journals.motor_circle(motor).centers, (*screws.centers, *dowels.centers))
        if min(abs(one - other) for one, other in pairs) >= seat + journals.motor_thread(motor).counterbore / 2:
            return screws, dowels
        radius += 0.5


def _lip(sizes: DesignRules) -> float:
    """How thick a cover is behind its bearings."""
    return round_up(max(sizes.wall, _THINNEST_LAYER), 10)


def _bottom_cover(
    first: Layout, journal: Journal, floor: float, reach: float, motor: Motor | None
) -> tuple[Span, float]:
    """The cover, and the height of the input's end. `reach` is the height of the first thing in a motor shaft's way."""
    sizes, bore = first.design_rules, first.central_shafts[first.solution.train.input].bore
    collar = bore.collar if bore else 0.0
    lip = _lip(sizes)
    if motor is None:
        bottom = floor - journal.bearing.width - lip
        return Span(round(bottom, 9), floor), round(bottom - max(sizes.plate, collar, journal.bearing.bore / 2), 9)
    recess = motor.pilot_height + 0.5
    thickness = max(
        journal.bearing.width + max(lip, collar + 1) + recess,
        2.2 * journals.motor_thread(motor).size,
        motor.shaft_length + sizes.gap - (reach - floor),
    )
    bottom = round(floor - round_up(thickness, 1), 9)
    return Span(bottom, floor), round(bottom + recess, 9)


def plan_housing(layouts: Sequence[Layout], motor: Motor | None) -> tuple[Housing | None, list[Finding]]:
    first, last, heights = layouts[0], layouts[-1], stage_heights(layouts)
    sizes = max((layout.design_rules for layout in layouts), key=lambda each: each.unit)
    wall_check, stages = WallCheck(sizes), list(zip(layouts, heights, strict=True))
    moving = [
        (each.layer(i).raised(h), _moving_radius(each, i)) for each, h in stages for i in range(len(each.layer_spans))
    ]
    held = [held for each, height in stages for held in _held(each, height)]
    held.sort(key=lambda held: held.span.bottom)
    inside = max([*(radius + sizes.gap for _, radius in moving), *(each.inner for each in held)])
    driven, output = journals.input_journal(first, motor, wall_check), journals.output_journal(last, inside, wall_check)
    if motor:
        room = journals.motor_circle(motor).radius - journals.motor_circle(motor).hole - motor.pilot_diameter / 2
        wall_check.require("The cover between the motor's pilot and its screws", room - sizes.allowance / 2, "motor")
        if journals.motor_thread(motor).size != motor.screw:
            known = ", ".join(f"M{thread.size:g}" for thread in THREADS)
            wall_check.refuse(f"The cover can be drilled for {known}, but not for M{motor.screw:g}.", "motor.screw")
    if driven is None or output is None or not wall_check.solid:
        return None, wall_check.findings

    layer = max(_THINNEST_LAYER, sizes.min_wall)
    margin = max(layer, _least_lipped(sizes)) if any(each.pins for each in held) else layer
    floor = round(min([first.end(False) - sizes.gap, *(each.span.bottom - margin for each in held)]), 9)
    ceiling = round(max([heights[-1] + last.end(True) + sizes.gap, *(each.span.top + margin for each in held)]), 9)
    bounds = [_Held(Span(floor, floor), 0), *held, _Held(Span(ceiling, ceiling), 0)]
    least = max(journal.bearing.outside / 2 + sizes.allowance for journal in (driven, output))
    shafts = (
        central_shaft.hub
        for each in layouts
        for name, central_shaft in each.central_shafts.items()
        if each.stack.interfaces[name] != "rim"
    )
    least = max([least, *(hub + sizes.gap for hub in shafts)])
    spacers = tuple(_spacer(below, above, moving, least, sizes) for below, above in itertools.pairwise(bounds))
    bare = tuple(each.rim for index, each in enumerate(held) if each.rim and each.is_bare(spacers[index : index + 2]))
    inside = max(inside, least, *(spacer.inner for spacer in spacers))

    input_core = first.stack.central_shafts[first.solution.train.input]
    bottom_cover, input_end = _bottom_cover(first, driven, floor, first.span(input_core).top, motor)
    top = ceiling + OUTPUT_BEARINGS * output.bearing.width + _lip(sizes)
    thread = next(
        (
            t
            for t in THREADS
            if t.longest >= ceiling + layer - bottom_cover.bottom and 1.1 * t.size >= SCREW_PER_RADIUS * inside
        ),
        THREADS[-1],
    )
    bottom_cover = Span(round(min(bottom_cover.bottom, floor - thread.nut_height - SUNK - layer), 9), floor)
    # The shortest screw that reaches: its head is sunk deeply into the top cover, which grows if it must.
    length = screw_length(ceiling + layer - bottom_cover.bottom - SUNK)
    top = max(top, bottom_cover.bottom + length + thread.size + 2 * SUNK)
    screws, dowels = _bolt_circle(thread, inside, motor, sizes)
    rims = [rim.outer for each in layouts for name, rim in each.rims.items() if name in each.solution.train.fixed]
    outer = max(math.ceil(2 * (screws.radius + max(_seat(thread, sizes), 0.6 * thread.nut_width + 1) + 0.3)) / 2, *rims)
    face = journals.output_face(last, output)
    if face is None:
        thin = f"The output's journal is {output.bearing.bore:g} mm thick, too thin for a bolt circle"
        message = f"{thin}, so it ends as a plain shaft."
        wall_check.findings.append(Finding.note("output-face", message))
    housing = Housing(
        sizes, outer, thread, screws, dowels, length, spacers, bare,
        bottom_cover, Span(ceiling, round(top, 9)), driven, input_end, output, face, motor,
    )  # fmt: skip
    return housing, wall_check.findings


def in_housing(layout: Layout, housing: Housing) -> Layout:
    """The stage with its fixed members as layers of the sandwich."""
    holes, rims = (housing.screws, housing.dowels), dict(layout.rims)
    for name in layout.solution.train.fixed:
        bare = any(rims[name] is each for each in housing.bare)
        rims[name] = replace(rims[name], outer=housing.outer, bolts=holes, bare=bare)
    return replace(layout, rims=rims)
