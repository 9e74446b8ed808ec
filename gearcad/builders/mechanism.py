"""Builds a design's mechanism. The stages stand on each other, and each output is one part with the next input."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from gearcad.assembly.housing import Housing
from gearcad.assembly.layout import Layout, stage_heights
from gearcad.builders.bodies import Body, Placement
from gearcad.builders.coupon import build_coupon
from gearcad.builders.housing import CASE, housing_bodies, with_input_journal, with_output_journal
from gearcad.builders.joining import joined
from gearcad.builders.prisms import part_from_prisms
from gearcad.builders.single_gear import build_single_gear
from gearcad.builders.splitting import cut_heights, split
from gearcad.builders.stage import build_stage
from gearcad.geometry.frames import Frame
from gearcad.geometry.mechanism import Instance, Mate, Mechanism, Role
from gearcad.validation.solved_design import SolvedDesign


@dataclass
class _DriveBodies:
    """The bodies and mates of the stages that have been added so far."""

    bodies: dict[str, Body] = field(default_factory=dict)
    mates: list[Mate] = field(default_factory=list)
    roles: dict[str, Role] = field(default_factory=dict)
    """The role of each shaft that is the input, the output or fixed."""
    renamed: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The new names of each instance that has been joined to another or split."""

    def names(self, *instances: str) -> tuple[str, ...]:
        """Return the present names of these instances. One that has been split gives its pieces, the lowest first."""
        groups = (self.names(*self.renamed[name]) if name in self.renamed else (name,) for name in instances)
        return tuple(name for group in groups for name in group)


def build_mechanism(solved_design: SolvedDesign) -> Mechanism:
    """Build the parts, instances and motion of a design that is `buildable`."""
    design, housing, layouts = solved_design.design, solved_design.housing, solved_design.layouts
    name, tolerance = design.name or design.type, design.tolerance
    if solved_design.gear:
        return build_single_gear(name, tolerance, solved_design.gear)
    if solved_design.coupon:
        return build_coupon(name, tolerance, solved_design.coupon)
    stages = [(prefix, s.layout, s.speeds) for prefix, s in solved_design.named_stages() if s.layout and s.speeds]
    first, last, heights = layouts[0], layouts[-1], stage_heights(layouts)
    drive, joint, input_speed = _DriveBodies(roles={CASE: "fixed"}), None, Fraction(1)
    for (prefix, layout, relative_speeds), height in zip(stages, heights, strict=True):
        speeds = {shaft: input_speed * speed for shaft, speed in relative_speeds.items()}
        _add_stage(drive, prefix, layout, speeds, height, joint)
        joint, input_speed = prefix + layout.train.output, speeds[layout.train.output]
    driven, output = stages[0][0] + first.train.input, stages[-1][0] + last.train.output
    drive.roles |= {driven: "input", output: "output"}
    bodies, input_bore = drive.bodies, first.bore(first.train.input) if housing else None
    if housing:
        bodies[driven] = with_input_journal(bodies[driven], housing, input_bore)
        bodies[output] = with_output_journal(bodies[output], housing, last.bore(last.train.output))
    for (prefix, layout, _), height in zip(stages, heights, strict=True):
        _split_ring_shells(drive, prefix, layout, height)
    if housing:
        fixed = [body for body in bodies.values() if drive.roles.get(body.placements[0].shaft or "") == "fixed"]
        added = housing_bodies(housing, input_bore, drive.names(driven)[0], drive.names(output)[-1], fixed)
        bodies |= {body.name: body for body in added}
    return _mechanism(name, tolerance, drive, _end_play(housing, layouts) if housing else None)


