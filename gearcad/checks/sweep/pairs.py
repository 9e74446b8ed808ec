"""From gaps between slices to the gap between two placed parts."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.checks.results import Contact
from gearcad.checks.sweep.bodies import SAME_HEIGHT, Band, Body
from gearcad.checks.sweep.motion import Motion
from gearcad.checks.sweep.outline import Outline
from gearcad.checks.sweep.planar import Planar
from gearcad.checks.sweep.search import Goal
from gearcad.geometry.mechanism import Instance
from gearcad.solids.triangles import Triangles

TWISTED_SLICES = 5
MAX_SLICES = 200


@dataclass(frozen=True)
class Placed:
    name: str
    body: Body
    height: float
    motion: Motion

    def outline(self, band: Band, height: float) -> Outline | None:
        return self.body.outline(band, height - self.height)


def place(meshes: Mapping[str, Triangles], instances: Sequence[Instance], tolerance: float) -> dict[str, Placed]:
    """Each instance by its name. Those of one part share a body, and so its slices."""
    bodies = {part: Body(meshes[part], tolerance) for part in dict.fromkeys(each.part for each in instances)}
    return {each.name: Placed(each.name, bodies[each.part], each.frame.height, Motion.of(each)) for each in instances}


@dataclass(frozen=True)
class Layer:
    """A band of each of two parts. If they share no height, `bottom` is above `top`."""

    bands: tuple[Band, Band]
    bottom: float
    top: float
    axial_gap: float
    """Negative: how far one band would have to move along Z to clear the other."""


def layers(a: Placed, b: Placed, near: float) -> list[Layer]:
    """Those whose axial gap is under `near`, deepest first."""
    found = []
    for first in a.body.bands:
        for second in b.body.bands:
            bottoms, tops = (
                (first.bottom + a.height, second.bottom + b.height),
                (first.top + a.height, second.top + b.height),
            )
            gap = max(bottoms[0] - tops[1], bottoms[1] - tops[0])
            gap = 0.0 if abs(gap) < SAME_HEIGHT else gap
            if gap < near:
                found.append(Layer((first, second), max(bottoms), min(tops), gap))
    return sorted(found, key=lambda layer: layer.axial_gap)


def neighbours(parts: Sequence[Placed], near: float) -> Iterator[tuple[Placed, Placed]]:
    """Every pair, less those whose bounding cylinders stay more than `near` apart all through the motion."""
    columns: dict[float, int] = defaultdict(lambda: len(columns))
    terms = [(row, columns[rate], arm) for row, part in enumerate(parts) for rate, arm in part.motion.orbits]
    arms = np.zeros((len(parts), len(columns) + 1), dtype=np.complex128)
    for row, column, arm in terms:
        arms[row, column] += arm
    bottoms = np.array([part.height + part.body.levels[0] for part in parts])
    tops = np.array([part.height + part.body.levels[-1] for part in parts])
    radii = np.array([part.body.radius for part in parts])
    for row, part in enumerate(parts):
        later = slice(row + 1, None)
        level = row + 1 + np.flatnonzero((bottoms[later] < tops[row] + near) & (tops[later] > bottoms[row] - near))
        apart = np.abs(arms[level] - arms[row])
        least = 2 * apart.max(axis=1) - apart.sum(axis=1)
        for other in level[least < radii[level] + radii[row] + near].tolist():
            yield part, parts[other]


class Gauge:
    """Measures pairs of parts."""

    def __init__(self, tolerance: float, every_height: bool) -> None:
        self.tolerance, self.every_height = tolerance, every_height
        self.near = max(1.0, 100 * tolerance)
        self.planar = Planar(tolerance)
        self.unfinished: list[tuple[str, str]] = []
        """The pairs for which a limit on samples or slices was met."""

    def contact(self, a: Placed, b: Placed) -> Contact | None:
        """The least gap of a moving pair, if it is near; the overlap of a rigid pair, if it is more than chords."""
        motions = a.motion.seen_from(b.motion), b.motion.seen_from(a.motion)
        least = -2 * self.tolerance if motions[0].is_still else self.near
        found, cut_short = None, self.planar.cut_short
        for layer in layers(a, b, least):
            axial = layer.axial_gap
            if axial >= least:
                break
            below = least if axial < 0 else math.sqrt(least**2 - axial**2)
            for height in self._heights(a, b, layer):
                first, second = a.outline(layer.bands[0], height), b.outline(layer.bands[1], height)
                if first is None or second is None:
                    continue
                for mover, target, motion, frame in (first, second, motions[0], b), (second, first, motions[1], a):
                    if axial >= least:
                        break
                    # Beside an axial gap, a small lateral one adds too little to be worth refining.
                    goal = Goal(below, axial if axial < 0 else axial / 4)
                    if (approach := self.planar.approach(mover, target, motion, goal)) is None:
                        continue
                    lateral = approach.gap * approach.steepness
                    gap = max(lateral, axial) if axial < 0 else math.hypot(max(approach.gap, 0), axial)
                    below = approach.gap if approach.gap > 0 else lateral
                    if gap < least:
                        spot = frame.motion.place(approach.place, approach.angle)
                        point = (spot.real, spot.imag, height)
                        least, found = gap, Contact(a.name, b.name, gap, math.degrees(approach.angle), point)
        if self.planar.cut_short > cut_short:
            self.unfinished.append((a.name, b.name))
        return found

    def _heights(self, a: Placed, b: Placed, layer: Layer) -> list[float]:
        if layer.axial_gap >= 0 or all(band.prismatic for band in layer.bands):
            return [(layer.bottom + layer.top) / 2]
        heights = np.linspace(layer.bottom, layer.top, TWISTED_SLICES)
        if self.every_height:
            twisted = [part for part, band in zip((a, b), layer.bands, strict=True) if not band.prismatic]
            levels = np.concatenate([part.body.levels + part.height for part in twisted])
            heights = np.sort(np.append(heights, levels[(levels > layer.bottom) & (levels < layer.top)]))
            heights = heights[np.diff(heights, prepend=-np.inf) > SAME_HEIGHT]
            if len(heights) > MAX_SLICES:
                heights = heights[np.linspace(0, len(heights) - 1, MAX_SLICES).round().astype(np.intp)]
                self.unfinished.append((a.name, b.name))
        return [float(height) for height in heights]
