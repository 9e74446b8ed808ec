"""The angles between the faces of a written STEP file: smooth joins are tangent, and corners stay corners."""

import math

import numpy as np
import pytest

from gearcad.geometry.curves import Arc, Curve, Line, Loop
from gearcad.geometry.parts import Part
from tests.exporters.step_readers import edge_angles, mechanism_of, part_step, read_shape
from tests.solids import samples

MAX_KINK = 0.05
"""The greatest angle across a smooth join, in degrees."""
MIN_CORNER = 10
"""All the true corners of these parts are sharper than this many degrees."""

GEAR = {"type": "gear", "module": 1, "teeth": 18, "face_width": 6}
RING = {"internal": True, "teeth": 36}
SMALL = {"module": 0.1, "face_width": 1, "backlash": 0.005, "tolerance": 0.001}
# A tooth has four smooth joins in each layer of faces: on each side from flank to fillet, and from fillet to root.
# Where two layers meet, the root's land is smooth too, and so is the tip's land at a herringbone's apex.
GEARS = {
    "spur": ({}, 4),
    "undercut, with a corner below each flank": ({"teeth": 9}, 2),
    "almost undercut, with the flank on the base circle": ({"teeth": 17, "shift": 0.0057}, 4),
    "fully rounded root, where two fillets meet": ({"pressure_angle": 25}, 3),
    "small": (SMALL, 4),
    "large": ({"module": 50, "face_width": 300}, 4),
    "helical": ({"helix_angle": 30}, 4),
    "herringbone": ({"helix_angle": 25, "herringbone": True}, 2 * 4 + 2),
    "ring": (RING, 4),
    "helical ring": (RING | {"helix_angle": 20}, 4),
    "relief and tip chamfer": ({"tip_relief": 0.03, "tip_chamfer": 0.07}, 4),
    "crowned, almost undercut": ({"crowning": 0.08, "teeth": 17, "shift": 0.0057}, 4),
    "crowned ring": (RING | {"crowning": 0.03}, 4),
    "small, helical, with end chamfers": (SMALL | {"end_chamfer": 0.02, "helix_angle": 20}, 3 * 4 + 2),
    "set screw": ({"bore": {"shape": "round", "diameter": 4, "set_screw": True}}, 4),
}


def assert_smooth_joins(part, tolerance, count):
    angles = np.array([*edge_angles(read_shape(part_step(part, tolerance))).values()])
    assert (angles < MIN_CORNER).sum() == count
    assert angles[angles < MIN_CORNER].max() < MAX_KINK


@pytest.mark.parametrize("name", GEARS)
def test_flank_fillet_and_root_are_tangent(name):
    keys, joins = GEARS[name]
    mechanism = mechanism_of(GEAR | keys)
    assert_smooth_joins(mechanism.parts[0], mechanism.tolerance, joins * (GEAR | keys)["teeth"])


def test_a_cycloid_disc_is_smooth_at_every_crest_and_trough():
    keys = {"type": "cycloid", "pin_count": 12, "pin_circle_diameter": 60, "pin_diameter": 5, "eccentricity": 1.8}
    disc = next(part for part in mechanism_of(keys).parts if part.kind == "disc")
    assert_smooth_joins(disc, 0.005, 2 * 11)


@pytest.mark.parametrize(("module", "helix"), [(1, 0), (0.1, 30), (50, -30)])
def test_an_involute_that_starts_at_zero_speed_is_tangent_to_the_radial_line_below_it(module, helix):
    assert_smooth_joins(samples.gear("gear", 12, module, helix), 0.005, 2 * 12)


def test_a_curve_that_stops_at_both_ends_keeps_its_tangents():
    half_circle = Curve(lambda t: 40 + 5 * np.exp(1j * math.pi * (t**3 * (10 - 15 * t + 6 * t**2) - 0.5)))
    slot = Loop((half_circle, Line(40 + 5j, 5j), Arc(0j, 5, math.pi / 2, math.pi), Line(-5j, 40 - 5j)))
    assert_smooth_joins(Part("slot", "frame", (samples.slab(0, 3, slot),)), 0.005, 4)
