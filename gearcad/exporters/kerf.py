"""The path of a cut's centre: a section offset by half the kerf, as lines and arcs."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from manifold3d import CrossSection

from gearcad.exporters.drawing import Path, placed
from gearcad.exporters.regions import circle_of, contours, pieces_of, polygon_of, region_of
from gearcad.geometry.arcs import ArcPath, arc_path
from gearcad.geometry.curves import Loop, Points
from gearcad.geometry.flatten import flatten
from gearcad.solids.sections import Outline, Section

_CHORDS = 1 / 8
"""The share of the tolerance for the polygon that is offset, and again for the corners that the offset rounds."""
_ARCS = 0.6
"""The share for the arcs that are fitted to the result."""
_CORNER = 0.5
"""In radians. The polygons bend less than this wherever they stand for a smooth curve."""


@dataclass(frozen=True)
class Cut:
    paths: tuple[Path, ...]
    """Each piece's holes come before its outline, so that it is still held while they are cut."""
    blocked: bool
    """Whether a hole, slot or root is so narrow that the cut stays more than half a kerf short of its bottom."""


def cut_of(section: Section, kerf: float, tolerance: float) -> Cut:
    """The cut never enters the part: where a hollow is tighter than half the kerf, the path turns a corner short."""
    half, pieces = kerf / 2, pieces_of(section, tolerance * _CHORDS)
    if not half:
        outlines = [outline for piece in pieces for outline in piece.section]
        return Cut(tuple(circle_of(o) or placed(arc_path(o.loop, tolerance), o.angle) for o in outlines), False)
    region = region_of(polygon_of(outline, tolerance * _CHORDS) for outline in section)
    grown = _offset(region, half, tolerance)
    missed = _offset(grown.simplify(tolerance / 2), -kerf - 2 * tolerance, 4 * tolerance) - region
    if len(grown.decompose()) < len(pieces):  # Pieces stand so near each other that one path must go round both.
        polygons = sorted(contours(grown), key=lambda polygon: abs(_area(polygon)))
        return Cut(tuple(_fitted(polygon, tolerance) for polygon in polygons), True)
    paths = [
        path
        for piece in pieces
        for outline in piece.section
        for path in _paths(outline, half if outline is piece.outline else -half, tolerance)
    ]
    lost = any((arc := circle_of(hole)) and arc.radius <= half + tolerance for piece in pieces for hole in piece.holes)
    return Cut(tuple(paths), lost or not missed.is_empty())


def _paths(outline: Outline, distance: float, tolerance: float) -> list[Path]:
    if arc := circle_of(outline):
        return [replace(arc, radius=arc.radius + distance)] if arc.radius + distance > tolerance else []
    return [placed(path, outline.angle) for path in _offset_loop(outline.loop, distance, tolerance)]


@lru_cache(maxsize=32)
def _offset_loop(loop: Loop, distance: float, tolerance: float) -> list[ArcPath]:
    moved = _offset(region_of([flatten(loop, tolerance * _CHORDS)]), distance, tolerance)
    polygons = sorted(contours(moved), key=_area)
    return [_fitted(polygon, tolerance) for polygon in polygons if abs(_area(polygon)) > tolerance**2]


def _offset(region: CrossSection, distance: float, tolerance: float) -> CrossSection:
    step = 2 * math.acos(max(0.0, 1 - tolerance * _CHORDS / abs(distance)))
    return region.offset(distance, quality=max(16, math.ceil(math.tau / step)))


def _area(polygon: Points) -> float:
    return float((polygon.conj() * np.roll(polygon, -1)).imag.sum() / 2)


def _fitted(polygon: Points, tolerance: float) -> ArcPath:
    """From each knot, the longest line or arc that fits. Every sharp corner is a knot."""
    edges = np.roll(polygon, -1) - polygon
    bends = np.abs(np.angle(edges * np.roll(edges, 1).conj()))
    first = int(bends.round(6).argmax())
    points = np.append(np.roll(polygon, -first), polygon[first])
    corners = [*(np.flatnonzero(np.roll(bends, -first)[1:] > _CORNER) + 1).tolist(), len(polygon)]
    # Each edge's middle too, so that no arc bulges from a long straight edge.
    dense = np.empty(2 * len(points) - 1, dtype=np.complex128)
    dense[::2], dense[1::2] = points, (points[:-1] + points[1:]) / 2
    knots, bulges, start = [], [], 0
    for corner in corners:
        while start < corner:
            best, fits, fails = 0.0, start + 1, corner + 1
            while fits + 1 < fails:
                trial = min(start + 4 * (fits - start) + 4, (fits + fails) // 2)
                if (bulge := _bulge(dense[2 * start : 2 * trial + 1], _ARCS * tolerance)) is None:
                    fails = trial
                else:
                    best, fits = bulge, trial
            knots.append(points[start])
            bulges.append(best)
            start = fits
    return ArcPath(np.array(knots), np.array(bulges))


def _bulge(points: Points, limit: float) -> float | None:
    """Of the line, or the arc of at most a third of a turn, that joins the ends and passes near all the points."""
    half = complex(points[-1] - points[0]) / 2
    if not (reach := abs(half)):
        return None
    local = (points - points[0] - half) * cmath.rect(1, -cmath.phase(half))
    along, across = local.real, local.imag
    if np.abs(along).max() > reach + limit / 4:
        return None
    if np.abs(across).max() <= limit / 4:
        return 0.0
    # Every circle through both ends has across = slope·(|point|² − reach²), for some slope.
    power = along**2 + across**2 - reach**2
    slope = float(power @ across / max(power @ power, 1e-300))
    sweep = 2 * math.atan(2 * slope * reach)
    stray = np.abs(across - slope * power) / np.hypot(2 * slope * along, 1 - 2 * slope * across)
    return math.tan(sweep / 4) if abs(sweep) <= math.tau / 3 and stray.max() <= limit else None
