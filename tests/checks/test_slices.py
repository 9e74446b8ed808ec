"""Slices, their radii and their symmetry, against the closed forms of simple shapes."""

import cmath
import math
from fractions import Fraction

import numpy as np
import pytest
from manifold3d import Manifold

from gearcad.checks.slices.mesh import SlicedMesh
from gearcad.checks.slices.motion import PlanarMotion
from gearcad.checks.slices.radial import RadialProfile
from gearcad.geometry.frames import Frame
from gearcad.geometry.mechanism import Instance, Turn
from tests.checks.shapes import TOLERANCE, circle, involute_teeth, prism, rectangle, triangles


def outline_of(solid, height=0.0):
    mesh = SlicedMesh(triangles(solid), TOLERANCE)
    (band,) = mesh.bands
    return mesh.outline(band, height)


@pytest.mark.parametrize("height", [0, 0.01, 2.5, 7.5, 10])
def test_a_cone_is_sliced_at_the_height_that_is_asked_for(height):
    outline = outline_of(Manifold.cylinder(10, 8, 3, quality=200), height)
    assert outline.distance(np.array([10 + 0j, 1j])) == pytest.approx([2 + height / 2, height / 2 - 7], abs=0.002)
    assert outline.steepness_at(10) == pytest.approx(math.cos(math.atan(0.5)), abs=0.001)


def test_the_signed_distance_to_a_rectangle():
    random = np.random.default_rng(0)
    x, y = random.uniform(-7, 7, 2000), random.uniform(-4, 4, 2000)
    beyond = np.abs([x, y]) - [[5], [2]]
    exact = np.hypot(*np.maximum(beyond, 0)) + np.minimum(beyond.max(axis=0), 0)
    outline = outline_of(prism([rectangle(10, 4, 3 + 1j)]))
    assert outline.distance(x + 1j * y + 3 + 1j) == pytest.approx(exact, abs=TOLERANCE)


def test_the_floor_under_a_disc_within_a_ring_is_the_true_distance():
    profile = RadialProfile(outline_of(prism([circle(3), circle(6), circle(8)])))
    radii = np.array([0, 1, 4, 5.5, 7, 10])
    assert profile.distance_floor(radii, radii) == pytest.approx([-3, -2, 1, 0.5, -1, 2], abs=1.1 * TOLERANCE)


def test_the_floor_at_the_middle_of_a_disc_is_its_radius_though_there_is_air_further_out():
    profile = RadialProfile(outline_of(prism([circle(3), circle(1, 7)])))
    assert profile.distance_floor(np.zeros(1), np.zeros(1)) == pytest.approx([-3], abs=TOLERANCE)


@pytest.mark.parametrize(("offset", "nearest", "furthest"), [(0, 6, 8), (2, 4, 10), (7, 0, 15), (20, 12, 28)])
def test_a_turning_ring_passes_the_radii_that_the_triangle_inequality_gives(offset, nearest, furthest):
    (low,), (high,) = RadialProfile(outline_of(prism([circle(6), circle(8)]))).swept_radii(offset)
    assert (low, high) == pytest.approx((nearest, furthest), abs=1.1 * TOLERANCE)


@pytest.mark.parametrize(("thicker", "order"), [({}, 12), ({0: 0.01, 4: 0.01, 8: 0.01}, 3), ({5: 0.01}, 1)])
def test_the_symmetry_of_a_gear_is_that_of_its_teeth_whatever_its_bore(thicker, order):
    profile = RadialProfile(outline_of(prism([involute_teeth(12, 0.05, thicker=thicker), rectangle(3, 2)])))
    teeth = profile.zones_facing(np.array([6.0]), np.array([20.0]))
    assert profile.symmetry(teeth) == order
    assert profile.symmetry(profile.zones_facing(np.array([0.0]), np.array([20.0]))) == math.gcd(order, 2)


@pytest.mark.parametrize("angle", [0, 0.7, 9])
def test_relative_motion_agrees_with_the_instances_matrices(angle):
    a = Instance("a", "a", "moving", Frame(3 + 1j, 0, 0.4), (Turn(2j, Fraction(3)), Turn(-1, Fraction(-1, 2))))
    b = Instance("b", "b", "moving", Frame(-2j, 0, 1.1), (Turn(4, Fraction(2, 3)),))
    x, y, *_ = np.linalg.inv(b.pose(math.degrees(angle))) @ a.pose(math.degrees(angle)) @ [5, 2, 0, 1]
    first, second = PlanarMotion.of(a), PlanarMotion.of(b)
    pose = first.pose_in(second, angle)
    assert first.seen_from(second).position(5 + 2j, angle) == pytest.approx(complex(x, y))
    assert pose.shift + pose.heading * (5 + 2j) == pytest.approx(complex(x, y))
    assert pose.inverse.shift + pose.inverse.heading * complex(x, y) == pytest.approx(5 + 2j)
    turned = pose.turned(cmath.phase(5 + 2j), 0.3)
    assert turned.shift + turned.heading * abs(5 + 2j) == pytest.approx(complex(x, y) * cmath.rect(1, -0.3))


def test_rates_that_differ_only_by_rounding_give_no_relative_motion():
    first, second = (PlanarMotion(((rate, 5 + 0j),), 1 + 0j, rate) for rate in (0.1 + 0.2, 0.3))
    assert first.rate != second.rate
    assert first.seen_from(second).is_still
