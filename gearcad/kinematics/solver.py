"""Solves a train and runs every rule on it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gearcad.findings import errors_in
from gearcad.kinematics.mesh_planes import planes_of
from gearcad.kinematics.rules import planets, teeth
from gearcad.kinematics.rules.adjacency import adjacency
from gearcad.kinematics.solution import Solution
from gearcad.kinematics.train import GearTrain
from gearcad.kinematics.train_geometry import solve_geometry
from gearcad.rules import Outcome, findings_in

_DEFAULT_COUNTS = (3, 4, 2)

_RULES = (
    planets.concentricity,
    planets.triangles,
    adjacency,
    planets.assembly,
    planets.closed_loops,
    teeth.involutes,
    teeth.cycloids,
)


def solve(train: GearTrain) -> Solution:
    """Raises DesignError where the train has no geometry at all."""
    counts = {name: carrier.count or 1 for name, carrier in train.carriers.items()}
    solution = Solution(train, solve_geometry(train), planes_of(train), counts)
    for name, carrier in train.carriers.items():
        if carrier.count is None:
            faults = _crowding(solution)
            trials = (replace(solution, counts={**solution.counts, name: count}) for count in _DEFAULT_COUNTS)
            solution = next((trial for trial in trials if _crowding(trial) <= faults), solution)
    return solution


def _crowding(solution: Solution) -> int:
    return len([*findings_in(adjacency(solution)), *errors_in(findings_in(planets.assembly(solution)))])


def apply_rules(solution: Solution) -> Iterator[Outcome]:
    for rule in _RULES:
        yield from rule(solution)
