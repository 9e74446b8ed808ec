"""Triangulation of a planar face."""

from __future__ import annotations

from collections.abc import Sequence

import manifold3d
import numpy as np
from numpy.typing import NDArray

from gearcad.geometry.curves import Points, Reals

_MIN_RELATIVE_HEIGHT = 2 * float(np.finfo(np.float32).eps)
"""A triangle lower than this share of the face's outer radius may have no area in single precision."""
_MAX_PASSES = 8


def triangulate(polygons: Sequence[NDArray[np.float32]]) -> NDArray[np.int64]:
    """Return triangles that fill an outline around its holes. The outline is the first polygon.

    The corners are numbered through all the polygons in order, with each hole reversed.
    """
    outline, *holes = (polygon.astype(np.float64) for polygon in polygons)
    contours = [outline, *(hole[::-1].copy() for hole in holes)]
    faces = np.array(manifold3d.triangulate(contours, allow_convex=False), dtype=np.int64)
    x, y = np.concatenate(contours).T
    points = x + 1j * y
    for _ in range(_MAX_PASSES):
        flat = np.flatnonzero(_heights(points[faces]) < _MIN_RELATIVE_HEIGHT * np.abs(points).max())
        if not sum(_flip(faces, int(index), points) for index in flat):
            break
    return faces


def _heights(triangles: Points) -> Reals:
    """Return the height of each triangle above its longest edge. It is negative if the triangle runs clockwise."""
    edges = np.roll(triangles, -1, axis=1) - triangles
    return np.asarray((edges[:, 0].conj() * edges[:, 1]).imag / np.abs(edges).max(axis=1))


def _flip(faces: NDArray[np.int64], index: int, points: Points) -> bool:
    """Replace a triangle's longest edge by the other diagonal of the quadrilateral that it forms with its neighbour.

    The edge is flipped only if that makes the two triangles less flat. Return whether it was flipped.
    """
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
