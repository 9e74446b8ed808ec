"""The least gap between two outlines in relative motion. Symmetry that is measured, never assumed, makes it quick."""

from __future__ import annotations

import cmath
import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from gearcad.checks.sweep.motion import Motion, Pivoted, simplest
from gearcad.checks.sweep.outline import Outline
from gearcad.checks.sweep.radial import GRAIN, Radial
from gearcad.checks.sweep.search import Goal, Nearest, Paths, SweepLimitError, nearest_approach
from gearcad.geometry.curves import Points


@dataclass(frozen=True)
class Approach:
    """Where a point of one outline comes nearest to another."""

    gap: float
    angle: float
    """Of the input, in radians."""
    place: complex
    """In the frame of the outline that is approached."""
    steepness: float
    """The share of the gap that is left when it is measured square to the facets."""


@dataclass(frozen=True)
class _Swept:
    phase: float
    goal: Goal
    nearest: Nearest | None
    steepness: float
    complete: bool

    def answers(self, goal: Goal) -> bool:
        if self.nearest is None:
            return goal.below <= self.goal.below
        return self.nearest.gap > self.goal.enough or self.nearest.gap <= goal.enough


def approach_at(mover: Outline, target: Outline, shift: complex, heading: complex, below: float) -> Approach | None:
    """For one pose, in which the mover's point p is at shift + heading·p."""
    reach = target.radius + max(below, 0)
    if abs(shift + heading * mover.center - target.center) > mover.radius + reach:
        return None
    points = np.concatenate([mover.points_within((target.center - shift) / heading, reach), mover.cores])
    places = shift + heading * points
    places = places[np.abs(places - target.center) <= reach]
    if not len(places):
        return None
    distances = target.distance(places)
    gap, place = float(distances.min()), complex(places[distances.argmin()])
    if gap >= below:
        return None
    return Approach(gap, 0.0, place, max(mover.steepness_at((place - shift) / heading), target.steepness_at(place)))


