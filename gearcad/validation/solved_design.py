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
from gearcad.assembly.stages import (
    housing_faults,
    joint_walls,
    layout_notes,
    plan_stage,
    stages_of,
    through_hole_faults,
)
from gearcad.designs import models
from gearcad.findings import DesignError, Finding, errors_in
from gearcad.gears.involute import Involute
from gearcad.gears.pair_geometry import Tip
from gearcad.gears.rules.processes import process_limits
from gearcad.gears.rules.teeth import involute_teeth, shortened_tip
from gearcad.kinematics.expansion import expand
from gearcad.kinematics.rules.motion import shaft_speeds
from gearcad.kinematics.solution import Solution
from gearcad.kinematics.solver import apply_rules, solve
from gearcad.rules import RULES, CheckResult, Outcome, Rule, findings_in

_MAX_RELATIVE_TOLERANCE = 0.1
"""The largest tolerance, as a share of the size of the smallest tooth."""
SHARED_KEYS = {"tolerance", "bore", "output_bore", "motor", "housing", "through_hole"}
"""The keys that belong to a drive of several stages as a whole, and not to each stage."""


@dataclass(frozen=True)
class SolvedStage:
    """One stage whose gears have a geometry."""

    solution: Solution
    speeds: Mapping[str, Fraction] | None
    """Each shaft's speed for an input speed of 1. It is None if the train has no such motion."""
    layout: Layout | None
    """The stage's layout. It is None if none was tried or none was found."""


@dataclass(frozen=True)
class CheckedStage:
    """One stage with the outcomes of its rules."""

    solved: SolvedStage | None
    """The solved stage. It is None if the gears have no geometry."""
    outcomes: tuple[Outcome, ...]
    layout_tried: bool = False
    """Whether the validator searched for a layout."""


StageCache: TypeAlias = dict[tuple[object, ...], CheckedStage]
"""Checked stages, by everything that affects them. A change to one stage then costs no work for the others."""


@dataclass(frozen=True)
class SolvedDesign:
    """A design with its geometry and the outcomes of its rules. It has stages, a single gear or a coupon."""

    design: models.Design
    outcomes: tuple[Outcome, ...]
    stages: tuple[SolvedStage | None, ...] = ()
    """The stages, from the input to the output. A stage whose gears have no geometry is None."""
    gear: SingleGear | None = None
    coupon: CouponSizes | None = None
    housing: Housing | None = None
    joints_buildable: bool = True
    """Whether the through hole leaves some wall in every shaft that joins two stages."""

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The findings, which have no fixes yet."""
        return tuple(findings_in(self.outcomes))

    @property
    def check_results(self) -> tuple[CheckResult, ...]:
        """Every comparison that the rules made, whether it passed or failed."""
        return tuple(outcome for outcome in self.outcomes if isinstance(outcome, CheckResult))

    @property
    def ratio(self) -> Fraction | None:
        """The input speed divided by the output speed. It is None if there is no train, or if a stage cannot run."""
        ratio = Fraction(1)
        for stage in self.stages:
            if stage is None or stage.speeds is None:
                return None
            ratio /= stage.speeds[stage.solution.train.output]
        return ratio if self.stages else None

    def prefix(self, index: int) -> str:
        """Return the text that the names of a stage's gears and parts start with."""
        return f"stage{index + 1}_" if len(self.stages) > 1 else ""

    def named_stages(self) -> Iterator[tuple[str, SolvedStage]]:
        """Yield each stage that has a geometry, after its prefix."""
        return ((self.prefix(index), stage) for index, stage in enumerate(self.stages) if stage is not None)

    @property
    def layouts(self) -> tuple[Layout, ...]:
        """The layout of each stage that has one."""
        return tuple(stage.layout for stage in self.stages if stage and stage.layout)

    @property
    def buildable(self) -> bool:
        """Whether there are parts to make, even if they are not valid."""
        if not self.joints_buildable or _lacks_an_outline(self.findings):
            return False
        if self.gear:
            return self.gear.wall_check.buildable
        if getattr(self.design, "housing", False) and self.housing is None:
            return False
        return all(stage and stage.speeds and stage.layout and stage.layout.buildable for stage in self.stages)


def solve_design(
    design: models.Design, *, stop_at_errors: bool = False, cache: StageCache | None = None
) -> SolvedDesign:
    """Solve each stage of a design, lay it out, and apply every rule.

    With `stop_at_errors`, a stage that has a kinematic error is not laid out. That is quicker, and misses the layout's
    findings. Stages are looked up in `cache`, and added to it.
    """
    if isinstance(design, models.Gear):
        return _solve_gear(design)
    if isinstance(design, models.Coupon):
        coupon = size_coupon(design)
        return SolvedDesign(design, (coupon.legend,), coupon=coupon)
    assert isinstance(design, models.Stages | models.AnyStage)
    stages, outcomes = [], list[Outcome](housing_faults(design))
    housed = design.housing and not errors_in(findings_in(outcomes))
    cache = {} if cache is None else cache
    drive_keys = tuple(value for key, value in design if key != "stages") if isinstance(design, models.Stages) else None
    for index, stage in enumerate(stages_of(design)):
        checked = cache.get(key := (index, stage, drive_keys, housed))
        if checked is None or not (checked.layout_tried or stop_at_errors):
            checked = cache[key] = _solve_stage(design, index, housed, stop_at_errors)
        stages.append(checked.solved)
        outcomes += checked.outcomes if stage is design else [_in_stage(each, index) for each in checked.outcomes]
    joints = list(joint_walls(design, [stage.layout if stage else None for stage in stages]))
    outcomes += [*through_hole_faults(design), *(finding for wall_check in joints for finding in wall_check.findings)]
    layouts = [stage.layout for stage in stages if stage and stage.layout and stage.layout.buildable]
    housing = None
    if housed and len(layouts) == len(stages):
        housing, faults = plan_housing(layouts, design.motor)
        outcomes += [_with_bore_source(finding, design) for finding in faults]
    if housing:
        stages = [replace(s, layout=in_housing(s.layout, housing)) if s and s.layout else s for s in stages]
    buildable = all(wall_check.buildable for wall_check in joints)
    return SolvedDesign(design, tuple(outcomes), tuple(stages), housing=housing, joints_buildable=buildable)


