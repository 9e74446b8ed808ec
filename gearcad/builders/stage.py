"""All the bodies of one stage, and which of them must engage."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from gearcad.assembly.layout import Layout
from gearcad.builders.bodies import Body, Place
from gearcad.builders.cams import cam_bearings, cam_name, loose_cams
from gearcad.builders.collars import collar_bodies
from gearcad.builders.couplings import oldham_body
from gearcad.builders.cover_plates import cover_plate_bodies
from gearcad.builders.members import member_body
from gearcad.builders.planets import planet_bodies, planets_of
from gearcad.builders.prisms import Prism
from gearcad.elements.fasteners import dowel
from gearcad.geometry.curves import circle
from gearcad.geometry.mechanism import Mate
from gearcad.kinematics.train import TrainGear


@dataclass(frozen=True)
class StageBodies:
    bodies: tuple[Body, ...]
    mates: tuple[Mate, ...]


def build_stage(layout: Layout, speeds: Mapping[str, Fraction]) -> StageBodies:
    solution = layout.solution
    train = solution.train
    bodies = {member: [member_body(layout, member, speeds[member])] for member in train.members}
    places = {member: list(body.places) for member, (body,) in bodies.items()}
    angles = {name: [solution.angles[name]] for name in train.gears}
    for shaft in train.planets:
        planets = planets_of(layout, shaft, speeds)
        bodies[shaft] = list(planet_bodies(layout, shaft, planets))
        places[shaft] = [planet.place for planet in planets]
        for gear in train.gears_on(shaft):
            angles[gear.name] = [planet.place.angle + planet.gear_angles[gear.name] for planet in planets]

    everything = [body for shaft in train.shafts for body in bodies.get(shaft, [])]
    # For each gear and set, the instances that its mate touches: the gear's own, or its rollers.
    touched = {name: [[place.name] for place in places[gear.shaft]] for name, gear in train.gears.items()}
    seated = [gear for gear in train.gears.values() if solution.geometry.forms[gear.name].holds_rollers]
    for number, gear in enumerate(seated, 1):
        name = "roller" if number == 1 else f"roller{number}"
        rollers = _rollers(layout, name, gear, places[gear.shaft], angles[gear.name])
        everything.append(rollers)
        names = [place.name for place in rollers.places]
        touched[gear.name] = [names[start : start + gear.teeth] for start in range(0, len(names), gear.teeth)]
    everything += [oldham_body(layout, coupling, speeds) for coupling in train.couplings if coupling.kind == "oldham"]
    for shaft, holders in places.items():
        everything += [*loose_cams(layout, shaft, holders), *cam_bearings(layout, shaft, places)]
    for shaft in train.planets:
        everything += collar_bodies(layout, shaft, places.get(train.carrier_of(shaft), ()))
    everything += [body for member in layout.cover_plates for body in cover_plate_bodies(layout, places[member][0])]
    return StageBodies(tuple(everything), (*_mesh_mates(layout, touched, seated), *_coupling_mates(layout, places)))


def _rollers(layout: Layout, name: str, gear: TrainGear, holders: list[Place], angles: list[float]) -> Body:
    rollers = layout.solution.geometry.forms[gear.name].rollers
    assert rollers is not None
    (index,) = layout.stack.planes_of(gear)
    span = layout.layer(index) if gear.internal else layout.layer_spans[index][0]
    # The case keeps a fixed ring's rollers in, unless it must clear something wider. Others are pressed or bonded in.
    beside = (
        name for name in layout.stack.ring_shells if {index - 1, index + 1} & set(layout.stack.planes_with(name, True))
    )
    cased = gear.shaft in layout.solution.train.fixed and not (any(beside) or layout.rims[gear.shaft].bare)
    places: list[Place] = []
    for holder, angle in zip(holders, angles, strict=True):
        for pin in range(gear.teeth):
            turn = angle + rollers.first_angle + math.tau * pin / gear.teeth
            center = holder.center + cmath.rect(rollers.circle_radius, turn)
            held_by = () if cased else (holder.name,)
            places.append(replace(holder, name=f"{name}_{len(places) + 1}", center=center, angle=turn, held_by=held_by))
    bought = dowel(2 * rollers.radius, round(span.length, 6)) if layout.stack.constraints.housed else None
    return Body(name, "roller", (Prism(circle(rollers.radius), span),), (), tuple(places), bought)


def _mesh_mates(layout: Layout, touched: Mapping[str, list[list[str]]], seated: list[TrainGear]) -> Iterator[Mate]:
    """Beyond its play, a quarter of a pitch must bring each gear against its mate."""
    solution = layout.solution
    for mesh in solution.train.meshes:
        turned, mate = sorted(mesh.inner_first, key=lambda gear: (gear in seated, solution.train.is_central(gear)))
        play = solution.geometry.forms[turned.name].angular_play(solution.train.backlash)
        for index in range(solution.counts[mesh.carrier]):
            (instance,), others = (touched[gear.name][index % len(touched[gear.name])] for gear in (turned, mate))
            yield Mate(instance, tuple(others), round(math.degrees(play) + 90 / turned.teeth, 6))


def _coupling_mates(layout: Layout, places: Mapping[str, list[Place]]) -> Iterator[Mate]:
    for coupling in layout.solution.train.couplings:
        size = layout.couplings[coupling.planet]
        play = round(math.degrees((size.hole - 0.5 * size.pin + layout.design_rules.fit) / size.circle), 6)
        if coupling.kind == "oldham":
            yield from (Mate(places[shaft][0].name, ("oldham",), play) for shaft in (coupling.planet, coupling.member))
        else:
            holders = places[coupling.cranks or coupling.member]
            for disc_position, place in enumerate(places[coupling.planet]):
                yield Mate(place.name, tuple(cam_name(layout, holder, disc_position) for holder in holders), play)
