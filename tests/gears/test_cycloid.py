"""Lobes as the files hold them, against Hsu and Chou's curves."""

import math

import numpy as np
import pytest
from scipy.spatial import KDTree

from gearcad.gears.cycloid import CycloidParameters
from tests.measuring import PROMISED, dxf_outline, error_codes, exported, hsu, validated, written_points


@pytest.mark.parametrize(
    ("profile", "clearance", "radii"),
    [
        ("epicycloid", 0, (97, 107)),
        ("epicycloid", 0.1, (96.9, 106.9)),
        ("hypocycloid", 0, (133, 143)),
        ("hypocycloid", 0.1, (133.1, 143.1)),
    ],
)
def test_written_lobes_keep_a_pins_radius_from_the_pins_path(profile, clearance, radii, tmp_path):
    report = exported(tmp_path, list(PROMISED), **hsu(profile=profile, clearance=clearance))
    (lobed,) = (part for part in report["parts"] if part["teeth"])
    assert lobed["teeth"] == [14 if profile == "epicycloid" else 16]
    turn = np.linspace(0, math.tau, 40_000)
    path = 120 * np.exp(1j * turn) + 5 * np.exp(15j * turn * (1 if profile == "epicycloid" else -1))
    centers = KDTree(np.column_stack([path.real, path.imag]))
    for suffix, promised in PROMISED.items():
        points = written_points(tmp_path, lobed["name"], suffix)[:, :2]
        points = points[abs(np.hypot(*points.T) - np.mean(radii)) < 5.5]
        reached = np.hypot(*points.T)
        assert (reached.min(), reached.max()) == pytest.approx(radii, abs=promised)
        assert abs(centers.query(points)[0] - 18 - clearance).max() <= promised, suffix


@pytest.mark.parametrize(
    ("eccentricity", "hypocycloid", "radius"),
    [(5, False, 28.457), (5, True, 37.168), (2, False, 120 * 1.25**2 / (1 + 15 * 0.25))],
)
def test_the_min_convex_radius_of_the_path(eccentricity, hypocycloid, radius):
    assert CycloidParameters(15, 120, 18, eccentricity, 0, hypocycloid).min_convex_radius == pytest.approx(
        radius, abs=5e-4
    )


def test_the_written_lobes_are_as_sharp_as_hsus(tmp_path):
    exported(tmp_path, ["dxf"], **hsu(tolerance=0.0002))
    corners, bulges = dxf_outline(tmp_path / "parts/disc.dxf")
    curvatures = 4 * bulges / (1 + bulges**2) / abs(np.roll(corners, -1) - corners)
    assert 1 / curvatures.max() == pytest.approx(10.457, rel=0.01)


@pytest.mark.parametrize(
    ("code", "others", "key", "limit"),
    [
        ("cycloid-cusp", {}, "eccentricity", 120 / 15),
        ("pin-overlap", {}, "pin_diameter", 240 * math.sin(math.pi / 15)),
        ("cycloid-undercut", {"eccentricity": 7.5}, "pin_diameter", 2 * math.sqrt(27 * 14 * 1743.75 / 16**3)),
    ],
)
def test_each_limit_is_where_the_closed_form_puts_it(code, others, key, limit):
    assert code not in error_codes(validated(**hsu(**others, **{key: limit * 0.9999})))
    assert code in error_codes(validated(**hsu(**others, **{key: limit * 1.0001})))
