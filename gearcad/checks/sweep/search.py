"""The least signed distance from moving points to an outline, by branch and bound over (point, interval of time)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gearcad.checks.sweep.outline import Indices
from gearcad.checks.sweep.radial import Radial
from gearcad.geometry.curves import Points, Reals

GOLDEN = (math.sqrt(5) - 1) / 2
SHARE = 0.05
"""A gap is found to within this share of itself, or half the tolerance if that is more."""
MAX_SAMPLES = 20_000_000
AFTER_THE_LIMIT = 0.02
"""The share of that for each later search, once one has met it. Motion that never repeats would meet it in them all."""
BATCH = 30_000


@dataclass(frozen=True)
class Goal:
    """Which gaps are of interest."""

    below: float
    """Greater gaps are not."""
    enough: float = -math.inf
    """Any gap as small as this one ends the search."""


@dataclass(frozen=True, eq=False)
class Paths:
    """Each point p is at Σ c·exp(i·r·t) + p·exp(i·rate·t) at time t. Its distances repeat after `period`."""

    points: Points
    orbits: tuple[tuple[float, complex], ...]
    rate: float
    period: float

    def at(self, which: Indices, times: Reals) -> Points:
        places: Points = self.points[which] * np.exp(1j * self.rate * times)
        for rate, arm in self.orbits:
            places += arm * np.exp(1j * rate * times)
        return places


@dataclass(frozen=True)
class Nearest:
    gap: float
    time: float
    place: complex
    """From the outline's pivot."""
    index: int


class SweepLimitError(Exception):
    """The search met its limit of samples. `nearest` is the least gap that it had found."""

    def __init__(self, nearest: Nearest | None) -> None:
        self.nearest = nearest


@dataclass(frozen=True, eq=False)
class _Spans:
    """Intervals of time of one width, each for one point, with that point's place and distance at both ends."""

    width: float
    which: Indices
    starts: Reals
    places: Points
    distances: Reals

    def only(self, chosen: Indices | slice) -> _Spans:
        which, starts = self.which[chosen], self.starts[chosen]
        return _Spans(self.width, which, starts, self.places[:, chosen], self.distances[:, chosen])


def nearest_approach(paths: Paths, target: Radial, goal: Goal, *, hurried: bool) -> Nearest | None:
    """Where the points come nearest to the target or go deepest into it, if that is below the goal."""
    return _Search(paths, target, goal, MAX_SAMPLES * (AFTER_THE_LIMIT if hurried else 1)).run()


class _Search:
    def __init__(self, paths: Paths, target: Radial, goal: Goal, most_samples: float) -> None:
        self.paths, self.target, self.goal, self.most_samples = paths, target, goal, most_samples
        self.best: Nearest | None = None
        self.samples = 0
        self.radii = np.abs(paths.points)
        arms = [abs(arm) for _, arm in paths.orbits]
        greatest = self.radii + sum(arms)
        least = np.maximum(2 * np.maximum(self.radii, max(arms, default=0.0)) - greatest, 0)
        self.floors = target.floor(least, greatest)
        self.accelerations = self.radii * paths.rate**2 + sum(abs(arm) * rate**2 for rate, arm in paths.orbits)

    @property
    def bar(self) -> float:
        """What a span must be able to get under to be worth dividing."""
        gap = self.goal.below if self.best is None else self.best.gap
        return gap - max(self.target.outline.tolerance / 2, SHARE * abs(gap))

    def run(self) -> Nearest | None:
        which = np.flatnonzero(self.floors < self.goal.below)
        if not len(which):
            return None
        which = which[np.argsort(self.floors[which], kind="stable")]
        starts = self.paths.period * (np.arange(len(which)) * GOLDEN % 1)
        places, distances = self._sample(which, starts, math.inf)
        # The far end of a period is a turned copy of the near one: its place differs, but not its distance.
        ends = np.stack([places, self.paths.at(which, starts + self.paths.period)])
        stack = [_Spans(self.paths.period, which, starts, ends, np.stack([distances, distances]))]
        while stack and (self.best is None or self.best.gap > self.goal.enough):
            if self.samples > self.most_samples:
                raise SweepLimitError(self.best)
            spans = stack.pop()
            spans = spans.only(np.flatnonzero(self._bounds(spans) < self.bar))
            if len(spans.which) > BATCH:
                stack.append(spans.only(slice(BATCH, None)))
                spans = spans.only(slice(BATCH))
            if len(spans.which):
                stack.append(self._divided(spans))
        return self.best

    def _travel(self, which: Indices, time: float) -> Reals:
        """How far each point can get in this time. No circular motion takes it further than its diameter."""
        carried = sum(abs(arm) * min(abs(rate) * time, 2) for rate, arm in self.paths.orbits)
        return np.asarray(self.radii[which] * min(abs(self.paths.rate) * time, 2) + carried)

    def _bounds(self, spans: _Spans) -> Reals:
        """A lower bound on the distance within each span.

        The path strays from its chord by at most a·t²/8. Along the chord the distance changes no faster than the place;
        and if both ends are clear, the outline is outside both their circles, so no nearer than where those cross.
        """
        first, last = spans.distances
        chord = np.abs(spans.places[1] - spans.places[0]) + 1e-12
        foot = np.clip((first**2 - last**2 + chord**2) / (2 * chord), 0, chord)
        crossing = np.minimum(first**2 - foot**2, last**2 - (chord - foot) ** 2)
        crossing = np.where(foot <= 0, first**2, np.where(foot >= chord, last**2, crossing))
        lesser = np.minimum(first, last)
        on_chord = np.where((lesser > 0) & (crossing > 0), np.sqrt(np.abs(crossing)), (first + last - chord) / 2)
        close = np.minimum(on_chord, lesser) - self.accelerations[spans.which] * (spans.width**2 / 8)
        wide = lesser - self._travel(spans.which, spans.width / 2)
        return np.asarray(np.maximum(np.maximum(close, wide), self.floors[spans.which]))

    def _divided(self, spans: _Spans) -> _Spans:
        count = len(spans.which)
        pieces = 8 if count < 100 else 4 if count < 500 else 2
        width = spans.width / pieces
        which = np.tile(spans.which, pieces)
        starts = (spans.starts + width * np.arange(pieces)[:, None]).ravel()
        places, distances = self._sample(which[count:], starts[count:], width)
        places = np.concatenate([spans.places[0], places, spans.places[1]])
        distances = np.concatenate([spans.distances[0], distances, spans.distances[1]])
        return _Spans(
            width,
            which,
            starts,
            np.stack([places[:-count], places[count:]]),
            np.stack([distances[:-count], distances[count:]]),
        )

    def _sample(self, which: Indices, times: Reals, width: float) -> tuple[Points, Reals]:
        """Places and distances. Where the radius alone shows a point to be far off, that bound stands in."""
        self.samples += len(which)
        places = self.paths.at(which, times)
        radii = np.abs(places)
        distances = self.target.floor(radii, radii)
        gap = self.goal.below if self.best is None else self.best.gap
        margin = 0.0 if math.isinf(width) else self._travel(which, width / 2)
        close = np.flatnonzero(distances < max(gap, 0) + margin)
        if len(close):
            distances[close] = self.target.outline.distance(places[close] + self.target.pivot)
            least = close[distances[close].argmin()]
            if distances[least] < gap:
                self.best = Nearest(
                    float(distances[least]), float(times[least]), complex(places[least]), int(which[least])
                )
        return places, distances
