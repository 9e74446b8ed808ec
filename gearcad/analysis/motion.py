"""How a stage moves: every shaft's exact speed, and the members through which torque comes and goes."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, TypeAlias

from gearcad.analysis.conditions import WorkingStage
from gearcad.analysis.results import SpeedTable
from gearcad.designs.faults import listed
from gearcad.findings import DesignError, Finding
from gearcad.kinematics.speeds import Contradiction, equations, mesh_equation, solve_speeds
from gearcad.kinematics.train import GearTrain

Mode: TypeAlias = Literal["drive", "differential", "locked", "neutral"]

_AGREE_WITHIN = 1e-4
"""The share of the greatest given speed by which speeds may disagree, so that a third speed can be rounded."""


@dataclass(frozen=True)
class StageMotion:
    """The exact speeds of a stage's shafts."""

    speeds: Mapping[str, Fraction]
    """Each shaft's speed. In neutral, only those that are determined are listed."""
    ports: tuple[str, ...]
    """The members that take torque from outside: one more than the degrees of freedom, and none in neutral."""
    scale: float = 1.0
    """The factor from `speeds` to rpm. It is never negative, so a drive at rest keeps its direction."""

    @property
    def mode(self) -> Mode:
        if not self.ports:
            return "neutral"
        if len(set(self.speeds.values())) == 1:
            return "locked"
        return "differential" if sum(bool(self.speeds[port]) for port in self.ports) > 2 else "drive"

    @property
    def rpm(self) -> dict[str, float]:
        return {name: float(speed) * self.scale + 0.0 for name, speed in self.speeds.items()}


def names_in(role: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return (role,) if isinstance(role, str) else role or ()


def driven_at(stage: WorkingStage, input_speed: float) -> StageMotion | None:
    """Return the validator's motion at this speed, or None if the train is locked or its output stands still."""
    train, sense = stage.train, Fraction(-1 if input_speed < 0 else 1)
    if stage.solved.speeds:
        speeds = {name: sense * stage.solved.speeds[name] for name in train.shafts}
        return StageMotion(speeds, (train.input, train.output, *train.fixed), abs(input_speed))
    try:
        speeds = solve_speeds(equations(train), {**dict.fromkeys(train.fixed, Fraction(0)), train.input: sense})
    except Contradiction:
        return None
    return None if train.output in speeds else StageMotion(speeds, (), abs(input_speed))


def with_speeds(stage: WorkingStage) -> StageMotion:
    """Return the motion that the design's `speeds` ask for. It raises DesignError if there is none."""
    design, train = stage.design, stage.train
    asked = design.speeds or {}
    held = [*names_in(design.fixed), *(name for name, carrier in train.carriers.items() if carrier.frame)]
    wanted = [(name, 0.0, "fixed") for name in held] + [(name, rpm, f"speeds.{name}") for name, rpm in asked.items()]
    wanted += [] if design.input_speed is None else [(train.input, design.input_speed, "input_speed")]
    given: dict[str, Fraction] = {}
    known = solve_speeds(equations(train), given)
    for name, rpm, key in wanted:
        if name not in known:
            given[name] = Fraction(repr(rpm))
            known = solve_speeds(equations(train), given)
        elif abs(known[name] - rpm) > _AGREE_WITHIN * max(abs(rpm) for _, rpm, _ in wanted):
            others = listed(f"{other} at {float(speed):g} rpm" for other, speed in given.items())
            message = (
                f"The speeds contradict each other: with {others if given else 'these gears'}, {name} turns at "
                f"{float(known[name]):.6g} rpm, but {key} asks for {rpm:g}. Remove one, or make them agree."
            )
            raise DesignError([Finding.error("speeds", message, key)])
    for name in train.fixed:  # Where the speeds leave a freedom, the member that is held by default stays held.
        if name not in known:
            given[name] = Fraction(0)
            known = solve_speeds(equations(train), given)
    speeds = {name: known[name] for name in train.shafts if name in known}
    if len(speeds) < len(train.shafts):
        return StageMotion(speeds, ())
    if not any(speeds.values()):
        raise DesignError([Finding.error("speeds", "Every speed is 0, so nothing turns. Give one a value.", "speeds")])
    return StageMotion(speeds, _ports(stage, held, given))


def _ports(stage: WorkingStage, held: list[str], given: Mapping[str, Fraction]) -> tuple[str, ...]:
    """Choose the ports: first the members with a named role, then those with a given speed, then the default ones."""
    design, train = stage.design, stage.train
    named = list(dict.fromkeys([*held, *names_in(design.input), *names_in(design.output)]))
    default = [train.output, train.input, *train.fixed]
    order = [*named, *(name for name in given if name in (*train.members, *default)), *default, *train.members]
    ports = tuple(dict.fromkeys(order))[: len(given) + 1]
    if len(named) > len(ports):
        message = (
            f"{listed(named)} are all driven, loaded or held, but the balance settles the torques of only "
            f"{len(ports)} members of this train. Name fewer in input, output and fixed."
        )
        raise DesignError([Finding.error("drivers", message, "input")])
    return ports


def speed_tables(stage: WorkingStage, motion: StageMotion | None) -> Iterator[SpeedTable]:
    """Yield the table of the tabular method for each carrier."""
    train, prefix, speeds = stage.train, stage.prefix, motion.rpm if motion else {}
    for carrier in train.carriers:
        meshes = [mesh for mesh in train.meshes if mesh.carrier == carrier]
        coupled = [each for each in train.couplings if train.carrier_of(each.planet) == carrier]
        shafts = [gear.shaft for mesh in meshes for gear in mesh.gears]
        shafts = list(dict.fromkeys([*shafts, *(each.member for each in coupled), carrier]))
        system = [*map(mesh_equation, meshes), *({each.planet: 1, each.member: -1} for each in coupled)]
        try:
            values = solve_speeds(system, {shafts[0]: Fraction(1), carrier: Fraction(0)})
        except Contradiction:
            values = {}
        turning = [name for name in shafts if name in speeds]
        yield SpeedTable(
            carrier=prefix + carrier,
            train_values={prefix + name: float(values[name]) for name in shafts if name in values},
            locked=speeds.get(carrier),
            on_carrier={prefix + name: speeds[name] - speeds[carrier] for name in turning if carrier in speeds},
            total={prefix + name: speeds[name] for name in turning},
        )


def lever(train: GearTrain) -> dict[str, float]:
    """Return each member's place, from 0 to 1, in the lever diagram. It is empty if no single lever fits the train."""
    system = list(equations(replace(train, joined=())))
    for one, other in itertools.combinations(train.members if len(train.members) > 2 else (), 2):
        try:
            places = solve_speeds(system, {one: Fraction(0), other: Fraction(1)})
        except Contradiction:
            continue
        if all(name in places for name in train.members):
            low, high = (end(places[name] for name in train.members) for end in (min, max))
            return {
                name: float((places[name] - low) / (high - low))
                for name in sorted(train.members, key=places.__getitem__)
            }
    return {}
