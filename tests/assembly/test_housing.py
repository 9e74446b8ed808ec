import random
import re
from pathlib import Path

import manifold3d
import numpy as np
import pytest

import gearcad
from gearcad.designs.starters import starter
from tests.assembly.measuring import CYCLOID, PLANETARY, Written, center, findings, width
from tests.drawing import TYPES

HOUSED = {"housing": True, "process": "cnc"}


@pytest.mark.parametrize("kind", [kind for kind in TYPES if kind not in ("gear", "pair")])
def test_every_coaxial_type_has_a_housing_that_runs_and_holds_together(kind):
    gearbox = gearcad.build(gearcad.parse(starter(kind) | HOUSED))
    assert [finding for finding in gearbox.check().findings if finding.severity != "note"] == []
    assert {"cover", "case", "bearing", "screw", "nut", "dowel"} <= {
        part.kind for part in gearbox._build.mechanism.parts
    }


@pytest.mark.parametrize(
    "keys",
    [
        PLANETARY | {"input": "sun", "output": "ring", "fixed": "carrier"},
        PLANETARY | {"input": "carrier", "output": "sun", "fixed": "ring"},
        PLANETARY | {"input": "ring", "output": "carrier", "fixed": "sun"},
        CYCLOID | {"disc_count": 2, "output": "ring", "fixed": "flange"},
        CYCLOID | {"disc_count": 3},
        {
            "type": "compound-cycloid",
            "pin_count": {"ring": 23, "ring2": 22},
            "pin_circle_diameter": {"ring": 80, "ring2": 80},
        },
        CYCLOID | {"disc_count": 2, "profile": "hypocycloid"},
        starter("k-h-v") | {"coupling": "oldham"},
        starter("wolfrom") | {"helix_angle": 25, "herringbone": True, "split_ring": True},
        starter("wolfrom") | {"input": "carrier"},
        gearcad.load(Path(__file__).parents[2] / "examples/ravigneaux.toml").to_dict(),
        {"type": "stages", "stages": [PLANETARY, CYCLOID | {"disc_count": 2}]},
    ],
    ids=lambda keys: "-".join(str(keys[key]) for key in ("type", "input", "output", "disc_count") if key in keys),
)
def test_other_members_and_variants_have_a_housing_that_runs_and_holds_together(keys):
    check = gearcad.build(gearcad.parse(keys | HOUSED)).check()
    assert [finding for finding in check.findings if finding.severity != "note"] == []


@pytest.mark.parametrize(
    ("frame", "spacing", "hole", "pilot", "shaft", "length"),
    [
        ("nema11", 23, 2.9, 22, 5, 20),
        ("nema14", 26, 3.4, 22, 5, 24),
        ("nema17", 31, 3.4, 22, 5, 24),
        ("nema23", 47.14, 4.2, 38.1, 6.35, 21),
        ("nema34", 69.6, 5, 73, 14, 37),
    ],
)
def test_a_motor_fits_its_face(frame, spacing, hole, pilot, shaft, length, tmp_path):
    written = Written(PLANETARY | HOUSED | {"module": 1.5, "face_width": 4, "motor": frame}, tmp_path)
    recess, *others = written.holes("bottom_cover", 1)
    assert pilot < width(recess) < pilot + 0.2
    screws = [center(loop) for loop in others if abs(abs(center(loop).real) - abs(center(loop).imag)) < 0.01]
    assert [abs(at.real) for at in screws] == pytest.approx([spacing / 2] * 4, abs=0.01)
    assert [width(loop) for loop in others if center(loop) in screws] == pytest.approx([hole] * 4, abs=0.01)

    face = written.placed("bottom_cover").bounding_box()[2]
    cylinder = manifold3d.Manifold.cylinder
    rod = cylinder(length, shaft / 2 - 0.01, quality=64)
    if frame != "nema34":  # Its flat stops 7 mm short of the face.
        rod -= manifold3d.Manifold.cube((9, 9, 99)).translate((shaft / 2 - 0.56, -4.5, 7))
    motor = (rod + cylinder(2, pilot / 2, quality=256)).translate((0, 0, face))
    assert all((motor ^ written.placed(each["name"])).volume() < 1e-6 for each in written.report["instances"])


def test_bought_parts_measure_what_their_designations_say(tmp_path):
    written = Written(CYCLOID | HOUSED | {"disc_count": 2, "face_width": 6}, tmp_path)
    heads = {3: 5.5, 4: 7, 5: 8.5}  # ISO 4762.
    seen = set()
    for name, part in written.parts.items():
        size = np.diff(np.reshape(written.solid(name).bounding_box(), (2, 3)), axis=0)[0]
        numbers = re.search(r"([\d.]+(?:×[\d.]+)+)", part.get("designation") or "")
        sizes = [float(number) for number in numbers[1].split("×")] if numbers else []
        if part["kind"] == "bearing":
            assert (width(written.holes(name, 1)[0]), size[0], size[2]) == pytest.approx(sizes, abs=1e-3)
        elif part["kind"] == "dowel":
            assert (size[0], size[2]) == pytest.approx(sizes, abs=1e-3)
        elif part["kind"] == "screw":
            assert (size[0], size[2]) == pytest.approx((heads[sizes[0]], sizes[0] + sizes[1]), abs=1e-3)
        seen.add(part["kind"])
    assert {"bearing", "dowel", "screw", "plate"} <= seen


