"""Planar motion as a sum of uniform circular motions. Angles are in radians."""

from __future__ import annotations

import cmath
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from gearcad.geometry.mechanism import Instance

SAME_RATE = 1e-12
"""As a share of the fastest rate in a pair. A report's rates are floats, whose sums are not exact."""
NO_OFFSET = 1e-7


@dataclass(frozen=True)
class Motion:
    """At input angle θ, the point p is at Σ c·exp(i·r·θ) + heading·p·exp(i·rate·θ), over the `orbits` (r, c)."""

    orbits: tuple[tuple[float, complex], ...]
    heading: complex
    rate: float

    @classmethod
    def of(cls, instance: Instance) -> Motion:
        if not instance.is_planar:
            raise ValueError(f"{instance.name} is tilted, and the sweep follows only turns about vertical axes.")
        orbits = {Fraction(0): complex(instance.frame.center)}
        for turn in instance.motion:
            orbits[Fraction(0)] -= turn.center
            orbits = defaultdict(complex, {rate + turn.rate: arm for rate, arm in orbits.items()})
            orbits[Fraction(0)] += turn.center
        return cls(
            tuple((float(rate), arm) for rate, arm in orbits.items() if abs(arm) > NO_OFFSET),
            cmath.rect(1, instance.frame.angle),
            float(sum(turn.rate for turn in instance.motion)),
        )

    @property
    def is_still(self) -> bool:
        return not self.rate and not any(rate for rate, _ in self.orbits)

    def heading_at(self, angle: float) -> complex:
        return self.heading * cmath.rect(1, self.rate * angle)

    def place(self, point: complex, angle: float) -> complex:
        return sum(arm * cmath.rect(1, rate * angle) for rate, arm in self.orbits) + self.heading_at(angle) * point

    def seen_from(self, other: Motion) -> Motion:
        """This motion in the frame of a part that has the other one."""
        terms = [*self.orbits, *((rate, -arm) for rate, arm in other.orbits)]
        slack = SAME_RATE * max(abs(self.rate), abs(other.rate), *(abs(rate) for rate, _ in terms))
        known = [0.0]

        def relative(rate: float) -> float:
            known.append(rate - other.rate)
            return next(each for each in known if abs(each - known[-1]) <= slack)

        spin, back = relative(self.rate), other.heading.conjugate()
        orbits: dict[float, complex] = defaultdict(complex)
        for rate, arm in terms:
            orbits[relative(rate)] += arm * back
        return Motion(tuple(term for term in orbits.items() if abs(term[1]) > NO_OFFSET), self.heading * back, spin)

    def pivoted(self) -> Pivoted:
        orbits = dict(self.orbits)
        own = -orbits.pop(self.rate, 0j) / self.heading
        return Pivoted(own, orbits.pop(0.0, 0j), tuple(orbits.items()), self.heading, self.rate)


@dataclass(frozen=True)
class Pivoted:
    """A motion as a turn about the mover's `own_pivot`, which runs round the frame's `pivot` on the `orbits`."""

    own_pivot: complex
    pivot: complex
    orbits: tuple[tuple[float, complex], ...]
    heading: complex
    rate: float


@lru_cache(maxsize=1024)
def simplest(value: float) -> Fraction:
    """The fraction that a quotient of rates stands for."""
    exact = Fraction(value)
    for digits in range(1, 16):
        guess = exact.limit_denominator(10**digits)
        if abs(guess - value) <= 1e-11 * abs(value):
            return guess
    return exact
