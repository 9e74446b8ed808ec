"""Each factor of the strength calculation, against its closed form."""

import math

import pytest
from pytest import approx

from tests.analysis.drives import analyzed

ALPHA = math.radians(20)
Z_E = math.sqrt(206_000 / (2 * math.pi * (1 - 0.3**2)))
"""For steel on steel, ISO 6336-2 gives 189.8 √MPa."""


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
