import cmath
import math

import numpy as np
import pytest
from pytest import approx

import gearcad
from gearcad.analysis.teeth import root_section
from gearcad.gears.flanks import Flanks
from gearcad.geometry.flatten import flatten
from gearcad.validation.solved_design import solve_design
from tests.analysis.drives import analyzed, codes


def pair(pinion, wheel, **keys):
    return analyzed("pair", teeth={"pinion": pinion, "wheel": wheel}, **{"backlash": 0} | keys)


def test_khks_shifted_pair_and_span():
    (mesh,) = pair(12, 24, module=3, shift={"pinion": 0.6, "wheel": 0.36}).meshes
    assert (mesh.center_distance, mesh.working_pressure_angle) == approx((56.4999, 26.0886), abs=1e-4)
    gear = analyzed("gear", module=3, teeth=24, shift=0.4, backlash=0).gears["gear"]
    assert (gear.span_teeth, gear.span) == (4, approx(32.8266, abs=1e-4))


def test_a_helical_span_follows_iso_21771():
    gear = analyzed("gear", module=3, teeth=24, shift=0.4, helix_angle=25, backlash=0).gears["gear"]
    normal = math.radians(20)
    transverse = math.atan(math.tan(normal) / math.cos(math.radians(25)))
    span = 3 * math.cos(normal) * (4.5 * math.pi + 24 * (math.tan(transverse) - transverse)) + 2.4 * math.sin(normal)
    assert (gear.span_teeth, gear.span) == (5, approx(span))


