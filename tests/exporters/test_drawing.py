import io
import re

import ezdxf.recover
import numpy as np
import pytest

from gearcad.exporters.drawing import Label, drawing
from gearcad.geometry.arcs import ArcPath
from gearcad.geometry.curves import Arc

LAYERS = {
    "disc": [Arc(11 + 20j, 1, 0, 2 * np.pi), ArcPath(np.array([10, 14, 10 + 4j]), np.array([0, 0.5, 0]))],
    "defpoints": [Arc(12 + 2j, 1, 0, 2 * np.pi)],
    "empty": [],
}


def test_a_drawing_reads_back_with_nothing_to_mend():
    content = drawing(LAYERS, [Label("2 × {disc}\n歯", 10 + 1j, 2.5)])
    document, auditor = ezdxf.recover.read(io.BytesIO(content))
    assert (auditor.errors, auditor.fixes) == ([], [])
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
    tags = re.findall(r"(.*)\n(.*)\n", drawing(LAYERS).decode())
    seed, *handles = (int(value, 16) for code, value in tags if int(code) in (5, 105))
    assert len(set(handles)) == len(handles)
    assert max(handles) < seed
