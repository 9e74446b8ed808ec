"""The greatest distance of the written flanks from the true curve, and the number of triangles.

The files are those that the peers' group times, read back by CadQuery, trimesh and ezdxf. The points are a grid on
every curved STEP face; the corners, edge middles and centres of the STL's wall triangles; and points all along the
DXF's lines, arcs and splines. They are compared with closed forms that share no code with any generator.

An involute is measured within 0.55 modules of the pitch circle, where all generators mean it to be one, on the sun,
the planet and the ring. Its thickness is the design's; only the gear's turn about its axis, and its hand, are fitted.
A cycloid disc is measured all round, by its distance from the path of the pins' centres.
"""

import math
import struct
import tempfile
from pathlib import Path

import cadquery as cq
import ezdxf
import numpy as np
import trimesh
from scipy.optimize import minimize_scalar
from scipy.spatial import KDTree

from tests.benchmarks.bench_peers import CONTESTS
from tests.benchmarks.rows import row
from tests.benchmarks.warm import warm
from tests.measuring import PROMISED, dxf_points

_MAX_TRIANGLES = 150_000
_BAND = 0.55


def measure():
    rows = []
    for work, (design, peer) in CONTESTS.items():
        with tempfile.TemporaryDirectory() as scratch:
            folders = {generator: Path(scratch, generator) for generator in ("gearcad", peer)}
            for generator, folder in folders.items():
                with warm(generator) as make:
                    make(design, folder)
            for suffix, promised in PROMISED.items():
                for generator, folder in folders.items():
                    distance, target = _distance(design, folder, suffix), None if generator == peer else 1
                    rows.append(
                        row(f"{work}, {suffix.upper()}: {generator}", 1000 * distance, 1000 * promised, target, "µm")
                    )
            if design.get("herringbone"):
                for generator, folder in folders.items():
                    (count,) = struct.unpack_from("<I", (folder / "assembly.stl").read_bytes(), 80)
                    target = None if generator == peer else 1
                    rows.append(row(f"{work}, triangles: {generator}", count, _MAX_TRIANGLES, target, ""))
    return rows


def notes():
    return [
        "The greatest distance of a flank from the true curve. The baseline is what gearcad promises. The peers have "
        "the quick settings with which they are timed; slower ones give them finer meshes."
    ]


def _distance(design, folder, suffix):
    read = {"step": _step_points, "stl": _stl_points, "dxf": _dxf_points}[suffix]
    if design["type"] == "cycloid":
        return _from_cycloid(design, read(folder / "parts" / f"disc.{suffix}"))
    return max(_from_involute(design, name, read(folder / "parts" / f"{name}.{suffix}")) for name in design["teeth"])


def _from_involute(design, name, points):
    teeth, helix = design["teeth"][name], math.radians(design.get("helix_angle", 0))
    pressure = math.atan(math.tan(math.radians(20)) / math.cos(helix))
    pitch_radius = design["module"] * teeth / 2 / math.cos(helix)
    base_radius, pitch = pitch_radius * math.cos(pressure), math.tau / teeth
    x, y, z = points[np.abs(np.hypot(*points.T[:2]) - pitch_radius) < _BAND * design["module"]].T
    rolled = np.arccos(base_radius / np.hypot(x, y))
    # Half the angle of a tooth at each point's radius. On a ring it is a gap, which the backlash widens.
    play = design["backlash"] / 4 / pitch_radius * (1 if name == "ring" else -1)
    half = pitch / 4 + play + math.tan(pressure) - pressure - np.tan(rolled) + rolled
    twist = np.abs(z - (z.min() + z.max()) / 2) * math.tan(helix) / pitch_radius
    to_normal = math.cos(math.atan(math.tan(helix) * math.cos(pressure))) if np.ptp(z) else 1

    def least(angles):
        def worst(turn):
            return np.abs(np.abs((angles - turn + pitch / 2) % pitch - pitch / 2) - half).max()

        near = min(np.arange(64) * pitch / 64, key=worst)
        bounds = (-pitch / 64, pitch / 64)
        return minimize_scalar(lambda turn: worst(near + turn), bounds=bounds, options={"xatol": 1e-10}).fun

    return to_normal * base_radius * min(least(np.arctan2(y, x) + hand * twist) for hand in (1, -1))


def _from_cycloid(design, points):
    radius, offset = design["pin_circle_diameter"] / 2, design["pin_diameter"] / 2 + design["clearance"]
    outline = points[np.hypot(*points.T[:2]) > radius - design["eccentricity"] - offset - 1, :2]
    turns, errors = np.linspace(0, math.tau, 60_000), []
    for side in (1, -1):  # A lobe or a hollow lies on the X axis.
        path = radius * np.exp(1j * turns) + side * design["eccentricity"] * np.exp(1j * design["pin_count"] * turns)
        errors.append(np.abs(KDTree(np.column_stack([path.real, path.imag])).query(outline)[0] - offset).max())
    return min(errors)


def _step_points(path):
    points = []
    for face in cq.importers.importStep(str(path)).faces().vals():
        if face.geomType() not in ("PLANE", "CYLINDER"):
            low_u, high_u, low_v, high_v = face.uvBounds()
            grid = [(u, v) for u in np.linspace(low_u, high_u, 24) for v in np.linspace(low_v, high_v, 6)]
            points += [point.toTuple() for point in face.positions(grid)]
    return np.array(points)


def _stl_points(path):
    mesh = trimesh.load_mesh(path)
    corners = mesh.triangles[(np.abs(mesh.face_normals[:, 2]) < 0.9) & (np.ptp(mesh.triangles[:, :, 2], axis=1) > 0)]
    middles = (corners + np.roll(corners, 1, axis=1)) / 2
    return np.concatenate([corners, middles, corners.mean(axis=1, keepdims=True)], axis=1).reshape(-1, 3)


def _dxf_points(path):
    if splines := ezdxf.readfile(path).modelspace().query("SPLINE"):
        return np.array(
            [(point.x, point.y, 0) for each in splines for point in each.construction_tool().approximate(24)]
        )
    return dxf_points(path)
