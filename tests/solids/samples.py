"""Parts made from closed-form curves, and the distance of points from those curves."""

import cmath
import math
from fractions import Fraction

import numpy as np
from scipy.spatial import cKDTree

from gearcad.geometry.curves import Arc, Curve, Line, Loop, circle, ends, mirrored, polygon
from gearcad.geometry.frames import Frame
from gearcad.geometry.mechanism import Instance, Mate, Mechanism, Turn
from gearcad.geometry.parts import Part, Slab, Wall


def teeth(count, module=1.0, inner=1.25, outer=1.0):
    """Return involute teeth of 20°. A flank on the base circle starts at zero speed, above a radial line."""
    pitch, pressure = module * count / 2, math.radians(20)
    base, root, tip = pitch * math.cos(pressure), pitch - inner * module, pitch + outer * module
    first, last = (math.sqrt(max(radius / base, 1) ** 2 - 1) for radius in (root, tip))
    start = -math.pi / (2 * count) - (math.tan(pressure) - pressure)

    def involute(t):
        roll = first + (last - first) * t
        return base * np.exp(1j * (start + roll)) * (1 - 1j * roll)

    foot, top = ends(Curve(involute))
    rising = [Line(foot * root / base, foot)] * (root < base) + [Curve(involute)]
    land = Arc(0j, tip, cmath.phase(top), -2 * cmath.phase(top))
    floor = Arc(0j, root, -cmath.phase(foot), math.tau / count + 2 * cmath.phase(foot))
    return Loop((*rising, land, *map(mirrored, reversed(rising)), floor), count)


def lobes(pins=15, radius=40.0, pin_radius=4.0, eccentricity=2.0):
    """Return a cycloid disc: the inner offset of an epitrochoid, with two inflections a lobe."""

    def lobe(t):
        turn = np.exp(1j * math.tau * t / (pins - 1))
        normal = radius * turn - eccentricity * pins * turn**pins
        return radius * turn - eccentricity * turn**pins - pin_radius * normal / np.abs(normal)

    return Loop((Curve(lobe),), pins - 1)


OUTLINES = {
    "teeth": teeth(17),
    "small": teeth(9, 0.1),
    "large": teeth(60, 50),
    "lobes": lobes(),
    "nearly cusped": lobes(eccentricity=2.6, pin_radius=1),
}


def slab(bottom, top, *loops):
    return Slab(bottom, top, tuple(loop if isinstance(loop, Wall) else Wall(loop) for loop in loops))


def around(count, distance, radius):
    return [circle(radius, cmath.rect(distance, math.tau * k / count)) for k in range(count)]


def gear(name, count, module=1.0, helix=0.0, herringbone=False, kind="gear"):
    """Return a gear that is ten modules wide. It has a bore, or a rim if it is a ring."""
    ring, width = kind == "ring", 10 * module
    loop = teeth(count, module, *((0.8, 1.25) if ring else (1.25, 1.0)))
    other = circle(module * (count / 2 + 5 if ring else count / 6))
    half = 10 * math.tan(math.radians(helix)) / count
    if herringbone:
        slabs = slab(0, width / 2, Wall(loop, -half, 0), other), slab(width / 2, width, Wall(loop, 0, -half), other)
    else:
        slabs = (slab(0, width, Wall(loop, -half, half), other),)
    return Part(name, kind, slabs, (count,))


def carrier():
    """Return a shaft with a square blind hole, under a plate with three pins."""
    shaft, socket = circle(6), polygon([2 + 2j, -2 + 2j, -2 - 2j, 2 - 2j])
    slabs = slab(0, 3, shaft, socket), slab(3, 5, shaft), slab(5, 8, circle(32)), slab(8, 19, *around(3, 25.5, 3))
    return Part("carrier", "carrier", slabs)


CARRIER_VOLUME = math.pi * (36 * 5 + 32**2 * 3 + 3 * 9 * 11) - 16 * 3


def stepped():
    """Return a part with helical and spur teeth, with a neck between them and one bore through all three."""
    bore = circle(3)
    slabs = slab(0, 5, Wall(teeth(24), -0.1, 0.1), bore), slab(5, 6, circle(5), bore), slab(6, 11, teeth(17), bore)
    return Part("stepped", "planet", slabs, (24, 17))


