import math

import numpy as np
import pytest

from gearcad.geometry.curves import Curve, Line, Loop, circle, ends
from gearcad.geometry.flatten import chord_parameters, flatten
from tests.solids.samples import OUTLINES, distances, first_repeat, teeth

WAVE = Loop((Curve(lambda t: 10 * t**6 + 1j * np.sin(math.tau * t**6)), Line(10, 5 + 9j), Line(5 + 9j, 0)))
LOOPS = OUTLINES | {"uneven speed": WAVE}


@pytest.mark.parametrize("tolerance", [0.05, 0.005, 0.0005])
@pytest.mark.parametrize("name", LOOPS)
def test_corners_are_on_the_curve_and_chords_within_the_tolerance(name, tolerance):
    corners, true = flatten(LOOPS[name], tolerance), first_repeat(LOOPS[name], 30000)
    assert distances(corners[: len(corners) // LOOPS[name].repeat], true).max() < tolerance / 20
    assert distances(true[::10], corners, 100).max() <= tolerance


def test_a_curve_takes_no_more_chords_than_the_closed_form_for_its_circle():
    half_turn = Curve(lambda t: 10 * np.exp(1j * math.pi * t**3))
    assert len(chord_parameters(half_turn, 0.005)) - 1 <= math.ceil(math.pi / (2 * math.acos(1 - 0.004 / 10))) + 1


def test_the_polygon_has_the_symmetry_and_the_segment_ends_of_its_loop():
    loop = teeth(17)
    corners = flatten(loop, 0.005)
    assert np.roll(corners, -len(corners) // 17) == pytest.approx(corners * np.exp(1j * math.tau / 17), abs=1e-12)
    assert all(np.abs(corners - ends(segment)[0]).min() < 1e-12 for segment in loop.segments)


@pytest.mark.parametrize("radius", [0.001, 0.7, 300])
def test_a_circle_has_a_corner_at_each_quarter_from_its_start(radius):
    corners = flatten(circle(radius, 5j), 0.005)
    assert corners[:: len(corners) // 4] == pytest.approx(5j + radius * np.array([1j, -1, -1j, 1]))


def test_a_curve_that_is_not_a_number_is_refused():
    with pytest.raises(ValueError, match="not continuous"):
        chord_parameters(Curve(lambda t: t + 1j * np.where(t > 0.3, np.nan, 0)), 0.005)
