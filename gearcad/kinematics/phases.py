"""How every gear is turned so that its teeth are centred in its mates' gaps, and where planets can be assembled.

A gear's angle is the angle of a tooth's centre or, on a ring, of a gap's centre.

Consider a set of planets that stands ψ turns round from the first set. Seen from there, a central gear with z teeth has
turned by −zψ pitches. This rotation in pitches is called its slip. An internal mesh passes the slip on unchanged, and
an external mesh reverses it. The assembly condition and the clocking of stepped planets both follow from that.
"""

from __future__ import annotations

import cmath
import functools
import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from gearcad.kinematics.speeds import signed_teeth
from gearcad.kinematics.train import GearTrain, Mesh, TrainGear

_Step: TypeAlias = tuple[int, Fraction]
"""The tooth count and the slip of one step of a planet."""

_MAX_OPTIONS = 2000
"""The most clockings that are compared. All of them mesh, so at worst two planets that could be one part are not."""


def mate_angle(mesh: Mesh, gear: TrainGear, angle: float, centers: Mapping[str, complex]) -> float:
    """Return the angle, within half a pitch of 0, at which a gear's mate meshes with it."""
    mate = mesh.mate(gear)
    if mesh.internal:
        line = cmath.phase(centers[mesh.inner_first[0].shaft])
        pitches = (mate.teeth * line + gear.teeth * (angle - line)) / math.tau
    else:
        line = cmath.phase(centers[mate.shaft] - centers[gear.shaft])
        pitches = (mate.teeth * (line + math.pi) + math.pi - gear.teeth * (angle - line)) / math.tau
    return round(math.remainder(pitches, 1), 12) * math.tau / mate.teeth


def first_set_angles(train: GearTrain, centers: Mapping[str, complex]) -> dict[str, float]:
    """Return every gear's angle for the first set of planets. A shaft's steps have a tooth in line where they can."""
    angles: dict[str, float] = {}
    for start in train.gears.values():
        if start.name in angles:
            continue
        angles[start.name] = next((angles[g.name] for g in train.gears_on(start.shaft) if g.name in angles), 0.0)
        reached = [start]
        for gear in reached:
            for mesh in train.meshes_of(gear):
                if (mate := mesh.mate(gear)).name not in angles:
                    angles[mate.name] = mate_angle(mesh, gear, angles[gear.name], centers)
                    reached.append(mate)
    return angles


@dataclass(frozen=True)
class _MeshingPlanets:
    """Planet gears that mesh with each other, and so slip together."""

    signs: Mapping[str, int]
    """For each gear, 1 if it slips in the same direction as the first gear, and −1 if it slips in the other."""
    slips: tuple[int, ...]
    """For each mesh with a central gear, the slip that it requires of the first gear when ψ is one turn."""


def _meshing_planets(train: GearTrain, carrier: str) -> list[_MeshingPlanets]:
    """Divide a carrier's planet gears into the groups that their meshes connect."""
    groups: list[_MeshingPlanets] = []
    for start in (gear for planet in train.planets_of(carrier) for gear in train.gears_on(planet)):
        if any(start.name in group.signs for group in groups):
            continue
        signs, slips, reached = {start.name: 1}, [], [start]
        for gear in reached:
            for mesh in train.meshes_of(gear):
                mate = mesh.mate(gear)
                if train.is_central(mate):
                    slips.append(signs[gear.name] * signed_teeth(mate))
                elif mate.name not in signs:
                    signs[mate.name] = -signs[gear.name]
                    reached.append(mate)
        groups.append(_MeshingPlanets(signs, tuple(slips)))
    return groups


def _required_slips(groups: list[_MeshingPlanets], place: Any) -> dict[str, Any]:
    """Return the slip of each planet gear that a central gear turns, for the set that stands at ψ = `place`."""
    return {name: sign * each.slips[0] * place for each in groups if each.slips for name, sign in each.signs.items()}


def _steps(train: GearTrain, planet: str, slips: Mapping[str, Any], place: Any, holes: int = 0) -> list[_Step]:
    """Return a planet's steps whose slip is known. A coupling's holes, or a crank's cams, count as a last step."""
    steps = [(gear.teeth, slips[gear.name]) for gear in train.gears_on(planet) if gear.name in slips]
    pitches = 1 if any(coupling.cranks == planet for coupling in train.couplings) else holes
    return [*steps, (pitches, -pitches * place)] if pitches else steps


