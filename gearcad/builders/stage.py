"""Builds all the bodies of one stage, and lists which of them must engage each other."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from gearcad.assembly.layout import Layout
from gearcad.builders.bodies import Body, Placement
from gearcad.builders.cams import cam_bearings, cam_name, separate_cam_bodies
from gearcad.builders.collars import collar_bodies
from gearcad.builders.couplings import oldham_body
from gearcad.builders.cover_plates import cover_plate_bodies
from gearcad.builders.members import member_body
from gearcad.builders.planets import place_planets, planet_bodies
from gearcad.builders.prisms import extrude
from gearcad.elements.fasteners import dowel
from gearcad.geometry.curves import circle
from gearcad.geometry.mechanism import Mate
from gearcad.kinematics.train import TrainGear


def build_stage(layout: Layout, speeds: Mapping[str, Fraction]) -> tuple[list[Body], list[Mate]]:
    """Return a stage's bodies, in the stage's own frame, and the mates between their instances."""
    train = layout.train
    by_shaft = {member: [member_body(layout, member, speeds[member])] for member in train.members}
    placements = {member: list(body.placements) for member, (body,) in by_shaft.items()}
    angles = {name: [layout.solution.angles[name]] for name in train.gears}
    for shaft in train.planets:
        planets = place_planets(layout, shaft, speeds)
        by_shaft[shaft] = list(planet_bodies(layout, shaft, planets))
        placements[shaft] = [planet.placement for planet in planets]
        for gear in train.gears_on(shaft):
            angles[gear.name] = [planet.placement.angle + planet.gear_angles[gear.name] for planet in planets]

    bodies = [body for shaft in train.shafts for body in by_shaft.get(shaft, [])]
    # For each copy of each gear, the instances that its mating gear touches: the gear's own, or its rollers.
    touched = {name: [[placement.name] for placement in placements[gear.shaft]] for name, gear in train.gears.items()}
    with_rollers = [gear for gear in train.gears.values() if layout.stack.form(gear).holds_rollers]
    for number, gear in enumerate(with_rollers, 1):
        name = "roller" if number == 1 else f"roller{number}"
        rollers = _rollers(layout, name, gear, placements[gear.shaft], angles[gear.name])
        bodies.append(rollers)
        names = [placement.name for placement in rollers.placements]
        touched[gear.name] = [names[start : start + gear.teeth] for start in range(0, len(names), gear.teeth)]
    bodies += [oldham_body(layout, coupling, speeds) for coupling in train.couplings if coupling.kind == "oldham"]
    for shaft, holders in placements.items():
        bodies += [*separate_cam_bodies(layout, shaft, holders), *cam_bearings(layout, shaft, placements)]
    for shaft in train.planets:
        bodies += collar_bodies(layout, shaft, placements.get(train.carrier_of(shaft), ()))
    bodies += [body for member in layout.cover_plates for body in cover_plate_bodies(layout, placements[member][0])]
    return bodies, [*_mesh_mates(layout, touched, with_rollers), *_coupling_mates(layout, placements)]


def _rollers(layout: Layout, name: str, gear: TrainGear, holders: list[Placement], angles: list[float]) -> Body:
    """Build the rollers of each copy of a gear.

    The case keeps a fixed ring's rollers in, unless it must clear something wider. All others are pressed or bonded in.
    """
    stack, rollers, (index,) = layout.stack, layout.stack.form(gear).rollers, layout.stack.planes_of(gear)
    assert rollers is not None
    span = layout.layer(index) if gear.internal else layout.layer_spans[index][0]
    beside_ring = any({index - 1, index + 1} & set(stack.planes_with(m, internal=True)) for m in stack.ring_shells)
    retained = gear.shaft in stack.train.fixed and not (beside_ring or layout.rims[gear.shaft].rollers_exposed)
    placements: list[Placement] = []
    for holder, angle in zip(holders, angles, strict=True):
        roller = replace(holder, fastened_to=() if retained else (holder.name,))
        for seat in range(gear.teeth):
            turn = angle + rollers.first_angle + math.tau * seat / gear.teeth
            center = holder.center + cmath.rect(rollers.circle_radius, turn)
            placements.append(replace(roller, name=f"{name}_{len(placements) + 1}", center=center, angle=turn))
    designation = dowel(2 * rollers.radius, round(span.length, 6)) if stack.constraints.housed else None
    return Body(name, "roller", extrude(span, circle(rollers.radius)), tuple(placements), designation)


def _mesh_mates(
    layout: Layout, touched: Mapping[str, list[list[str]]], with_rollers: list[TrainGear]
) -> Iterator[Mate]:
    """Yield a mate for each mesh: a gear that turns by its play and a quarter of a pitch must hit the mating gear."""
    train = layout.train
    for mesh in train.meshes:
        turned, mating = sorted(mesh.inner_first, key=lambda gear: (gear in with_rollers, train.is_central(gear)))
        play = layout.stack.form(turned).angular_play(train.backlash)
        for index in range(layout.solution.counts[mesh.carrier]):
            (instance,), others = (touched[gear.name][index % len(touched[gear.name])] for gear in (turned, mating))
            yield Mate(instance, tuple(others), round(math.degrees(play) + 90 / turned.teeth, 6))


def _coupling_mates(layout: Layout, placements: Mapping[str, list[Placement]]) -> Iterator[Mate]:
    """Yield mates between each coupled planet and its pins or cams, or between an Oldham disc and both its sides."""
    for coupling in layout.train.couplings:
        size = layout.couplings[coupling.planet]
        play = round(math.degrees((size.hole - 0.5 * size.pin + layout.design_rules.fit) / size.circle), 6)
        if coupling.kind == "oldham":
            for shaft in (coupling.planet, coupling.member):
                yield Mate(placements[shaft][0].name, ("oldham",), play)
        else:
            holders = placements[coupling.cranks or coupling.member]
            for disc_position, disc in enumerate(placements[coupling.planet]):
                yield Mate(disc.name, tuple(cam_name(layout, holder, disc_position) for holder in holders), play)
