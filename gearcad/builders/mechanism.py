"""A validated design as a mechanism: its stages stacked on each other, each output one part with the next input."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from gearcad.assembly.housing import Housing
from gearcad.assembly.layout import Layout, stage_heights
from gearcad.builders import housing as casing
from gearcad.builders import single_gear as single_gear
from gearcad.builders.bodies import Body, Place
from gearcad.builders.joining import joined
from gearcad.builders.prisms import stacked
from gearcad.builders.splitting import split
from gearcad.builders.stage import build_stage
from gearcad.geometry.frames import Frame
from gearcad.geometry.mechanism import Instance, Mate, Mechanism, Role
from gearcad.geometry.parts import Part
from gearcad.validation.solved_design import SolvedDesign


@dataclass
class _DriveBodies:
    """The bodies of the stages so far, by name."""

    bodies: dict[str, Body] = field(default_factory=dict)
    mates: list[Mate] = field(default_factory=list)
    roles: dict[str, Role] = field(default_factory=dict)
    became: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """What each instance that was joined to another, or split, is now called."""

    def names(self, *instances: str) -> tuple[str, ...]:
        return tuple(
            name for each in instances for name in (self.names(*self.became[each]) if each in self.became else (each,))
        )


def build_mechanism(solved_design: SolvedDesign) -> Mechanism:
    design = solved_design.design
    name, tolerance = design.name or design.type, design.tolerance
    if solved_design.gear:
        return single_gear.single_gear(name, tolerance, solved_design.gear)
    if solved_design.coupon:
        return single_gear.coupon(name, tolerance, solved_design.coupon)
    stages = [(prefix, s.layout, s.speeds) for prefix, s in solved_design.named_stages() if s.layout and s.speeds]
    layouts = tuple(layout for _, layout, _ in stages)
    drive, joint, speed = _DriveBodies(roles={casing.CASE: "fixed"}), None, Fraction(1)
    for (prefix, layout, speeds), height in zip(stages, stage_heights(layouts), strict=True):
        joint = _add_stage(
            drive, prefix, layout, {shaft: speed * each for shaft, each in speeds.items()}, height, joint
        )
        speed *= speeds[layout.solution.train.output]
    driven, output = stages[0][0] + layouts[0].solution.train.input, stages[-1][0] + layouts[-1].solution.train.output
    drive.roles |= {driven: "input", output: "output"}
    if housing := solved_design.housing:
        _add_journals(drive, housing, layouts, driven, *drive.names(output))
    for (prefix, layout, _), height in zip(stages, stage_heights(layouts), strict=True):
        _split_ring_shells(drive, prefix, layout, height)
    if housing:
        held = [body for body in drive.bodies.values() if drive.roles.get(body.places[0].shaft or "") == "fixed"]
        bore = layouts[0].bore(layouts[0].solution.train.input)
        built = casing.housing_bodies(housing, bore, drive.names(driven)[0], drive.names(output)[-1], held)
        drive.bodies |= {body.name: body for body in built}

    parts, instances = zip(*(_placed(body, drive.roles) for body in drive.bodies.values()), strict=True)
    places = [place for body in drive.bodies.values() for place in body.places]
    return Mechanism(
        name,
        tolerance,
        parts,
        tuple(each for some in instances for each in some),
        tuple(_renamed(mate, drive) for mate in drive.mates),
        tuple((place.name, holder) for place in places for holder in drive.names(*place.held_by)),
        _end_play(housing, layouts) if housing else None,
    )


def _add_stage(
    drive: _DriveBodies, prefix: str, layout: Layout, speeds: Mapping[str, Fraction], height: float, joint: str | None
) -> str:
    """Adds a stage whose input continues the body `joint`, and gives the name of the body that has its output."""
    train, stage = layout.solution.train, build_stage(layout, speeds)
    driven = next(body for body in stage.bodies if body.name == train.input)
    origin = drive.bodies[joint].places[0].center - driven.places[0].center if joint else 0j
    drive.bodies |= {prefix + body.name: _moved(body, prefix, origin, height) for body in stage.bodies}
    drive.mates += [Mate(prefix + m.instance, tuple(prefix + other for other in m.others), m.play) for m in stage.mates]
    drive.roles |= {prefix + member: "fixed" for member in train.fixed}
    if joint:
        above = drive.bodies.pop(prefix + train.input)
        drive.bodies[joint] = joined(drive.bodies[joint], above)
        drive.became[above.name] = (joint,)
    return prefix + train.output


def _moved(body: Body, prefix: str, origin: complex, height: float) -> Body:
    def moved(place: Place) -> Place:
        return replace(
            place,
            name=prefix + place.name,
            shaft=place.shaft and prefix + place.shaft,
            center=place.center + origin,
            motion=tuple(replace(turn, center=turn.center + origin) for turn in place.motion),
            held_by=tuple(prefix + holder for holder in place.held_by),
        )

    return replace(
        body,
        name=prefix + body.name,
        prisms=tuple(prism.raised(height) for prism in body.prisms),
        places=tuple(map(moved, body.places)),
        drillings=tuple(replace(hole, height=hole.height + height) for hole in body.drillings),
    )


def _add_journals(drive: _DriveBodies, housing: Housing, layouts: tuple[Layout, ...], driven: str, output: str) -> None:
    first, last = layouts[0], layouts[-1]
    drive.bodies[driven] = casing.with_input_journal(
        drive.bodies[driven], housing, first.bore(first.solution.train.input)
    )
    drive.bodies[output] = casing.with_output_journal(
        drive.bodies[output], housing, last.bore(last.solution.train.output)
    )


def _split_ring_shells(drive: _DriveBodies, prefix: str, layout: Layout, height: float) -> None:
    for member, rim in layout.rims.items():
        planes = map(layout.layer, layout.stack.planes_with(member, internal=True) if member in layout.split else ())
        cuts = [round((plane.bottom + plane.top) / 2, 9) for plane in planes]
        cuts += [layout.layer(index).bottom for index in layout.stack.end_plate(member)]
        cuts += [layout.layer(index).top if side > 0 else layout.layer(index).bottom for index, side in rim.partings]
        if not cuts:
            continue
        name = drive.names(prefix + member)[-1]  # Of a body that an earlier stage has split, the top piece.
        ring_shell = layout.span(layout.stack.ring_shells[member]).raised(height)
        pieces = split(drive.bodies.pop(name), sorted(round(cut + height, 9) for cut in cuts), rim, ring_shell)
        drive.bodies |= {piece.name: piece for piece in pieces}
        drive.became[name] = tuple(piece.name for piece in pieces if not piece.designation)


def _renamed(mate: Mate, drive: _DriveBodies) -> Mate:
    """Of a body that is in pieces, the one that is level with its mates must engage them."""
    pieces, others = drive.names(mate.instance), drive.names(*mate.others)
    if len(pieces) == 1:
        return Mate(pieces[0], others, mate.play)
    body, place = next((b, p) for b in drive.bodies.values() for p in b.places if p.name == others[0])
    plane = body.span.raised(place.lift)
    return Mate(max(pieces, key=lambda piece: drive.bodies[piece].span.shared(plane)), others, mate.play)


def _end_play(housing: Housing, layouts: tuple[Layout, ...]) -> float:
    """Half a face, or the widest gap that the housing itself leaves."""
    room = housing.top_cover.bottom - stage_heights(layouts)[-1] - layouts[-1].layer_spans[-1][-1].top
    return max(
        min(layout.solution.train.face_width for layout in layouts) / 2, room + 0.1, 0.1 - housing.bottom_cover.top
    )


def _placed(body: Body, roles: Mapping[str, Role]) -> tuple[Part, Iterator[Instance]]:
    part, floor = stacked(
        body.name, body.kind, body.prisms, body.teeth, designation=body.designation, drillings=body.drillings
    )
    return part, (
        Instance(
            place.name,
            part.name,
            roles.get(place.shaft or "", "moving"),
            Frame(place.center, round(floor + place.lift, 9), place.angle),
            place.motion,
        )
        for place in body.places
    )
