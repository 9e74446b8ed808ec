"""Triangles for a flat face."""

from __future__ import annotations

from collections.abc import Sequence

import manifold3d
import numpy as np
from numpy.typing import NDArray

from gearcad.geometry.curves import Points, Reals

_FLAT = 2 * float(np.finfo(np.float32).eps)
"""A triangle lower than this share of the face's reach may have no area once it is rounded."""
_PASSES = 8


def fill(polygons: Sequence[NDArray[np.float32]]) -> NDArray[np.int64]:
    """Triangles for an outline and its holes, whose corners are numbered in order with each hole reversed."""
    outline, *holes = (polygon.astype(np.float64) for polygon in polygons)
    rings = [outline, *(hole[::-1].copy() for hole in holes)]
    faces = np.array(manifold3d.triangulate(rings, allow_convex=False), dtype=np.int64)
    x, y = np.concatenate(rings).T
    points = x + 1j * y
    for _ in range(_PASSES):
        flat = np.flatnonzero(_heights(points[faces]) < _FLAT * np.abs(points).max())
        if not sum(_flip(faces, int(index), points) for index in flat):
            break
    return faces


def _heights(triangles: Points) -> Reals:
    """Of each triangle above its longest edge. Negative if it runs clockwise."""
    edges = np.roll(triangles, -1, axis=1) - triangles
    return np.asarray((edges[:, 0].conj() * edges[:, 1]).imag / np.abs(edges).max(axis=1))


def _flip(faces: NDArray[np.int64], index: int, points: Points) -> bool:
    """Swaps a triangle's longest edge for the other diagonal of it and its neighbour, if that makes them less flat."""
    corners = points[faces[index]]
    start, end, apex = np.roll(faces[index], -int(np.abs(np.roll(corners, -1) - corners).argmax()))
    rows, columns = np.nonzero((faces == end) & (np.roll(faces, -1, axis=1) == start))
    if not len(rows):
        return False
    pair, opposite = [index, rows[0]], faces[rows[0], columns[0] - 1]
    flipped = np.array([[start, opposite, apex], [opposite, end, apex]])
    if _heights(points[flipped]).min() <= _heights(points[faces[pair]]).min():
        return False
    faces[pair] = flipped
    return True
