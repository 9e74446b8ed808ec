"""A solved train, with everything that the rules, the layout and the builders need to know about it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from gearcad.kinematics.mesh_planes import MeshPlane
from gearcad.kinematics.phases import first_set_angles, set_turns
from gearcad.kinematics.train import GearTrain
from gearcad.kinematics.train_geometry import TrainGeometry


@dataclass(frozen=True)
class Solution:
    """A train with its geometry, its mesh planes and its numbers of planets."""

    train: GearTrain
    geometry: TrainGeometry
    planes: tuple[MeshPlane, ...]
    counts: Mapping[str, int]
    """The number of sets of planets on each carrier."""

    @property
    def unit(self) -> float:
        """The length that default sizes are multiples of: the smallest module, or its equivalent."""
        return self.train.size_unit

    @cached_property
    def angles(self) -> Mapping[str, float]:
        """Each gear's angle, for the first set of planets."""
        return first_set_angles(self.train, self.geometry.centers)

    @cached_property
    def places(self) -> Mapping[str, tuple[Fraction, ...]]:
        """The angular position of each carrier's sets of planets, in turns."""
        return {carrier: set_turns(self.train, carrier, count) for carrier, count in self.counts.items()}

    def axes(self, planet: str) -> tuple[complex, ...]:
        """Return the position of a planet's axis in each set."""
        center = self.geometry.centers[planet]
        return tuple(center * cmath.rect(1, math.tau * place) for place in self.places[self.train.carrier_of(planet)])

    def orbit(self, planet: str) -> float:
        """Return the distance of a planet's axis from the main axis."""
        return abs(self.geometry.centers[planet])

    def min_root_radius(self, shaft: str) -> float:
        """Return the smallest root radius of a shaft's external gears, or infinity if it has none."""
        gears = [gear for gear in self.train.gears_on(shaft) if not gear.internal]
        return min((self.geometry.forms[gear.name].root_radius for gear in gears), default=math.inf)
