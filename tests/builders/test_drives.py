"""Tests built drives: their gaps, their motion, and which of their parts are identical."""

import math
import re

import numpy as np
import pytest

from tests.kinematics.test_ratios import OTHERS
from tests.measuring import exported, hsu, planetary


def gaps(report, first, second):
    def named(contact):
        return {re.sub(r"_\d+$", "", contact[side]) for side in "ab"}

    return [contact["gap"] for contact in report["contacts"] if named(contact) == {first, second}]


def half_backlash(backlash, helix=0):
    return backlash / 2 * math.cos(math.radians(20)) * math.cos(math.radians(helix))


@pytest.mark.parametrize(
    "design",
    [
        planetary(29, 22, 73, backlash=0.1),
        planetary(29, 22, 73, backlash=0),
        planetary(29, 22, 73, backlash=0.1, helix_angle=20),
        planetary(29, 22, 73, backlash=0.1, helix_angle=-20, herringbone=True),
        planetary(24, 21, 66, backlash=0.5, module=2),
        planetary(20, 18, 56, backlash=0.1, planet_count=4),
        planetary(20, 21, 62, backlash=0.1, spacing="nearest"),
        planetary(17, 76, 169, backlash=0.1),
    ],
)
def test_every_tooth_is_centred_in_its_gap(design, tmp_path):
    report = exported(tmp_path, **design)
    expected = [half_backlash(design["backlash"], design.get("helix_angle", 0))] * design["planet_count"]
    assert gaps(report, "sun", "planet") == pytest.approx(expected, abs=0.01)
    assert gaps(report, "planet", "ring") == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("profile", "lobed"), [("epicycloid", "disc"), ("hypocycloid", "ring")])
def test_every_roller_has_the_clearance(profile, lobed, tmp_path):
    report = exported(tmp_path, **hsu(profile=profile, clearance=0.1))
    assert gaps(report, lobed, "roller") == pytest.approx([0.1] * 15, abs=0.01)


@pytest.mark.parametrize("name", OTHERS)
def test_the_parts_move_at_the_ratio(name, tmp_path):
    report = exported(tmp_path, **OTHERS[name][0])
    speeds = {"input": 1, "output": 1 / report["ratio"], "fixed": 0}
    for role, speed in speeds.items():
        rates = [sum(turn["rate"] for turn in each["motion"]) for each in report["instances"] if each["role"] == role]
        assert rates
        assert rates == pytest.approx([speed] * len(rates))


def test_unequally_spaced_planets_stand_at_whole_steps(tmp_path):
    report = exported(tmp_path, **planetary(20, 21, 62, spacing="nearest"))
    places = [np.array(each["transform"])[:2, 3] for each in report["instances"] if each["part"] == "planet"]
    assert [math.atan2(y, x) / math.tau % 1 * 82 for x, y in places] == pytest.approx([0, 27, 55])


@pytest.mark.parametrize(
    ("sun", "first", "second"), [(18, 36, 18), (20, 30, 20), (19, 25, 18), (21, 30, 20), (20, 28, 18)]
)
def test_stepped_planets_are_one_part_where_the_counts_allow(sun, first, second, tmp_path):
    ring = sun + first + second
    teeth = {"sun": sun, "planet": first, "planet2": second, "ring": ring}
    report = exported(tmp_path, type="stepped", teeth=teeth, planet_count=3, backlash=0.1)
    alike = (sun * second + ring * first) // math.gcd(first, second) % 3 == 0
    assert [part["quantity"] for part in report["parts"] if part["kind"] == "planet"] == ([3] if alike else [1, 1, 1])
    assert ("clocked-parts" in {finding["code"] for finding in report["findings"]}) != alike
    assert gaps(report, "planet", "ring") == pytest.approx([half_backlash(0.1)] * 3, abs=0.005)


@pytest.mark.parametrize(("pins", "holes", "discs"), [(16, 6, 2), (15, 6, 2), (15, 6, 3), (16, 5, 3), (15, 8, 2)])
def test_discs_are_one_part_where_the_counts_allow(pins, holes, discs, tmp_path):
    keys = {"pin_count": pins, "output_pin_count": holes, "disc_count": discs}
    report = exported(tmp_path, type="cycloid", pin_circle_diameter=100, **keys)
    alike = holes // math.gcd(holes, pins - 1) % discs == 0
    assert (sum(part["kind"] == "disc" for part in report["parts"]) == 1) == alike
