"""Gears and discs from their closed forms, and a brute-force gap, all made without gearcad's builders."""

import cmath
import math
from fractions import Fraction

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh

from gearcad.geometry.frames import Frame
from gearcad.geometry.mechanism import Instance, Mate, Turn
from gearcad.solids.triangles import Triangles

TOLERANCE = 0.005
PRESSURE = math.radians(20)


def circle(radius, center=0j):
    count = math.ceil(math.pi / math.acos(1 - TOLERANCE / radius))
    return center + radius * np.exp(1j * (cmath.phase(center) + math.tau * np.arange(count) / count))


def rectangle(width, height, center=0j):
    return center + np.array([-width - 1j * height, width - 1j * height, width + 1j * height, -width + 1j * height]) / 2


def involute_teeth(count, thickness_allowance, inner=1.25, outer=1.0, thicker=None):
    """Module 1, with a tooth on +X. `thicker` maps teeth to what each flank gains, square to itself."""
    base = count / 2 * math.cos(PRESSURE)
    start = max(base, count / 2 - inner)
    rolls = np.linspace(*(math.sqrt((r / base) ** 2 - 1) for r in (start, count / 2 + outer)), 16)
    radii = base * np.hypot(1, rolls)
    half = (math.pi / 2 - thickness_allowance) / count + math.tan(PRESSURE) - PRESSURE - rolls + np.arctan(rolls)
    if start == base:
        radii, half = np.append(count / 2 - inner, radii), np.append(half[0], half)
    teeth = []
    for tooth in range(count):
        flank = radii * np.exp(1j * (half + (thicker or {}).get(tooth, 0) / base))
        teeth.append(np.append(flank.conj(), flank[::-1]) * cmath.rect(1, math.tau * tooth / count))
    return np.concatenate(teeth)


def prism(loops, height=10.0, twist=0.0, divisions=0):
    section = CrossSection.even_odd([np.column_stack([loop.real, loop.imag]) for loop in loops])
    return section.extrude(height, divisions, math.degrees(twist))


def triangles(solid):
    mesh = solid.to_mesh()
    return Triangles(np.array(mesh.vert_properties[:, :3], np.float32), np.array(mesh.tri_verts, np.uint32))


def solid_of(mesh):
    return Manifold(Mesh(mesh.vertices, mesh.faces))


def planetary(backlash=0.1, helix=0.0, sun=29, planet=22, thick_sun=None, thick_planet=None):
    """Meshes, instances and mates of a set with three planets of an even tooth count, and the ring held."""
    ring, arm = sun + 2 * planet, (sun + planet) / 2
    lead, divisions = 20 * math.tan(math.radians(helix)), 23 if helix else 0
    sun_loops = [involute_teeth(sun, backlash / 2, thicker=thick_sun), circle(4)]
    planet_loops = [involute_teeth(planet, backlash / 2, thicker=thick_planet), circle(3.05)]
    ring_loops = [involute_teeth(ring, -backlash / 2, 0.75, 1.25), circle(ring / 2 + 4)]
    places = [cmath.rect(arm, math.tau * k / 3) for k in range(3)]
    pins = prism([circle(3, place) for place in places], 11).translate((0, 0, 2))
    solids = {
        "sun": prism(sun_loops, 10, lead / sun, divisions),
        "planet": prism(planet_loops, 10, -lead / planet, divisions),
        "ring": prism(ring_loops, 10, -lead / ring, divisions),
        "carrier": prism([circle(arm + 5)], 2.5) + pins,
    }
    carrier = Turn(0j, Fraction(sun, sun + ring))
    instances = [
        Instance("sun", "sun", "input", motion=(Turn(0j, Fraction(1)),)),
        Instance("ring", "ring", "fixed", Frame(angle=math.pi / ring)),
        Instance("carrier", "carrier", "output", Frame(height=-3.0), (carrier,)),
    ]
    for k, place in enumerate(places):
        angle = math.tau * k / 3 * (1 + sun / planet) + math.pi + math.pi / planet
        spin = Turn(place, -(1 - carrier.rate) * Fraction(sun, planet))
        instances.append(Instance(f"planet_{k}", "planet", "moving", Frame(place, 0.0, angle), (spin, carrier)))
    mates = [Mate(f"planet_{k}", (other,), 90 / planet) for k in range(3) for other in ("sun", "ring")]
    return {name: triangles(solid) for name, solid in solids.items()}, instances, mates


def cycloid(clearance=0.05, pins=12, fat_lobe=0.0, small_hole=0.0, holes_turned_back=True):
    """Two discs, rollers seated with no gap in the pockets of a held ring, and a flange of five pins."""
    lobes, radius, roller, throw = pins - 1, pins * 10 / 3, 4.0, 1.5
    t = math.tau * np.arange(90 * lobes) / (90 * lobes)
    normal = radius * np.exp(1j * t) - throw * pins * np.exp(1j * pins * t)
    swell = fat_lobe * np.exp(-(((t * lobes / math.tau - 4.5) * 4) ** 2))
    outline = radius * np.exp(1j * t) - throw * np.exp(1j * pins * t)
    outline -= (roller + clearance - swell) * normal / np.abs(normal)
    seats = [cmath.rect(radius, math.tau * k / pins) for k in range(pins)]
    posts = [cmath.rect(radius / 2, math.tau * k / 5) for k in range(5)]

    def disc(turn):
        holes = [circle(3 + throw + clearance - small_hole * (k == 3), post) * turn for k, post in enumerate(posts)]
        return prism([outline, circle(8), *holes])

    second = math.pi / lobes
    solids = {
        "disc": disc(1),
        "disc2": disc(cmath.rect(1, second) if holes_turned_back else 1),
        "roller": prism([circle(roller)], 20),
        "ring": prism([circle(radius + 10), circle(radius + 1)], 20) - prism([circle(roller, s) for s in seats], 20),
        "flange": prism([circle(3, post) for post in posts], 22) + prism([circle(radius * 0.75)], 2),
    }
    slow, orbit = Fraction(-1, lobes), Turn(0j, Fraction(1))
    instances = [
        Instance("disc", "disc", "moving", Frame(throw), (Turn(throw, slow - 1), orbit)),
        Instance("disc2", "disc2", "moving", Frame(-throw, 10.0, -second), (Turn(-throw, slow - 1), orbit)),
        Instance("ring", "ring", "fixed"),
        Instance("flange", "flange", "output", Frame(height=-2.0), (Turn(0j, slow),)),
        *(
            Instance(f"roller_{k}", "roller", "fixed", Frame(seat, angle=cmath.phase(seat)))
            for k, seat in enumerate(seats)
        ),
    ]
    rollers = tuple(f"roller_{k}" for k in range(pins))
    mates = [Mate(name, others, 90 / lobes) for name in ("disc", "disc2") for others in (rollers, ("flange",))]
    return {name: triangles(solid) for name, solid in solids.items()}, instances, mates


def posed(meshes, instance, angle):
    return solid_of(meshes[instance.part]).transform(instance.pose(angle)[:3])
