"""The sizing of one stage: its shifts, module, face width and rim are chosen by trying them on the validator."""

from __future__ import annotations

import bisect
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gearcad.analysis.quick import Efficiencies, efficiencies, min_safety
from gearcad.designs.duty import Material
from gearcad.designs.parsing import parse
from gearcad.elements.sizes import round_up
from gearcad.findings import GearcadError, errors_in
from gearcad.gears.involute import Involute
from gearcad.gears.rules.teeth import shift_against_undercut
from gearcad.kinematics.solution import Solution
from gearcad.synthesis.prefilter import UnsizedStage
from gearcad.synthesis.ranking import MAX_FACE_WIDTH, MIN_SAFETY, SLIM_RIM, Objective
from gearcad.validation.limits import solve_within_limits
from gearcad.validation.solved_design import SolvedDesign

_MAX_RIM_GROWTH = 1.4
"""A stage whose rim has bolt holes is never this many times as wide as the same stage with a slim rim."""
_MIN_FACE_WIDTH = 5
"""The narrowest face that is chosen for a torque, in modules."""


@dataclass(frozen=True)
class ValidDesign:
    """A design that passes the validator."""

    keys: Mapping[str, Any]
    solved_design: SolvedDesign

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> ValidDesign | None:
        """Return the design with these keys, or None if it has an error."""
        try:
            solved_design = solve_within_limits(parse(keys), stop_at_errors=True)
        except GearcadError:
            return None
        return cls(keys, solved_design) if solved_design.buildable and not errors_in(solved_design.findings) else None

    @property
    def solutions(self) -> list[Solution]:
        return [stage.solution for _, stage in self.solved_design.named_stages()]

    @property
    def diameter(self) -> float:
        layouts = [stage.layout for stage in self.solved_design.stages if stage and stage.layout]
        return round(2 * max(layout.outer_radius for layout in layouts), 6)

    @property
    def warnings(self) -> int:
        return sum(finding.severity == "warning" for finding in self.solved_design.findings)

    @cached_property
    def efficiencies(self) -> Efficiencies:
        return efficiencies(self.solved_design)

    def input_torque(self, output_torque: float) -> float:
        return output_torque / abs(float(self.solved_design.ratio or 1)) / self.efficiencies.forward

    def safety(self, output_torque: float) -> float:
        """Return the smallest safety factor at this output torque."""
        return min_safety(self.solved_design, self.input_torque(output_torque))


@dataclass(frozen=True)
class SizedStage:
    """A stage that keeps the limits and carries its torque."""

    valid: ValidDesign
    size: float
    """The diameter for ranking. It includes the default rim, and is in modules unless a torque sets the module."""


def size_stage(stage: UnsizedStage, objective: Objective, torque: float | None) -> SizedStage | None:
    """Size a stage for its output torque. Return None if it breaks a rule, or cannot be made to keep the limits."""
    modules, greatest, wants_smallest = objective.modules, objective.max_diameter, objective.relaxed == "max_diameter"
    if torque:
        start = modules[min(bisect.bisect_left(modules, stage.module), len(modules) - 1)]
    else:
        start = modules[0 if wants_smallest else -1]
    sizer = _StageSizer(stage, start, MAX_FACE_WIDTH if torque else None, objective.request.material)
    if sizer.first is None or sizer.first.efficiencies.forward <= 0:
        return None
    for module in sizer.strong_enough(modules, torque) if torque else modules[modules.index(start) :: -1]:
        if sizer.first.diameter * module / start > _MAX_RIM_GROWTH * greatest:
            continue
        if (default := sizer.narrowed(module, torque) if torque else sizer.at(module)) is None:
            continue
        valid = default
        if default.diameter > greatest or wants_smallest:
            slim = ValidDesign.of({**default.keys, "rim_thickness": round(SLIM_RIM * module, 9)})
            valid = slim if slim and slim.diameter < default.diameter else default
        if valid.diameter <= greatest:
            return SizedStage(valid, valid.diameter if wants_smallest else default.diameter / (1 if torque else module))
    return None


