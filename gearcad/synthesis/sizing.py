"""Gives one stage its shifts, module, face width and rim, by trying them on the validator."""

from __future__ import annotations

import bisect
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gearcad.analysis.quick import efficiencies, least_safety
from gearcad.designs.duty import Material
from gearcad.designs.parsing import parse
from gearcad.elements.sizes import round_up
from gearcad.findings import GearcadError, errors_in
from gearcad.gears.involute import Involute
from gearcad.gears.rules.teeth import shift_against_undercut
from gearcad.kinematics.solution import Solution
from gearcad.synthesis.prefilter import StageSketch
from gearcad.synthesis.ranking import NARROWEST_FACE, SAFETY, SLIM_RIM, WIDEST_FACE, Goal
from gearcad.validation.limits import solve_within_limits
from gearcad.validation.solved_design import SolvedDesign

_SLIMMING = 1.4
"""A rim with bolt holes never makes a stage this many times wider than a slim one does."""


@dataclass(frozen=True)
class Trial:
    """A design that passes the validator."""

    keys: Mapping[str, Any]
    solved_design: SolvedDesign

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> Trial | None:
        try:
            solved_design = solve_within_limits(parse(keys), first_errors=True)
        except GearcadError:
            return None
        return cls(keys, solved_design) if solved_design.buildable and not errors_in(solved_design.findings) else None

    @property
    def solutions(self) -> list[Solution]:
        return [stage.solution for _, stage in self.solved_design.named_stages()]

    @property
    def diameter(self) -> float:
        return round(
            2 * max(stage.layout.outer_radius for stage in self.solved_design.stages if stage and stage.layout), 6
        )

    @property
    def warnings(self) -> int:
        return sum(finding.severity == "warning" for finding in self.solved_design.findings)

    @cached_property
    def efficiency(self) -> float:
        return efficiencies(self.solved_design).forward

    def input_torque(self, output_torque: float) -> float:
        return output_torque / abs(float(self.solved_design.ratio or 1)) / self.efficiency

    def safety(self, output_torque: float) -> float:
        return least_safety(self.solved_design, self.input_torque(output_torque))


@dataclass(frozen=True)
class Sized:
    trial: Trial
    size: float
    """The diameter that it is ranked by: with its usual rim and, unless a torque sets the module, per module."""


def size_stage(sketch: StageSketch, goal: Goal, torque: float | None) -> Sized | None:
    """None if the stage breaks a rule, or can't be made to keep the limits."""
    modules, slimmest = goal.modules, goal.lifted == "max_diameter"
    greatest = goal.request.max_diameter or math.inf
    if torque:
        start = modules[min(bisect.bisect_left(modules, sketch.module), len(modules) - 1)]
    else:
        start = modules[0 if slimmest else -1]
    stage = _Stage(sketch, start, WIDEST_FACE if torque else None, goal.request.material)
    if stage.first is None or stage.first.efficiency <= 0:
        return None
    for module in stage.strong_enough(modules, torque) if torque else modules[modules.index(start) :: -1]:
        if stage.first.diameter * module / start > _SLIMMING * greatest:
            continue
        usual = stage.narrowed(module, torque) if torque else stage.at(module)
        if usual is None:
            continue
        trial: Trial | None = usual
        if usual.diameter > greatest or slimmest:
            slim = Trial.of({**usual.keys, "rim_thickness": round(SLIM_RIM * module, 9)})
            trial = slim if slim and slim.diameter < usual.diameter else usual
        if trial and trial.diameter <= greatest:
            return Sized(trial, trial.diameter if slimmest else usual.diameter / (1 if torque else module))
    return None


class _Stage:
    """One set of tooth counts at any size. Its shifts are found once: they don't depend on the size."""

    def __init__(self, sketch: StageSketch, module: float, width: float | None, material: Material | None) -> None:
        self.sketch, self.width, self.start = sketch, width, module
        self.form: dict[str, Any] = {"material": material.to_dict()} if material else {}
        self.first = Trial.of(self._keys(module))
        if self.first:
            self._shift(self.first)
        self.trials = {module: self.first}

    def _keys(self, module: float) -> dict[str, Any]:
        width = {"face_width": round(self.width * module, 9)} if self.width else {}
        return self.sketch.keys(module) | width | self.form

    def _shift(self, plain: Trial) -> None:
        (solution,) = plain.solutions
        shifts = solution.geometry.shifts
        if shifts.solved:
            stubs = {name: addendum for name, addendum in shifts.addendum.items() if addendum != 1}
            form = {"shift": dict(shifts.shift), **({"addendum": stubs} if stubs else {})}
        elif relief := _relief(solution):
            form = {"shift": relief}
        else:
            return
        shifted = Trial.of({**plain.keys, **form})
        if shifted and (shifts.solved or shifted.warnings < plain.warnings):
            self.form, self.first = self.form | form, shifted

    def at(self, module: float) -> Trial | None:
        if module not in self.trials:
            self.trials[module] = Trial.of(self._keys(module))
        return self.trials[module]

    def strong_enough(self, modules: tuple[float, ...], torque: float) -> tuple[float, ...]:
        """The least module that bears the torque at the widest face, if one does.

        At a given width in modules, a safety factor grows with the module to a power from 1.5 (contact) to 3 (root).
        """
        least, best, index = 0, len(modules), modules.index(self.start)
        while least < best:
            trial = self.at(modules[index])
            spare = trial.safety(torque) / SAFETY if trial else 1.0
            if trial and spare >= 1:
                best, least = index, max(least, bisect.bisect_left(modules, 0.9 * modules[index] / spare ** (2 / 3)))
            else:
                least = max(index + 1, bisect.bisect_left(modules, 0.9 * modules[index] / spare ** (1 / 3)))
            index = max(least, min(best - 1, bisect.bisect_left(modules, modules[index] / spare**0.5)))
        return modules[best : best + 1]

    def narrowed(self, module: float, torque: float) -> Trial | None:
        """With a face no wider than the torque needs. A safety factor grows with the width, or with its root."""
        widest = self.at(module)
        assert widest is not None
        spare = widest.safety(torque) / SAFETY
        for power in (2, 1):
            width = round_up(max(WIDEST_FACE / spare**power, NARROWEST_FACE) * module, 10 * module)
            if width >= WIDEST_FACE * module:
                break
            trial = Trial.of({**widest.keys, "face_width": width})
            if trial and trial.safety(torque) >= SAFETY:
                return trial
        return widest


def _relief(solution: Solution) -> dict[str, float]:
    """The least shifts that mend undercut and move no centre: opposite in an external mesh, equal in an internal."""
    train, forms, shifts = solution.train, solution.geometry.forms_of(Involute), dict[str, float]()
    for gear in train.gears.values():
        if gear.name not in shifts and gear.name in forms:
            signs = train.shift_signs(gear)
            need, sign = max((shift_against_undercut(forms[name].flanks) or 0.0, sign) for name, sign in signs.items())
            shifts |= {name: sign * need * each for name, each in signs.items()}
    return {name: shift for name, shift in shifts.items() if shift}