def test_each_screw_runs_through_its_nut_and_stays_within_the_covers(tmp_path):
    written = Written(PLANETARY | HOUSED, tmp_path)
    screw, nut = written.placed("screw_1").bounding_box(), written.placed("nut_1").bounding_box()
    assert written.placed("bottom_cover").bounding_box()[2] < screw[2] <= nut[2] + 1e-4
    assert screw[5] < written.placed("top_cover").bounding_box()[5]


def test_the_output_stands_above_the_cover_and_has_a_bolt_circle(tmp_path):
    written = Written(PLANETARY | HOUSED, tmp_path)
    assert written.placed("carrier").bounding_box()[5] > written.placed("top_cover").bounding_box()[5]
    radii = [abs(center(hole)) for hole in written.holes("carrier", -1)]
    assert radii == pytest.approx([radii[0]] * 6, abs=0.01)


def test_a_herringbone_ring_goes_on_only_when_it_is_split(tmp_path):
    keys = PLANETARY | HOUSED | {"helix_angle": 25, "herringbone": True}
    whole, halves = Written(keys, tmp_path / "a"), Written(keys | {"split_ring": True}, tmp_path / "b")
    assert "assembly-order" in whole.codes("note")
    assert "assembly-order" not in halves.codes("note", "warning")
    volumes = [halves.solid(name).volume() for name in ("ring_lower", "ring_upper")]
    assert volumes == pytest.approx([whole.solid("ring").volume() / 2] * 2, rel=1e-4)


def test_an_output_that_is_enclosed_comes_out_through_an_end_plate(tmp_path):
    written = Written(starter("train") | HOUSED | {"output_bore": 12}, tmp_path)
    assert written.codes("warning") == []
    assert width(written.holes("output_upper", -1)[0]) == pytest.approx(12, abs=1e-3)
    end_plate, dowel = written.placed("output_upper").bounding_box(), written.placed("output_dowel_1").bounding_box()
    assert dowel[2] < end_plate[2] - 2 < end_plate[2] + 2 < dowel[5]


def test_a_pair_has_no_housing():
    (finding,) = findings(starter("pair") | HOUSED, "layout")
    assert finding.fix == {"housing": None}


@pytest.mark.parametrize("seed", range(12))
def test_a_valid_design_with_random_bores_and_motors_has_no_interference(seed):
    draw = random.Random(seed)
    keys = starter(draw.choice(["planetary", "levai-2", "3k-1", "k-h-v", "cycloid", "compound-cycloid", "rv"]))
    bore = {"shape": draw.choice(["round", "d", "key", "hex", "square"]), "diameter": 6, "set_screw": seed % 2 == 0}
    keys |= {"housing": seed % 4 > 0, "process": draw.choice(["fdm", "sla", "cnc"]), "bore": bore, "output_bore": bore}
    keys |= {"face_width": draw.choice([4, 9, 20]), "motor": draw.choice([None, "nema17", "nema23"])}
    validation = gearcad.validate(gearcad.parse(keys))
    assert validation.ok, validation.findings
    assert gearcad.build(validation.design).check().ok


def test_a_crank_that_turns_in_its_flange_has_its_cams():
    keys = {"type": "rv", "module": 2, "teeth": {"sun": 20, "planet": 21}, "planet_count": 2, "min_wall": 12.5}
    keys |= {"pin_count": 41, "pin_circle_diameter": 156.425, "pin_diameter": 5.7516, "eccentricity": 1.099}
    gearbox = gearcad.build(gearcad.parse(keys))
    assert gearbox._build.validation._solved_design.layouts[0].stack.has_own_shaft("planet")


def test_a_small_drives_journal_stays_clear_of_the_dowels_in_its_plate(tmp_path):
    teeth = {"sun": 20, "planet": 28, "ring": 74, "planet2": 27, "ring2": 73}
    keys = {"type": "wolfrom", "module": 0.1, "teeth": teeth, "face_width": 1, "pressure_angle": 14.5}
    keys |= {"planet_count": 3, "spacing": "nearest", "tolerance": 0.001, "housing": True, "min_wall": 0.5}
    solid = Written(keys, tmp_path).solid("ring2_upper")
    assert (len(solid.decompose()), solid.genus()) == (1, 6)  # Each dowel's hole is open at both ends.