def _solve_gear(design: models.Gear) -> SolvedDesign:
    """Size a single gear and apply its rules."""
    gear, name = size_gear(design), "the gear"
    outcomes = (
        *involute_teeth(name, gear.form, "shift"),
        *shortened_tip(name, gear.form, Tip(gear.form.tip_radius, "interference"), design.addendum),
        *gear.wall_check.findings,
        *_tolerance(design.tolerance, gear.form.flanks.module),
        *process_limits(design, name, gear.form),
    )
    return SolvedDesign(design, outcomes, gear=gear)


def _with_bore_source(finding: Finding, drive: models.Drive) -> Finding:
    """Return a finding about a bore that the design does not give, with the key that caused the bore."""
    if finding.key in ("bore", "output_bore") and getattr(drive, finding.key) is None:
        motor = finding.key == "bore" and drive.motor
        return replace(finding, key="motor" if motor else "through_hole" if drive.through_hole else "housing")
    return finding


def _with_key_of_type(finding: Finding, stage: models.AnyStage) -> Finding:
    """Return a layout's finding with a key that the stage's type has.

    The layout does not know the type. It names the eccentricity or the teeth, and a type may have only one of them.
    """
    stand_in = {"eccentricity": "teeth", "teeth": "pin_circle_diameter"}.get(finding.key or "")
    return replace(finding, key=stand_in) if stand_in and finding.key not in type(stage).model_fields else finding


def _in_stage(outcome: Outcome, index: int) -> Outcome:
    """Return an outcome with its stage's number added to its subject, or to its message and key."""
    if isinstance(outcome, CheckResult):
        return replace(outcome, subject=f"stage{index + 1}: {outcome.subject}")
    key = outcome.key if outcome.key in (None, *SHARED_KEYS) else f"stages.{index}.{outcome.key}"
    return replace(outcome, message=f"Stage {index + 1}: {outcome.message}", key=key)


def _solve_stage(drive: models.Drive, index: int, housed: bool, stop_at_errors: bool) -> CheckedStage:
    """Solve one stage, apply its rules, and lay it out unless its errors prevent that."""
    stage, speeds, layout, outcomes = stages_of(drive)[index], None, None, list[Outcome]()
    try:
        train = expand(stage)
        try:
            speeds = shaft_speeds(train)
        except DesignError as error:
            outcomes += error.findings
        solution = solve(train)
    except DesignError as error:
        return CheckedStage(None, (*outcomes, *error.findings))
    outcomes += apply_rules(solution)
    outcomes += _tolerance(drive.tolerance, min(form.tooth_size for form in solution.geometry.forms.values()))
    errors = errors_in(findings_in(outcomes))
    if _lacks_an_outline(errors) or (errors and stop_at_errors):
        return CheckedStage(SolvedStage(solution, speeds, None), tuple(outcomes))
    involutes = solution.geometry.forms_of(Involute)
    outcomes += [outcome for name, form in involutes.items() for outcome in process_limits(stage, name, form)]
    try:
        layout = plan_stage(drive, index, solution, housed=housed, exhaustive=not errors)
        outcomes += [*(_with_key_of_type(each, stage) for each in layout.findings), *layout_notes(layout)]
    except DesignError as error:
        outcomes += error.findings
    return CheckedStage(SolvedStage(solution, speeds, layout), tuple(outcomes), layout_tried=True)


def _lacks_an_outline(findings: Iterable[Finding]) -> bool:
    """Return whether one of the errors means that a gear has no outline."""
    return any(error.code in RULES and RULES[error.code].leaves_no_outline for error in errors_in(findings))


TOLERANCE = Rule("tolerance", last_resorts=lambda _: [{"tolerance": None}])


def _tolerance(tolerance: float, tooth_size: float) -> list[Outcome]:
    """Check that the tolerance is small compared with a tooth, because the sweep ignores overlaps of twice it."""
    limit = _MAX_RELATIVE_TOLERANCE * tooth_size
    check = CheckResult("tolerance", "Tolerance of the files", "smallest tooth", tolerance, "mm", "≤", limit)
    message = f"The tolerance is {tolerance:g} mm, which is too coarse to draw or check teeth of this size."
    return check.outcomes(f"{message} It must be at most {limit:.4g} mm.", "tolerance")
