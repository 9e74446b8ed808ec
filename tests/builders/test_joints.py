"""Tests the joints between stages, where one stage's output is one part with the next stage's input."""

import manifold3d
import numpy as np
import pytest
import trimesh

import gearcad
from gearcad.designs.parsing import with_overrides
from tests.assembly.measuring import CYCLOID, PLANETARY, Written, findings


def pair(module, pinion, wheel, driven="pinion", mate="wheel"):
    keys = {"type": "pair", "module": module, "teeth": {"pinion": pinion, mate: wheel}}
    return keys | {"input": driven, "output": mate if driven == "pinion" else "pinion"}


def stages(*each, **keys):
    return {"type": "stages", "stages": list(each), **keys}


SET = {"type": "planetary", "teeth": {"sun": 29, "planet": 22, "ring": 73}, "face_width": 10}
STEPPED = {"type": "stepped", "teeth": {"sun": 21, "planet": 39, "planet2": 21, "ring": 81}, "face_width": 8}


@pytest.mark.parametrize(
    "keys",
    [
        stages(pair(2, 14, 31), pair(1.5, 18, 36, "wheel")),
        stages(pair(1, 14, 44), SET | {"module": 1.5, "output": "ring", "fixed": "carrier"}),
        stages(STEPPED, pair(0.79375, 15, 59, "wheel"), min_wall=2, tolerance=0.02),
        stages(SET | {"module": 0.5}, STEPPED, tolerance=0.05),
        stages(pair(1, 20, 60), PLANETARY, through_hole=6),
        stages(pair(1, 20, 60) | {"hole_allowance": 1e-7}, PLANETARY, through_hole=6),
    ],
    ids=["equal", "equal-in-a-set", "near", "near-in-sets", "equal-holes", "holes-all-but-equal"],
)
def test_shafts_of_nearly_one_size_join_in_one_valid_part(keys, tmp_path):
    import cadquery as cq

    report = gearcad.build(gearcad.parse(keys)).export(tmp_path, formats=["step", "stl"])
    joint = "stage1_" + report["design"]["stages"][0]["output"]
    (files,) = (part["files"] for part in report["parts"] if part["name"] == joint)
    (solid,) = cq.importers.importStep(str(tmp_path / files["step"])).solids().vals()
    assert solid.isValid()
    mesh = trimesh.load_mesh(tmp_path / files["stl"])
    assert (mesh.is_volume, mesh.body_count) == (True, 1)


@pytest.mark.parametrize(
    "keys",
    [
        stages(pair(1, 20, 80), CYCLOID),
        stages(PLANETARY, pair(1, 20, 60, "wheel")),
        stages(pair(1, 60, 70, "wheel"), PLANETARY),
        stages(pair(1, 30, 66, "ring", "ring"), PLANETARY),
        stages(pair(1, 20, 60), PLANETARY, pair(1, 20, 60, "wheel")),
    ],
    ids=["wheel-out", "wheel-in", "pinion-out", "inner-pinion-out", "both-ends"],
)
def test_a_cable_passes_a_pair_through_the_gear_that_is_joined(keys, tmp_path):
    written = Written(keys | {"through_hole": 6}, tmp_path)
    joint = "stage1_" + written.report["design"]["stages"][0]["output"]
    axis = next(np.array(each["transform"])[:3, 3] for each in written.report["instances"] if each["name"] == joint)
    cable = manifold3d.Manifold.cylinder(1000, 2.99, 2.99, 64, center=True).translate(axis)
    assert all((written.placed(each["name"]) ^ cable).is_empty() for each in written.report["instances"])


@pytest.mark.parametrize(
    ("keys", "code", "words"),
    [
        (stages(SET | {"module": 2}, pair(1, 15, 20, "wheel"), through_hole=20), "wall", "bore of wheel"),
        (stages(PLANETARY, pair(1, 30, 60), PLANETARY, through_hole=4), "layout", "no straight"),
        (stages(PLANETARY, SET | {"module": 4, "hole_allowance": 60}, through_hole=4), "wall", "stages 1 and 2"),
    ],
)
def test_a_through_hole_that_would_be_blocked_or_cut_a_joint_is_refused(keys, code, words):
    (finding,) = findings(keys, code)
    assert (finding.severity, finding.key) == ("error", "through_hole")
    assert words in finding.message
    assert gearcad.validate(with_overrides(gearcad.parse(keys), finding.fix)).ok


def test_a_joint_with_no_wall_is_refused_even_by_force():
    design = gearcad.parse(stages(PLANETARY, SET | {"module": 4, "hole_allowance": 60}, through_hole=4))
    with pytest.raises(gearcad.DesignError, match="stages 1 and 2"):
        gearcad.build(design, force=True)
