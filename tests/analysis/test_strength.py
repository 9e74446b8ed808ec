"""Each factor of the strength calculation, against its closed form."""

import math

import ezdxf
import numpy as np
import pytest
from pytest import approx

import gearcad
from gearcad.designs.starters import starter
from tests.analysis.drives import HSU, analyzed, codes

ALPHA = math.radians(20)
Z_E = math.sqrt(206_000 / (2 * math.pi * (1 - 0.3**2)))
"""For steel on steel, ISO 6336-2 gives 189.8 √MPa."""
LOSSLESS = {"mesh_efficiency": 1, "coupling_efficiency": 1, "input_torque": 10}
KHV_TORQUE, KHV_BASE_RADIUS = 140_000, 42 * math.cos(ALPHA)
"""The torque in N·mm on the planet of the k-h-v starter, whose ratio is −14, and that planet's base radius."""


def pair(pinion, wheel, **keys):
    keys = {"module": 1, "backlash": 0, "input_torque": 5, "shift": {"pinion": 0, "wheel": 0}} | keys
    return analyzed("pair", teeth={"pinion": pinion, "wheel": wheel}, **keys)


def single_pair_factor(teeth, helix, contact_ratio):
    """The greater of M1 and M2 of ISO 6336-2:2019, 6.2, for unshifted gears of module 1."""
    transverse = math.atan(math.tan(ALPHA) / math.cos(helix))
    radii = [count / 2 / math.cos(helix) for count in teeth]
    tips = [math.sqrt(((radius + 1) / (radius * math.cos(transverse))) ** 2 - 1) for radius in radii]
    products = (
        (tips[own] - math.tau / teeth[own]) * (tips[1 - own] - (contact_ratio - 1) * math.tau / teeth[1 - own])
        for own in (0, 1)
    )
    return max(1, *(math.tan(transverse) / math.sqrt(product) for product in products))


@pytest.mark.parametrize("teeth", [(19, 50), (50, 19), (30, 30)])
@pytest.mark.parametrize(("helix", "width"), [(0, 10), (15, 3), (15, 9), (15, 13), (30, 20)])
def test_the_stress_of_unmodified_flanks_is_raised_by_z_b_and_f_zca(teeth, helix, width):
    """ISO 6336-2:2019 gives f_ZCa = 1.2 without flank modifications, and Z_B = M1 + εβ (√f_ZCa − M1)."""
    (mesh,), beta = pair(*teeth, helix_angle=helix, face_width=width).meshes, math.radians(helix)
    spur, overlap = single_pair_factor(teeth, beta, mesh.contact_ratio), width * math.sin(beta) / math.pi
    assert mesh.overlap_ratio == approx(overlap)
    factor = math.sqrt(1.2) if overlap >= 1 else spur + overlap * (math.sqrt(1.2) - spur)
    assert mesh.contact_stress == approx(factor * mesh.nominal_contact_stress)
    assert mesh.contact_safety == approx(767 / mesh.contact_stress)


@pytest.mark.parametrize(("helix", "width", "chamfer"), [(0, 10, 0), (15, 6, 0), (15, 6, 0.2), (30, 20, 0)])
def test_the_nominal_contact_stress_is_the_product_of_the_standards_factors(helix, width, chamfer):
    (mesh,), beta = pair(25, 60, helix_angle=helix, face_width=width, end_chamfer=chamfer).meshes, math.radians(helix)
    transverse, width = math.atan(math.tan(ALPHA) / math.cos(beta)), width - 2 * chamfer
    base_helix, overlap = math.atan(math.tan(beta) * math.cos(transverse)), min(width * math.sin(beta) / math.pi, 1)
    zone = math.sqrt(2 * math.cos(base_helix) / (math.cos(transverse) * math.sin(transverse)))
    sharing = math.sqrt((4 - mesh.contact_ratio) / 3 * (1 - overlap) + overlap / mesh.contact_ratio)
    diameter = 25 / math.cos(beta)
    load = math.sqrt(10_000 / diameter / (diameter * width) * (1 + 25 / 60))
    assert mesh.nominal_contact_stress == approx(zone * Z_E * sharing / math.sqrt(math.cos(beta)) * load)


def test_a_herringbone_has_the_overlap_of_one_helix():
    (mesh,) = pair(25, 60, helix_angle=20, face_width=10, herringbone=True).meshes
    assert mesh.overlap_ratio == approx(5 * math.sin(math.radians(20)) / math.pi)


def test_stresses_grow_with_the_torque_and_its_square_root_in_either_direction():
    light, heavy = pair(25, 60), pair(25, 60, input_torque=20, input_speed=-100)
    assert heavy.meshes[0].contact_stress == approx(2 * light.meshes[0].contact_stress)
    assert heavy.gears["wheel"].root_stress == approx(4 * light.gears["wheel"].root_stress)
    assert heavy.strength.torque_at_limit == approx(light.strength.torque_at_limit)


