import math

import numpy as np
import pytest

from gearcad.geometry.arcs import arc_path
from gearcad.geometry.curves import Curve, Line, Loop, circle
from gearcad.geometry.flatten import flatten
from tests.solids.samples import OUTLINES, along_arcs, distances, filleted, lobes, outline

LOOPS = OUTLINES | {
    "ellipse": Loop((Curve(lambda t: 9 * np.cos(math.tau * t) + 2j * np.sin(math.tau * t)),)),
    "straight": Loop((Curve(lambda t: 5 * t**3 + 0j), Line(5, 5j), Line(5j, 0))),
}


@pytest.mark.parametrize("tolerance", [0.05, 0.005, 0.0005])
@pytest.mark.parametrize("name", LOOPS)
def test_arcs_stay_within_the_tolerance(name, tolerance):
    loop = LOOPS[name]
    path = arc_path(loop, tolerance)
    points = along_arcs(path.corners, path.bulges)
    assert distances(points[: len(points) // loop.repeat], outline(Loop(loop.segments), 20000)).max() <= tolerance


def test_lobes_are_tangent_continuous_and_take_far_fewer_arcs_than_chords():
    path = arc_path(lobes(), 0.005)
    chords, half_sweeps = np.roll(path.corners, -1) - path.corners, 2 * np.arctan(path.bulges)
    arriving, leaving = chords * np.exp(1j * half_sweeps), np.roll(chords * np.exp(-1j * half_sweeps), -1)
    assert np.abs(np.angle(leaving / arriving)).max() < 1e-3
    assert len(path.corners) < len(flatten(lobes(), 0.005)) / 2


def test_lines_and_arcs_stay_as_they_are():
    path = arc_path(filleted().slabs[0].walls[0].loop, 0.005)
    assert path.corners[:4] == pytest.approx([10 - 2j, 10 + 2j, 10 + 7j, 7 + 10j])
    assert path.bulges[:4] == pytest.approx([-1, 0, math.sqrt(2) - 1, 0])


def test_a_circle_is_two_halves():
    path = arc_path(circle(3), 0.005)
    assert path.corners == pytest.approx([3, -3])
    assert path.bulges == pytest.approx([1, 1])
