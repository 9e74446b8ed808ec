"""What one part meets as it slides past another: along the axis, straight or as a screw, or sideways."""

from __future__ import annotations

import cmath
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from gearcad.checks.results import Contact
from gearcad.checks.sweep.bodies import SAME_HEIGHT, Band, Body
from gearcad.checks.sweep.outline import Outline
from gearcad.checks.sweep.pairs import Placed, layers
from gearcad.checks.sweep.radial import Radial

MAX_POSES = 120
"""A hold that depends on the input angle is followed in steps of at least a turn over this."""


@dataclass(frozen=True)
class Stop:
    """Where a rising part meets another."""

    travel: float
    herringbone: bool = False
    """Whether it is stopped by a reversal of twist."""


@dataclass(frozen=True)
class _Passage:
    """A band of the rising part, and one of the other that may be in its way."""

    bands: tuple[Band, Band]
    travel: float
    level: bool
    """Whether the two already share some height."""
    certain: bool
    """Whether they meet however each is turned about its own axis."""


@dataclass(frozen=True)
class _Screw:
    """How far each of two parts turns about its own axis for each mm that the first rises past the second."""

    first: float = 0.0
    second: float = 0.0


@dataclass(frozen=True)
class _Pose:
    """The first part's point p is at shift + heading·p in the second's frame."""

    shift: complex
    heading: complex

    @classmethod
    def of(cls, a: Placed, b: Placed, angle: float = 0.0) -> _Pose:
        back = b.motion.heading_at(angle).conjugate()
        return cls((a.motion.place(0j, angle) - b.motion.place(0j, angle)) * back, a.motion.heading_at(angle) * back)

    def screwed(self, first: float, second: float) -> _Pose:
        return _Pose(self.shift * cmath.rect(1, -second), self.heading * cmath.rect(1, first - second))


def moved(part: Placed, shift: complex) -> Placed:
    return replace(part, motion=replace(part.motion, orbits=(*part.motion.orbits, (0.0, shift))))


