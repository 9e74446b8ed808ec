"""An outline as seen from a pivot: the radii that it covers, and the turns that leave it unchanged."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from gearcad.checks.sweep.outline import Indices, Outline, as_rows, merged, point_tree
from gearcad.geometry.curves import Points, Reals

GRAIN = 1 / 16
"""Points that are nearer to each other than this share of the tolerance count as one."""


class Radial:
    """A rim is a range of radii that the outline runs through: a gear's teeth, its bore, a circle of holes.

    Between two rims is a whole annulus of material or of air. The cover is the rims and the annuli of material.
    """

    def __init__(self, outline: Outline, pivot: complex) -> None:
        self.outline, self.pivot = outline, pivot
        self.grain = GRAIN * outline.tolerance
        starts = outline.starts - pivot
        along = np.clip(-(starts * outline.directions.conj()).real, 0, outline.lengths)
        nearest = np.abs(starts + along * outline.directions)
        furthest = np.maximum(np.abs(starts), np.abs(outline.ends - pivot))
        self._inner, self._outer = merged(nearest, furthest, self.grain)
        self._rim_of: Indices = np.searchsorted(self._inner, nearest, side="right") - 1
        below = np.append(0.0, self._outer[:-1])
        solid = [outline.contains(pivot + radius) for radius in (below + self._inner) / 2]
        self.lows, self.highs = merged(np.where(solid, below, self._inner), self._outer)
        if self.lows[0] == 0 and solid[0]:
            self.lows[0] = -self.highs[0]  # The pivot is deep in the material, not on its edge.
        self.covers = list(zip(self.lows.tolist(), self.highs.tolist(), strict=True))
        self.annuli = list(zip(below[solid].tolist(), self._inner[solid].tolist(), strict=True))
        """The ranges of radii that are material all the way round."""
        self._symmetries: dict[int, int] = {}

    def floor(self, least: Reals, greatest: Reals) -> Reals:
        """A lower bound on the signed distance of any point whose radius is within each of these ranges."""
        found = np.full(len(least), np.inf)
        for low, high in self.covers:
            found = np.minimum(found, np.maximum(np.maximum(low - greatest, least - high), (low - high) / 2))
        return found

    def reach(self, offset: float) -> tuple[Reals, Reals]:
        """The ranges of radii that the material passes through, about a point this far from the pivot."""
        return np.maximum(np.maximum(self.lows - offset, offset - self.highs), 0), self.highs + offset

    def facing(self, least: Reals, greatest: Reals) -> tuple[int, ...]:
        """The rims that something within these ranges of radii can meet, or see across air."""
        found: set[int] = set()
        for low, high in zip(least.tolist(), greatest.tolist(), strict=True):
            first = int(np.searchsorted(self._outer, low)) - (not self._covers(low))
            last = int(np.searchsorted(self._inner, high, side="right")) + (not self._covers(high))
            found.update(range(max(first, 0), min(last, len(self._inner))))
        return tuple(sorted(found))

    def _covers(self, radius: float) -> bool:
        return bool(np.any((self.lows <= radius) & (radius <= self.highs)))

    @cached_property
    def _probes(self) -> tuple[Points, Indices]:
        points, owners = self.outline.divided(max(self.outline.radius / 8, self.outline.tolerance))
        return points - self.pivot, self._rim_of[owners]

    def probes(self, rims: tuple[int, ...] | None = None) -> Points:
        """The corners of these rims, or of all, and points along their long sides, measured from the pivot."""
        points, rim_of = self._probes
        return points if rims is None else points[np.isin(rim_of, rims)]

    def symmetry(self, rims: tuple[int, ...]) -> int:
        """The most equal steps into which a turn divides so that each leaves these rims as they were."""
        for rim in rims:
            if rim not in self._symmetries:
                chosen = self._rim_of == rim
                starts, ends = self.outline.starts[chosen] - self.pivot, self.outline.ends[chosen] - self.pivot
                self._symmetries[rim] = _symmetry(starts, ends, self.grain)
        return math.gcd(*(self._symmetries[rim] for rim in rims)) or 1


def _symmetry(starts: Points, ends: Points, grain: float) -> int:
    """Segments that map onto each other share a radius, so the order divides the count at every radius."""
    middles = (starts + ends) / 2
    steps = np.flatnonzero(np.diff(np.sort(np.abs(middles))) > grain) + 1
    most = math.gcd(len(middles), *steps.tolist())
    if most == 1:
        return 1
    tree = point_tree(middles)
    turns = (np.angle(middles) / math.tau + 0.123456789) % 1
    candidates = np.arange(most, 1, -1)
    for order in candidates[most % candidates == 0].tolist():
        sector = np.flatnonzero(turns < 1 / order)
        if len(sector) * order != len(middles):
            continue
        copies = np.exp(1j * math.tau * np.arange(order) / order)[:, None]
        apart, twins = tree.query(as_rows(middles[sector] * copies), distance_upper_bound=grain)
        if np.isfinite(apart).all() and np.abs(starts[twins] - (starts[sector] * copies).ravel()).max() < grain:
            return int(order)
    return 1