def assembly_positions(train: GearTrain, carrier: str, *, identical: bool = False) -> Any:
    """Return at how many evenly spaced places a set of planets meshes with all its central gears, or 0 if anywhere.

    N sets can be assembled at equal angles if N divides this number. For a train whose tooth counts are arrays, the
    result is an array.

    With `identical`, only those places count at which the planets need no offsets between their steps (see `Clocking`).
    One turn of a planet gives steps of z₁ and z₂ teeth the slips s₁ and s₂ only if gcd(z₁, z₂) divides s₁z₂ − s₂z₁.
    Steps that no central gear turns, and a coupling's holes, are left out of that test.
    """
    groups = _meshing_planets(train, carrier)
    mismatches = [slip - group.slips[0] for group in groups for slip in group.slips[1:]]
    for planet in train.planets_of(carrier) if identical else ():
        pairs = itertools.combinations(_steps(train, planet, _required_slips(groups, 1), 1), 2)
        mismatches += [(s1 * z2 - s2 * z1) // np.gcd(z1, z2) for (z1, s1), (z2, s2) in pairs]
    positions = functools.reduce(np.gcd, mismatches, 0)
    return positions if isinstance(positions, np.ndarray) else int(positions)


def set_turns(train: GearTrain, carrier: str, count: int) -> tuple[Fraction, ...]:
    """Return where each set of planets stands, in turns from the first."""
    positions = assembly_positions(train, carrier)
    if train.nearest_spacing and positions >= count:
        return tuple(Fraction(round(Fraction(index * positions, count)), positions) for index in range(count))
    return tuple(Fraction(index, count) for index in range(count))


@dataclass(frozen=True)
class Clocking:
    """How a planet of a later set differs from the first set's planet, after that one is carried round to its place."""

    turn: Fraction
    """The planet's rotation about its own axis, in turns."""
    offsets: tuple[Fraction, ...]
    """The further rotation of each step, in its own pitches. A planet with any offset is a different part."""


def clockings(train: GearTrain, carrier: str, place: Fraction, holes: Mapping[str, int]) -> dict[str, Clocking]:
    """Return the clocking of each planet of the set at `place`, with as few offsets as the tooth counts allow.

    `holes` gives the number of coupling holes in each planet that has them.
    """
    groups = _meshing_planets(train, carrier)

    def options(planets: tuple[str, ...], slips: dict[str, Fraction]) -> Iterator[dict[str, Clocking]]:
        if not planets:
            yield {}
            return
        planet, hole_count = planets[0], holes.get(planets[0], 0)
        first, spacing = _best_turn(_steps(train, planet, slips, place, hole_count))
        free_gears = [gear for gear in train.gears_on(planet) if gear.name not in slips]
        for index in range(spacing.denominator if free_gears else 1):
            turn, known = first + index * spacing, dict(slips)
            for gear in free_gears:
                signs = next(group.signs for group in groups if gear.name in group.signs)
                known = {name: sign * signs[gear.name] * gear.teeth * turn for name, sign in signs.items()} | known
            steps = _steps(train, planet, known, place, hole_count)
            offsets = tuple((slip - teeth * turn) % 1 for teeth, slip in steps)
            for rest in options(planets[1:], known):
                yield {planet: Clocking(turn, offsets), **rest}

    def all_offsets(option: Mapping[str, Clocking]) -> list[Fraction]:
        return [offset for clocking in option.values() for offset in clocking.offsets]

    tried = []
    for option in itertools.islice(options(train.planets_of(carrier), _required_slips(groups, place)), _MAX_OPTIONS):
        if not any(all_offsets(option)):
            return option
        tried.append(option)
    return min(tried, key=all_offsets)


def _best_turn(steps: list[_Step]) -> tuple[Fraction, Fraction]:
    """Return the planet's turn that leaves the smallest offsets, and the spacing of the turns that are as good.

    An earlier step's offset counts for more than any later step's.
    """
    if not steps:
        return Fraction(0), Fraction(1)
    turn, spacing = steps[0][1] % 1 / steps[0][0], Fraction(1, steps[0][0])
    for teeth, slip in steps[1:]:
        advance = teeth * spacing
        wanted = math.floor((slip - teeth * turn) % 1 * advance.denominator)
        turn += spacing * (wanted * pow(advance.numerator, -1, advance.denominator) % advance.denominator)
        spacing *= advance.denominator
    return turn, spacing
