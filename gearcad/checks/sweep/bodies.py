"""A mesh as bands along Z, and its outline at any height."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gearcad.checks.sweep.outline import Outline, merged
from gearcad.checks.sweep.twist import twists
from gearcad.geometry.curves import Points, Reals
from gearcad.solids.triangles import Triangles

HEIGHT_DIGITS = 5
SAME_HEIGHT = 2e-5


@dataclass(frozen=True)
class Band:
    """A range of heights with no level face inside it."""

    bottom: float
    top: float
    prismatic: bool
    """Whether every wall in it is vertical, so that one slice stands for all of it."""


class Body:
    """One part's mesh, in its own frame. Each slice is cut once, when it is first asked for."""

    def __init__(self, mesh: Triangles, tolerance: float) -> None:
        self.tolerance = tolerance
        vertices = mesh.vertices.astype(np.float64)
        self._places: Points = vertices[:, 0] + 1j * vertices[:, 1]
        self._heights: Reals = vertices[:, 2].round(HEIGHT_DIGITS)
        self.levels: Reals = np.unique(self._heights)
        self.radius = float(np.abs(self._places).max())

        corners = np.ascontiguousarray(mesh.faces.T, dtype=np.intp)
        heights = self._heights[corners]
        lows, highs = heights.min(axis=0), heights.max(axis=0)
        is_wall = highs > lows
        self._corners, self._lows, self._highs = corners[:, is_wall], lows[is_wall], highs[is_wall]

        places = self._places[self._corners]
        first, second = places[1] - places[0], places[2] - places[0]
        leaning = np.abs((first.conj() * second).imag) > 1e-3 * tolerance * (np.abs(first) + np.abs(second))
        starts, ends = merged(self._lows[leaning], self._highs[leaning])
        breaks = np.unique(np.concatenate([lows[~is_wall], starts, ends, self.levels[[0, -1]]]))
        self.bands = [
            Band(bottom, top, not np.any((starts < top) & (ends > bottom))) for bottom, top in pairwise(breaks.tolist())
        ]
        self._outlines: dict[tuple[float, bool], Outline | None] = {}
        self._leaning = leaning
        self._twists: dict[Band, list[float]] = {}

    def twists(self, band: Band) -> list[float]:
        """The steady rates at which the band's walls turn about the axis, in radians for each mm of height."""
        if band.prismatic:
            return []
        if band not in self._twists:
            corners = self._corners[:, self._leaning & (self._lows < band.top) & (self._highs > band.bottom)]
            self._twists[band] = twists(self._places[corners], self._heights[corners])
        return self._twists[band]

    def outline(self, band: Band, height: float) -> Outline | None:
        """The band's slice at the height within it that is nearest to this one. None where there is no material."""
        height = band.bottom if band.prismatic else min(max(height, band.bottom), band.top)
        level = float(self.levels[np.abs(self.levels - height).argmin()])
        height = level if abs(level - height) < SAME_HEIGHT else round(height, HEIGHT_DIGITS)
        key = (height, height >= band.top)
        if key not in self._outlines:
            self._outlines[key] = self._slice(*key)
        return self._outlines[key]

    def _slice(self, height: float, from_below: bool) -> Outline | None:
        """Cut here, not in manifold3d, to be exact at a band's very end and to keep each facet's slope."""
        is_under = np.less if from_below else np.less_equal
        corners = self._corners[:, is_under(self._lows, height) & ~is_under(self._highs, height)]
        under = is_under(self._heights[corners], height)
        following, next_under = corners[[1, 2, 0]], under[[1, 2, 0]]
        facets = np.arange(corners.shape[1])
        falling, rising = (~under & next_under).argmax(axis=0), (under & ~next_under).argmax(axis=0)

        def crossing(low: np.ndarray, high: np.ndarray) -> Points:
            share = (height - self._heights[low]) / (self._heights[high] - self._heights[low])
            return np.asarray(self._places[low] * (1 - share) + self._places[high] * share)

        starts = crossing(following[falling, facets], corners[falling, facets])
        ends = crossing(corners[rising, facets], following[rising, facets])
        kept = starts != ends
        if not kept.any():
            return None
        places, heights = self._places[corners[:, kept]], self._heights[corners[:, kept]]
        first, second = places[1] - places[0], places[2] - places[0]
        sideways = np.abs(first * (heights[2] - heights[0]) - second * (heights[1] - heights[0]))
        steepness = np.cos(np.arctan2(np.abs((first.conj() * second).imag), sideways))
        return Outline(starts[kept], ends[kept], steepness, self.tolerance)