def disc():
    return Part("disc", "disc", (slab(0, 8, lobes(), circle(8), *around(6, 21, 5)),), (14,))


def filleted():
    """Return a twisted bar with straight sides, and with convex and concave arcs whose centres are off its axis."""
    notch, corner = Arc(10, 2, -math.pi / 2, -math.pi), Arc(7 + 7j, 3, 0, math.pi / 2)
    loop = Loop((notch, Line(10 + 2j, 10 + 7j), corner, Line(7 + 10j, 2 + 10j)), 4)
    return Part("filleted", "frame", (slab(0, 10, Wall(loop, 0, 0.5)), slab(10, 12, Wall(loop, 0.5, 0.5))))


def cup():
    """Return a floor with a wall round it, and a hollow boss that stands inside the wall."""
    outside, bore = circle(20), circle(2)
    return Part("cup", "frame", (slab(0, 2, outside, bore), slab(2, 7, outside, circle(17), circle(5), bore)))


CUP_VOLUME = math.pi * ((400 - 4) * 2 + (400 - 289 + 25 - 4) * 5)


def planetary(helix=0.0, herringbone=False, name="Test set"):
    """Return the 29/22/73 set, with each planet turned to mesh."""
    parts = (
        gear("sun", 29, 1, helix, herringbone, "sun"),
        gear("planet", 22, 1, -helix, herringbone, "planet"),
        gear("ring", 73, 1, -helix, herringbone, "ring"),
        carrier(),
    )
    orbit, spin = Turn(0j, Fraction(29, 102)), Fraction(-29, 22) * Fraction(73, 102)
    planets = []
    for k in range(3):
        place = math.tau * k / 3
        center, angle = cmath.rect(25.5, place), place * (1 + 29 / 22) + math.pi / 22
        planets.append(
            Instance(f"planet_{k + 1}", "planet", "moving", Frame(center, 9, angle), (Turn(center, spin), orbit))
        )
    instances = (
        Instance("sun", "sun", "input", Frame(height=9), (Turn(0j, Fraction(1)),)),
        *planets,
        Instance("ring", "ring", "fixed", Frame(height=9, angle=math.pi / 73)),
        Instance("carrier", "carrier", "output", motion=(orbit,)),
    )
    return Mechanism(name, 0.005, parts, instances, (Mate("sun", tuple(p.name for p in planets), 1.5),))


def first_repeat(loop, samples):
    return np.concatenate([segment.at(np.linspace(0, 1, samples, endpoint=False)) for segment in loop.segments])


def outline(loop, samples=400):
    """Return closely spaced points of the true curve."""
    one = first_repeat(loop, samples)
    return np.concatenate([one * cmath.rect(1, math.tau * k / loop.repeat) for k in range(loop.repeat)])


def distances(points, corners, neighbours=6):
    """Return the distance from each point to a closed polygon."""
    tree = cKDTree(np.column_stack([corners.real, corners.imag]))
    near = tree.query(np.column_stack([points.real, points.imag]), min(neighbours, len(corners)))[1]
    near = np.concatenate([near, near - 1], axis=1)
    step, offset = (np.roll(corners, -1) - corners)[near], points[:, None] - corners[near]
    return np.abs(offset - step * np.clip((offset / step).real, 0, 1)).min(axis=1)


def along_arcs(corners, bulges, samples=12):
    """Return points of a closed path whose bulges are tan(sweep / 4), as DXF defines them."""
    sweeps, shares = 4 * np.arctan(bulges)[:, None] + 1e-12, np.arange(samples) / samples
    chords = (np.roll(corners, -1) - corners)[:, None]
    return (corners[:, None] + chords * np.expm1(1j * sweeps * shares) / np.expm1(1j * sweeps)).ravel()


def face_points(solid):
    """Yield a grid of points on the surface of each free-form face, as rows of X, Y and Z."""
    shares = np.linspace(0, 1, 13)
    for face in solid.Faces():
        if face.geomType() not in ("PLANE", "CYLINDER"):
            low_u, high_u, low_v, high_v = face.uvBounds()
            grid = [(low_u + (high_u - low_u) * u, low_v + (high_v - low_v) * v) for u in shares for v in shares[::3]]
            yield np.array([point.toTuple() for point in face.positions(grid)])
