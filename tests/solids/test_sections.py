from gearcad.geometry.curves import circle
from gearcad.geometry.frames import Frame
from gearcad.geometry.mechanism import Instance, Mechanism
from gearcad.geometry.parts import Part, Wall
from gearcad.solids.sections import distinct_sections, mesh_plane_heights, section_at
from tests.solids import samples


def test_a_twisted_gear_has_one_section_with_its_teeth_upright():
    for herringbone in (False, True):
        (section,) = distinct_sections(samples.gear("gear", 20, 1, 20, herringbone))
        assert [outline.angle for outline in section] == [0, 0]


def test_teeth_come_first_and_then_the_widest_section():
    assert [section[0].loop.repeat for section in distinct_sections(samples.stepped())] == [24, 17, 1]
    assert distinct_sections(samples.carrier())[0][0].loop == circle(32)


def test_a_section_turns_with_the_twist_and_is_empty_outside_the_part():
    part = Part("gear", "gear", (samples.slab(0, 10, Wall(samples.teeth(20), 0.1, 0.5)),))
    assert section_at(part, 2.5)[0].angle == 0.2
    assert section_at(part, -1) == section_at(part, 10) == ()


def test_mesh_planes_are_at_mid_face_of_each_set_of_teeth():
    assert mesh_plane_heights(samples.planetary(20, herringbone=True)) == [14]
    roller = Part("roller", "roller", (samples.slab(0, 17, circle(4)),))
    discs = (Instance("low", "disc", "moving"), Instance("high", "disc", "moving", Frame(height=9)))
    drive = Mechanism("drive", 0.005, (samples.disc(), roller), (*discs, Instance("pin", "roller", "fixed", Frame(40))))
    assert mesh_plane_heights(drive) == [4, 13]
