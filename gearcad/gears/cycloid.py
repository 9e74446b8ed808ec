"""Cycloid lobes and the circle of pins that they roll on, after Hsu and Chou.

As with involute gears, a disc has a lobe or a pin on the +X axis, and a ring has a gap there.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from gearcad.gears.forms import Rollers, ToothForm
from gearcad.geometry.curves import Arc, Curve, Line, Loop, Points, Reals, Segment, mirrored, turned

_UNITS_IN_PIN_CIRCLE_RADIUS = 30
"""A cycloid has no module, so it gets the default sizes of a gear of 60 teeth that is as large as its pin circle."""


@dataclass(frozen=True)
class CycloidParameters:
    """The numbers that a lobed part and its pins share."""

    pin_count: int
    pin_circle_radius: float
    pin_radius: float
    eccentricity: float
    clearance: float = 0.0
    hypocycloid: bool = False
    pin_circle_relief: float = 0.0
    """How far the circle that generates the lobes lies from the real pin circle, towards the lobed part."""

    @property
    def generating_radius(self) -> float:
        return self.pin_circle_radius + self.pin_circle_relief * (1 if self.hypocycloid else -1)

    @property
    def has_cusps(self) -> bool:
        """Whether the path that generates the lobes has cusps or loops."""
        return self.generating_radius <= 0 or self.eccentricity * self.pin_count / self.generating_radius >= 1

    @property
    def lobe_count(self) -> int:
        return self.pin_count + (1 if self.hypocycloid else -1)

    @property
    def pin_spacing(self) -> float:
        """Between neighbouring pins' centres."""
        return 2 * self.pin_circle_radius * math.sin(math.pi / self.pin_count)

    @property
    def offset(self) -> float:
        """From the path of the pins' centres to the lobes, outward."""
        return (self.pin_radius + self.clearance) * (1 if self.hypocycloid else -1)

    @property
    def _order(self) -> int:
        return -self.pin_count if self.hypocycloid else self.pin_count

    def path(self, t: Reals) -> Points:
        """The path of the generating pins' centres, in the lobed part's frame, for t from 0 to 2π."""
        return np.asarray(self.generating_radius * np.exp(1j * t) + self.eccentricity * np.exp(1j * self._order * t))

    def normal(self, t: Reals) -> Points:
        """The path's outward unit normal."""
        normal = self.generating_radius * np.exp(1j * t) + self.eccentricity * self._order * np.exp(
            1j * self._order * t
        )
        return np.asarray(normal / np.abs(normal))

    def profile(self, t: Reals) -> Points:
        return np.asarray(self.path(t) + self.offset * self.normal(t))

    def gap(self, t: Reals) -> Reals:
        """Between the lobes and the real pin at each parameter of the path, with no load. Negative if they overlap.

        To first order it is the clearance plus the relief times a factor, which is 1 at a lobe's tip and root and
        √(1 − K²) where the lever arm is longest. This is the exact distance.
        """
        nearest = np.asarray(t, dtype=np.float64)[..., None]
        if not self.pin_circle_relief:
            return np.full(nearest.shape[:-1], self.clearance, dtype=np.float64)
        centers = self.path(nearest) + (self.pin_circle_radius - self.generating_radius) * np.exp(1j * nearest)
        for narrowing in range(7):
            trials = nearest + np.linspace(-1, 1, 33) * math.pi / self.lobe_count / 16**narrowing
            distances = np.abs(self.path(trials) - centers)
            nearest = np.take_along_axis(trials, distances.argmin(axis=-1)[..., None], axis=-1)
        return np.asarray(self.clearance + np.copysign(distances.min(axis=-1), self.pin_circle_relief))

    def curvature(self, cosine: Reals) -> Reals:
        """The path's curvature, positive where it bends towards the lobes. `cosine` is that of lobe_count × t."""
        order, ratio = self._order, self.eccentricity * self._order / self.generating_radius
        bend = 1 + ratio**2 * order + ratio * (order + 1) * cosine
        inward = bend / (1 + ratio**2 + 2 * ratio * cosine) ** 1.5 / self.generating_radius
        return np.asarray(-inward if self.hypocycloid else inward)

    @property
    def least_convex_radius(self) -> float:
        """The path's least radius on the side of the lobes: an offset that reaches it undercuts them."""
        order, ratio = self._order, self.eccentricity * self._order / self.generating_radius
        stationary = ((order + 1) * (1 + ratio**2) - 3 * (1 + ratio**2 * order)) / (ratio * (order + 1))
        sharpest = float(self.curvature(np.clip([-1, stationary, 1], -1, 1)).max())
        return 1 / sharpest if sharpest > 0 else math.inf


