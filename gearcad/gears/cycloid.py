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
    """The dimensions that a lobed part and its pins share, in mm."""

    pin_count: int
    pin_circle_radius: float
    pin_radius: float
    eccentricity: float
    clearance: float = 0.0
    hypocycloid: bool = False
    pin_circle_relief: float = 0.0
    """The distance from the real pin circle to the circle that generates the lobes, toward the lobed part."""

    @property
    def generating_radius(self) -> float:
        """The radius of the pin circle that generates the lobes."""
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
        """The distance between the centres of neighbouring pins."""
        return 2 * self.pin_circle_radius * math.sin(math.pi / self.pin_count)

    @property
    def offset(self) -> float:
        """The distance from the path of the pins' centres to the lobes. Outward is positive."""
        return (self.pin_radius + self.clearance) * (1 if self.hypocycloid else -1)

    @property
    def _order(self) -> int:
        """The number of turns of the eccentric for each turn along the path. It is negative for a hypocycloid."""
        return -self.pin_count if self.hypocycloid else self.pin_count

    def path(self, t: Reals) -> Points:
        """Return the path of the generating pins' centres in the lobed part's frame, for t from 0 to 2π."""
        return np.asarray(self.generating_radius * np.exp(1j * t) + self.eccentricity * np.exp(1j * self._order * t))

    def normal(self, t: Reals) -> Points:
        """Return the path's outward unit normal."""
        order = self._order
        normal = self.generating_radius * np.exp(1j * t) + self.eccentricity * order * np.exp(1j * order * t)
        return np.asarray(normal / np.abs(normal))

    def profile(self, t: Reals) -> Points:
        """Return the points of the lobes, which are parallel to the path."""
        return np.asarray(self.path(t) + self.offset * self.normal(t))

    def gap(self, t: Reals) -> Reals:
        """Return the unloaded gap between the lobes and the real pin at each t. It is negative if they overlap.

        This is the exact distance. To first order it is the clearance plus the relief times a factor. That factor is 1
        at a lobe's tip and root, and √(1 − K²) where the lever arm is longest, with K = EN/R.
        """
        nearest = np.asarray(t, dtype=np.float64)[..., None]
        if not self.pin_circle_relief:
            return np.full(nearest.shape[:-1], self.clearance, dtype=np.float64)
        centers = self.path(nearest) + (self.pin_circle_radius - self.generating_radius) * np.exp(1j * nearest)
        for refinement in range(7):
            samples = nearest + np.linspace(-1, 1, 33) * math.pi / self.lobe_count / 16**refinement
            distances = np.abs(self.path(samples) - centers)
            nearest = np.take_along_axis(samples, distances.argmin(axis=-1)[..., None], axis=-1)
        return np.asarray(self.clearance + np.copysign(distances.min(axis=-1), self.pin_circle_relief))

    def curvature(self, cosine: Reals) -> Reals:
        """Return the path's curvature, positive where it bends toward the lobes. `cosine` is cos(lobe_count × t)."""
        order, ratio = self._order, self.eccentricity * self._order / self.generating_radius
        bend = 1 + ratio**2 * order + ratio * (order + 1) * cosine
        inward = bend / (1 + ratio**2 + 2 * ratio * cosine) ** 1.5 / self.generating_radius
        return np.asarray(-inward if self.hypocycloid else inward)

    @property
    def min_convex_radius(self) -> float:
        """The path's smallest radius of curvature on the side of the lobes. An offset this large undercuts them."""
        order, ratio = self._order, self.eccentricity * self._order / self.generating_radius
        stationary = ((order + 1) * (1 + ratio**2) - 3 * (1 + ratio**2 * order)) / (ratio * (order + 1))
        sharpest = float(self.curvature(np.clip([-1, stationary, 1], -1, 1)).max())
        return 1 / sharpest if sharpest > 0 else math.inf


@dataclass(frozen=True)
class CycloidForm(ToothForm):
    """The base of the two tooth forms of a cycloid mesh, `Lobes` and `PinCircle`."""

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
    """The lobes of a disc (epicycloid) or of a ring (hypocycloid)."""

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
    def _toward_body(self) -> int:
        """The radial direction from a pin to the body that seats it: 1 is outward, and −1 is inward."""
        return -1 if self.cycloid.hypocycloid else 1

    @property
    def _setback(self) -> float:
        """The distance of the body's face behind the pin circle, which keeps the face clear of the lobes.

        Where it can, the face lies in front of the circle, so that each seat wraps more than half of its pin.
        """
        cycloid, radius = self.cycloid, self.cycloid.pin_radius
        close_pins = cycloid.pin_spacing < 2.3 * radius
        setback = max(2.2 * cycloid.eccentricity - radius, radius * (0.5 if close_pins else -0.25))
        return setback if setback <= 0.5 * radius else max(setback, 0.9 * radius)

    @property
    def tip_radius(self) -> float:
        return self.cycloid.pin_circle_radius - self._toward_body * self.cycloid.pin_radius

    @property
    def root_radius(self) -> float:
        return self.cycloid.pin_circle_radius + self._toward_body * max(self.cycloid.pin_radius, self._setback)

    def outline(self, hole_allowance: float = 0.0) -> Loop:
        """Return a round face with a seat for each pin, on a rib if the lobes reach far behind the pins.

        Each seat is wider than its pin by the allowance, as far as the neighbouring seats leave room.
        """
        center, radius, side = self.cycloid.pin_circle_radius, self.cycloid.pin_radius, self._toward_body
        radius += min(hole_allowance / 2, 0.1 * radius, (self.cycloid.pin_spacing - 2 * radius) / 4)
        face = center + side * self._setback
        rib: list[Segment] = []
        if self._setback <= 0.5 * self.cycloid.pin_radius:
            seat_edge = foot = cmath.rect(face, math.acos((face**2 + center**2 - radius**2) / (2 * face * center)))
        else:
            seat_edge = center + cmath.rect(radius, math.acos(side / 2))
            shoulder, foot = complex(seat_edge.real, radius), complex(math.sqrt(face**2 - radius**2), radius)
            rib = [Line(seat_edge, shoulder), Line(shoulder, foot)]
        opening, half = cmath.phase(seat_edge - center), cmath.phase(foot)
        seat = Arc(complex(center), radius, -opening, 2 * opening - (0 if side > 0 else math.tau))
        between = Arc(0j, face, half, math.tau / self.cycloid.pin_count - 2 * half)
        seats = Loop((*map(mirrored, rib[::-1]), seat, *rib, between), self.cycloid.pin_count)
        return turned(seats, self.rollers.first_angle)
