"""The outline of one slice of a mesh, and the signed distance to it."""

from __future__ import annotations

from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from gearcad.geometry.curves import Points, Reals

Indices: TypeAlias = NDArray[np.intp]


def as_rows(points: Points) -> Reals:
    return np.ascontiguousarray(points).view(np.float64).reshape(-1, 2)


def point_tree(points: Points) -> Any:
    return cKDTree(as_rows(points), balanced_tree=False)


class Outline:
    """Closed polygons as segments in any order, with the material on their left.

    `steepness` is the cosine of the angle between each segment's facet and the vertical.
    """

    def __init__(self, starts: Points, ends: Points, steepness: Reals, tolerance: float) -> None:
        self.starts, self.ends, self.steepness, self.tolerance = starts, ends, steepness, tolerance
        self.lengths: Reals = np.abs(ends - starts)
        self.directions: Points = (ends - starts) / self.lengths
        low, high = as_rows(starts).min(axis=0), as_rows(starts).max(axis=0)
        self.center = complex(*(low + high) / 2)
        self.radius = float(np.abs(starts - self.center).max())

    def divided(self, spacing: float) -> tuple[Points, Indices]:
        """The corners, with points added so that none is further than this from the next, and each one's segment."""
        counts = np.ceil(self.lengths / spacing).astype(np.intp)
        owners = np.repeat(np.arange(len(counts)), counts)
        steps = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
        return self.starts[owners] + (self.ends - self.starts)[owners] * (steps / counts[owners]), owners

    @cached_property
    def _marks(self) -> _Marks:
        return _Marks(self)

    def distance(self, points: Points) -> Reals:
        """From each point to the outline: negative in the material."""
        marks = self._marks
        found = marks.distance(points, marks.tree.query(as_rows(points))[1])
        # Beside a sharp corner or a thin wall the nearest mark may be on the far side, which would read as inside.
        inside = np.flatnonzero(found < -self.tolerance)
        if len(inside):
            nearest = marks.tree.query(as_rows(points[inside]), k=min(8, len(marks.points)))[1]
            each = marks.distance(points[inside, None], nearest)
            found[inside] = each[np.arange(len(inside)), np.abs(each).argmin(axis=1)]
        return found

    def steepness_at(self, point: complex) -> float:
        marks = self._marks
        nearest = marks.tree.query([point.real, point.imag])[1]
        return float(max(self.steepness[marks.owners[nearest]], self.steepness[marks.before[nearest]]))

    def contains(self, point: complex) -> bool:
        """By the parity of a ray's crossings."""
        crossing = (self.starts.imag > point.imag) != (self.ends.imag > point.imag)
        starts, directions = self.starts[crossing], self.directions[crossing]
        places = starts.real + (point.imag - starts.imag) * directions.real / directions.imag
        return bool(np.count_nonzero(places > point.real) % 2)

    def points_within(self, center: complex, radius: float) -> Points:
        """Closely spaced points of the outline: all that are in a circle, and perhaps others."""
        marks = self._marks
        if radius > self.radius / 4:
            return marks.points
        within: list[int] = marks.tree.query_ball_point([center.real, center.imag], radius, return_sorted=True)
        return marks.points[within]

    @cached_property
    def cores(self) -> Points:
        """A few points well inside the material. They show the overlap of two outlines that coincide."""
        chosen = np.linspace(0, len(self.starts) - 1, 4).astype(np.intp)
        insets = np.geomspace(3 * self.tolerance, max(self.radius, 4 * self.tolerance), 8)[:, None]
        points = (self.starts + self.ends)[chosen] / 2 + 1j * self.directions[chosen] * insets
        depths = -self.distance(points.ravel()).reshape(points.shape)
        return np.asarray(points[depths.argmax(axis=0), np.arange(len(chosen))][depths.max(axis=0) > 0])


class _Marks:
    """Closely spaced points of an outline in a search tree, each with the two segments that meet at it."""

    def __init__(self, outline: Outline) -> None:
        lengths = outline.lengths
        wanted = min(100 * outline.tolerance, 2 * float(np.median(lengths)))
        self.points, self.owners = outline.divided(max(wanted, float(lengths.sum()) / (4 * len(lengths) + 4000)))
        previous = np.empty(len(lengths), dtype=np.intp)
        previous[np.argsort(outline.starts)] = np.argsort(outline.ends)
        is_corner = np.diff(self.owners, prepend=-1) > 0
        self.before = np.where(is_corner, previous[self.owners], self.owners)
        steps = lengths / np.bincount(self.owners)
        self.ahead, self.behind = steps[self.owners], steps[self.before]
        self.leaving, self.arriving = outline.directions[self.owners].conj(), outline.directions[self.before].conj()
        self.tree = point_tree(self.points)

    def distance(self, points: Points, marks: Indices) -> Reals:
        """The signed distance from each point to the two segments at its mark."""
        offset = points - self.points[marks]
        ahead, behind = offset * self.leaving[marks], offset * self.arriving[marks]
        found = np.copysign(np.abs(offset), -(ahead.imag + behind.imag))
        found = np.where((ahead.real > 0) & (ahead.real < self.ahead[marks]), -ahead.imag, found)
        beside = (behind.real < 0) & (-behind.real < self.behind[marks]) & (np.abs(behind.imag) < np.abs(found))
        return np.where(beside, -behind.imag, found)


def merged(lows: Reals, highs: Reals, slack: float = 0.0) -> tuple[Reals, Reals]:
    """The union of intervals, as the sorted ends of intervals that are more than `slack` apart."""
    if not len(lows):
        return lows, highs
    lows, highs = np.sort(lows), np.sort(highs)
    apart = lows[1:] > highs[:-1] + slack
    return lows[np.append(True, apart)], highs[np.append(apart, True)]