class _StageSizer:
    """Tries one set of tooth counts at several sizes. Its shifts are found once, as they are the same at any size."""

    def __init__(self, stage: UnsizedStage, module: float, width: float | None, material: Material | None) -> None:
        self.stage, self.width, self.start = stage, width, module
        self.common_keys: dict[str, Any] = {"material": material.to_dict()} if material else {}
        self.first = ValidDesign.of(self._keys(module))
        if self.first:
            self._choose_shifts(self.first)
        self.trials = {module: self.first}

    def _keys(self, module: float) -> dict[str, Any]:
        width = {"face_width": round(self.width * module, 9)} if self.width else {}
        return self.stage.keys(module) | width | self.common_keys

    def _choose_shifts(self, plain: ValidDesign) -> None:
        """Keep the shifts that the validator solved for, or else shifts against undercut if they clear a warning."""
        (solution,) = plain.solutions
        shifts = solution.geometry.shifts
        if shifts.solved:
            stubs = {name: addendum for name, addendum in shifts.addendum.items() if addendum != 1}
            keys = {"shift": dict(shifts.shift), **({"addendum": stubs} if stubs else {})}
        elif against_undercut := _shifts_against_undercut(solution):
            keys = {"shift": against_undercut}
        else:
            return
        shifted = ValidDesign.of({**plain.keys, **keys})
        if shifted and (shifts.solved or shifted.warnings < plain.warnings):
            self.common_keys, self.first = self.common_keys | keys, shifted

    def at(self, module: float) -> ValidDesign | None:
        """Return the stage at this module, or None if it breaks a rule."""
        if module not in self.trials:
            self.trials[module] = ValidDesign.of(self._keys(module))
        return self.trials[module]

    def strong_enough(self, modules: tuple[float, ...], torque: float) -> tuple[float, ...]:
        """Return the smallest module that carries the torque at the widest face. The tuple is empty if none does.

        At a given width in modules, a safety factor grows with the module to a power from 1.5 (contact) to 3 (root).
        """
        low, high, index = 0, len(modules), modules.index(self.start)
        while low < high:
            trial = self.at(modules[index])
            reserve = trial.safety(torque) / MIN_SAFETY if trial else 1.0
            if trial and reserve >= 1:
                high, low = index, max(low, bisect.bisect_left(modules, 0.9 * modules[index] / reserve ** (2 / 3)))
            else:
                low = max(index + 1, bisect.bisect_left(modules, 0.9 * modules[index] / reserve ** (1 / 3)))
            index = max(low, min(high - 1, bisect.bisect_left(modules, modules[index] / reserve**0.5)))
        return modules[high : high + 1]

    def narrowed(self, module: float, torque: float) -> ValidDesign:
        """Return the stage with a face no wider than the torque needs.

        A safety factor grows with the square root of the width (contact), or with the width itself (root).
        """
        widest = self.at(module)
        assert widest is not None
        reserve = widest.safety(torque) / MIN_SAFETY
        for power in (2, 1):
            width = round_up(max(MAX_FACE_WIDTH / reserve**power, _MIN_FACE_WIDTH) * module, 10 * module)
            if width >= MAX_FACE_WIDTH * module:
                break
            trial = ValidDesign.of({**widest.keys, "face_width": width})
            if trial and trial.safety(torque) >= MIN_SAFETY:
                return trial
        return widest


def _shifts_against_undercut(solution: Solution) -> dict[str, float]:
    """Return the smallest shifts that fix undercut and change no centre distance.

    They are opposite in an external mesh, and equal in an internal mesh.
    """
    train, forms, shifts = solution.train, solution.geometry.forms_of(Involute), dict[str, float]()
    for gear in train.gears.values():
        if gear.name not in shifts and gear.name in forms:
            signs = train.shift_signs(gear)
            need, sign = max((shift_against_undercut(forms[name].flanks) or 0.0, sign) for name, sign in signs.items())
            shifts |= {name: sign * need * each for name, each in signs.items()}
    return {name: shift for name, shift in shifts.items() if shift}
