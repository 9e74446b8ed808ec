"""The names and poses of an assembly, as CadQuery reads them."""

import math
import re
from fractions import Fraction

import cadquery as cq
import numpy as np
import pytest

from gearcad.exporters.step import step_files
from gearcad.exporters.step.digest import digest_of
from gearcad.geometry.curves import circle, polygon
from gearcad.geometry.frames import Frame
from gearcad.geometry.mechanism import Instance, Mechanism, Turn
from gearcad.geometry.parts import Part
from gearcad.solids.cadquery_shapes import to_assembly
from tests.exporters.step_readers import mechanism_of
from tests.solids.samples import slab

GEAR = {"type": "gear", "module": 1, "teeth": 12, "face_width": 6, "bore": 3}
BLOCK = Part("block", "frame", (slab(0, 6, polygon([0, 2, 2 + 4j, 4j])),))


def pins(name, radius=2.0, distance=5.0):
    parts = tuple(Part(kind, kind, (slab(0, 3, circle(radius)),)) for kind in ("sun", "planet"))
    planets = (Instance(f"planet_{k}", "planet", "moving", Frame(distance * k)) for k in (1, 2))
    return Mechanism(name, 0.005, parts, (Instance("sun", "sun", "input"), *planets))


def loaded(mechanism, folder):
    (folder / "assembly.step").write_bytes(step_files(mechanism)[0].content)
    return cq.Assembly.load(str(folder / "assembly.step"))


def products(file):
    """Return the id, the name and the description of each product."""
    return re.findall(r"=PRODUCT\('([^']*)',\s*'([^']*)',\s*'([^']*)'", file.content.decode())


def product_names(mechanism):
    return {name for product in products(step_files(mechanism)[0]) for name in product[:2]}


def test_a_single_gear_loads_as_an_assembly_of_one_solid(tmp_path):
    mechanism = mechanism_of(GEAR | {"name": "gear"})
    assembly = loaded(mechanism, tmp_path)
    assert [child.name for child in assembly.children] == ["gear"]
    assert len(assembly.toCompound().Solids()) == 1


@pytest.mark.parametrize("name", ["sun", "planet", "planet_1", "1/2 scale", "spare_part"])
def test_a_drive_may_have_the_name_of_a_part_or_an_instance(name, tmp_path):
    assembly = loaded(pins(name), tmp_path)
    assert re.fullmatch(rf"{name} [0-9a-f]{{8}} assembly", assembly.name)
    assert [child.name for child in assembly.children] == ["sun", "planet_1", "planet_2"]
    assert len(assembly.toCompound().Solids()) == 3
    assert len(product_names(pins(name))) == 3


def test_a_product_starts_with_its_name_holds_it_exactly_and_is_the_same_in_its_own_file():
    assembly, sun, planet = map(products, step_files(pins("wrist")))
    assert [description for _, _, description in assembly] == ["sun", "planet", "wrist"]
    assert all(key == name and name.startswith(f"{description} ") for key, name, description in assembly)
    assert sun + planet == assembly[:2]


def test_different_drives_share_no_product_name():
    screw = {"shape": "round", "diameter": 3, "set_screw": True}
    changes = [{}, {"teeth": 13}, {"backlash": 0.051}, {"helix_angle": 10}, {"helix_angle": -10}, {"bore": screw}]
    changes += [{"crowning": 0.01}, {"crowning": 0.02}, {"end_chamfer": 0.1}, {"face_width": 6.001}]
    changes += [{"tip_relief": 0.02, "tip_relief_length": length} for length in (0.2, 0.21)]
    drives = [mechanism_of(GEAR | {"name": "drive"} | change) for change in changes]
    assert len({digest_of(drive) for drive in drives}) == len(drives)
    for other in (pins("other"), pins("drive", radius=2.001), pins("drive", distance=6)):
        assert product_names(pins("drive")).isdisjoint(product_names(other))


@pytest.mark.parametrize("radius", [2, 1.000005, 2.015625])
def test_the_last_digits_of_a_dimension_do_not_change_the_names(radius):
    assert len({digest_of(pins("drive", radius + noise, 5 + noise)) for noise in (-1e-13, 0, 1e-13)}) == 1


def test_the_names_are_the_same_on_every_machine():
    assert digest_of(pins("drive")) == "dd4cf6a6"
    assert digest_of(mechanism_of(GEAR)) == "78e61d28"


def tilted():
    """Return a 2 × 4 × 6 block in three poses. The one along X also spins about that axis."""
    instances = (
        Instance("along_x", "block", "input", Frame(10, 5, axis=(1, 0, 0)), (Turn(0j, Fraction(1), (1, 0, 0), 5),)),
        Instance("turned", "block", "fixed", Frame(20j, 0, math.pi / 2, (0, 0.6, 0.8))),
        Instance("inverted", "block", "fixed", Frame(0j, -1, axis=(0, 0, -1))),
    )
    return Mechanism("tilted", 0.005, (BLOCK,), instances)


def centres(assembly):
    return np.array([child.obj.moved(child.loc).Center().toTuple() for child in assembly.children])


def test_a_tilted_instance_is_placed_by_its_whole_pose(tmp_path):
    """The block's own centre is at (1, 2, 3)."""
    expected = np.array([(13, 2, 4), (-2, 20 + 0.8 + 1.8, 2.4 - 0.6), (1, -2, -4)])
    assert centres(loaded(tilted(), tmp_path)) == pytest.approx(expected)
    assert centres(to_assembly(tilted())) == pytest.approx(expected)
    assert centres(to_assembly(tilted(), 90))[0] == pytest.approx((13, 1, 7))
