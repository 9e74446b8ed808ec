"""Lays out one stage: finds the first stack in which everything fits, and sizes its parts."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from gearcad.assembly.axial_location import location_faults
from gearcad.assembly.bores import round_hole
from gearcad.assembly.central_shafts import size_central_shafts
from gearcad.assembly.cover_plates import pins_of, size_cover_plate, with_cover_plate
from gearcad.assembly.design_rules import DesignRules, UserDimensions
from gearcad.assembly.layout import Layout
from gearcad.assembly.planets import pins_pass, size_coupling, size_on_cam, size_on_cranks, size_on_pin
from gearcad.assembly.rims import has_herringbone_ring, size_rims
from gearcad.assembly.stack import CoverPlate, InterfaceConstraints, Stack
from gearcad.assembly.stack_search import valid_stacks
from gearcad.assembly.wall_check import WallCheck
from gearcad.findings import DesignError, Finding
from gearcad.kinematics.solution import Solution
from gearcad.rules import Change, Changes, Proposals, Rule

_MAX_SIZED = 40
"""The number of stacks that an exhaustive search sizes before it gives up."""
_MAX_SIZED_QUICKLY = 4
"""The number of stacks that are sized for a train that has already failed other rules."""


def plan(
    solution: Solution, constraints: InterfaceConstraints, user: UserDimensions, rules: DesignRules, *, exhaustive: bool
) -> Layout:
    """Return the layout of a stage, or raise DesignError if it has no valid stack.

    The stack is chosen with default dimensions, and the user's dimensions must then fit it. A train that has already
    failed other rules needs no `exhaustive` search: the first of a few stacks that can be made at all is enough.
    """
    chosen = None
    stacks = (stack for stack in valid_stacks(solution, constraints) if not exhaustive or pins_pass(stack, rules))
    for stack in itertools.islice(stacks, _MAX_SIZED if exhaustive else _MAX_SIZED_QUICKLY):
        layout = _size(stack, UserDimensions(), rules)
        if chosen is None or not layout.findings or (layout.buildable and not chosen.buildable):
            chosen = layout
        if not chosen.findings or (chosen.buildable and not exhaustive):
            break
    if chosen is None:
        key, goal = "input", f"all of {', '.join(solution.train.members)} to the outside"
        if constraints.housed:
            key, goal = "housing", "the input and output out of the covers and the fixed members to the case"
        advice = "make this stage the last" if constraints.joined_above else "join fewer gears in one shaft"
        message = f"No order of the mesh planes brings {goal} without one member crossing another."
        raise DesignError([Finding.error("layout", f"{message} Drive or hold other members, or {advice}.", key)])
    chosen = chosen if user == UserDimensions() else _size(chosen.stack, user, rules)
    return _with_cover_plates(chosen, user) if constraints.housed and not chosen.findings else chosen


def _remedies(changes: Changes) -> Proposals:
    return () if changes.key == "input" else changes.of_key()


def _last_resorts(changes: Changes) -> Iterator[Change]:
    if changes.key != "housing":  # In a housing, the idle members need not be reached from outside.
        yield {"housing": True}
    if changes.key != "input":
        yield {changes.key: None}


LAYOUT = Rule("layout", _remedies, _last_resorts, needs_layout=True)


def _with_cover_plates(layout: Layout, user: UserDimensions) -> Layout:
    """Add each cover plate that fits and frees no other part to slide. Then report the parts that can slide."""
    for member in layout.train.members:
        if (stack := with_cover_plate(layout.stack, member)) and stack.valid:
            covered = _size(stack, user, layout.design_rules)
            if not covered.findings and set(location_faults(covered, user)) <= set(location_faults(layout, user)):
                layout = covered
    return replace(layout, findings=location_faults(layout, user))


def _size(stack: Stack, user: UserDimensions, rules: DesignRules) -> Layout:
    """Size the parts of a stack. Each step uses the sizes that the steps before it have chosen."""
    train, wall_check = stack.train, WallCheck(rules)
    bores, end_plate_bore = dict(user.bores), None
    through_hole = round_hole(rules.through_hole_radius(user.through_hole)) if user.through_hole else None
    if through_hole and (joined_gear := next(filter(stack.is_joint, train.planets), None)):
        # The other stages stand on this gear of a pair, so the drive's axis is this gear's and not the main axis.
        bores[joined_gear] = ("through_hole", through_hole)
        user, through_hole = replace(user, through_hole=None), None
    if stack.end_plate(train.output):  # The output's bore is then in its end plate, and not in its central shaft.
        _, end_plate_bore = bores.pop(train.output, ("", through_hole))
    user = replace(user, bores=bores)

    on_pins = (name for name in train.planets if train.carrier_of(name) not in stack.eccentrics)
    planets = {name: size_on_pin(stack, name, user, wall_check) for name in on_pins}
    couplings = {}
    for coupling in train.couplings:
        if coupling.cranks:
            cam = planets[coupling.cranks].cam
            planets[coupling.planet], couplings[coupling.planet] = size_on_cranks(stack, coupling, cam, rules)
    shafts = size_central_shafts(stack, planets, user, wall_check)
    for name in train.planets:
        if name not in planets:
            planets[name] = size_on_cam(stack, name, shafts[train.carrier_of(name)].radius, user, wall_check)
    for coupling in train.couplings:
        if not coupling.cranks and (bore := planets[coupling.planet].bore):
            couplings[coupling.planet] = size_coupling(stack, coupling, bore.max_radius, user, wall_check)
    covers, hole_size = {}, user.through_hole or 0.0
    for index, layer in enumerate(stack.layers):
        if isinstance(layer, CoverPlate):
            pins = pins_of(stack, layer.member, planets, couplings)
            covers[layer.member] = size_cover_plate(stack, index, pins, planets, shafts, hole_size / 2, wall_check)
    rims = size_rims(stack, planets, couplings, shafts, covers, user, wall_check)
    split = tuple(member for member in rims if user.split_ring and has_herringbone_ring(stack, member))
    findings, buildable = tuple(wall_check.findings), wall_check.buildable
    return Layout(
        stack, rules, planets, couplings, shafts, rims, covers, end_plate_bore, hole_size, split, findings, buildable
    )
