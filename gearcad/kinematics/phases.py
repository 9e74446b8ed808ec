"""How every gear is turned so that its teeth are centred in its mates' gaps, and where planets can be assembled.

A gear's angle is that of a tooth's centre, or of a gap's on a ring. Seen from a set of planets that stands ψ turns
round from the first, each central gear has slipped by −zψ pitches, and each mesh hands the slip on: unchanged if it
is internal, reversed if not. The assembly condition and the clocking of stepped planets both follow from that.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from gearcad.kinematics.train import GearTrain, Mesh, TrainGear


def mate_angle(mesh: Mesh, gear: TrainGear, angle: float, centers: Mapping[str, complex]) -> float:
    """The angle of a gear's mate, within half a pitch of 0."""
    mate = mesh.mate(gear)
    if mesh.internal:
        line = cmath.phase(centers[mesh.inner_first[0].shaft])
        pitches = (mate.teeth * line + gear.teeth * (angle - line)) / math.tau
    else:
        line = cmath.phase(centers[mate.shaft] - centers[gear.shaft])
        pitches = (mate.teeth * (line + math.pi) + math.pi - gear.teeth * (angle - line)) / math.tau
    return round(math.remainder(pitches, 1), 12) * math.tau / mate.teeth


def first_set_angles(train: GearTrain, centers: Mapping[str, complex]) -> dict[str, float]:
    """Every gear's angle, for the first set of planets. Steps of one shaft share a tooth's centre where they can."""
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
class _Cluster:
    """Planet gears that mesh with each other, and so slip together."""

    signs: Mapping[str, int]
    slips: tuple[int, ...]
    """For each mesh with a central gear, the slip that it asks of the cluster for each turn of ψ."""


def _clusters(train: GearTrain, carrier: str) -> list[_Cluster]:
    clusters: list[_Cluster] = []
    for start in (gear for planet in train.planets_of(carrier) for gear in train.gears_on(planet)):
        if any(start.name in cluster.signs for cluster in clusters):
            continue
        signs, slips, reached = {start.name: 1}, [], [start]
        for gear in reached:
            for mesh in train.meshes_of(gear):
                mate = mesh.mate(gear)
                if train.is_central(mate):
                    slips.append(signs[gear.name] * (-mate.teeth if mate.internal else mate.teeth))
                elif mate.name not in signs:
                    signs[mate.name] = -signs[gear.name]
                    reached.append(mate)
        clusters.append(_Cluster(signs, tuple(slips)))
    return clusters


def assembly_positions(train: GearTrain, carrier: str) -> int:
    """At how many evenly spaced places a set of planets meshes with all its central gears; 0 if anywhere."""
    return math.gcd(*(slip - cluster.slips[0] for cluster in _clusters(train, carrier) for slip in cluster.slips))


def set_turns(train: GearTrain, carrier: str, count: int) -> tuple[Fraction, ...]:
    """Where each set of planets stands, in turns from the first."""
    positions = assembly_positions(train, carrier)
    if train.nearest_spacing and positions >= count:
        return tuple(Fraction(round(Fraction(index * positions, count)), positions) for index in range(count))
    return tuple(Fraction(index, count) for index in range(count))


@dataclass(frozen=True)
class Clocking:
    """How a planet of a later set differs from that of the first, once that is carried round to its place."""

    turn: Fraction
    """It is turned on its own axis by this many turns…"""
    offsets: tuple[Fraction, ...]
    """…and each step by this many more of its pitches. With any offset it is another part."""


def clockings(train: GearTrain, carrier: str, place: Fraction, holes: Mapping[str, int]) -> dict[str, Clocking]:
    """The clocking of each planet of the set at `place`, with as few offsets as the tooth counts allow.

    A planet with a coupling has one step more: its holes, counted in `holes`, or, for a crank, its cams.
    """
    clusters = _clusters(train, carrier)
    coupled = {**holes, **{coupling.cranks: 1 for coupling in train.couplings if coupling.cranks}}

    def options(planets: tuple[str, ...], slips: dict[str, Fraction]) -> Iterator[dict[str, Clocking]]:
        if not planets:
            yield {}
            return
        planet, gears = planets[0], train.gears_on(planets[0])
        steps = [(gear.teeth, slips.get(gear.name)) for gear in gears]
        steps += [(coupled[planet], -coupled[planet] * place)] if planet in coupled else []
        first, spacing = _best_turn([(teeth, slip) for teeth, slip in steps if slip is not None])
        unslipped = [gear for gear in gears if gear.name not in slips]
        for index in range(spacing.denominator if unslipped else 1):
            turn, known = first + index * spacing, dict(slips)
            for gear in unslipped:
                signs = next(cluster.signs for cluster in clusters if gear.name in cluster.signs)
                known = {name: sign * signs[gear.name] * gear.teeth * turn for name, sign in signs.items()} | known
            slipped = [(gear.teeth, known[gear.name]) for gear in gears] + steps[len(gears) :]
            offsets = tuple(((slip or 0) - teeth * turn) % 1 for teeth, slip in slipped)
            for rest in options(planets[1:], known):
                yield {planet: Clocking(turn, offsets), **rest}

    def all_offsets(option: Mapping[str, Clocking]) -> list[Fraction]:
        return [offset for clocking in option.values() for offset in clocking.offsets]

    slips = {name: sign * c.slips[0] * place for c in clusters if c.slips for name, sign in c.signs.items()}
    best = None
    for _, option in zip(range(_MAX_OPTIONS), options(train.planets_of(carrier), slips), strict=False):
        best = option if best is None else min(best, option, key=all_offsets)
        if not any(all_offsets(best)):
            break
    assert best is not None
    return best


_MAX_OPTIONS = 2000
"""Every option meshes, so a bound on the search can at worst cost a part that might have been shared."""


def _best_turn(steps: list[tuple[int, Fraction]]) -> tuple[Fraction, Fraction]:
    """The turn that leaves each step in order the least offset, and the spacing of the turns that do as well."""
    if not steps:
        return Fraction(0), Fraction(1)
    turn, spacing = steps[0][1] % 1 / steps[0][0], Fraction(1, steps[0][0])
    for teeth, slip in steps[1:]:
        advance = teeth * spacing
        wanted = math.floor((slip - teeth * turn) % 1 * advance.denominator)
        turn += spacing * (wanted * pow(advance.numerator, -1, advance.denominator) % advance.denominator)
        spacing *= advance.denominator
    return turn, spacing
