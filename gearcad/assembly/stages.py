"""What a whole drive asks of each of its stages' layouts."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from gearcad.assembly.bores import hole_for
from gearcad.assembly.design_rules import DesignRules, UserDimensions, WallCheck
from gearcad.assembly.layout import Layout, plan
from gearcad.assembly.stack import InterfaceConstraints
from gearcad.designs import models
from gearcad.findings import Finding
from gearcad.kinematics.solution import Solution


def stages_of(design: models.Design) -> tuple[models.AnyStage, ...]:
    if isinstance(design, models.Stages):
        return design.stages
    return (design,) if isinstance(design, models.AnyStage) else ()


def housing_faults(drive: models.Drive) -> Iterator[Finding]:
    if drive.housing and any(isinstance(stage, models.Pair) for stage in stages_of(drive)):
        yield Finding.error("layout", "A pair has two axes, and only a coaxial drive can be housed.", "housing")
    if drive.motor and not drive.housing:
        yield Finding.note(
            "motor", "Without a housing the motor gives only the input's bore. Its face is on the cover."
        )


def passage_faults(drive: models.Drive) -> Iterator[Finding]:
    """Whether a through hole runs straight from stage to stage."""
    for number, stage in enumerate(stages_of(drive)[1:-1], 2):
        if drive.through_hole and isinstance(stage, models.Pair):
            message = f"Stage {number} is a pair, which moves the axis aside, so no straight hole passes every stage."
            yield Finding.error("layout", message, "through_hole")


def joint_walls(drive: models.Drive, layouts: Sequence[Layout | None]) -> Iterator[WallCheck]:
    """What a through hole leaves of each shaft that joins two stages."""
    for number, (below, above) in enumerate(itertools.pairwise(layouts), 1):
        if drive.through_hole and below and above and not below.findings and not above.findings:
            hub = min(below.hub(below.solution.train.output), above.hub(above.solution.train.input))
            hole = max(each.design_rules.passage(drive.through_hole) for each in (below, above))
            wall_check = WallCheck(min(below.design_rules, above.design_rules, key=lambda sizes: sizes.min_wall))
            wall_check.require(f"The shaft between stages {number} and {number + 1}", hub - hole, "through_hole")
            yield wall_check


def plan_stage(drive: models.Drive, index: int, solution: Solution, *, housed: bool, exhaustive: bool) -> Layout:
    train, stages = solution.train, stages_of(drive)
    stage, first, last = stages[index], index == 0, index == len(stages) - 1
    clearances = [form.clearance or 0.0 for form in solution.geometry.forms.values()]
    sizes = DesignRules.of(solution.unit, train.face_width, max([train.backlash / 2, *clearances]), stage, drive)
    bores = {}
    if first and drive.motor:
        bores[train.input] = ("motor", hole_for(drive.motor.shaft, sizes.allowance))
    if first and (bore := drive.bore or stage.bore):
        bores[train.input] = ("bore", hole_for(bore, sizes.allowance))
    if last and (bore := drive.output_bore or stage.output_bore):
        bores[train.output] = ("output_bore", hole_for(bore, sizes.allowance))
    given = UserDimensions(
        bores=bores,
        through_hole=drive.through_hole,
        planet_bore=getattr(stage, "planet_bore", None),
        rim_thickness=stage.rim_thickness or drive.rim_thickness,
        output_pin_count=getattr(stage, "output_pin_count", None),
        output_pin_diameter=getattr(stage, "output_pin_diameter", None),
        split_ring=stage.split_ring or drive.split_ring,
    )
    return plan(
        solution,
        InterfaceConstraints(frozenset(bores), not first, not last, housed),
        given,
        sizes,
        exhaustive=exhaustive,
    )


def layout_notes(layout: Layout) -> Iterator[Finding]:
    for sets in layout.clockings.values():
        for planet in sets[0]:
            if (kinds := len({clockings[planet].offsets for clockings in sets})) > 1:
                message = (
                    f"The tooth counts don't let every {planet} be the same part: there are {kinds}, each clocked to "
                    "fit its own place. Mark them, and keep each where the assembly has it."
                )
                yield Finding.note("clocked-parts", message)
