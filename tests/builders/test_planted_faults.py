"""Real drives with faults planted in their written files. The sweep must find each fault, and none before."""

import json
import math
import shutil

import numpy as np
import pytest
import trimesh

import gearcad
from tests.measuring import error_codes, exported, hsu, planetary

GAP = 0.05 * math.cos(math.radians(20))
"""The gap on each flank, in mm, with 0.1 mm of backlash."""


@pytest.fixture(scope="module")
def valid_set(tmp_path_factory):
    folder = tmp_path_factory.mktemp("valid") / "set"
    exported(folder, **planetary(29, 22, 73, backlash=0.1))
    assert gearcad.check(folder).ok
    return folder


@pytest.fixture
def folder(valid_set, tmp_path):
    return shutil.copytree(valid_set, tmp_path / "set")


def overlaps(folder):
    check = gearcad.check(folder)
    assert "interference" in error_codes(check)
    return {frozenset((contact.a, contact.b)): -contact.gap for contact in check.contacts if contact.gap < -0.01}


def pairs(part, *others):
    return {frozenset((part, other)) for other in others}


def test_a_planet_out_of_phase(folder):
    report = json.loads((folder / "report.json").read_text())
    planet = next(instance for instance in report["instances"] if instance["name"] == "planet_2")
    turn = trimesh.transformations.rotation_matrix((GAP + 0.02) / (11 * math.cos(math.radians(20))), [0, 0, 1])
    planet["transform"] = (planet["transform"] @ turn).tolist()
    (folder / "report.json").write_text(json.dumps(report))
    assert overlaps(folder) == pytest.approx(dict.fromkeys(pairs("planet_2", "sun", "ring"), 0.02), abs=0.005)


def test_one_thick_tooth_that_is_out_of_mesh_at_rest(folder):
    sun = trimesh.load_mesh(folder / "parts/sun.stl")
    turn = np.exp(1j * math.tau * 5 / 29)
    points = (sun.vertices[:, 0] + 1j * sun.vertices[:, 1]) / turn
    flank = (abs(points) > 13.9) & (np.angle(points) > 0.015) & (np.angle(points) < math.pi / 29)
    points = turn * points * np.exp(1j * flank * (GAP + 0.02) / (14.5 * math.cos(math.radians(20))))
    sun.vertices = np.column_stack([points.real, points.imag, sun.vertices[:, 2]])
    sun.export(folder / "parts/sun.stl")
    expected = dict.fromkeys(pairs("sun", "planet_1", "planet_2", "planet_3"), 0.02)
    assert overlaps(folder) == pytest.approx(expected, abs=0.005)


def test_a_carrier_that_grazes_the_rings_tips(folder):
    report = json.loads((folder / "report.json").read_text())
    carrier, tips = trimesh.load_mesh(folder / "parts/carrier.stl"), report["gears"]["ring"]["tip_diameter"] / 2
    post = trimesh.creation.cylinder(
        radius=4, segment=[[4 - tips - 0.02, 0, 2], [4 - tips - 0.02, 0, 13]], sections=256
    )
    carrier.union(post, engine="manifold").export(folder / "parts/carrier.stl")
    assert overlaps(folder) == pytest.approx({frozenset(("carrier", "ring")): 0.02}, abs=0.005)


def test_a_planet_too_small_to_mesh(folder):
    trimesh.load_mesh(folder / "parts/planet.stl").apply_scale([0.8, 0.8, 1]).export(folder / "parts/planet.stl")
    assert "engagement" in error_codes(gearcad.check(folder))


def test_a_second_disc_whose_holes_are_not_turned_back(tmp_path):
    exported(tmp_path, **hsu(pin_diameter=18, clearance=0.05, disc_count=2, output_pin_count=6))
    assert gearcad.check(tmp_path).ok
    shutil.copy(tmp_path / "parts/disc_a.stl", tmp_path / "parts/disc_b.stl")
    assert overlaps(tmp_path).keys() == pairs("disc_2", "flange")


def test_stepped_planets_that_are_not_clocked(tmp_path):
    teeth = {"sun": 20, "planet": 30, "planet2": 20, "ring": 70}
    exported(tmp_path, type="stepped", teeth=teeth, planet_count=3)
    assert gearcad.check(tmp_path).ok
    shutil.copy(tmp_path / "parts/planet_a.stl", tmp_path / "parts/planet_b.stl")
    assert overlaps(tmp_path).keys() == pairs("planet_2", "ring")
