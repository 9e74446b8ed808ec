"""Exact speeds, from one linear equation for each mesh (Lin and Chang's fundamental circuits).

The equations are in whole numbers. Everything here but `solve_speeds` also takes a train whose tooth counts are numpy
arrays, and then gives arrays with one entry for each set of counts.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TypeAlias

from gearcad.kinematics.train import GearTrain, Mesh, TrainGear

Equation: TypeAlias = Mapping[str, int]
"""The coefficient of each shaft's speed in a sum that is zero."""

_CONSTANT = ""
"""The key of an equation's constant term, which no shaft has as its name."""


class Contradiction(Exception):
    """The equations have no solution."""


def signed_teeth(gear: TrainGear) -> int:
    """Return a gear's tooth count with the sign that ISO 21771 gives it, which is negative for a ring."""
    return -gear.teeth if gear.internal else gear.teeth


def mesh_equation(mesh: Mesh) -> Equation:
    """Return Willis's equation z₁ (ω₁ − ωc) + z₂ (ω₂ − ωc) = 0, where c is the carrier and a ring's z is negative."""
    first, second = map(signed_teeth, mesh.gears)
    terms: Counter[str] = Counter()
    for shaft, coefficient in ((mesh.first.shaft, first), (mesh.second.shaft, second), (mesh.carrier, -first - second)):
        terms[shaft] += coefficient
    return terms


def equations(train: GearTrain) -> Iterator[Equation]:
    """Yield the equations of a train's meshes, couplings and joined members."""
    yield from map(mesh_equation, train.meshes)
    for coupling in train.couplings:
        yield {coupling.planet: 1, coupling.member: -1}
        if coupling.cranks:
            yield {coupling.cranks: 1, train.carrier_of(coupling.planet): -1}
    for one, other in train.joined:
        yield {one: 1, other: -1}


def _eliminate(shaft: str, row: Equation, pivot: Equation) -> Equation:
    """Combine two equations into one without this shaft. Nothing is divided, so the coefficients stay whole."""
    others = (name for name in {**row, **pivot} if name != shaft)
    return {name: row.get(name, 0) * pivot[shaft] - pivot.get(name, 0) * row[shaft] for name in others}


def equation_between(train: GearTrain, shafts: Collection[str]) -> Equation:
    """Return the one equation between the speeds of three shafts, in a train with two degrees of freedom.

    Its coefficients sum to 0. Without losses, the torques on the three shafts are in proportion to them.
    """
    rows = list(equations(train))
    for shaft in (name for name in train.shafts if name not in shafts):
        pivot = next(row for row in rows if shaft in row)
        rows = [_eliminate(shaft, row, pivot) if shaft in row else row for row in rows if row is not pivot]
    (equation,) = rows
    return equation


def solve_speeds(system: Iterable[Equation], given: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """Return the given speeds and all that follow from them, by Gauss-Jordan elimination.

    It raises Contradiction if no speeds satisfy the equations.
    """
    pivots: dict[str, Equation] = {}
    known = [{name: speed.denominator, _CONSTANT: -speed.numerator} for name, speed in given.items()]
    for row in map(_in_lowest_terms, [*known, *system]):
        for name, pivot in pivots.items():
            if name in row:
                row = _in_lowest_terms(_eliminate(name, row, pivot))
        if unknown := next((name for name in row if name != _CONSTANT), None):
            for name, pivot in pivots.items():
                if unknown in pivot:
                    pivots[name] = _in_lowest_terms(_eliminate(unknown, pivot, row))
            pivots[unknown] = row
        elif row:
            raise Contradiction
    solved = {name: row for name, row in pivots.items() if row.keys() <= {name, _CONSTANT}}
    return {name: Fraction(-row.get(_CONSTANT, 0), row[name]) for name, row in solved.items()}


def _in_lowest_terms(row: Equation) -> Equation:
    """Divide an equation by its common factor, and leave out the terms that are zero."""
    factor = math.gcd(*row.values())
    return {name: value // factor for name, value in row.items() if value}
