import io
import re
from concurrent.futures import ThreadPoolExecutor

import ezdxf.bbox
import ezdxf.recover
import numpy as np
import pytest

import gearcad
from gearcad.exporters.dxf_writer import DxfWriter, Label
from gearcad.geometry.arcs import ArcPath
from gearcad.geometry.curves import Arc
from tests.solids import samples

LAYERS = {
    "disc": [Arc(11 + 20j, 1, 0, 2 * np.pi), ArcPath(np.array([10, 14, 10 + 4j]), np.array([0, 0.5, 0]))],
    "defpoints": [Arc(12 + 2j, 1, 0, 2 * np.pi)],
    "empty": [],
}


def read(content):
    document, auditor = ezdxf.recover.read(io.BytesIO(content))
    assert (auditor.errors, auditor.fixes) == ([], [])
    assert (document.acad_release, document.units) == ("R2000", ezdxf.units.MM)
    return document


def extents_of(content):
    """Return the header's extents as minimum X and Y, then maximum X and Y. The model space must have the same."""
    document = read(content)
    low, high = document.header["$EXTMIN"], document.header["$EXTMAX"]
    assert (document.modelspace().dxf.extmin, document.modelspace().dxf.extmax) == (low, high)
    return (*low[:2], *high[:2])


def test_a_drawing_reads_back_with_nothing_to_repair():
    document = read(DxfWriter().write(LAYERS, [Label("2 × {disc}\n歯", 10 + 1j, 2.5)]))
    assert [layer.dxf.name for layer in document.layers] == ["0", "Defpoints", "disc", "empty", "LABELS"]
    assert document.layers.get("disc").color == 1
    circle, polyline, _, text = document.modelspace()
    assert (circle.dxf.center, circle.dxf.radius) == ((11, 20, 0), 1)
    assert polyline.closed
    assert polyline.get_points("xyb") == [(10, 0, 0), (14, 0, 0.5), (10, 4, 0)]
    assert ezdxf.decode_dxf_unicode(text.dxf.text) == "2 × {disc}歯"
    (view,) = document.viewports.get("*Active")
    assert tuple(view.dxf.center)[:2] == pytest.approx((12, 10.5))
    assert 21 < view.dxf.height < 30


def test_handles_are_unique_and_below_the_seed():
    writer = DxfWriter()
    for _ in range(2):
        tags = re.findall(r"(.*)\n(.*)\n", writer.write(LAYERS).decode())
        seed, *handles = (int(value, 16) for code, value in tags if int(code) in (5, 105))
        assert len(set(handles)) == len(handles)
        assert max(handles) < seed


def test_a_file_holds_nothing_of_the_file_before_it():
    writer = DxfWriter()
    writer.write(LAYERS, [Label("first", 0j, 2)])
    content = writer.write({"empty": [Arc(1 + 1j, 1, 0, 2 * np.pi)]})
    document = read(content)
    assert {layer.dxf.name: layer.color for layer in document.layers} == {"0": 7, "Defpoints": 7, "empty": 1}
    assert [entity.dxftype() for entity in document.modelspace()] == ["CIRCLE"]
    assert extents_of(content) == (0, 0, 2, 2)


@pytest.mark.parametrize(
    ("bulge", "expected"),
    [
        (0, (-1, 0, 1, 3)),
        (0.25, (-1, -0.25, 1, 3)),  # A bulge is the arc's height over half its chord.
        (-0.25, (-1, 0, 1, 3)),
        (1, (-1, -1, 1, 3)),
        (2, (-1.25, -2, 1.25, 3)),  # The arc is more than half a circle of radius 1.25.
    ],
)
def test_the_extents_include_an_arcs_bulge(bulge, expected):
    path = ArcPath(np.array([-1, 1, 3j]), np.array([bulge, 0, 0]))
    assert extents_of(DxfWriter().write({"part": [path]})) == pytest.approx(expected, abs=1e-8)


def test_the_extents_are_those_of_densely_sampled_arcs():
    random, writer = np.random.default_rng(1), DxfWriter()
    for _ in range(10):
        path = ArcPath(random.normal(size=4) + 1j * random.normal(size=4), random.uniform(-1.5, 1.5, 4))
        points = samples.along_arcs(path.corners, path.bulges, 2000)
        expected = points.real.min(), points.imag.min(), points.real.max(), points.imag.max()
        assert extents_of(writer.write({"part": [path]})) == pytest.approx(expected, abs=1e-5)


def test_the_extents_include_text_with_its_descenders():
    content = DxfWriter().write({"part": [Arc(5 + 5j, 1, 0, 2 * np.pi)]}, [Label("planet: 3 x pin", 0j, 2)])
    text = ezdxf.bbox.extents(read(content).modelspace().query("TEXT"))
    left, bottom, right, top = extents_of(content)
    assert (left, top) == (0, 6)
    assert -1 < bottom <= min(text.extmin.y, -0.4)
    assert 6 < text.extmax.x <= right <= 30


def test_the_extents_of_gears_are_the_tip_circle_and_the_rings_outside(tmp_path):
    design = gearcad.Planetary(module=1, teeth={"sun": 20, "planet": 16}, planet_count=3, rim_thickness=4)
    report = gearcad.build(design).export(tmp_path, ["dxf"])
    tip, outside = (20 + 2) / 2, report["gears"]["ring"]["root_diameter"] / 2 + 4
    for name, radius in (("parts/sun.dxf", tip), ("parts/ring.dxf", outside), ("assembly.dxf", outside)):
        assert extents_of((tmp_path / name).read_bytes()) == pytest.approx(radius * np.array([-1, -1, 1, 1]), abs=1e-7)


@pytest.mark.parametrize("setting", [False, True])
def test_threads_write_the_same_bytes_and_leave_ezdxfs_option_as_it_was(monkeypatch, setting):
    expected = DxfWriter().write(LAYERS)
    monkeypatch.setattr(ezdxf.options, "write_fixed_meta_data_for_testing", setting)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: DxfWriter().write(LAYERS), range(12))) == {expected}
    assert ezdxf.options.write_fixed_meta_data_for_testing is setting