def stresses(analysis):
    roots = [gear.root_stress for gear in analysis.gears.values() if gear.root_stress]
    return roots + [each.contact_stress for each in (*analysis.meshes, *analysis.couplings)]


@pytest.mark.parametrize("keys", [{}, {"helix_angle": 20}])
@pytest.mark.parametrize("scale", [0.25, 4])
def test_similar_gears_have_equal_stresses_when_the_torque_grows_with_the_cube_of_their_size(keys, scale):
    def at(size):
        sizes = {"module": size, "face_width": 10 * size, "backlash": 0.05 * size, "input_torque": 5 * size**3}
        return stresses(analyzed("planetary", **sizes, **keys))

    assert len(at(1)) == 5
    assert at(scale) == approx(at(1))


def output_holes(keys, folder):
    """The radius of the circle of output holes and the radius of one hole, as the planet's DXF has them."""
    gearcad.build(gearcad.parse(starter("k-h-v") | keys)).export(folder, formats=["dxf"])
    circles = ezdxf.readfile(folder / "parts/planet.dxf").modelspace().query("CIRCLE")
    return max((each.dxf.center.magnitude, each.dxf.radius) for each in circles)


@pytest.mark.parametrize("count", [4, 6, 8])
def test_output_pins_share_the_torque_by_their_arms_and_load_the_cam_bearing(count, tmp_path):
    """Each of the n/2 loaded pins carries 4T sin θ/(nR), and the sum of their sines peaks at 1/sin(π/n)."""
    keys = {"output_pin_count": count, "output_pin_diameter": 8}
    analysis, (circle, hole) = analyzed("k-h-v", **keys, **LOSSLESS), output_holes(keys, tmp_path)
    (coupling,), (mesh,) = analysis.couplings, analysis.meshes
    assert coupling.force == approx(4 * KHV_TORQUE / (count * circle))
    assert coupling.contact_stress == approx(Z_E * math.sqrt(coupling.force / 10 * (1 / 4 - 1 / hole)))
    # Both the ring and the pins push the planet back toward the main axis.
    normal, angle = KHV_TORQUE / KHV_BASE_RADIUS, math.radians(mesh.working_pressure_angle)
    bearing = math.hypot(
        normal * math.cos(angle), normal * math.sin(angle) + coupling.force / math.sin(math.pi / count)
    )
    assert analysis.bearing_loads == {"planet": approx(bearing)}


def test_an_oldham_coupling_leaves_only_the_tooth_force_on_the_cam_bearing():
    analysis = analyzed("k-h-v", coupling="oldham", **LOSSLESS)
    assert analysis.bearing_loads == {"planet": approx(KHV_TORQUE / KHV_BASE_RADIUS)}


def test_an_rvs_crank_bearing_carries_a_share_of_the_pins_push_and_of_the_torque():
    """Each of the 3 cranks takes a third of the mesh's force, and T/(3R) at R = 33.75 mm."""
    analysis = analyzed("rv", pin_count=40, pin_circle_diameter=128, eccentricity=1.3, **LOSSLESS)
    torque, shortening = 780_000 / 2, 1.3 * 40 / 64
    along = 2 / math.pi * (1 / shortening + (shortening**2 - 1) / shortening**2 * math.atanh(shortening))
    push = torque / (1.3 * 39) * math.hypot(1, along)  # This is Kudryavtsev's sum of the pin forces.
    assert analysis.couplings[0].force == approx(torque / (3 * 33.75))
    assert analysis.bearing_loads == {"disc": approx(push / 3 + torque / (3 * 33.75), rel=0.01)}


def test_the_listed_pin_loads_hold_the_torque_at_the_instant_of_the_greatest_force():
    cycloid = analyzed("cycloid", **HSU, clearance=0, **LOSSLESS).cycloid
    from_pitch_point = 120 * np.exp(1j * np.radians(cycloid.pin_loads.pin_angle)) - 5 * 15
    arms = 5 * 14 * np.sin(np.angle(from_pitch_point))
    assert arms @ cycloid.pin_loads.force == approx(140_000 / 2, rel=1e-4)
    assert max(cycloid.pin_loads.force) == approx(cycloid.pin_force, rel=1e-4)


def test_undercut_lobes_are_not_rated():
    analysis = analyzed("cycloid", **HSU | {"eccentricity": 7.5, "pin_diameter": 44})
    assert codes(analysis) == ["cycloid-undercut"]
    assert analysis.meshes[0].contact_stress is None
