"""Finds the first stack in which everything fits, and gives it its sizes and heights."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from gearcad.assembly import planets as sizing
from gearcad.assembly.axial_location import loose_idlers, loose_planets
from gearcad.assembly.bores import Hole, round_hole
from gearcad.assembly.central_shafts import CentralShaft, size_central_shafts, widest_hub
from gearcad.assembly.cover_plates import CoverPlateSize, pins_of, size_cover_plate, with_cover_plate
from gearcad.assembly.design_rules import DesignRules, UserDimensions, WallCheck
from gearcad.assembly.planets import CouplingSize, PlanetSize
from gearcad.assembly.rims import Rim, has_herringbone_ring, size_rims
from gearcad.assembly.stack import CoverPlate, InterfaceConstraints, Stack
from gearcad.assembly.stack_search import valid_stacks
from gearcad.elements.bearings import Bearing
from gearcad.elements.sizes import round_size
from gearcad.findings import DesignError, Finding
from gearcad.kinematics.mesh_planes import MeshPlane
from gearcad.kinematics.phases import Clocking, clockings
from gearcad.kinematics.solution import Solution
from gearcad.rules import Change, Changes, Rule

_MAX_SIZED = 40
"""How many stacks are looked at, and how many of them are given sizes, before the search gives up."""


@dataclass(frozen=True)
class Span:
    """From one height to a greater one."""

    bottom: float
    top: float

    @property
    def length(self) -> float:
        return round(self.top - self.bottom, 9)

    def through(self, other: Span) -> Span:
        return Span(min(self.bottom, other.bottom), max(self.top, other.top))

    def shared(self, other: Span) -> float:
        """How far the two overlap; negative if they are apart."""
        return min(self.top, other.top) - max(self.bottom, other.bottom)

    def raised(self, height: float) -> Span:
        return Span(round(self.bottom + height, 9), round(self.top + height, 9))


@dataclass(frozen=True)
class Layout:
    """One stage's dimensions. Its lowest layer starts at height 0."""

    stack: Stack
    design_rules: DesignRules
    planets: Mapping[str, PlanetSize]
    couplings: Mapping[str, CouplingSize]
    """By the name of the coupled planet."""
    central_shafts: Mapping[str, CentralShaft]
    rims: Mapping[str, Rim]
    cover_plates: Mapping[str, CoverPlateSize]
    end_plate_bore: Hole | None
    through_hole: float
    split: tuple[str, ...]
    """The members whose herringbone rings are made in halves."""
    findings: tuple[Finding, ...]
    solid: bool

    @property
    def solution(self) -> Solution:
        return self.stack.solution

    @cached_property
    def layer_spans(self) -> tuple[tuple[Span, ...], ...]:
        """The heights of each layer: of its gears or its plate, or of each of its stacked discs."""
        stack, sizes, train = self.stack, self.design_rules, self.solution.train
        oldham = {
            max(stack.plate(coupling.member) + stack.planes_with(coupling.planet))
            for coupling in train.couplings
            if coupling.kind == "oldham"
        }
        layers, height = [], 0.0
        for index, layer in enumerate(stack.layers):
            height += sizes.plate + sizes.gap if index in oldham else 0
            if isinstance(layer, MeshPlane):
                widths = [train.face_width] * (
                    self.solution.counts[layer.carrier] if train.carriers[layer.carrier].stacked else 1
                )
            else:
                widths = [self.cover_plates[layer.member].thickness if isinstance(layer, CoverPlate) else sizes.plate]
            spans = []
            for width in widths:
                spans.append(Span(round(height, 9), round(height + width, 9)))
                height += width + sizes.gap
            layers.append(tuple(spans))
        return tuple(layers)

    @cached_property
    def clockings(self) -> dict[str, list[dict[str, Clocking]]]:
        """For each carrier and each of its sets, how each planet is turned to fit."""
        holes = {planet: size.count for planet, size in self.couplings.items()}
        return {
            carrier: [clockings(self.solution.train, carrier, place, holes) for place in places]
            for carrier, places in self.solution.places.items()
        }

    def layer(self, index: int) -> Span:
        return self.layer_spans[index][0].through(self.layer_spans[index][-1])

    def span(self, indices: range, shaft: str | None = None) -> Span:
        """The heights of these layers and, for a shaft, of its end beyond them."""
        last = len(self.layer_spans) - 1
        inside = self.layer(max(indices[0], 0)).through(self.layer(min(indices[-1], last)))
        end = self._end_length(shaft) if shaft and (indices[0] < 0 or indices[-1] > last) else 0.0
        return Span(round(inside.bottom - end * (indices[0] < 0), 9), round(inside.top + end * (indices[-1] > last), 9))

    def end(self, top: bool) -> float:
        """The height at which the output ends at the top, or the input at the bottom, where they come out there."""
        shaft = self.solution.train.output if top else self.solution.train.input
        if self.stack.end_plate(shaft):
            return self.layer_spans[-1][0].top
        span = self.span(self.stack.central_shafts.get(shaft) or self.stack.body(shaft), shaft)
        return span.top if top else span.bottom

    def hub(self, shaft: str) -> float:
        """The radius of a shaft where it comes out."""
        return self.central_shafts[shaft].hub if shaft in self.central_shafts else self.planets[shaft].neck

    def bore(self, shaft: str) -> Hole | None:
        if self.stack.end_plate(shaft):
            return self.end_plate_bore
        return self.central_shafts[shaft].bore if shaft in self.central_shafts else self.planets[shaft].bore

    def _end_length(self, shaft: str) -> float:
        """Each shaft stands out from those around it. One that goes on into more of the drive need only clear them."""
        stack, sizes = self.stack, self.design_rules
        if stack.constraints.housed and not stack.is_joint(shaft):
            return (
                0.0
                if (0 if stack.interfaces[shaft] == "bottom" else len(stack.layers) - 1) in stack.plate(shaft)
                else sizes.gap
            )
        order = [*reversed(stack.central_shaft_order or ()), *self.solution.train.planets]
        beside = [
            name for name in order if stack.interfaces.get(name) == stack.interfaces[shaft] and not stack.is_joint(name)
        ]
        lengths = [max(sizes.plate, bore.collar if (bore := self.bore(name)) else 0) for name in beside]
        return sum(lengths) + sizes.gap if stack.is_joint(shaft) else sum(lengths[: beside.index(shaft) + 1])

    @property
    def outer_radius(self) -> float:
        """Of the cylinder that holds the whole stage as it turns."""
        solution = self.solution
        tips = (
            solution.orbit(g.shaft) + solution.geometry.forms[n].tip_radius for n, g in solution.train.gears.items()
        )
        return max([*tips, *(rim.outer for rim in self.rims.values())])


