"""Frames and motion in three dimensions, against scipy's rotations and closed forms."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gearcad.geometry.frames import Frame, rotation
from gearcad.geometry.mechanism import Instance, Turn

SLANT = (2 / 7, -3 / 7, 6 / 7)


def moved(matrix, *point):
    return (matrix @ [*point, 1])[:3]


def test_a_rotation_is_right_handed_and_leaves_its_line_in_place():
    matrix = rotation(SLANT, 0.7, (1, 2, 3))
    assert matrix[:3, :3] == pytest.approx(Rotation.from_rotvec(0.7 * np.array(SLANT)).as_matrix())
    assert moved(matrix, 3, -1, 9) == pytest.approx([3, -1, 9])


@pytest.mark.parametrize("axis", [SLANT, (1, 0, 0), (0, -1, 0), (0.6, 0, -0.8)])
def test_a_frame_turns_its_part_and_then_tilts_it_the_shortest_way(axis):
    matrix = Frame(4 - 5j, 6, 0.3, axis).matrix
    tilt = Rotation.align_vectors([axis], [(0, 0, 1)])[0]
    assert matrix[:3, :3] == pytest.approx((tilt * Rotation.from_euler("z", 0.3)).as_matrix())
    assert moved(matrix, 0, 0, 0) == pytest.approx([4, -5, 6])


def test_a_part_that_is_upside_down_is_not_mirrored():
    assert Frame(axis=(0, 0, -1)).matrix == pytest.approx(np.diag([1, -1, -1, 1]))


def test_a_bevel_planet_rolls_on_a_fixed_sun():
    """With equal gears at right angles, the planet's point on the pitch cone stands still for a moment."""
    spin = Turn(0j, Fraction(-1), axis=(1, 0, 0), height=10)
    planet = Instance("planet", "planet", "moving", Frame(10, 10, axis=(1, 0, 0)), (spin, Turn(0j, Fraction(1))))
    contact = np.linalg.solve(planet.pose(), [10, 0, 0, 1])[:3]
    assert not planet.is_planar
    assert moved(planet.pose(0.01), *contact) == pytest.approx([10, 0, 0], abs=1e-6)
    assert moved(planet.pose(90), 0, 0, 0) == pytest.approx([0, 10, 10])
    assert moved(planet.pose(90), *contact) == pytest.approx([10, 10, 10])


def test_planar_motion_is_the_same_by_either_method():
    frame, orbit = Frame(20 + 3j, 5, math.pi / 7), Turn(1j, Fraction(2, 9))
    planar = Instance("a", "a", "moving", frame, (Turn(20 + 3j, Fraction(-4, 3)), orbit))
    general = Instance("a", "a", "moving", frame, (Turn(20 + 3j, Fraction(4, 3), axis=(0, 0, -1)), orbit))
    assert (planar.is_planar, general.is_planar) == (True, False)
    assert planar.pose(123) == pytest.approx(general.pose(123))