def _add_stage(
    drive: _DriveBodies, prefix: str, layout: Layout, speeds: Mapping[str, Fraction], height: float, joint: str | None
) -> None:
    """Add a stage at this height. Its input is joined to the body `joint`, which is the previous stage's output."""
    train, (bodies, mates) = layout.train, build_stage(layout, speeds)
    driven = next(body for body in bodies if body.name == train.input)
    origin = drive.bodies[joint].placements[0].center - driven.placements[0].center if joint else 0j
    drive.bodies |= {prefix + body.name: _moved(body, prefix, origin, height) for body in bodies}
    drive.mates += [Mate(prefix + m.instance, tuple(prefix + other for other in m.others), m.play) for m in mates]
    drive.roles |= {prefix + member: "fixed" for member in train.fixed}
    if joint:
        above = drive.bodies.pop(prefix + train.input)
        drive.bodies[joint] = joined(drive.bodies[joint], above)
        drive.renamed[above.name] = (joint,)


def _moved(body: Body, prefix: str, origin: complex, height: float) -> Body:
    """Return a body moved from its stage's frame into the drive's, with the stage's prefix on every name."""

    def moved(placement: Placement) -> Placement:
        return replace(
            placement,
            name=prefix + placement.name,
            shaft=placement.shaft and prefix + placement.shaft,
            center=placement.center + origin,
            motion=tuple(replace(turn, center=turn.center + origin) for turn in placement.motion),
            fastened_to=tuple(prefix + holder for holder in placement.fastened_to),
        )

    return replace(
        body,
        name=prefix + body.name,
        prisms=tuple(prism.raised(height) for prism in body.prisms),
        placements=tuple(map(moved, body.placements)),
        drillings=tuple(replace(hole, height=hole.height + height) for hole in body.drillings),
    )


def _split_ring_shells(drive: _DriveBodies, prefix: str, layout: Layout, height: float) -> None:
    """Replace each body of a stage that is made in pieces by those pieces and their dowels."""
    for member, rim in layout.rims.items():
        if cuts := sorted(round(cut + height, 9) for cut in cut_heights(layout, member)):
            name = drive.names(prefix + member)[-1]  # If an earlier stage has split the body, take its top piece.
            ring_shell = layout.span(layout.stack.ring_shells[member]).raised(height)
            pieces = split(drive.bodies.pop(name), cuts, rim, ring_shell)
            drive.bodies |= {piece.name: piece for piece in pieces}
            drive.renamed[name] = tuple(piece.name for piece in pieces if not piece.designation)


def _renamed(mate: Mate, drive: _DriveBodies) -> Mate:
    """Return a mate with the present names. If its body is in pieces, take the piece at the height of the others."""
    pieces, others = drive.names(mate.instance), drive.names(*mate.others)
    if len(pieces) == 1:
        return Mate(pieces[0], others, mate.play)
    span = next(b.span.raised(p.lift) for b in drive.bodies.values() for p in b.placements if p.name == others[0])
    return Mate(max(pieces, key=lambda piece: drive.bodies[piece].span.overlap(span)), others, mate.play)


def _end_play(housing: Housing, layouts: tuple[Layout, ...]) -> float:
    """Return how far a part may slide along the axis: half a face width, or the wider gap that a cover leaves."""
    half_face = min(layout.train.face_width for layout in layouts) / 2
    top_gap = housing.top_cover.bottom - stage_heights(layouts)[-1] - layouts[-1].layer_spans[-1][-1].top
    return max(half_face, top_gap + 0.1, 0.1 - housing.bottom_cover.top)


def _mechanism(name: str, tolerance: float, drive: _DriveBodies, end_play: float | None) -> Mechanism:
    """Turn each finished body into a part, and each of its placements into an instance."""
    parts, instances, fastenings = [], [], []
    for body in drive.bodies.values():
        part, floor = part_from_prisms(body.name, body.kind, body.prisms, body.teeth, body.designation, body.drillings)
        parts.append(part)
        for each in body.placements:
            role = drive.roles.get(each.shaft or "", "moving")
            frame = Frame(each.center, round(floor + each.lift, 9), each.angle)
            instances.append(Instance(each.name, part.name, role, frame, each.motion))
            fastenings += [(each.name, holder) for holder in drive.names(*each.fastened_to)]
    mates = tuple(_renamed(mate, drive) for mate in drive.mates)
    return Mechanism(name, tolerance, tuple(parts), tuple(instances), mates, tuple(fastenings), end_play)
