"""The stick diagram, read back from its SVG as an engineer would read it."""

import itertools
from xml.etree import ElementTree

import numpy as np
import pytest

import gearcad
from gearcad.designs.starters import starter
from gearcad.exporters.diagram import diagram_svg
from tests.drawing import TYPES
from tests.measuring import planetary

SVG = "{http://www.w3.org/2000/svg}"
ROLES = ("input", "output", "fixed")
DESIGNS = {kind: starter(kind) for kind in TYPES if kind not in ("gear", "stages")}
DESIGNS["oldham"] = starter("k-h-v") | {"coupling": "oldham"}
DESIGNS["internal-pair"] = {"type": "pair", "teeth": {"pinion": 20, "ring": 60}}
DESIGNS |= {f"housed-{kind}": starter(kind) | {"housing": True} for kind in ("planetary", "3k-1", "cycloid", "rv")}
for roles in itertools.permutations(["sun", "ring", "carrier"]):
    DESIGNS["-".join(roles)] = planetary(29, 22, 73, **dict(zip(ROLES, roles, strict=True)))


def drawn(design):
    """Return the report, the SVG, and the classes, shaft and points of each line."""
    validation = gearcad.validate(gearcad.parse(design))
    layouts = [stage.layout for _, stage in validation._solved_design.named_stages()]
    root = ElementTree.fromstring(diagram_svg(layouts, "A <drive>"))
    lines = [
        (
            line.get("class").split(),
            line.get("data-shaft"),
            np.array([p.split(",") for p in line.get("points").split()]),
        )
        for line in root.iter(f"{SVG}polyline")
    ]
    return validation.to_dict(), root, [(classes, shaft, points.astype(float)) for classes, shaft, points in lines]


def touch(one, other):
    """Return whether two shapes touch. Each is a vertical line, a horizontal line or a box."""
    return bool((np.maximum(one.min(0), other.min(0)) <= np.minimum(one.max(0), other.max(0)) + 0.02).all())


def in_one_piece(lines):
    reached, waiting = [lines[0]], lines[1:]
    for line in reached:
        reached += [other for other in waiting if touch(line, other)]
        waiting = [other for other in waiting if not touch(line, other)]
    return not waiting


@pytest.mark.parametrize("name", DESIGNS)
def test_mates_face_each_other_and_each_shaft_is_one_piece_that_crosses_no_other(name):
    report, _, lines = drawn(DESIGNS[name])
    for mesh in report["meshes"]:
        one, other = ([at.mean(0) for classes, _, at in lines if classes == ["teeth", gear]] for gear in mesh["gears"])
        assert any(a[0] == b[0] and 0 < abs(a[1] - b[1]) < 6 for a in one for b in other), mesh
    solid = [line for line in lines if line[0][0] in ("shaft", "teeth", "pin", "cam", "sleeve")]
    for shaft in {shaft for _, shaft, _ in solid}:
        assert in_one_piece([points for _, owner, points in solid if owner == shaft]), shaft
    sticks = [line for line in solid if line[0][0] in ("shaft", "teeth")]
    sleeves = [points for classes, _, points in solid if classes == ["sleeve"]]
    for (_, first, one), (_, second, other) in itertools.combinations(sticks, 2):
        if first != second and touch(one, other):
            crossing = np.maximum(one.min(0), other.min(0))[None]
            assert any(touch(crossing, sleeve) for sleeve in sleeves), (first, second)
    for role in ROLES:
        assert {shaft for classes, shaft, _ in lines if classes == [role]} == {report["design"][role]}


def test_stages_are_joined_and_only_the_ends_are_driven():
    stages = [starter("pair"), starter("planetary"), starter("cycloid")]
    _, root, lines = drawn({"type": "stages", "stages": stages})
    assert [shaft for classes, shaft, _ in lines if classes[0] in ("input", "output")] == ["pinion", "flange"]
    for joint in (("wheel", "sun"), ("carrier", "eccentric")):
        assert in_one_piece([points for _, shaft, points in lines if shaft in joint])
    corner = np.array(root.find(f"{SVG}g").get("transform")[10:-1].split(), float)
    points = np.vstack([points for _, _, points in lines]) + corner
    assert (points > 0).all()
    assert (points < [int(root.get("width")), int(root.get("height"))]).all()