class Slider:
    """Answers for pairs of parts. An overlap within twice the tolerance is chords, and stops nothing."""

    def __init__(self, tolerance: float, contacts: Sequence[Contact]) -> None:
        self.slack = 2 * tolerance
        self.overlapping = {frozenset((each.a, each.b)) for each in contacts if each.gap < -self.slack}
        """The pairs that the sweep has refused. Where they already overlap, they aren't also said to be locked."""
        self._radials: dict[Outline, Radial] = {}
        self._known: dict[Hashable, list[_Passage]] = {}

    def stop(self, a: Placed, b: Placed) -> Stop | None:
        """Where `a` meets `b` as it rises at input angle 0, by whichever steady turn of either takes it furthest."""
        pose = _Pose.of(a, b)
        passages = self._passages(a, b, abs(pose.shift), abs(pose.shift))
        stops = []
        for screw in _screws(a, b, passages):
            met = next((each for each in passages if self._blocks(a, b, each, screw, pose)), None)
            if met is None:
                return None
            twisted = a.body.twists(met.bands[0]) and b.body.twists(met.bands[1])
            reverses = _reverses(a.body, met.bands[0]) or _reverses(b.body, met.bands[1])
            stops.append(Stop(met.travel, bool(twisted and reverses and met.travel <= self.slack)))
        return max(stops, key=lambda stop: stop.travel)

    def surely_holds(self, a: Placed, b: Placed, play: float) -> bool:
        """Whether a whole annulus of material stops `a` within this rise, so that no input angle can free it."""
        return any(each.certain for each in self._within(a, b, play))

    def holds(self, a: Placed, b: Placed, play: float) -> bool:
        """Whether `b` stops `a` within this rise, all through a turn of the slowest of their relative motions.

        An overlap can't vanish faster than the parts move, so each step is as long as the last overlap was deep.
        """
        passages, motion = self._within(a, b, play), a.motion.seen_from(b.motion)
        turns = [(abs(rate), abs(arm)) for rate, arm in (*motion.orbits, (motion.rate, a.body.radius)) if rate]
        period = math.tau / min((rate for rate, _ in turns), default=math.inf)
        speed = sum(rate * arm for rate, arm in turns)
        for screw in _screws(a, b, passages):
            angle = 0.0
            while angle <= period:
                pose = _Pose.of(a, b, angle)
                depths = (depth for each in passages for depth in self._depths(a, b, each, screw, pose, play))
                if (depth := next((each for each in depths if each > self.slack), None)) is None:
                    return False
                angle += max((depth - self.slack) / speed, period / MAX_POSES) if speed else math.inf
        return True

    def overlap(self, a: Placed, b: Placed) -> bool:
        """Where they stand, at input angle 0."""
        pose = _Pose.of(a, b)
        if abs(pose.shift) >= a.body.radius + b.body.radius:
            return False
        for layer in layers(a, b, -self.slack):
            shares = (0.5,) if all(band.prismatic for band in layer.bands) else (0.5, 0.0, 0.25)
            for height in (layer.bottom + share * (layer.top - layer.bottom) for share in shares):
                first, second = a.outline(layer.bands[0], height), b.outline(layer.bands[1], height)
                if first and second and self._depth(first, second, pose) > self.slack:
                    return True
        return False

    def beside(self, a: Placed, b: Placed, near: float) -> float:
        """The height over which the radii that the two cover come this near to each other."""
        apart, total = abs(_Pose.of(a, b).shift), 0.0
        for layer in layers(a, b, -self.slack):
            first, second = (
                part.outline(band, part.height + band.bottom) for part, band in zip((a, b), layer.bands, strict=True)
            )
            if first and second and self._may_meet(first, second, apart, apart, -near):
                total += layer.top - layer.bottom
        return total

    def _within(self, a: Placed, b: Placed, play: float) -> list[_Passage]:
        arms = [abs(arm) for _, arm in a.motion.seen_from(b.motion).orbits]
        least = max(2 * max(arms, default=0.0) - sum(arms), 0.0)
        return [each for each in self._passages(a, b, least, sum(arms)) if each.travel <= play + SAME_HEIGHT]

    def _passages(self, a: Placed, b: Placed, least: float, most: float) -> list[_Passage]:
        """Nearest first, for axes that are from `least` to `most` apart. Radii alone decide most of them."""
        rise = b.height - a.height
        key = (a.body, b.body, round(rise, 6), round(least, 6), round(most, 6))
        if key not in self._known:
            ahead = [
                (max(upper.bottom + rise - lower.top, 0.0), lower, upper)
                for lower, upper in product(a.body.bands, b.body.bands)
                if upper.top + rise - lower.bottom > self.slack
            ]
            found = self._known[key] = []
            for travel, lower, upper in sorted(ahead, key=lambda each: each[0]):
                level = lower.top - upper.bottom - rise > self.slack
                first, second = a.body.outline(lower, lower.top), b.body.outline(upper, upper.bottom)
                if first is None or second is None:
                    continue
                if not level and self._must_meet(first, second, least, most):
                    found.append(_Passage((lower, upper), travel, level, True))
                    break
                sections = product(_sections(a.body, lower), _sections(b.body, upper))
                if any(self._may_meet(*pair, least, most, self.slack) for pair in sections):
                    found.append(_Passage((lower, upper), travel, level, False))
        return self._known[key]

    def _blocks(self, a: Placed, b: Placed, passage: _Passage, screw: _Screw, pose: _Pose) -> bool:
        if passage.level and frozenset((a.name, b.name)) in self.overlapping:
            return False
        return passage.certain or any(each > self.slack for each in self._depths(a, b, passage, screw, pose, math.inf))

    def _depths(
        self, a: Placed, b: Placed, passage: _Passage, screw: _Screw, pose: _Pose, reach: float
    ) -> Iterator[float]:
        """The overlap of each slice of one band with each slice of the other that it gets to."""
        (lower, upper), rise, straight = passage.bands, b.height - a.height, screw == _Screw()
        if straight and lower.prismatic and upper.prismatic:
            trips = [] if passage.level else [(lower.top, upper.bottom)]
        else:
            starts, ends = _heights(a.body, lower), _heights(b.body, upper)
            trips = [
                *product(starts, ends),
                *((start, min(start - rise + reach, upper.top)) for start in starts),
                *((max(end + rise - reach, lower.bottom), end) for end in ends),
            ]
            trips = [
                (start, end)
                for start, end in dict.fromkeys(trips)
                if start <= lower.top and end >= upper.bottom and 0 < end + rise - start <= reach + 2 * SAME_HEIGHT
            ]
        seen = set()
        for start, end in trips:
            first, second = a.body.outline(lower, start), b.body.outline(upper, end)
            travel = 0.0 if straight else end + rise - start
            if first and second and (first, second, travel) not in seen:
                seen.add((first, second, travel))
                yield self._depth(first, second, pose.screwed(screw.first * travel, screw.second * travel))

    def _radial(self, outline: Outline) -> Radial:
        if outline not in self._radials:
            self._radials[outline] = Radial(outline, 0j)
        return self._radials[outline]

    def _may_meet(self, first: Outline, second: Outline, least: float, most: float, depth: float) -> bool:
        covers = self._radial(first).covers, self._radial(second).covers
        return all(
            any(
                min(high + most - inner, outer - max(low - most, least - high)) > depth
                for (low, high), (inner, outer) in product(own, other)
            )
            for own, other in (covers, covers[::-1])
        )

    def _must_meet(self, first: Outline, second: Outline, least: float, most: float) -> bool:
        radials = self._radial(first), self._radial(second)
        return any(
            min(high + least, outer) - max(low - least, most - high, inner) > self.slack
            for own, other in (radials, radials[::-1])
            for (low, high), (inner, outer) in product(own.annuli if most > own.grain else own.covers, other.annuli)
        )

    def _depth(self, first: Outline, second: Outline, pose: _Pose) -> float:
        """How far a point of one is inside the other: the first such depth that is more than chords, if any is."""
        tries = [(first, second, pose), (second, first, _Pose(-pose.shift / pose.heading, 1 / pose.heading))]
        for mover, target, each in sorted(tries, key=lambda each: each[0].radius):
            if abs(each.shift + each.heading * mover.center - target.center) > mover.radius + target.radius:
                break
            points = mover.points_within((target.center - each.shift) / each.heading, target.radius)
            places = each.shift + each.heading * np.concatenate([points, mover.cores])
            radii = np.abs(places)
            places = places[self._radial(target).floor(radii, radii) < -self.slack]
            if len(places) and (depth := -float(target.distance(places).min())) > self.slack:
                return depth
        return 0.0


