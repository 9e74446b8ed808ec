import math
from collections import Counter

import cadquery as cq
import numpy as np
import pytest
from OCP.BOPAlgo import BOPAlgo_ArgumentAnalyzer

from gearcad.exporters.step import step_files
from gearcad.geometry.curves import Curve, Loop, circle, polygon
from gearcad.geometry.mechanism import Instance, Mechanism
from gearcad.geometry.parts import Part, Wall
from gearcad.solids.cadquery_shapes import to_assembly, to_solid
from tests.solids import samples
from tests.solids.samples import distances, face_points, gear, outline, slab
from tests.solids.test_drilling import hub

ELLIPSE = Loop((Curve(lambda t: 9 * np.cos(math.tau * t) + 4j * np.sin(math.tau * t)),))
PARTS = [
    gear("spur", 12),
    gear("tiny", 12, 0.1, 30),
    gear("huge", 12, 50, -30, True),
    gear("herringbone_ring", 40, 1, -20, True, "ring"),
    samples.carrier(),
    samples.stepped(),
    samples.disc(),
    samples.cup(),
    samples.filleted(),
    hub(2.2),
    Part("screw", "frame", (slab(0, 20, Wall(ELLIPSE, 0, 4), Wall(circle(1, 5), 0, 4)),)),
    Part("speck", "frame", (slab(0, 1, polygon([100, 100 + 1e-8j, 100j, -100 - 100j])),)),
]


def through_step(part, tolerance, folder):
    files = step_files(Mechanism("one", tolerance, (part,), (Instance("it", part.name, "input"),)))
    (folder / "part.step").write_bytes(files[1].content)
    (solid,) = cq.importers.importStep(str(folder / "part.step")).solids().vals()
    return solid


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.name)
def test_a_part_is_a_valid_solid_before_and_after_step(part, tmp_path):
    made, read = to_solid(part, 0.005), through_step(part, 0.005, tmp_path)
    assert made.isValid()
    assert read.isValid()
    assert len(read.Faces()) == len(made.Faces())
    assert made.Volume() > 0
    assert read.Volume() == pytest.approx(made.Volume(), rel=1e-3)


@pytest.mark.parametrize(
    ("part", "volume", "faces"),
    [
        (samples.carrier(), samples.CARRIER_VOLUME, {"CYLINDER": 5, "PLANE": 11}),
        (samples.cup(), samples.CUP_VOLUME, {"CYLINDER": 4, "PLANE": 4}),
    ],
)
def test_lines_and_arcs_give_exact_faces(part, volume, faces):
    solid = to_solid(part, 0.005)
    assert solid.Volume() == pytest.approx(volume, rel=1e-9)
    assert Counter(face.geomType() for face in solid.Faces()) == faces


def test_helical_edges_lie_on_their_faces_by_the_strictest_check(tmp_path):
    analyzer = BOPAlgo_ArgumentAnalyzer()
    analyzer.SetShape1(through_step(gear("helical", 12, 1, 20), 0.005, tmp_path).wrapped)
    analyzer.CurveOnSurfaceMode = True
    analyzer.Perform()
    assert not analyzer.HasFaulty()


def test_twisting_keeps_the_volume():
    area = 400 - (4 - math.pi) * 9 - 2 * math.pi * 4
    assert to_solid(samples.filleted(), 0.005).Volume() == pytest.approx(12 * area, rel=1e-4)


@pytest.mark.parametrize("tolerance", [0.005, 0.0001])
@pytest.mark.parametrize(
    ("loop", "height", "twist"),
    [
        (samples.teeth(12), 10, 0),
        (samples.teeth(12), 10, 1.2),
        (samples.teeth(12, 50), 500, -0.6),
        (samples.lobes(), 8, 0),
    ],
)
def test_flanks_in_the_step_file_lie_on_the_true_surface(loop, height, twist, tolerance, tmp_path):
    solid = through_step(Part("gear", "gear", (slab(0, height, Wall(loop, 0, twist)),)), tolerance, tmp_path)
    x, y, z = np.concatenate(list(face_points(solid))).T
    worst = distances((x + 1j * y) * np.exp(-1j * twist * z / height), outline(loop, 4000)).max()
    assert worst < min(0.001, tolerance) / 2


@pytest.mark.parametrize("name", ["Test set", "sun", "1/2 scale"])
def test_an_assembly_is_named_coloured_and_posed(name):
    assembly = to_assembly(samples.planetary(name=name), 102 / 29 * 90)
    children = {child.name: child for child in assembly.children}
    assert list(children) == ["sun", "planet_1", "planet_2", "planet_3", "ring", "carrier"]
    assert children["planet_1"].loc.toTuple()[0] == pytest.approx((0, 25.5, 9))
    assert children["planet_1"].obj is children["planet_2"].obj
    assert children["sun"].color.toTuple()[:3] == pytest.approx((0xF2 / 255, 0xB1 / 255, 0x34 / 255), abs=1e-4)
