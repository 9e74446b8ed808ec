"""A mesh as bands along Z, and its outline at any height."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gearcad.checks.slices.outline import Indices, SliceOutline, merge_intervals
from gearcad.checks.slices.twist import facet_normals, fit_twists
from gearcad.geometry.curves import Points, Reals
from gearcad.solids.triangles import Triangles

HEIGHT_DIGITS = 5
"""Heights are rounded to this many decimal places, because the vertices have only single precision."""
SAME_HEIGHT = 2e-5
"""Two heights that differ by less than this many mm are equal."""


@dataclass(frozen=True)
class Band:
    """A range of heights that has no horizontal face inside it."""

    bottom: float
    top: float
    prismatic: bool
    """Whether every wall in the band is vertical, so that all its slices are equal."""


class SlicedMesh:
    """One part's mesh in its own frame, divided into `bands`. Each slice is cut once, when it is first needed."""

    def __init__(self, mesh: Triangles, tolerance: float) -> None:
        self.tolerance = tolerance
        vertices = mesh.vertices.astype(np.float64)
        self._points: Points = vertices[:, 0] + 1j * vertices[:, 1]
        self._heights: Reals = vertices[:, 2].round(HEIGHT_DIGITS)
        self.vertex_heights: Reals = np.unique(self._heights)
        self.radius = float(np.abs(self._points).max())

        corners = np.ascontiguousarray(mesh.faces.T, dtype=np.intp)
        heights = self._heights[corners]
        lows, highs = heights.min(axis=0), heights.max(axis=0)
        is_wall = highs > lows
        self._walls, self._lows, self._highs = corners[:, is_wall], lows[is_wall], highs[is_wall]

        points = self._points[self._walls]
        first, second = points[1] - points[0], points[2] - points[0]
        self._leans = np.abs((first.conj() * second).imag) > 1e-3 * tolerance * (np.abs(first) + np.abs(second))
        starts, ends = merge_intervals(self._lows[self._leans], self._highs[self._leans])
        breaks = np.unique(np.concatenate([lows[~is_wall], starts, ends, self.vertex_heights[[0, -1]]])).tolist()
        self.bands = [Band(low, high, not np.any((starts < high) & (ends > low))) for low, high in pairwise(breaks)]
        self._outlines: dict[tuple[float, bool], SliceOutline | None] = {}
        self._twists: dict[Band, list[float]] = {band: [] for band in self.bands if band.prismatic}

    def twists(self, band: Band) -> list[float]:
        """Return the steady rates at which a band's walls turn about the axis, in radians for each mm of height."""
        if band not in self._twists:
            corners = self._walls[:, self._leans & (self._lows < band.top) & (self._highs > band.bottom)]
            self._twists[band] = fit_twists(self._points[corners], self._heights[corners])
        return self._twists[band]

    def outline(self, band: Band, height: float) -> SliceOutline | None:
        """Return a band's slice at this height, or at the band's nearest end. Return None if it has no material."""
        height = band.bottom if band.prismatic else min(max(height, band.bottom), band.top)
        nearest = float(self.vertex_heights[np.abs(self.vertex_heights - height).argmin()])
        height = nearest if abs(nearest - height) < SAME_HEIGHT else round(height, HEIGHT_DIGITS)
        key = (height, height >= band.top)
        if key not in self._outlines:
            self._outlines[key] = self._slice(*key)
        return self._outlines[key]

    def _slice(self, height: float, from_below: bool) -> SliceOutline | None:
        """Cut the walls at a height. Unlike manifold3d's slice, this is exact at a band's end and keeps the slopes."""
        is_under = np.less if from_below else np.less_equal
        corners = self._walls[:, is_under(self._lows, height) & ~is_under(self._highs, height)]
        under = is_under(self._heights[corners], height)
        following, next_under = corners[[1, 2, 0]], under[[1, 2, 0]]
        facets = np.arange(corners.shape[1])
        falling, rising = (~under & next_under).argmax(axis=0), (under & ~next_under).argmax(axis=0)

        def crossing(low: Indices, high: Indices) -> Points:
            fraction = (height - self._heights[low]) / (self._heights[high] - self._heights[low])
            return np.asarray(self._points[low] * (1 - fraction) + self._points[high] * fraction)

        starts = crossing(following[falling, facets], corners[falling, facets])
        ends = crossing(corners[rising, facets], following[rising, facets])
        kept = starts != ends
        if not kept.any():
            return None
        sideways, upward = facet_normals(self._points[corners[:, kept]], self._heights[corners[:, kept]])
        steepness = np.cos(np.arctan2(np.abs(upward), np.abs(sideways)))
        return SliceOutline(starts[kept], ends[kept], steepness, self.tolerance)
