"""A design that is too large or too fine to build is refused as bad input, and real designs are not."""

import pytest

import gearcad
from gearcad.validation import limits
from gearcad.validation.solved_design import solve_design

SET = {"type": "planetary", "teeth": {"sun": 29, "planet": 22, "ring": 73}, "face_width": 10}
CYCLOID = {"type": "cycloid", "pin_count": 15, "pin_circle_diameter": 240}
COMPOUND = {"type": "compound-cycloid", "pin_count": {"ring": 12, "ring2": 11}}


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        (SET | {"face_width": 4000, "helix_angle": 45}, "tolerance"),
        (SET | {"module": 100, "tolerance": 0.0001}, "tolerance"),
        (SET | {"rim_thickness": 100_000}, "tolerance"),
        (SET | {"housing": True, "motor": {"frame": "nema17", "bolt_spacing": 100_000}}, "tolerance"),
        ({"type": "gear", "teeth": 2000, "module": 100}, "tolerance"),
        (SET | {"face_width": 0.003}, "face_width"),
        (SET | {"bore": 1e-9}, "bore.diameter"),
        (SET | {"bore": 26, "min_wall": 1e-9}, "min_wall"),
        (SET | {"module": 20, "tolerance": 0.15, "process": "edm"}, "min_wall"),
        (SET | {"speeds": {"moon": 5}}, "speeds.moon"),
        (CYCLOID | {"pin_diameter": 1e-9}, "pin_diameter"),
        (CYCLOID | {"pin_circle_diameter": 1e-300}, "pin_circle_diameter"),
        (CYCLOID | {"eccentricity": 1e-320}, "eccentricity"),
        (COMPOUND | {"pin_circle_diameter": {"ring": 60, "ring2": 1e-300}}, "pin_circle_diameter.ring2"),
        ({"type": "stages", "stages": [SET, CYCLOID | {"output_pin_diameter": 1e-8}]}, "stages.1.output_pin_diameter"),
    ],
)
def test_a_design_past_a_limit_is_refused_by_its_key(keys, key):
    with pytest.raises(gearcad.InputError) as refusal:
        gearcad.build(gearcad.parse(keys), force=True)
    assert [finding.key for finding in refusal.value.findings] == [key]


def test_the_tolerance_that_a_refusal_asks_for_is_enough():
    keys = {"type": "gear", "teeth": 110, "module": 100, "shift": 0.4}  # Its tips reach 5640 mm.
    with pytest.raises(gearcad.InputError, match=r"at least 0\.0057,"):
        gearcad.validate(gearcad.parse(keys))
    assert gearcad.validate(gearcad.parse(keys | {"tolerance": 0.0057})).ok


def test_a_planet_that_lies_within_its_neighbour_is_refused():
    teeth, shift = {"sun": 5, "planet": 12, "planet2": 5, "ring": 8}, {"sun": 0, "planet": 5, "planet2": -5, "ring": 5}
    solved_design = solve_design(gearcad.Planetary(type="levai-5", teeth=teeth, shift=shift, planet_count=4))
    assert ("adjacency", "error") in [(each.code, each.severity) for each in solved_design.findings]


@pytest.mark.parametrize("teeth", [5, 8])
def test_a_gear_that_its_shift_leaves_nothing_of_is_refused(teeth):
    pair = gearcad.Pair(teeth={"pinion": teeth, "ring": 15}, shift={"pinion": -5, "ring": 5})
    assert ("no-flank", "shift.pinion") in [(each.code, each.key) for each in gearcad.validate(pair).findings]


@pytest.mark.parametrize(
    "keys",
    [
        {"type": "planetary", "teeth": {"sun": 1672, "planet": 160, "ring": 1992}, "planet_count": 8, "module": 2},
        {"type": "planetary", "teeth": {"sun": 216, "planet": 24, "ring": 264}, "planet_count": 24, "helix_angle": 30},
        SET | {"module": 50, "face_width": 500, "helix_angle": 20, "herringbone": True, "tolerance": 0.01},
        CYCLOID | {"pin_count": 300, "disc_count": 3},
        {"type": "stages", "stages": [SET] * 8, "housing": True},
    ],
)
def test_the_largest_real_drives_are_within_the_limits(keys):
    assert gearcad.validate(gearcad.parse(keys)).ok


@pytest.mark.parametrize(
    "keys",
    [
        SET | {"tolerance": 0.0002},
        SET | {"helix_angle": 35, "face_width": 60},
        SET | {"helix_angle": 20, "herringbone": True, "module": 8, "face_width": 80},
        CYCLOID | {"disc_count": 2, "tolerance": 0.001},
    ],
)
def test_the_estimate_of_triangles_is_near_the_count(keys, monkeypatch):
    gearbox = gearcad.build(gearcad.parse(keys))
    count = sum(len(gearbox._build.meshes[instance.part].faces) for instance in gearbox._build.mechanism.instances)
    monkeypatch.setattr(limits, "MAX_TRIANGLES", 2.5 * count)
    assert gearcad.validate(gearbox.design).ok
    monkeypatch.setattr(limits, "MAX_TRIANGLES", count / 2.5)
    with pytest.raises(gearcad.InputError, match="triangles"):
        gearcad.validate(gearbox.design)
