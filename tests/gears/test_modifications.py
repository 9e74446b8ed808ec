"""The rules for modified teeth and lobes, and that modified gear sets run without interference."""

import math
import re

import numpy as np
import pytest
import trimesh

import gearcad
from gearcad.gears.cycloid import CycloidParameters, Lobes
from gearcad.kinematics.expansion import expand
from gearcad.kinematics.train_geometry import solve_geometry
from tests.solids.samples import distances, outline

GEAR = {"type": "gear", "module": 1, "teeth": 20, "backlash": 0}
PAIR = {"type": "pair", "module": 1, "teeth": {"pinion": 20, "wheel": 40}, "backlash": 0}
DRIVE = {"type": "cycloid", "pin_count": 15, "pin_circle_diameter": 240, "pin_diameter": 36, "eccentricity": 5}
MODIFICATIONS = {"tip_relief": 0.02, "tip_chamfer": 0.04, "crowning": 0.02, "end_chamfer": 0.15}


def findings(code, keys):
    return [finding for finding in gearcad.validate(gearcad.parse(keys)).findings if finding.code == code]


def pair_geometry(keys):
    (only,) = solve_geometry(expand(gearcad.parse(keys))).pair_geometries.values()
    return only


def test_a_tip_chamfer_shortens_the_contact_as_a_lower_tip_would():
    angle = math.radians(20)
    rolls = [math.sqrt((pitch + 1 - 0.2) ** 2 - (pitch * math.cos(angle)) ** 2) for pitch in (10, 20)]
    expected = (sum(rolls) - 30 * math.sin(angle)) / (math.pi * math.cos(angle))
    assert pair_geometry(PAIR | {"tip_chamfer": 0.2}).contact_ratio == pytest.approx(expected)


def test_a_rings_tip_chamfer_shortens_the_contact_too():
    keys = PAIR | {"teeth": {"pinion": 30, "ring": 80}}
    chamfered = pair_geometry(keys | {"addendum": {"ring": 0.8}, "tip_chamfer": {"ring": 0.2}})
    assert chamfered.contact_ratio == pytest.approx(pair_geometry(keys | {"addendum": {"ring": 0.6}}).contact_ratio)


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"addendum": {"pinion": 0.7, "wheel": 0.7}, "tip_chamfer": {"wheel": 0.4}}, "tip_chamfer.wheel"),
        (
            {"addendum": {"pinion": 0.5, "wheel": 0.5}, "helix_angle": 25, "face_width": 2, "end_chamfer": 0.45},
            "end_chamfer",
        ),
    ],
)
def test_a_chamfer_that_breaks_the_contact_is_named(keys, key):
    (finding,) = findings("contact-ratio", PAIR | keys)
    assert (finding.severity, finding.key) == ("error", key)
    assert set(finding.fix) == {key}


def test_a_pointed_tip_counts_the_relief_and_the_chamfer():
    # A standard gear of 20 teeth has tips of 0.6949 modules, and its base circle is 9.3969/11 of its tip circle.
    (finding,) = findings("pointed-tip", GEAR | {"tip_relief": 0.05, "tip_chamfer": 0.22})
    assert f"{0.6949 - 2 * 0.22 - 2 * 0.05 * 11 / 9.3969:.3f} mm thick" in finding.message
    assert (finding.severity, finding.key) == ("warning", "tip_chamfer")


def test_relief_clears_the_tips_of_an_internal_pair():
    keys = PAIR | {"teeth": {"pinion": 53, "ring": 60}, "shift": {"pinion": 0, "ring": 0}}
    keys |= {"addendum": {"pinion": 1, "ring": 1}}
    plain, relieved = pair_geometry(keys), pair_geometry(keys | {"tip_relief": {"ring": 0.1}})
    assert plain.tip_clearance < 0 < relieved.tip_clearance
    assert relieved.tip_clearance - plain.tip_clearance == pytest.approx(
        0.1 * plain.outer.tip_radius / (30 * math.cos(math.radians(20)))
    )


@pytest.mark.parametrize("gear", [GEAR, GEAR | {"teeth": 40, "internal": True}], ids=["external", "ring"])
@pytest.mark.parametrize("key", ["tip_relief", "tip_relief_length", "tip_chamfer", "crowning", "end_chamfer"])
def test_too_large_a_value_stops_a_forced_build_and_its_limit_builds(gear, key, tmp_path):
    keys = gear | {"tip_relief": 0.01, key: 5}
    (finding,) = findings("no-flank", keys)
    assert finding.key == key
    with pytest.raises(gearcad.DesignError, match="is 5 mm"):
        gearcad.build(gearcad.parse(keys), force=True)
    limit = float(re.search(r"at most (\S+) mm", finding.message)[1])
    assert findings("no-flank", keys | {key: limit + 0.002})
    gearcad.build(gearcad.parse(keys | {key: limit})).export(tmp_path, ["stl"])
    assert trimesh.load_mesh(tmp_path / "parts/gear.stl").is_volume


