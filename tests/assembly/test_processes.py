import numpy as np
import pytest

import gearcad
from tests.assembly.measuring import CYCLOID, PLANETARY, Written, center, findings, width


@pytest.mark.parametrize(
    ("process", "backlash", "clearance"),
    [
        ("fdm", 0.25, 0.2),
        ("sls", 0.2, 0.15),
        ("laser", 0.15, 0.1),
        ("sla", 0.12, 0.09),
        ("cnc", 0.05, 0.03),
        ("edm", 0.02, 0.012),
    ],
)
def test_a_process_reaches_every_stage(process, backlash, clearance):
    design = gearcad.parse({"type": "stages", "process": process.upper(), "stages": [PLANETARY, CYCLOID]})
    first, second = gearcad.validate(design).design.stages
    assert (first.backlash, second.clearance) == (backlash, clearance)


@pytest.mark.parametrize(
    ("keys", "words", "fix"),
    [
        ({"process": "fdm", "module": 0.5}, "nozzle", {"module": 1}),
        ({"process": "cnc", "module": 0.4}, "end mill", {"module": 1}),
        ({"process": "laser", "helix_angle": 15}, "straight through", {"helix_angle": 0}),
    ],
)
def test_what_a_process_cannot_make_is_a_warning(keys, words, fix):
    gear = {"type": "gear", "teeth": 30}
    (finding,) = findings(gear | keys, "process")
    assert (finding.severity, words in finding.message) == ("warning", True)
    assert findings(gear | keys | fix, "process") == []


def test_the_coupon_has_the_sizes_that_its_note_lists(tmp_path):
    written = Written({"type": "coupon", "process": "fdm"}, tmp_path)
    holes = sorted(written.holes("coupon", 1), key=lambda hole: center(hole).real)
    assert [width(hole) for hole in holes] == pytest.approx(np.linspace(8, 8.6, 7), abs=1e-3)
    outline = max(written.solid("coupon").slice(1).to_polygons(), key=lambda polygon: np.ptp(polygon[:, 0]))
    tips = np.sort(outline[outline[:, 1] > outline[:, 1].max() - 1e-4, 0])
    fins = [np.ptp(tips[np.abs(tips - center(hole).real) < 3]) for hole in holes]
    assert fins == pytest.approx(np.linspace(0.3, 2.1, 7), abs=1e-3)
    (note,) = written.report["findings"]
    assert "0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6" in note["message"]
    assert "0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1" in note["message"]