def _reverses(body: Body, band: Band) -> bool:
    """Whether walls of both hands are in this band, or in it and the next."""
    rates = [
        rate for each in body.bands if each.bottom <= band.top and each.top >= band.bottom for rate in body.twists(each)
    ]
    return min(rates, default=0.0) < 0 < max(rates, default=0.0)


def _heights(body: Body, band: Band) -> list[float]:
    """Across a reversal they are uneven, so that the turns between them can't all be whole pitches."""
    shares = (0.0, 1.0) if band.prismatic else (0.0, 0.5, 1.0, *((0.309, 0.809) if _reverses(body, band) else ()))
    return [band.bottom * (1 - share) + band.top * share for share in shares]


def _sections(body: Body, band: Band) -> list[Outline]:
    heights = [band.bottom] if band.prismatic else [band.bottom, (band.bottom + band.top) / 2, band.top]
    return [outline for height in heights if (outline := body.outline(band, height))]


def _screws(a: Placed, b: Placed, passages: Sequence[_Passage]) -> list[_Screw]:
    """The ways to try: along each twist that is in the way, and then straight."""
    doubtful = [each.bands for each in passages if not each.certain]
    screws = [
        *(_Screw(first=rate) for lower, _ in doubtful for rate in a.body.twists(lower)),
        *(_Screw(second=-rate) for _, upper in doubtful for rate in b.body.twists(upper)),
    ]
    return [*dict.fromkeys(screws), _Screw()]
