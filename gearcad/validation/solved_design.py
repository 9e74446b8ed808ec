"""Solves and lays out a design, and collects every finding on the way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from gearcad.assembly.coupon import CouponSizes, size_coupon
from gearcad.assembly.housing import Housing, in_housing, plan_housing
from gearcad.assembly.layout import Layout
from gearcad.assembly.single_gear import SingleGear, size_gear
from gearcad.assembly.stages import housing_faults, joint_walls, layout_notes, passage_faults, plan_stage, stages_of
from gearcad.designs import models
from gearcad.findings import DesignError, Finding, errors_in
from gearcad.gears.involute import Involute
from gearcad.gears.pair_geometry import Tip
from gearcad.gears.rules.processes import makeable
from gearcad.gears.rules.teeth import shortened_tip, tooth_form
from gearcad.kinematics.expansion import expand
from gearcad.kinematics.rules.motion import drive_speeds
from gearcad.kinematics.solution import Solution
from gearcad.kinematics.solver import apply_rules, solve
from gearcad.rules import RULES, CheckResult, Outcome, Rule, findings_in

_COARSEST = 0.1
"""The greatest tolerance, over the size of a tooth."""
WHOLE_DRIVE = {"tolerance", "bore", "output_bore", "motor", "housing", "through_hole"}
"""The keys that belong to a drive of several stages, and not to each stage."""


@dataclass(frozen=True)
class SolvedStage:
    solution: Solution
    speeds: Mapping[str, Fraction] | None
    """Each shaft's speed for an input speed of 1; None if the train has no such motion."""
    layout: Layout | None


@dataclass(frozen=True)
class CheckedStage:
    solved: SolvedStage | None
    """None if its gears have no geometry."""
    outcomes: tuple[Outcome, ...]
    planned: bool = False
    """Whether a layout was looked for."""


StageMemory: TypeAlias = dict[tuple[object, ...], CheckedStage]
"""Stages that were examined, by all that bears on them, so that a change to one stage costs nothing for the others."""


@dataclass(frozen=True)
class SolvedDesign:
    design: models.Design
    findings: tuple[Finding, ...]
    stages: tuple[SolvedStage | None, ...] = ()
    """None for a stage whose gears have no geometry."""
    gear: SingleGear | None = None
    coupon: CouponSizes | None = None
    housing: Housing | None = None
    check_results: tuple[CheckResult, ...] = ()
    """What each rule measured, whether it passed or not."""
    joined: bool = True
    """Whether each shaft between two stages has some wall."""

    @property
    def ratio(self) -> Fraction | None:
        ratio = Fraction(1)
        for stage in self.stages:
            if stage is None or stage.speeds is None:
                return None
            ratio /= stage.speeds[stage.solution.train.output]
        return ratio if self.stages else None

    def named_stages(self) -> Iterator[tuple[str, SolvedStage]]:
        """Each stage that has geometry, with what its gears' and parts' names start with."""
        for number, stage in enumerate(self.stages, 1):
            if stage is not None:
                yield f"stage{number}_" if len(self.stages) > 1 else "", stage

    @property
    def layouts(self) -> tuple[Layout, ...]:
        """The layout of each stage that has one."""
        return tuple(stage.layout for stage in self.stages if stage and stage.layout)

    @property
    def buildable(self) -> bool:
        """Whether there are parts to make, sound or not."""
        if not self.joined or _lacks_an_outline(self.findings):
            return False
        if self.gear:
            return self.gear.wall_check.solid
        if getattr(self.design, "housing", False) and self.housing is None:
            return False
        return all(stage and stage.speeds and stage.layout and stage.layout.solid for stage in self.stages)


def solve_design(
    design: models.Design, *, first_errors: bool = False, memory: StageMemory | None = None
) -> SolvedDesign:
    """With `first_errors`, a stage that fails a kinematic rule isn't laid out, which is quicker."""
    if isinstance(design, models.Gear):
        return _solve_gear(design)
    if isinstance(design, models.Coupon):
        coupon = size_coupon(design)
        return SolvedDesign(design, (coupon.legend,), coupon=coupon)
    assert isinstance(design, models.Stages | models.AnyStage)
    stages, outcomes = [], list[Outcome](housing_faults(design))
    housed = design.housing and not errors_in(findings_in(outcomes))
    memory = {} if memory is None else memory
    whole = tuple(value for key, value in design if key != "stages") if isinstance(design, models.Stages) else None
    for index, stage in enumerate(stages_of(design)):
        known = memory.get(key := (index, stage, whole, housed))
        if known is None or not (known.planned or first_errors):
            known = memory[key] = _solve_stage(design, index, housed, first_errors)
        stages.append(known.solved)
        outcomes += known.outcomes if stage is design else [_in_stage(each, index) for each in known.outcomes]
    joints = list(joint_walls(design, [stage.layout if stage else None for stage in stages]))
    outcomes += [*passage_faults(design), *(finding for wall_check in joints for finding in wall_check.findings)]
    layouts = [stage.layout for stage in stages if stage and stage.layout and stage.layout.solid]
    housing = None
    if housed and len(layouts) == len(stages):
        housing, faults = plan_housing(layouts, design.motor)
        outcomes += [_of_motor(finding, design) for finding in faults]
    if housing:
        stages = [replace(s, layout=in_housing(s.layout, housing)) if s and s.layout else s for s in stages]
    findings, check_results = tuple(findings_in(outcomes)), _check_results(outcomes)
    joined = all(wall_check.solid for wall_check in joints)
    return SolvedDesign(design, findings, tuple(stages), housing=housing, check_results=check_results, joined=joined)


