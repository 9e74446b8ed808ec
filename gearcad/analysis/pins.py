"""Where a cycloid's pins touch its lobes, seen from the eccentric.

The origin is the pin circle's centre, and the disc is offset along +X. A pin's place is its angle from +X. Every
contact normal passes through the pitch point, which is at E N on the X axis.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.gears.cycloid import CycloidParameters
from gearcad.geometry.curves import Points, Reals


def has_outline(cycloid: CycloidParameters) -> bool:
    """Return whether the lobes are smooth, with neither loops nor undercut."""
    return not cycloid.has_cusps and abs(cycloid.offset) < cycloid.min_convex_radius


def places_through_a_pitch(cycloid: CycloidParameters, steps: int) -> Reals:
    """Return a row of every pin's place for each step, while the pins move on by one pitch."""
    return np.asarray(math.tau / cycloid.pin_count * (np.arange(cycloid.pin_count) + np.arange(steps)[:, None] / steps))


@dataclass(frozen=True)
class Contacts:
    """The contacts of pins that stand at these places."""

    cycloid: CycloidParameters
    places: Reals

    @property
    def side(self) -> int:
        """The number 1 if the pins stand outside the lobes, and −1 if they stand inside."""
        return -1 if self.cycloid.hypocycloid else 1

    @property
    def disc_teeth(self) -> int:
        return min(self.cycloid.pin_count, self.cycloid.lobe_count)

    @cached_property
    def pins(self) -> Points:
        """The centres of the pins that generate the lobes. With a `pin_circle_relief`, the real pins differ."""
        return np.asarray(self.cycloid.generating_radius * np.exp(1j * self.places))

    @property
    def lobed_center(self) -> float:
        return self.side * self.cycloid.eccentricity

    @cached_property
    def _from_pitch_point(self) -> Points:
        return np.asarray(self.pins - self.cycloid.eccentricity * self.cycloid.pin_count)

    @cached_property
    def normals(self) -> Points:
        """The outward unit normal at each contact."""
        return np.asarray(self._from_pitch_point / np.maximum(np.abs(self._from_pitch_point), 1e-300))

    @property
    def sliding_radii(self) -> Reals:
        """The distance from the pitch point to each contact."""
        return np.asarray(np.abs(np.abs(self._from_pitch_point) - self.side * self.cycloid.pin_radius))

    @cached_property
    def levers(self) -> Reals:
        """The arm of each normal about the disc's centre, positive where turning the disc forward closes the gap."""
        return np.asarray(self.cycloid.eccentricity * self.disc_teeth * self.normals.imag)

    @cached_property
    def path_curvatures(self) -> Reals:
        """The curvature of the path of the pins' centres, which is positive where the lobe is convex."""
        return self.cycloid.curvature(-self.side * np.cos(self.places))

    @property
    def lobe_curvatures(self) -> Reals:
        return np.asarray(self.path_curvatures / (1 - abs(self.cycloid.offset) * self.path_curvatures))

    @cached_property
    def forces(self) -> Reals:
        """The force on each pin for a unit torque on the disc, with a row for each instant.

        With no clearance and equally stiff contacts, half of the pins carry it, each in proportion to its arm.
        """
        loaded = np.maximum(self.levers, 0)
        return np.asarray(loaded / (loaded**2).sum(axis=-1, keepdims=True))