@pytest.mark.parametrize(
    ("teeth", "internal", "shift"), [(20, False, 0), (13, False, 0.5), (40, True, 0), (61, True, 0.4)]
)
def test_measuring_pins_touch_the_outline(teeth, internal, shift):
    design = gearcad.Gear(module=2, teeth=teeth, internal=internal, shift=shift, backlash=0.2)
    gear, points = gearcad.analyze(design).gears["gear"], flatten(solve_design(design).gear.form.outline(), 1e-7)
    pin, gap = gear.measuring_pin_diameter, 0 if internal else math.pi / teeth
    apart = abs(1 - cmath.rect(1, teeth // 2 * math.tau / teeth))
    center = cmath.rect((gear.size_over_pins + (pin if internal else -pin)) / apart, gap)
    assert np.abs(points - center).min() == approx(pin / 2, abs=1e-5)


def test_specific_sliding_and_ohlendorfs_loss():
    (mesh,) = pair(20, 40, friction=0.05).meshes
    angle = math.radians(20)
    tips = [math.sqrt((z / 2 + 1) ** 2 - (z / 2 * math.cos(angle)) ** 2) for z in (20, 40)]
    line = 30 * math.sin(angle)
    slidings = {"pinion": 1 - tips[1] / (2 * (line - tips[1])), "wheel": 1 - 2 * tips[0] / (line - tips[0])}
    assert mesh.specific_sliding == approx(slidings)
    parts = [
        (tip - z / 2 * math.sin(angle)) / (math.pi * math.cos(angle)) for tip, z in zip(tips, (20, 40), strict=True)
    ]
    factor = math.pi * (1 / 20 + 1 / 40) * (1 - sum(parts) + parts[0] ** 2 + parts[1] ** 2)
    assert mesh.efficiency == approx(1 - 0.05 * factor)


def test_backlash_at_the_output():
    assert pair(20, 40, backlash=0.1).backlash_arcmin == approx(60 * math.degrees(0.1 / 20))
    # With sun and ring held, the planet's centre moves by half of the two plays along the pitch lines.
    assert analyzed("planetary", backlash=0.1).backlash_arcmin == approx(60 * math.degrees(0.1 / 25.5))


def test_iso_tr_6336_30_example_1():
    keys = {"module": 8, "face_width": 100, "helix_angle": 15.8, "shift": {"pinion": 0.14522, "wheel": 0}}
    analysis = pair(17, 103, input_torque=9000, **keys)
    assert analysis.meshes[0].tangential_force == approx(127352, abs=1)
    assert analysis.meshes[0].nominal_contact_stress == approx(1206.6, abs=2)
    assert codes(analysis, "warning") == ["overload"]


def test_contact_stress_is_hertzs_at_the_inner_point_of_single_contact():
    analysis, angle = analyzed("planetary", input_torque=30), math.radians(20)
    mesh, base, force = analysis.meshes[1], 11 * math.cos(angle), 30_000 / 3 / (14.5 * math.cos(angle))
    planet = math.sqrt(12**2 - base**2) - math.pi * math.cos(angle)
    curvature = 1 / planet - 1 / (planet + 25.5 * math.sin(angle))
    hertz = math.sqrt(force * analysis.meshes[0].efficiency / 10 * curvature * 206_000 / (2 * math.pi * 0.91))
    assert mesh.contact_stress == approx(hertz * math.sqrt((4 - mesh.contact_ratio) / 3))


@pytest.mark.parametrize(
    ("teeth", "shift", "internal"), [(12, 0, False), (17, 0.5, False), (90, -0.3, False), (60, 0.2, True)]
)
def test_the_critical_section_is_that_of_the_built_fillet(teeth, shift, internal):
    flanks = Flanks(teeth, 2, math.radians(20), 0, shift, internal, 0.05)
    points = flanks.root.fillet.at(np.linspace(0, 1, 4001))
    if internal:  # A ring has a gap on the X axis; put the tooth beside it there.
        points = np.conj(points * cmath.rect(1, -math.pi / teeth))
    steps = np.gradient(points)
    slopes = np.arctan2(np.abs(steps.imag), np.abs(steps.real))
    widening = steps.imag * (-1 if internal else 1) > 0
    at = np.where(widening, np.abs(slopes - math.radians(60 if internal else 30)), np.inf).argmin()
    section = root_section(flanks)
    assert (section.chord, section.radius) == approx((2 * points[at].imag, points[at].real), abs=2e-3)
    assert section.fillet_radius == approx(abs(steps[at] / np.gradient(slopes)[at]), rel=5e-3)


@pytest.mark.parametrize(("helix", "width"), [(0, 10), (20, 5), (20, 20)])
def test_root_stress_against_the_standards_own_steps(helix, width):
    """ISO 6336-3:2019, 6.2, 7.2 and 8, for a module of 1 and ISO 53's profile A."""
    analysis = pair(20, 45, helix_angle=helix, face_width=width, input_torque=10, shift={"pinion": 0.2, "wheel": -0.2})
    alpha, beta, shift, cutter = math.radians(20), math.radians(helix), 0.2, 0.38
    squared = 1 - (math.sin(beta) * math.cos(alpha)) ** 2
    z, contact = 20 / squared / math.cos(beta), analysis.meshes[0].contact_ratio / squared
    land = math.pi / 4 - 1.25 * math.tan(alpha) - (1 - math.sin(alpha)) * cutter / math.cos(alpha)
    g, h, theta = cutter - 1.25 + shift, 2 / z * (math.pi / 2 - land) - math.pi / 3, math.pi / 6
    for _ in range(50):
        theta = 2 * g / z * math.tan(theta) - h
    chord = z * math.sin(math.pi / 3 - theta) + math.sqrt(3) * (g / math.cos(theta) - cutter)
    fillet = cutter + 2 * g**2 / (math.cos(theta) * (z * math.cos(theta) ** 2 - 2 * g))
    base = z / 2 * math.cos(alpha)
    radius = math.hypot(math.sqrt((z / 2 + 1 + shift) ** 2 - base**2) - math.pi * math.cos(alpha) * (contact - 1), base)
    at = math.acos(base / radius)
    gamma = (math.pi / 2 + 2 * shift * math.tan(alpha)) / z + math.tan(alpha) - alpha - math.tan(at) + at
    arm = (math.cos(gamma) - math.sin(gamma) * math.tan(at - gamma)) * radius
    arm -= (z * math.cos(math.pi / 3 - theta) + g / math.cos(theta) - cutter) / 2
    overlap = min(width * math.sin(beta) / math.pi, 1)
    form = 6 * arm * math.cos(at - gamma) / chord**2 / math.cos(alpha) * math.sqrt(1 - overlap + overlap / contact)
    notch = (1.2 + 0.13 * chord / arm) * (chord / 2 / fillet) ** (1 / (1.21 + 2.3 * arm / chord))
    stress = 1000 * math.cos(beta) / width * form * notch * (1 - overlap * helix / 120) / math.cos(beta) ** 3
    assert analysis.gears["pinion"].root_stress == approx(stress, rel=1e-3)


def test_limits_and_the_torque_that_reaches_them():
    material = {"elastic_modulus": 3000, "contact_limit": 500, "root_limit": 10}
    analysis = analyzed("planetary", material=material)
    sun, planet = analysis.gears["sun"], analysis.gears["planet"]
    assert (sun.root_safety * sun.root_stress, planet.root_safety * planet.root_stress) == approx((20, 14))
    assert analysis.strength.weakest == "root of planet"
    for named in (material, "steel", "Delrin", {"name": "pla", "root_limit": 12}):
        limit = analyzed("planetary", material=named).strength.torque_at_limit
        assert analyzed("planetary", material=named, input_torque=limit).strength.least_safety == approx(1)
