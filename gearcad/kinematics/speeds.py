"""Exact speeds, from one linear equation for each mesh (Lin and Chang's fundamental circuits)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TypeAlias

from gearcad.kinematics.train import GearTrain, Mesh

Equation: TypeAlias = Mapping[str, int]
"""The coefficient of each shaft's speed in a sum that is zero."""


class Contradiction(Exception):
    """The equations have no solution."""


def mesh_equation(mesh: Mesh) -> Equation:
    """z₁ (ω₁ − ωc) = ± z₂ (ω₂ − ωc), with + for an internal mesh."""
    first, second = mesh.first.teeth, -mesh.second.teeth if mesh.internal else mesh.second.teeth
    terms: Counter[str] = Counter()
    for shaft, coefficient in ((mesh.first.shaft, first), (mesh.second.shaft, second), (mesh.carrier, -first - second)):
        terms[shaft] += coefficient
    return terms


def equations(train: GearTrain) -> Iterator[Equation]:
    yield from map(mesh_equation, train.meshes)
    for coupling in train.couplings:
        yield {coupling.planet: 1, coupling.member: -1}
        if coupling.cranks:
            yield {coupling.cranks: 1, train.carrier_of(coupling.planet): -1}
    for one, other in train.joined:
        yield {one: 1, other: -1}


def determined(system: Iterable[Equation], given: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """The given speeds and all that follow from them, by Gauss-Jordan elimination. Raises Contradiction."""
    constant = ""
    pivots: dict[str, dict[str, Fraction]] = {}

    def eliminate(row: dict[str, Fraction], name: str, pivot: dict[str, Fraction]) -> dict[str, Fraction]:
        factor = row.get(name)
        if not factor:
            return row
        combined = {key: row.get(key, 0) - factor * pivot.get(key, 0) for key in {**row, **pivot}}
        return {key: value for key, value in combined.items() if value}

    rows = [{name: Fraction(1), constant: -speed} for name, speed in given.items()]
    rows += [{name: Fraction(value) for name, value in equation.items() if value} for equation in system]
    for row in rows:
        for name, pivot in pivots.items():
            row = eliminate(row, name, pivot)
        unknown = next((name for name in row if name != constant), None)
        if unknown is None:
            if row.get(constant):
                raise Contradiction
            continue
        row = {key: value / row[unknown] for key, value in row.items()}
        pivots = {name: eliminate(pivot, unknown, row) for name, pivot in pivots.items()} | {unknown: row}
    return {name: -row.get(constant, Fraction(0)) for name, row in pivots.items() if row.keys() <= {name, constant}}