class Planar:
    """Sweeps the points of one outline past another, and remembers each sweep for the pairs that are copies of it."""

    def __init__(self, tolerance: float) -> None:
        self.grain = GRAIN * tolerance
        self.cut_short = 0
        """How many answers have come from a search that met its limit."""
        self._radials: dict[tuple[Outline, int, int], Radial] = {}
        self._facing: dict[Hashable, tuple[tuple[int, ...], int, int]] = {}
        self._swept: dict[Hashable, list[_Swept]] = {}

    def approach(self, mover: Outline, target: Outline, motion: Motion, goal: Goal) -> Approach | None:
        """The nearest that the mover's points get to the target, in whose frame the motion is, if below the goal."""
        if motion.is_still:
            return approach_at(mover, target, motion.place(0j, 0.0), motion.heading, goal.below)
        turning = motion.pivoted()
        own, other = self._radial(mover, turning.own_pivot), self._radial(target, turning.pivot)
        match len(turning.orbits):
            case 0:
                return self._about_one_center(own, other, turning, goal)
            case 1:
                return self._about_two_centers(own, other, turning, goal)
        return self._in_any_motion(own, other, turning, goal)

    def _radial(self, outline: Outline, pivot: complex) -> Radial:
        key = (outline, round(pivot.real / self.grain), round(pivot.imag / self.grain))
        if key not in self._radials:
            self._radials[key] = Radial(outline, pivot)
        return self._radials[key]

    def _distinct(self, points: Points, folded: Points) -> Points:
        """One of each set of points that fold onto the same place."""
        return points[np.unique((folded / self.grain).round(), return_index=True)[1]]

    def _sweep(self, own: Radial, other: Radial, paths: Paths, phase: float, goal: Goal) -> _Swept:
        try:
            nearest, complete = nearest_approach(paths, other, goal, hurried=self.cut_short > 0), True
        except SweepLimitError as limit:
            nearest, complete = limit.nearest, False
        steepness = 1.0
        if nearest is not None:
            point = own.pivot + paths.points[nearest.index] * cmath.rect(1, -phase)
            steepness = max(own.outline.steepness_at(point), other.outline.steepness_at(other.pivot + nearest.place))
        return _Swept(phase, goal, nearest, steepness, complete)

    def _found(self, swept: _Swept, goal: Goal) -> Nearest | None:
        self.cut_short += not swept.complete
        return swept.nearest if swept.nearest is not None and swept.nearest.gap < goal.below else None

    def _about_one_center(self, own: Radial, other: Radial, turning: Pivoted, goal: Goal) -> Approach | None:
        """Points at one radius run along one circle, whatever the phase."""
        known = self._swept.setdefault((own, other), [])
        swept = next((each for each in known if each.answers(goal)), None)
        if swept is None:
            points = own.probes()
            if other.floor(*own.reach(0.0)).min() < 0:
                points = np.concatenate([points, own.outline.cores - own.pivot])
            points = self._distinct(points, np.abs(points) + 0j)
            swept = self._sweep(own, other, Paths(points, (), 1.0, math.tau), 0.0, goal)
            known.append(swept)
        if (nearest := self._found(swept, goal)) is None:
            return None
        angle = (nearest.time - cmath.phase(turning.heading)) / turning.rate % (math.tau / abs(turning.rate))
        return Approach(nearest.gap, angle, other.pivot + nearest.place, swept.steepness)

    def _about_two_centers(self, own: Radial, other: Radial, turning: Pivoted, goal: Goal) -> Approach | None:
        """With the arm's direction t as the time, a point p is at exp(i·t)·(offset + p·exp(i·(phase + ratio·t))).

        One step of the target's symmetry later, the mover has turned by `advance`, of denominator m. So points that are
        1/m of a turn apart share a path, which closes after m steps; and a pair whose phase differs by a sum of such
        turns and of the mover's own steps is this pair at another time.
        """
        ((orbit_rate, arm),) = turning.orbits
        offset, ratio = abs(arm), simplest(turning.rate / orbit_rate - 1)
        phase = cmath.phase(turning.heading) - turning.rate / orbit_rate * cmath.phase(arm)
        key = (own, other, round(offset / self.grain), ratio)
        if key not in self._facing:
            rims = own.facing(*other.reach(offset))
            self._facing[key] = rims, own.symmetry(rims), other.symmetry(other.facing(*own.reach(offset)))
        rims, own_order, order = self._facing[key]
        advance, step = ratio / order, math.tau / order
        folds = advance.denominator
        least_turn = math.tau / math.lcm(own_order, folds)

        def is_copy(swept: _Swept) -> bool:
            return abs(math.remainder(phase - swept.phase, least_turn)) * float(own.highs[-1]) < self.grain

        known = self._swept.setdefault(key, [])
        swept = next((each for each in known if is_copy(each) and each.answers(goal)), None)
        if swept is None:
            points = own.probes(rims)
            points = self._distinct(points, np.abs(points) * np.exp(1j * ((np.angle(points) + 1) % (math.tau / folds))))
            paths = Paths(points * cmath.rect(1, phase), ((1.0, offset + 0j),), float(ratio + 1), folds * step)
            swept = self._sweep(own, other, paths, phase, goal)
            known.append(swept)
        if (nearest := self._found(swept, goal)) is None:
            return None
        shared = math.gcd(own_order, folds)
        cycle = folds // shared
        steps = round((swept.phase - phase) / least_turn) * pow(advance.numerator * own_order // shared, -1, cycle)
        angle = (nearest.time + steps % cycle * step - cmath.phase(arm)) / orbit_rate % (cycle * step / abs(orbit_rate))
        place = nearest.place * cmath.rect(1, orbit_rate * angle + cmath.phase(arm) - nearest.time)
        return Approach(nearest.gap, angle, other.pivot + place, swept.steepness)

    def _in_any_motion(self, own: Radial, other: Radial, turning: Pivoted, goal: Goal) -> Approach | None:
        """Every point, through the common period of all the rates."""
        rates = [turning.rate, *(rate for rate, _ in turning.orbits)]
        fastest = max(map(abs, rates))
        period = math.tau / fastest * math.lcm(*(simplest(rate / fastest).denominator for rate in rates))
        paths = Paths(own.probes() * turning.heading, turning.orbits, turning.rate, period)
        swept = self._sweep(own, other, paths, cmath.phase(turning.heading), goal)
        if (nearest := self._found(swept, goal)) is None:
            return None
        return Approach(nearest.gap, nearest.time % period, other.pivot + nearest.place, swept.steepness)