def stage_heights(layouts: Sequence[Layout]) -> list[float]:
    """The height of each stage's lowest layer, with each input standing on the output before it."""
    steps = (below.end(top=True) - above.end(top=False) for below, above in itertools.pairwise(layouts))
    return [round(height, 9) for height in itertools.accumulate(steps, initial=0.0)]


def plan(
    solution: Solution,
    constraints: InterfaceConstraints,
    given: UserDimensions,
    design_rules: DesignRules,
    *,
    exhaustive: bool,
) -> Layout:
    """Raises DesignError if no stack is sound. The given sizes don't choose the stack: they must fit it.

    Unless `hopeful`, the train has failed other rules already, and the first stack that can be made at all will do.
    """
    chosen = None
    valid = valid_stacks(solution, constraints)
    unblocked = (stack for stack in valid if not exhaustive or sizing.pins_pass(stack, design_rules))
    for stack in itertools.islice(unblocked, _MAX_SIZED if exhaustive else 4):
        layout = _size(stack, UserDimensions(), design_rules)
        if chosen is None or not layout.findings or (layout.solid and not chosen.solid):
            chosen = layout
        if not chosen.findings or (chosen.solid and not exhaustive):
            break
    if chosen is None:
        members = ", ".join(solution.train.members)
        wanted = (
            "the input and output out of the covers and the fixed members to the case"
            if constraints.housed
            else f"all of {members} to the outside"
        )
        other_way = "make this stage the last" if constraints.joined_above else "join fewer gears in one shaft"
        message = (
            f"No order of the levels brings {wanted} without one crossing another. "
            f"Drive or hold other members, or {other_way}."
        )
        raise DesignError([Finding.error("layout", message, "housing" if constraints.housed else "input")])
    chosen = chosen if given == UserDimensions() else _size(chosen.stack, given, design_rules)
    return _with_cover_plates(chosen, given) if constraints.housed and not chosen.findings else chosen


def _layout_last_resorts(changes: Changes) -> Iterator[Change]:
    if changes.key != "housing":  # In a housing, the idle members need not be reached from outside.
        yield {"housing": True}
    if changes.key != "input":
        yield {changes.key: None}


LAYOUT = Rule(
    "layout",
    lambda changes: () if changes.key == "input" else changes.of_key(),
    _layout_last_resorts,
    needs_layout=True,
)


