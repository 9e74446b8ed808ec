import csv
import itertools
import math
from dataclasses import replace

import ezdxf
import ezdxf.bbox
import numpy as np
import pytest
import shapely

import gearcad
from gearcad.geometry.curves import circle, polygon
from gearcad.geometry.mechanism import Instance, Mechanism
from gearcad.geometry.parts import Part
from tests.exporters.written import EXAMPLES, write
from tests.solids import samples


def ring_of(entity):
    if entity.dxftype() == "CIRCLE":
        return shapely.Point(entity.dxf.center.vec2).buffer(entity.dxf.radius, quad_segs=256).exterior
    assert entity.closed
    x, y, bulges = np.array(entity.get_points("xyb")).T
    points = samples.along_arcs(x + 1j * y, bulges, 32)
    return shapely.LinearRing(np.column_stack([points.real, points.imag]))


def rings(path):
    document = ezdxf.readfile(path)
    assert document.units == ezdxf.units.MM
    assert not document.audit().has_errors
    return [ring_of(entity) for entity in document.modelspace()]


def area_within(outlines):
    region = shapely.Polygon()
    for ring in outlines:
        assert ring.is_simple
        region ^= shapely.Polygon(ring)
    return region


def true_region(slab):
    curves = (samples.outline(wall.loop, max(120, 1500 // len(wall.loop.segments) ** 2)) for wall in slab.walls)
    return area_within(shapely.LinearRing(np.column_stack([curve.real, curve.imag])) for curve in curves)


def distances(outlines, others):
    """Return the distances from the points of some outlines to the nearest of the other outlines."""
    corners = [shapely.get_coordinates(ring) for ring in others]
    edges = shapely.linestrings(np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in corners]))
    points = shapely.points(shapely.get_coordinates(outlines)[::5])
    return shapely.STRtree(edges).query_nearest(points, return_distance=True, all_matches=False)[1]


def cut(folder, part, **design):
    mechanism = Mechanism("one", 0.005, (part,), (Instance(part.name, part.name, "fixed"),))
    return write(folder, mechanism, ["dxf"], design=design)


@pytest.mark.parametrize(
    ("part", "kerf"),
    [
        (samples.gear("gear", 17), 0.2),
        (samples.gear("gear", 17), 1.5),  # Its roots are 0.9 mm wide.
        (samples.gear("ring", 40, kind="ring"), 0.3),
        (samples.disc(), 0.15),
        (samples.disc(), 9),  # The hollows between its lobes have a radius of 4.4 mm.
    ],
)
def test_a_cut_path_is_the_true_outline_offset_by_half_the_kerf(tmp_path, part, kerf):
    cut(tmp_path, part, kerf=kerf)
    paths, region = rings(tmp_path / f"cut/{part.name}.dxf"), true_region(part.slabs[0])
    assert np.abs(distances(paths, shapely.get_rings(region)) - kerf / 2).max() <= 0.005
    assert area_within(paths).contains(region)
    assert distances(shapely.get_rings(region.buffer(kerf / 2, quad_segs=64)), paths).max() <= 0.0075
    assert distances(rings(tmp_path / f"parts/{part.name}.dxf"), shapely.get_rings(region)).max() <= 0.005


def test_a_path_is_a_few_arcs_a_tooth_and_holes_are_circles_cut_first(tmp_path):
    report = cut(tmp_path, samples.gear("gear", 30), kerf=0.2)
    bore, teeth = ezdxf.readfile(tmp_path / "cut/gear.dxf").modelspace()
    assert bore.dxf.radius == pytest.approx(4.9)
    assert len(teeth) <= 16 * 30
    assert report["parts"][0]["files"] == {"dxf": ["parts/gear.dxf"], "cut": ["cut/gear.dxf"]}
    assert report["findings"] == []


@pytest.mark.parametrize("hole", [circle(0.2), polygon([3 + 0.2j, -3 + 0.2j, -3 - 0.2j, 3 - 0.2j])])
def test_a_hole_narrower_than_the_kerf_is_left_out_with_a_warning(tmp_path, hole):
    report = cut(tmp_path, Part("plate", "plate", (samples.slab(0, 3, circle(10), hole),)), kerf=0.5)
    assert len(rings(tmp_path / "cut/plate.dxf")) == 1
    assert [(finding["code"], finding["severity"]) for finding in report["findings"]] == [("kerf", "warning")]


def test_islands_closer_than_the_kerf_do_not_cut_into_each_other(tmp_path):
    slabs = samples.slab(0, 3, circle(10)), samples.slab(3, 5, circle(2, -2.1), circle(2, 2.1))
    cut(tmp_path, Part("plate", "plate", slabs), kerf=0.5)
    paths = rings(tmp_path / "cut/plate.section2.dxf")
    assert np.abs(distances(paths, shapely.get_rings(shapely.get_parts(true_region(slabs[1])))) - 0.25).max() <= 0.005


def test_only_made_parts_are_cut_and_only_with_a_kerf(tmp_path):
    gear = samples.gear("sheet", 12)
    assert not any(name.startswith("cut/") for name in cut(tmp_path, gear)["files"])
    assert not any(name.startswith("cut/") for name in cut(tmp_path, replace(gear, designation="X"), kerf=0.1)["files"])
    assert cut(tmp_path, gear, kerf=0, process="laser")["parts"][0]["files"]["cut"] == ["cut/sheet.section1.dxf"]


def test_a_carriers_pins_are_rods_that_go_through_its_plate(tmp_path):
    cut(tmp_path, samples.carrier(), process="laser")
    rows = list(csv.DictReader((tmp_path / "cut/layers.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["diameter_mm"], row["height_mm"]) for row in rows if row["piece"] == "pin"] == [("6", "14")] * 3
    plate = ezdxf.readfile(tmp_path / "cut/sheet.dxf").modelspace().query('CIRCLE[layer=="CUT_3mm"]')
    (rim,) = (each for each in plate if each.dxf.radius == 32)
    holes = [each for each in plate if each.dxf.radius == 3]
    assert [each.dxf.center.distance(rim.dxf.center) for each in holes] == pytest.approx([25.5] * 3)


def test_a_pin_with_a_screw_hole_is_one_rod_with_a_note(tmp_path):
    pins = samples.around(2, 12, 4)
    slabs = (
        samples.slab(0, 3, circle(20)),
        samples.slab(3, 7, *pins),
        samples.slab(7, 12, *pins, *samples.around(2, 12, 1)),
    )
    report = cut(tmp_path, Part("carrier", "carrier", slabs), process="laser")
    rows = list(csv.DictReader((tmp_path / "cut/layers.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["stock"], row["height_mm"]) for row in rows] == [("sheet", "3"), ("rod", "12"), ("rod", "12")]
    assert ["a hole" in finding["message"] for finding in report["findings"]] == [True]


def test_dowels_align_the_gears_of_a_stepped_planet_through_its_neck(tmp_path):
    gears = (samples.teeth(24), circle(8), samples.teeth(21))
    slabs = tuple(samples.slab(3 * n, 3 * n + 3, loop, circle(2)) for n, loop in enumerate(gears))
    cut(tmp_path, Part("planet", "planet", slabs, (24, 21)), process="laser")
    circles = ezdxf.readfile(tmp_path / "cut/sheet.dxf").modelspace().query("CIRCLE")
    bores, dowels = ([complex(*each.dxf.center.vec2) for each in circles if each.dxf.radius == r] for r in (2, 1))
    arms = np.array([[dowel - bore for dowel in dowels if abs(dowel - bore) < 8] for bore in bores])
    assert arms.shape == (3, 2)
    assert np.abs(arms - arms[0]).max() < 1e-6
    assert 2 + 1 + 0.9 <= np.abs(arms).min() <= np.abs(arms).max() <= 8 - 1 - 0.9


@pytest.mark.parametrize("kind", ["planetary", "cycloid", "wolfrom", "rv"])
def test_the_sheet_and_its_rods_make_up_every_part_and_nothing_overlaps(tmp_path, kind):
    design = gearcad.load(EXAMPLES / f"{kind}.toml").to_dict() | {"process": "laser", "tolerance": 0.02}
    gearcad.build(gearcad.parse(design), force=True).export(tmp_path, ["dxf", "bom"], force=True)
    space = ezdxf.readfile(tmp_path / "cut/sheet.dxf").modelspace()
    volume, outlines = 0.0, []
    for layer, entities in space.groupby("layer").items():
        if layer != "LABELS":
            region = area_within(ring_of(entity).simplify(0.005) for entity in entities)
            volume += region.area * float(layer.removeprefix("CUT_").removesuffix("mm"))
            outlines += [shapely.Polygon(piece.exterior) for piece in shapely.get_parts(region)]
    stack, bill = (
        list(csv.DictReader((tmp_path / name).read_text("utf-8-sig").splitlines()))
        for name in ("cut/layers.csv", "bom.csv")
    )
    rods = [row for row in bill if row["kind"] == "rod"]
    volume += sum(int(row["quantity"]) * math.pi / 4 * float(row["x_mm"]) ** 2 * float(row["z_mm"]) for row in rods)
    made = sum(int(row["quantity"]) * float(row["volume_mm3"]) for row in bill if row["supply"] == "make")
    assert volume == pytest.approx(made, rel=0.004)
    assert len(outlines) == sum(int(row["quantity"]) for row in stack if row["stock"] == "sheet")
    assert not any(shapely.dwithin(a, b, 2.9) for a, b in itertools.combinations(map(shapely.envelope, outlines), 2))

    labels = space.query("TEXT")
    assert {label.dxf.layer for label in labels} == {"LABELS"}
    boxes = [ezdxf.bbox.extents([label], fast=True) for label in labels]
    assert not shapely.intersects(
        shapely.union_all(outlines), [shapely.box(*b.extmin.vec2, *b.extmax.vec2) for b in boxes]
    ).any()
