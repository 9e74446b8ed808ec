"""The plugin's shapes, compared with one of CadQuery's own."""

import math

import cadquery as cq
import pytest

import gearcad
import gearcad.plugin
from tests.measuring import planetary

GEAR = {"module": 1, "teeth": 12, "shift": 0.3, "face_width": 5}
TIP = 7.3
PLANETARY = planetary(18, 18, 54, face_width=5)
PLANES = {
    "empty": lambda: cq.Workplane(),
    "points": lambda: cq.Workplane("XZ").pushPoints([(0, 0), (40, 5)]),
    "offset": lambda: cq.Workplane("YZ", origin=(1, 2, 3)).workplane(offset=7).center(3, 4),
    "tilted": lambda: cq.Workplane().transformed(rotate=(30, 40, 0)).rarray(30, 1, 2, 1),
    "polar": lambda: cq.Workplane().polarArray(30, 10, 360, 3),
    "vertices": lambda: cq.Workplane().rect(40, 30, forConstruction=True).vertices(),
    "face": lambda: cq.Workplane().box(30, 30, 30).faces(">X").workplane(),
}


def cylinder(plane, **options):
    return plane.cylinder(5, TIP, centered=(True, True, False), **options)


def centers(result):
    return [solid.Center().toTuple() for solid in result.solids().vals()]


def volume(result):
    return sum(solid.Volume() for solid in result.solids().vals())


@pytest.mark.parametrize("name", PLANES)
def test_a_gear_stands_where_a_cylinder_would(name):
    ours, theirs = PLANES[name]().gear(**GEAR, combine=False), cylinder(PLANES[name](), combine=False)
    assert ours.size() == theirs.size()
    assert centers(ours) == [pytest.approx(center, abs=1e-4) for center in centers(theirs)]


@pytest.mark.parametrize("combine", [True, "a", False, "cut", "s"])
@pytest.mark.parametrize("name", ["points", "face"])
def test_combine_leaves_what_a_cylinder_would(name, combine):
    ours, theirs = PLANES[name]().gear(**GEAR, combine=combine), cylinder(PLANES[name](), combine=combine)
    assert (ours.size(), ours.solids().size()) == (theirs.size(), theirs.solids().size())
    assert all(shape.isValid() for shape in ours.vals())


def test_a_tooth_lies_on_the_workplanes_x_axis():
    solid = cq.Workplane("YZ").gear(**GEAR).val()
    assert solid.isInside((1, TIP - 0.05, 0))
    assert not solid.isInside((1, 6.8 * math.cos(math.pi / 12), 6.8 * math.sin(math.pi / 12)))


@pytest.mark.parametrize("keys", [{}, {"helix_angle": 25, "herringbone": True}])
def test_a_gear_is_added_to_a_face_or_cut_into_it(keys):
    alone = volume(cq.Workplane().gear(**GEAR, **keys))
    top = cq.Workplane().box(20, 20, 10).faces(">Z")
    added, cut = top.workplane().gear(**GEAR, **keys), top.workplane(invert=True).gear(**GEAR, **keys, combine="cut")
    assert (added.solids().size(), cut.solids().size()) == (1, 1)
    assert (volume(added) - 4000, 4000 - volume(cut)) == pytest.approx((alone, alone), rel=0.005)


@pytest.mark.parametrize(
    ("profile", "inside", "outside"), [("epicycloid", 106.9, 107.1), ("hypocycloid", 143.1, 142.9)]
)
def test_a_cycloid_disc_has_hsus_radius(profile, inside, outside):
    keys = {"pin_count": 15, "pin_circle_diameter": 240, "pin_diameter": 36, "eccentricity": 5, "clearance": 0}
    (solid,) = cq.Workplane().center(10, 0).cycloid_disc(**keys, face_width=10, profile=profile).solids().vals()
    assert solid.isInside((10 + inside, 0, 5))
    assert not solid.isInside((10 + outside, 0, 5))


def test_a_gearbox_stands_on_the_workplane_with_its_parts_apart():
    result = cq.Workplane("YZ").pushPoints([(0, 0), (100, 0)]).gearbox(gearcad.parse(PLANETARY))
    assert (result.size(), result.solids().size()) == (1, 12)
    assert result.val().BoundingBox().xmin == pytest.approx(0, abs=1e-6)
    assert cq.Workplane().pushPoints([(0, 0), (100, 0)]).gearbox(**PLANETARY, combine=False).size() == 2


def test_rollers_stay_apart_from_their_seats_when_a_gearbox_is_added_to_a_solid():
    keys = {"type": "cycloid", "pin_count": 7, "pin_circle_diameter": 50}
    alone = cq.Workplane().gearbox(keys)
    added = cq.Workplane().box(80, 80, 4).faces(">Z").workplane().gearbox(keys)
    assert alone.solids().size() == added.solids().size() == 4 + 7
    assert added.val().isValid()
    assert volume(added) == pytest.approx(volume(alone) + 80 * 80 * 4, rel=1e-4)


def test_a_gearbox_is_cut_from_a_solid():
    keys = {"type": "cycloid", "pin_count": 7, "pin_circle_diameter": 50}
    cut = cq.Workplane().box(80, 80, 80).gearbox(keys, combine="cut")
    assert cut.val().isValid()
    assert 80**3 - volume(cut) == pytest.approx(volume(cq.Workplane().gearbox(keys)), rel=0.005)


def test_extra_keys_change_a_design_and_the_angle_turns_it():
    result = cq.Workplane().gearbox(PLANETARY, planet_count=2, angle=360)
    planets = [center[:2] for center in centers(result) if math.hypot(*center[:2]) > 1]
    assert planets == [pytest.approx((0, 18), abs=1e-3), pytest.approx((0, -18), abs=1e-3)]


def test_mistakes_are_refused():
    with pytest.raises(gearcad.InputError, match="planet_count"):
        cq.Workplane().gearbox(PLANETARY, planets_count=4)
    with pytest.raises(gearcad.DesignError, match="point"):
        cq.Workplane().gear(teeth=10, shift=1)


def test_a_gearbox_inside_a_solid_is_fused_into_it():
    result = cq.Workplane().box(80, 80, 80).gearbox(type="cycloid", pin_count=7, pin_circle_diameter=50)
    assert (result.solids().size(), volume(result)) == (1, pytest.approx(80**3))