def _solve_gear(design: models.Gear) -> SolvedDesign:
    gear, name = size_gear(design), "the gear"
    outcomes = (
        *tooth_form(name, gear.form, "shift"),
        *shortened_tip(name, gear.form, Tip(gear.form.tip_radius, "interference"), design.addendum),
        *gear.wall_check.findings,
        *_fineness(design.tolerance, gear.form.flanks.module),
        *makeable(design, name, gear.form),
    )
    return SolvedDesign(design, tuple(findings_in(outcomes)), gear=gear, check_results=_check_results(outcomes))


def _check_results(outcomes: Iterable[Outcome]) -> tuple[CheckResult, ...]:
    return tuple(outcome for outcome in outcomes if isinstance(outcome, CheckResult))


def _of_motor(finding: Finding, drive: models.Drive) -> Finding:
    """A bore that the design doesn't give is the motor's, the through hole's or the housing's own choice."""
    if finding.key in ("bore", "output_bore") and getattr(drive, finding.key) is None:
        motor = finding.key == "bore" and drive.motor
        return replace(finding, key="motor" if motor else "through_hole" if drive.through_hole else "housing")
    return finding


def _with_own_key(finding: Finding, stage: models.AnyStage) -> Finding:
    """A layout knows no types: it blames the eccentricity or the teeth, and a type may have only one of them."""
    stand_in = {"eccentricity": "teeth", "teeth": "pin_circle_diameter"}.get(finding.key or "")
    return replace(finding, key=stand_in) if stand_in and finding.key not in type(stage).model_fields else finding


def _in_stage(outcome: Outcome, index: int) -> Outcome:
    if isinstance(outcome, CheckResult):
        return replace(outcome, subject=f"stage{index + 1}: {outcome.subject}")
    key = outcome.key if outcome.key in (None, *WHOLE_DRIVE) else f"stages.{index}.{outcome.key}"
    return replace(outcome, message=f"Stage {index + 1}: {outcome.message}", key=key)


def _solve_stage(drive: models.Drive, index: int, housed: bool, first_errors: bool) -> CheckedStage:
    stage, speeds, layout, outcomes = stages_of(drive)[index], None, None, list[Outcome]()
    try:
        train = expand(stage)
        try:
            speeds = drive_speeds(train)
        except DesignError as error:
            outcomes += error.findings
        solution = solve(train)
    except DesignError as error:
        return CheckedStage(None, (*outcomes, *error.findings))
    outcomes += apply_rules(solution)
    outcomes += _fineness(drive.tolerance, min(form.tooth_size for form in solution.geometry.forms.values()))
    errors = errors_in(findings_in(outcomes))
    if _lacks_an_outline(errors) or (errors and first_errors):
        return CheckedStage(SolvedStage(solution, speeds, None), tuple(outcomes))
    involutes = solution.geometry.forms_of(Involute)
    outcomes += [outcome for name, form in involutes.items() for outcome in makeable(stage, name, form)]
    try:
        layout = plan_stage(drive, index, solution, housed=housed, exhaustive=not errors)
        outcomes += [*(_with_own_key(each, stage) for each in layout.findings), *layout_notes(layout)]
    except DesignError as error:
        outcomes += error.findings
    return CheckedStage(SolvedStage(solution, speeds, layout), tuple(outcomes), planned=True)


def _lacks_an_outline(findings: Iterable[Finding]) -> bool:
    return any(error.code in RULES and RULES[error.code].leaves_no_outline for error in errors_in(findings))


TOLERANCE = Rule("tolerance", last_resorts=lambda _: [{"tolerance": None}])


def _fineness(tolerance: float, size: float) -> Iterator[Outcome]:
    """The sweep forgives twice the tolerance, so that must be small beside a tooth."""
    limit = _COARSEST * size
    fine = CheckResult("tolerance", "Tolerance of the files", "beside the smallest tooth", tolerance, "mm", "≤", limit)
    yield fine
    if fine.fails:
        message = (
            f"The tolerance is {tolerance:g} mm, too coarse to draw or check teeth of this size. "
            f"It must be at most {limit:.4g} mm."
        )
        yield fine.finding(message, "tolerance")
