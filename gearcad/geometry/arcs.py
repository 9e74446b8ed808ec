"""A loop as lines and arcs, which is what cutters and CAM programs follow best."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from gearcad.geometry.curves import Arc, Curve, Line, Loop, Points, Reals, Segment, ends
from gearcad.geometry.flatten import repeated, spans

_AIM = 0.8
_STEEPEST = math.pi / 3
"""The largest angle between a biarc's chord and its end tangents."""


@dataclass(frozen=True, eq=False)
class ArcPath:
    """A closed path. Each bulge is tan(sweep / 4) of the arc from its corner to the next: 0 for a line."""

    corners: Points
    bulges: Reals


def arc_path(loop: Loop, tolerance: float) -> ArcPath:
    """Lines and arcs stay exact. Any other curve becomes a tangent-continuous chain of biarcs."""
    steps = [step for segment in loop.segments for step in _steps(segment, tolerance)]
    corners, bulges = zip(*steps, strict=True)
    return ArcPath(repeated(np.array(corners, dtype=np.complex128), loop.repeat), np.tile(bulges, loop.repeat))


def _steps(segment: Segment, tolerance: float) -> list[tuple[complex, float]]:
    match segment:
        case Line():
            return [(ends(segment)[0], 0.0)]
        case Arc():
            count = max(1, math.ceil(abs(segment.sweep) / math.pi - 1e-9))
            bulge = math.tan(segment.sweep / count / 4)
            return [(complex(corner), bulge) for corner in segment.at(np.arange(count) / count)]
        case Curve():
            return _biarcs(segment, tolerance)


def _biarcs(curve: Curve, tolerance: float) -> list[tuple[complex, float]]:
    """From each knot, the longest biarc that fits."""
    rows = spans(Loop((curve,)), tolerance / 8)
    points = np.append(rows[:, :-1], rows[-1, -1])
    lengths = np.abs(np.diff(points))
    moving = lengths > 1e-6 * lengths.max()
    points = np.append(points[:-1][moving], points[-1])
    travelled = np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])
    tangents = np.gradient(points, travelled, edge_order=min(2, len(points) - 1))  # type: ignore[call-overload]

    steps: list[tuple[complex, float]] = []
    start, last = 0, len(points) - 1
    while start < last:
        best = [(complex(points[start]), 0.0)]
        fits, fails, trial = start + 1, last + 1, last
        while fits < trial:
            if biarc := _biarc(points[start : trial + 1], tangents[start], tangents[trial], _AIM * tolerance):
                best, fits = biarc, trial
            else:
                fails = trial
            trial = (fits + fails) // 2
        steps += best
        start = fits
    return steps


def _biarc(points: Points, leaving: complex, arriving: complex, limit: float) -> list[tuple[complex, float]]:
    """The two arcs with equal chords that join the end points and tangents. Empty if they stray from the points."""
    start, chord = complex(points[0]), complex(points[-1] - points[0])
    if not chord:
        return []
    first, last = cmath.phase(leaving / chord), cmath.phase(arriving / chord)
    if max(abs(first), abs(last)) > _STEEPEST:
        return []
    lean = (first - last) / 4
    joint = start + chord * cmath.rect(0.5 / math.cos(lean), lean)
    early = ((points - start) / chord).real < 0.5
    halves = ((start, joint, 2 * (lean - first), early), (joint, start + chord, 2 * (lean + last), ~early))
    if any(_stray(points[side] - begin, end - begin, sweep) > limit for begin, end, sweep, side in halves):
        return []
    # An arc that is all but straight would have a radius that overflows a controller.
    return [(begin, math.tan(sweep / 4) * (abs(sweep * chord) > limit / 100)) for begin, _, sweep, _ in halves]


def _stray(points: Points, chord: complex, sweep: float) -> float:
    """The greatest distance of points from the circle of an arc that starts at the origin. It holds for a line too."""
    curvature = 2 * math.sin(sweep / 2) / abs(chord)
    local = points * cmath.rect(1, sweep / 2 - cmath.phase(chord))
    power = curvature * np.abs(local) ** 2 - 2 * local.imag
    return float(np.abs(power / (1 + np.sqrt(np.maximum(0, 1 + curvature * power)))).max())
