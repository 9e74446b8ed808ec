"""Written STEP files in strict readers: OpenCASCADE without its shape healing, and arris, an independent kernel."""

import math
import re

import arris
import numpy as np
import pytest
import trimesh

from gearcad.solids.mesh import mesh_part
from tests.exporters.step_readers import mechanism_of, part_step, read_shape
from tests.solids import samples
from tests.solids.test_drilling import DRILLED_PARTS, drilled_volume, hub

GEAR = {"type": "gear", "module": 1, "teeth": 14, "face_width": 5}
SET = {"module": 1.5, "teeth": {"sun": 12, "planet": 12, "ring": 36}, "planet_count": 3, "face_width": 5}
PINS = {"pin_count": 12, "pin_circle_diameter": 60, "pin_diameter": 5, "eccentricity": 1.2, "face_width": 4}
D_BORE = {"shape": "d", "diameter": 5, "flat": 0.5, "set_screw": True}
DESIGNS = {
    "herringbone": {"type": "planetary", **SET, "helix_angle": 25, "herringbone": True},
    "wolfrom": {"type": "wolfrom", **SET, "teeth": {"sun": 12, "planet": 18, "ring": 48, "planet2": 15, "ring2": 45}},
    "k-h-v": {"type": "k-h-v", "module": 1.5, "teeth": {"planet": 30, "ring": 34}, "face_width": 5},
    "rv": {"type": "rv", **PINS, "pin_circle_diameter": 80, "module": 1, "teeth": {"sun": 15, "planet": 21}},
    "housed cycloid": {
        "type": "cycloid",
        **PINS,
        "process": "fdm",
        "housing": True,
        "motor": {"frame": "nema17", "shaft": D_BORE},
    },
    "modified": GEAR
    | {"helix_angle": 15, "tip_relief": 0.02, "tip_chamfer": 0.05, "crowning": 0.02, "end_chamfer": 0.2},
    "d bore": GEAR | {"bore": D_BORE},
    "keyed bore": GEAR | {"helix_angle": 20, "teeth": 18, "bore": {"shape": "key", "diameter": 6, "set_screw": True}},
    "hex bore": GEAR | {"bore": {"shape": "hex", "diameter": 5, "set_screw": True}},
    "coupon": {"type": "coupon"},
}


def assert_valid_without_healing(part, tolerance):
    solid, mesh = read_shape(part_step(part, tolerance)), mesh_part(part, tolerance)
    assert (solid.ShapeType(), solid.isValid()) == ("Solid", True), part.name
    # The kernel's own integration is only this good on faces that are bounded by long splines.
    assert solid.Volume() == pytest.approx(trimesh.Trimesh(mesh.vertices, mesh.faces).volume, rel=0.03), part.name


def with_a_reversed_loop(content, sense):
    planted, count = re.subn(rb"(FACE_BOUND\('',#\d+,)\.%b\." % sense[:1], rb"\1.%b." % sense[1:], content, count=1)
    assert count == 1
    return planted


@pytest.mark.parametrize("name", DESIGNS)
def test_every_part_of_every_family_is_valid_without_healing(name):
    mechanism = mechanism_of(DESIGNS[name])
    for part in mechanism.parts:
        assert_valid_without_healing(part, mechanism.tolerance)


@pytest.mark.parametrize("part", [*DRILLED_PARTS, samples.filleted(), samples.cup()], ids=lambda part: part.name)
def test_unusual_parts_are_valid_without_healing(part):
    assert_valid_without_healing(part, 0.005)


def test_a_drilled_part_has_its_exact_volume():
    assert read_shape(part_step(hub(2.2))).Volume() == pytest.approx(drilled_volume(), rel=1e-4)


@pytest.mark.parametrize("sense", [b"TF", b"FT"])
@pytest.mark.parametrize("part", [samples.gear("spur", 12), hub(2.2)], ids=lambda part: part.name)
def test_a_reversed_loop_passes_only_with_healing(part, sense):
    planted = with_a_reversed_loop(part_step(part), sense)
    assert read_shape(planted, healing=True).isValid()
    assert not read_shape(planted).isValid()


def read_with_arris(content):
    model = arris.Model()
    (solid,) = model.read_step(content.decode(), heal=False).solids
    return model, solid


def test_arris_finds_a_small_gear_valid_and_measures_its_volume():
    """The volume is that of arris's own fine mesh, because its exact integration takes many seconds."""
    (gear,) = mechanism_of(GEAR | {"teeth": 8, "bore": 2}).parts
    model, solid = read_with_arris(part_step(gear))
    assert solid.ok, solid.refusal
    assert model.check(solid.body, "full").violations == []
    corners = samples.outline(max((wall.loop for wall in gear.slabs[0].walls), key=lambda loop: loop.repeat))
    area = (corners.conj() * np.roll(corners, -1)).imag.sum() / 2 - math.pi
    assert model.tessellate(solid.body, 0.001).signed_volume() == pytest.approx(5 * area, rel=5e-4)


def test_arris_finds_a_drilled_part_valid_and_measures_its_exact_volume():
    model, solid = read_with_arris(part_step(hub(2.2)))
    assert solid.ok, solid.refusal
    assert model.check(solid.body, "full").violations == []
    assert model.mass_properties(solid.body).volume == pytest.approx(drilled_volume(), rel=1e-6)


def test_arris_refuses_a_reversed_loop():
    _, solid = read_with_arris(with_a_reversed_loop(part_step(samples.carrier()), b"TF"))
    assert not solid.ok
