"""Each rule for a whole train, just inside and just outside its limit."""

import math

import pytest
from pytest import approx

from tests.kinematics.test_geometry import center_distance
from tests.measuring import planetary
from tests.validation.solving import checks_of, findings_of, severities, solved

STEP = 1e-4


def unshifted(kind, teeth, **keys):
    return {"type": kind, "module": 3, "teeth": teeth, "shift": dict.fromkeys(teeth, 0), "planet_count": 1, **keys}


@pytest.mark.parametrize(("shift", "expected"), [(0.0019, []), (0.0021, ["error"]), (-0.0021, ["error"])])
def test_centre_distances_may_differ_by_two_thousandths_of_a_module(shift, expected):
    design = planetary(29, 22, 73, module=3, shift={"sun": shift, "planet": 0, "ring": 0})
    assert severities("concentricity", design) == expected
    assert checks_of(design)["Spread of centre distances"].value == approx(3 * abs(center_distance(51, shift) - 25.5))


@pytest.mark.parametrize(
    ("planet2", "ring", "words"), [(21, 99, None), (21, 100, "at least 60.000 mm"), (21, 22, None), (60, 61, "at most")]
)
def test_two_planets_must_close_their_triangle_with_the_main_axis(planet2, ring, words):
    design = unshifted("levai-5", {"sun": 21, "planet": 18, "planet2": planet2, "ring": ring})
    first, second, between = 1.5 * (21 + 18), 1.5 * (ring - planet2), 1.5 * (18 + planet2)
    error = max(abs(first - second) - between, between - first - second, 0)
    assert checks_of(design)["Error in centre distance"].value == approx(error, abs=1e-9)
    assert [words in each.message for each in findings_of("concentricity", design)] == ([True] if words else [])


@pytest.mark.parametrize(("gap", "closer", "wider"), [(0, ["error"], ["warning"]), (0.5, ["warning"], [])])
def test_the_gap_between_neighbouring_planets(gap, closer, wider):
    addendum = (45 * math.sin(math.pi / 5) - 25 - gap) / 2
    for step, expected in ((STEP, closer), (-STEP, wider)):
        design = planetary(20, 25, 70, module=3, planet_count=5, addendum={"planet": addendum + step})
        assert severities("adjacency", design) == expected
        (finding,) = findings_of("adjacency", design) or [None]
        assert not finding or ("overlap by 0.00 mm" in finding.message) == (expected == ["error"])


@pytest.mark.parametrize(
    ("counts", "collide"),
    [
        ((18, 17, 20, 74), False),
        ((25, 18, 18, 69), False),
        ((20, 18, 17, 68), False),
        ((18, 20, 18, 74), True),
        ((19, 17, 17, 67), True),
        ((23, 18, 18, 71), True),
    ],
    ids=str,
)
def test_planets_whose_tip_circles_overlap_are_an_error_only_if_their_teeth_collide(counts, collide):
    """Each value of `collide` is the sweep's verdict on a forced build, which is too slow to repeat here."""
    teeth = dict(zip(("sun", "planet", "planet2", "ring"), counts, strict=True))
    (finding,) = findings_of("adjacency", unshifted("levai-5", teeth, module=1, planet_count=4))
    assert ("overlap by" in finding.message, finding.severity) == (True, "error" if collide else "warning")


def test_each_of_two_planets_clears_the_central_gear_that_it_does_not_mesh_with():
    design = unshifted("levai-5", {"sun": 30, "planet": 20, "planet2": 22, "ring": 100}, addendum={"ring": 0.8})
    gaps = {check.subject: check.value for check in solved(design).check_results if check.code == "adjacency"}
    assert gaps == approx({"sun and planet2": 3 * (39 - 12 - 16), "planet and ring": 3 * (49.2 - 25 - 11)})


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 6, 7])
def test_planets_assemble_if_their_count_divides_the_teeth_of_sun_and_ring(count):
    design = planetary(42, 18, 78, planet_count=count)
    assert severities("assembly", design) == ([] if (42 + 78) % count == 0 else ["error"])
    assert findings_of("unequal-spacing", design) == []


def test_the_nearest_spacing_moves_planets_by_the_angle_that_they_lack():
    check = checks_of(planetary(20, 21, 62))["Angle from a meshing position"]
    assert (check.value, check.limit) == (approx(120 - 27 * 360 / 82), 0)
    (note,) = findings_of("unequal-spacing", planetary(20, 21, 62, spacing="nearest"))
    assert f"0.00°, {27 * 360 / 82:.2f}°, {55 * 360 / 82:.2f}°" in note.message
    assert findings_of("assembly", planetary(20, 21, 62, spacing="nearest")) == []


@pytest.mark.parametrize("planet", [18, 19])
def test_a_loop_of_meshes_must_be_in_phase(planet):
    """A second planet between one sun and one ring stands midway between the sets, and must mesh there."""
    teeth = {"sun": 20, "a": planet, "b": planet, "ring": 20 + 2 * planet}
    meshes = [["sun", "a"], ["a", "ring"], ["sun", "b"], ["b", "ring"]]
    roles = {"input": "sun", "output": "carrier", "fixed": "ring"}
    design = unshifted("train", teeth, meshes=meshes, rings=["ring"], carriers={"carrier": ["a", "b"]}, **roles)
    for count in (1, 2, 3):
        error = abs(math.remainder((40 + 2 * planet) / (2 * count), 1))
        assert checks_of(design | {"planet_count": count})["Phase error of teeth"].value == approx(error, abs=1e-9)
        assert any(each.key == "meshes" for each in findings_of("assembly", design | {"planet_count": count})) == (
            error > 0
        )
