"""Frames, which place a part in space, and rotations about any axis."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from gearcad.geometry.curves import Reals

Vector: TypeAlias = tuple[float, float, float]

Z_AXIS: Vector = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Frame:
    """A part's position and orientation in space.

    The part is turned by `angle` about its own Z axis, and that axis is then tilted to `axis` by the shortest rotation.
    A part that is upside down is tilted about X. Last, its origin is moved to `center` in X and Y, and `height` in Z.
    """

    center: complex = 0j
    height: float = 0.0
    angle: float = 0.0
    axis: Vector = Z_AXIS
    """The unit vector along which the part's own Z axis points."""

    @property
    def matrix(self) -> Reals:
        """The 4×4 matrix that takes a point from the part's own coordinates to the assembly's."""
        matrix = upright_matrix(cmath.rect(1, self.angle), self.center, self.height)
        if self.axis != Z_AXIS:
            x, y, z = self.axis
            lean = math.hypot(x, y)
            hinge = (-y / lean, x / lean, 0.0) if lean else (1.0, 0.0, 0.0)
            matrix[:3, :3] = rotation(hinge, math.atan2(lean, z))[:3, :3] @ matrix[:3, :3]
        return matrix


def upright_matrix(heading: complex, center: complex, height: float) -> Reals:
    """Return the 4×4 matrix of an upright frame whose X axis points along the unit complex number `heading`."""
    x, y = heading.real, heading.imag
    return np.array([[x, -y, 0, center.real], [y, x, 0, center.imag], [0, 0, 1, height], [0, 0, 0, 1]], np.float64)


def rotation(axis: Vector, angle: float, point: Vector = (0.0, 0.0, 0.0)) -> Reals:
    """Return the 4×4 matrix of a right-handed rotation about the line through `point` along the unit vector `axis`.

    This is Rodrigues' formula, R = I + K sin θ + K² (1 − cos θ), where K v is the cross product of the axis and v.
    """
    cross, matrix = np.cross(np.eye(3), axis), np.eye(4)
    matrix[:3, :3] += math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
    matrix[:3, 3] = point - matrix[:3, :3] @ point
    return matrix