@dataclass(frozen=True)
class CycloidForm(ToothForm):
    """What the two forms of a cycloid mesh, `Lobes` and `PinCircle`, have in common."""

    cycloid: CycloidParameters
    planet_kind = "disc"

    @property
    def size_unit(self) -> float:
        return self.cycloid.pin_circle_radius / _UNITS_IN_PIN_CIRCLE_RADIUS

    @property
    def tooth_size(self) -> float:
        return min(self.size_unit, 2 * self.cycloid.eccentricity)

    @property
    def clearance(self) -> float:
        return self.cycloid.clearance

    @property
    def rollers(self) -> Rollers:
        cycloid = self.cycloid
        first_angle = 0.0 if cycloid.hypocycloid else math.pi / cycloid.pin_count
        return Rollers(cycloid.pin_circle_radius, cycloid.pin_radius, first_angle)

    def angular_play(self, backlash: float) -> float:
        return self.clearance / (self.cycloid.eccentricity * self.cycloid.lobe_count)

    def triangle_count(self, face_width: float, tolerance: float) -> float:
        curved_length = 4 * self.cycloid.pin_radius if self.holds_rollers else self.cycloid.pin_spacing
        return 4 * self.cycloid.pin_count * (4 + 1.3 * math.sqrt(curved_length / tolerance))

    def resolved_keys(self) -> dict[str, float]:
        diameter = 2 * self.cycloid.pin_radius
        return {"eccentricity": self.cycloid.eccentricity, "pin_diameter": diameter, "clearance": self.clearance}


@dataclass(frozen=True)
class Lobes(CycloidForm):
    """The lobed outline: a disc's (epicycloid) or a ring's (hypocycloid)."""

    def _radius(self, outermost: bool) -> float:
        cycloid = self.cycloid
        return cycloid.generating_radius + cycloid.offset + cycloid.eccentricity * (1 if outermost else -1)

    @property
    def tip_radius(self) -> float:
        return self._radius(outermost=not self.cycloid.hypocycloid)

    @property
    def root_radius(self) -> float:
        return self._radius(outermost=self.cycloid.hypocycloid)

    def outline(self, hole_allowance: float = 0.0) -> Loop:
        half = Curve(self._half_lobe)
        return Loop((mirrored(half), half), self.cycloid.lobe_count)

    def _half_lobe(self, t: Reals) -> Points:
        return self.cycloid.profile(t * math.pi / self.cycloid.lobe_count)


@dataclass(frozen=True)
class PinCircle(CycloidForm):
    """The pins, and the outline of the ring (epicycloid) or disc (hypocycloid) that seats them."""

    holds_rollers = True

    @property
    def _back(self) -> int:
        """The radial direction from a pin to the body that seats it."""
        return -1 if self.cycloid.hypocycloid else 1

    @property
    def _setback(self) -> float:
        """How far behind the pin circle the body's face lies, to stay clear of the lobes.

        Where it can, the face lies in front of the circle, so that each seat wraps more than half of its pin.
        """
        cycloid, radius = self.cycloid, self.cycloid.pin_radius
        crowded = cycloid.pin_spacing < 2.3 * radius
        setback = max(2.2 * cycloid.eccentricity - radius, radius * (0.5 if crowded else -0.25))
        return setback if setback <= 0.5 * radius else max(setback, 0.9 * radius)

    @property
    def tip_radius(self) -> float:
        return self.cycloid.pin_circle_radius - self._back * self.cycloid.pin_radius

    @property
    def root_radius(self) -> float:
        return self.cycloid.pin_circle_radius + self._back * max(self.cycloid.pin_radius, self._setback)

    def outline(self, hole_allowance: float = 0.0) -> Loop:
        """Seats in a round face or, where the lobes reach far behind thin pins, on ribs that stand between them.

        Each seat is wider than its pin by the allowance, as far as its neighbours leave room.
        """
        center, radius, back = self.cycloid.pin_circle_radius, self.cycloid.pin_radius, self._back
        radius += min(hole_allowance / 2, 0.1 * radius, (self.cycloid.pin_spacing - 2 * radius) / 4)
        face = center + back * self._setback
        rib: list[Segment] = []
        if self._setback <= 0.5 * self.cycloid.pin_radius:
            horn = foot = cmath.rect(face, math.acos((face**2 + center**2 - radius**2) / (2 * face * center)))
        else:
            horn = center + cmath.rect(radius, math.acos(back / 2))
            shoulder, foot = complex(horn.real, radius), complex(math.sqrt(face**2 - radius**2), radius)
            rib = [Line(horn, shoulder), Line(shoulder, foot)]
        opening, half = cmath.phase(horn - center), cmath.phase(foot)
        seat = Arc(complex(center), radius, -opening, 2 * opening - (0 if back > 0 else math.tau))
        between = Arc(0j, face, half, math.tau / self.cycloid.pin_count - 2 * half)
        seats = Loop((*map(mirrored, rib[::-1]), seat, *rib, between), self.cycloid.pin_count)
        return turned(seats, self.rollers.first_angle)