def _with_cover_plates(chosen: Layout, given: UserDimensions) -> Layout:
    """Adds each second plate that fits and sets nothing loose. Only then is it known whether everything is held."""

    def loose(layout: Layout) -> tuple[Finding, ...]:
        idlers = loose_idlers(layout.stack, layout.central_shafts, layout.cover_plates, given, layout.design_rules)
        return tuple(dict.fromkeys([*idlers, *loose_planets(layout.stack, layout.planets, layout.design_rules)]))

    for member in chosen.solution.train.members:
        if (backed := with_cover_plate(chosen.stack, member)) and backed.valid:
            layout = _size(backed, given, chosen.design_rules)
            if not layout.findings and set(loose(layout)) <= set(loose(chosen)):
                chosen = layout
    return replace(chosen, findings=loose(chosen))


def _size(stack: Stack, given: UserDimensions, design_rules: DesignRules) -> Layout:
    solution, wall_check = stack.solution, WallCheck(design_rules)
    train = solution.train
    if given.through_hole and (beside := next(filter(stack.is_joint, train.planets), None)):
        # The other stages stand on this gear of a pair, so the drive's axis is its own and not the stage's main one.
        bore_of_gear = ("through_hole", round_hole(design_rules.passage(given.through_hole)))
        given = replace(given, bores={**given.bores, beside: bore_of_gear}, through_hole=None)
    orbiting = [name for name in train.planets if train.carrier_of(name) in stack.eccentrics]
    planets = {
        name: sizing.size_pinned(stack, name, given, wall_check) for name in train.planets if name not in orbiting
    }
    couplings = {}
    for coupling in train.couplings:
        if coupling.cranks:
            cam = planets[coupling.cranks].cam
            planets[coupling.planet], couplings[coupling.planet] = sizing.size_cranked(stack, coupling, cam, wall_check)
    end_plate_bore = None
    if stack.end_plate(train.output):  # Then the output's bore is in its lid, and not in its core.
        passage = round_hole(design_rules.passage(given.through_hole)) if given.through_hole else None
        bores = dict(given.bores)
        end_plate_bore, given = bores.pop(train.output, ("", passage))[1], replace(given, bores=bores)
    central_shafts = size_central_shafts(stack, planets, given, wall_check)
    for name in orbiting:
        if name not in planets:
            cam, bearing = _cam(stack, name, central_shafts[train.carrier_of(name)], given, wall_check)
            key = "planet_bore" if given.planet_bore else "teeth"
            planets[name] = sizing.size_orbiting(stack, name, cam, bearing, key, wall_check)
    for coupling in train.couplings:
        if not coupling.cranks and (bore := planets[coupling.planet].bore):
            couplings[coupling.planet] = sizing.size_coupling(stack, coupling, bore.reach, given, wall_check)
    cover_plates, cable = {}, (given.through_hole or 0) / 2
    for index, layer in enumerate(stack.layers):
        if isinstance(layer, CoverPlate):
            passing = [name for name, span in stack.central_shafts.items() if index in span]
            cover_plates[layer.member] = size_cover_plate(
                stack,
                index,
                list(pins_of(stack, layer.member, planets, couplings)),
                max([cable, *(central_shafts[name].hub for name in passing)]),
                max([cable, *(widest_hub(stack, name, planets, central_shafts[name]) for name in passing)]),
                any(stack.is_joint(name) or stack.plate(name) for name in passing),
                wall_check,
            )
    rims = size_rims(stack, planets, couplings, central_shafts, cover_plates, given, wall_check)
    findings = tuple(wall_check.findings)
    split = tuple(m for m in rims if given.split_ring and has_herringbone_ring(stack, m))
    return Layout(
        stack,
        design_rules,
        planets,
        couplings,
        central_shafts,
        rims,
        cover_plates,
        end_plate_bore,
        2 * cable,
        split,
        findings,
        wall_check.solid,
    )


def _cam(
    stack: Stack, planet: str, central_shaft: CentralShaft, given: UserDimensions, wall_check: WallCheck
) -> tuple[float, Bearing | None]:
    """A cam's radius: enough to stand all round its shaft, and a bearing's bore or a stock size if one is near."""
    if given.planet_bore:
        return given.planet_bore / 2, None
    solution = stack.solution
    least = (
        central_shaft.hub
        + solution.orbit(planet)
        + sizing.cam_margin(stack, solution.train.carrier_of(planet), wall_check)
    )
    if stack.constraints.housed and (bearing := sizing.cam_bearing(stack, planet, least, wall_check)):
        return bearing.bore / 2, bearing
    stock = round_size(max(2.2 * least, 1e-6)) / 2
    return stock if least <= stock <= sizing.cam_range(stack, planet, wall_check)[1] else round(least, 9), None
