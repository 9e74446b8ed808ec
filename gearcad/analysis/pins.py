"""Where a cycloid's pins touch its lobes, seen from the eccentric.

The origin is the pin circle's centre, and the disc is thrown along +X. A pin's `place` is its angle from there. Every
contact normal passes through the pitch point, at E N on the X axis.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.gears.cycloid import CycloidParameters
from gearcad.geometry.curves import Points, Reals


def has_outline(cycloid: CycloidParameters) -> bool:
    """Whether the lobes are smooth: neither looped nor undercut."""
    return not cycloid.has_cusps and abs(cycloid.offset) < cycloid.least_convex_radius


def places_through_a_pitch(cycloid: CycloidParameters, steps: int) -> Reals:
    """A row of every pin's place for each step, as the pins move on by one."""
    return np.asarray(math.tau / cycloid.pin_count * (np.arange(cycloid.pin_count) + np.arange(steps)[:, None] / steps))


@dataclass(frozen=True)
class Contacts:
    cycloid: CycloidParameters
    places: Reals

    @property
    def side(self) -> int:
        """1 where the pins stand outside the lobes, −1 where inside."""
        return -1 if self.cycloid.hypocycloid else 1

    @property
    def disc_teeth(self) -> int:
        return min(self.cycloid.pin_count, self.cycloid.lobe_count)

    @cached_property
    def pins(self) -> Points:
        """Those that generate the lobes. A `pin_circle_relief` sets the real ones off them."""
        return np.asarray(self.cycloid.generating_radius * np.exp(1j * self.places))

    @property
    def lobed_center(self) -> float:
        return self.side * self.cycloid.eccentricity

    @cached_property
    def _from_pitch_point(self) -> Points:
        return np.asarray(self.pins - self.cycloid.eccentricity * self.cycloid.pin_count)

    @cached_property
    def normals(self) -> Points:
        """Outward, of length 1."""
        return np.asarray(self._from_pitch_point / np.maximum(np.abs(self._from_pitch_point), 1e-300))

    @property
    def sliding_radii(self) -> Reals:
        """From the pitch point to each contact."""
        return np.asarray(np.abs(np.abs(self._from_pitch_point) - self.side * self.cycloid.pin_radius))

    @cached_property
    def levers(self) -> Reals:
        """The arm of each normal about the disc's centre, positive where turning the disc forward closes the gap."""
        return np.asarray(self.cycloid.eccentricity * self.disc_teeth * self.normals.imag)

    @cached_property
    def path_curvatures(self) -> Reals:
        """Of the path of the pins' centres, positive where the lobe is convex."""
        return self.cycloid.curvature(-self.side * np.cos(self.places))

    @property
    def lobe_curvatures(self) -> Reals:
        return np.asarray(self.path_curvatures / (1 - abs(self.cycloid.offset) * self.path_curvatures))

    @cached_property
    def forces(self) -> Reals:
        """For a unit torque on the disc, with a row of places for each instant.

        With no clearance and equally stiff contacts, half of the pins carry it, each in proportion to its arm.
        """
        loaded = np.maximum(self.levers, 0)
        return np.asarray(loaded / (loaded**2).sum(axis=-1, keepdims=True))