def test_limits_follow_from_the_tip_and_the_face():
    assert "at most 0.337 mm" in findings("no-flank", GEAR | {"tip_chamfer": 1})[0].message  # (0.6949 − 0.02)/2
    assert "at most 0.2 mm" in findings("no-flank", GEAR | {"end_chamfer": 0.3, "face_width": 0.8})[0].message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"crowning": {"whel": 0.01}}, "crowning.whel is not one of"),
        ({"crowning": -0.01}, "crowning must be"),
        ({"tip_chamfer": 1e-6}, "tip_chamfer must be 0, or at least 0.005"),
        ({"tip_relief_length": 1}, "needs a tip_relief"),
    ],
)
def test_bad_keys_are_refused(keys, words):
    with pytest.raises(gearcad.InputError, match=words):
        gearcad.validate(gearcad.parse(PAIR | keys))


def test_a_table_modifies_only_the_gears_that_it_names():
    both = pair_geometry(PAIR | {"tip_chamfer": {"wheel": 0.1}})
    plain = pair_geometry(PAIR)
    assert both.inner.tip_thickness == plain.inner.tip_thickness
    assert both.outer.tip_thickness == pytest.approx(plain.outer.tip_thickness - 0.2)


@pytest.mark.parametrize(
    "keys",
    [
        {
            "type": "planetary",
            "teeth": {"sun": 18, "planet": 18},
            "helix_angle": 20,
            "herringbone": True,
            **MODIFICATIONS,
        },
        {"type": "3k-2", "teeth": {"sun": 18, "planet": 18, "ring": 54, "ring2": 57}, **MODIFICATIONS},
        {"type": "k-h-v", "teeth": {"planet": 40, "ring": 46}, **MODIFICATIONS},
        DRIVE | {"clearance": 0.1, "pin_circle_relief": -0.1},
        DRIVE | {"clearance": 0, "pin_circle_relief": 0.3, "profile": "hypocycloid"},
    ],
    ids=lambda keys: keys["type"],
)
def test_modified_gear_sets_run_without_interference(keys):
    assert gearcad.build(gearcad.parse({"face_width": 5} | keys)).check().ok


@pytest.mark.parametrize("relief", [0.2, -0.05])
@pytest.mark.parametrize("hypocycloid", [False, True])
def test_the_gap_at_each_pin_is_its_distance_from_the_outline(hypocycloid, relief):
    cycloid = CycloidParameters(15, 120, 18, 5, 0.05, hypocycloid, relief)
    t = 0.1 + math.tau * np.arange(15) / 15
    pins = 120 * np.exp(1j * t) + 5 * np.exp((-15j if hypocycloid else 15j) * t)
    assert cycloid.gap(t) == pytest.approx(distances(pins, outline(Lobes(cycloid).outline(), 5000)) - 18, abs=1e-5)
    gaps = cycloid.gap(np.linspace(0, math.pi / cycloid.lobe_count, 400))
    assert gaps[[0, -1]] == pytest.approx(0.05 + relief)
    min_share = ((gaps - 0.05) / relief).min()
    assert min_share == pytest.approx(math.sqrt(1 - (5 * 15 / 120) ** 2), abs=1e-3)


@pytest.mark.parametrize(
    ("profile", "part", "radii"), [("epicycloid", "disc", (96.5, 106.5)), ("hypocycloid", "ring", (133.5, 143.5))]
)
def test_relief_and_clearance_add_up_at_tips_and_roots(profile, part, radii, tmp_path):
    keys = DRIVE | {"profile": profile, "clearance": 0.2, "pin_circle_relief": 0.3}
    gearcad.build(gearcad.parse(keys)).export(tmp_path, ["stl"])
    radius = np.hypot(*trimesh.load_mesh(tmp_path / f"parts/{part}.stl").vertices[:, :2].T)
    lobes = radius[(radius > radii[0] - 0.9) & (radius < radii[1] + 0.9)]
    assert (lobes.min(), lobes.max()) == pytest.approx(radii, abs=1e-4)


def test_lobes_that_would_cut_into_the_pins_are_refused_with_the_limit():
    (finding,) = findings("cycloid-relief", DRIVE | {"clearance": 0.1, "pin_circle_relief": -0.11})
    assert (finding.severity, finding.key) == ("error", "pin_circle_relief")
    assert "at least -0.1 mm" in finding.message


def test_cusps_and_undercut_are_checked_on_the_relieved_curve():
    thin = DRIVE | {"eccentricity": 7.9, "pin_diameter": 4}
    assert not findings("cycloid-cusp", thin)
    assert "below 1.500 mm" in findings("cycloid-cusp", thin | {"pin_circle_relief": 1.6})[0].message
    min_radius = math.sqrt(27 * 14 * (118.52**2 - (7.9 * 15) ** 2) / 16**3)
    assert not findings("cycloid-undercut", thin)
    assert f"{min_radius:.3f} mm" in findings("cycloid-undercut", thin | {"pin_circle_relief": 1.48})[0].message
