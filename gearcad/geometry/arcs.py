"""Approximation of a loop by lines and arcs, which cutting machines and CAM programs follow best."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from gearcad.geometry.curves import Arc, Curve, Line, Loop, Points, Reals, Segment, ends
from gearcad.geometry.flatten import chord_samples, repeated

_TARGET_SHARE = 0.8
"""The share of the tolerance by which the sampled points may deviate from a biarc."""
_MAX_TANGENT_ANGLE = math.pi / 3
"""The largest angle between a biarc's chord and its end tangents."""


@dataclass(frozen=True, eq=False)
class ArcPath:
    """A closed path of lines and arcs."""

    corners: Points
    bulges: Reals
    """The value of tan(sweep / 4) for the arc from each corner to the next, as in DXF. It is 0 for a line."""


def arc_path(loop: Loop, tolerance: float) -> ArcPath:
    """Return a path that follows the loop to within the tolerance.

    Lines and arcs stay exact. Any other curve becomes a tangent-continuous chain of biarcs, which are pairs of arcs.
    """
    steps = [step for segment in loop.segments for step in _corners_and_bulges(segment, tolerance)]
    corners, bulges = zip(*steps, strict=True)
    return ArcPath(repeated(np.array(corners, dtype=np.complex128), loop.repeat), np.tile(bulges, loop.repeat))


def _corners_and_bulges(segment: Segment, tolerance: float) -> list[tuple[complex, float]]:
    """Return the start and the bulge of each line or arc that stands for a segment."""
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
    """Return a chain of biarcs that follows a curve. Bisection finds the longest biarc that fits from each point on."""
    rows = chord_samples(Loop((curve,)), tolerance / 8)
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
            if biarc := _biarc(points[start : trial + 1], tangents[start], tangents[trial], _TARGET_SHARE * tolerance):
                best, fits = biarc, trial
            else:
                fails = trial
            trial = (fits + fails) // 2
        steps += best
        start = fits
    return steps


def _biarc(points: Points, start_tangent: complex, end_tangent: complex, limit: float) -> list[tuple[complex, float]]:
    """Return the two arcs with equal chords that match the end points and the end tangents.

    The list is empty if the arcs deviate from the points by more than the limit.
    """
    start, chord = complex(points[0]), complex(points[-1] - points[0])
    if not chord:
        return []
    first, last = cmath.phase(start_tangent / chord), cmath.phase(end_tangent / chord)
    if max(abs(first), abs(last)) > _MAX_TANGENT_ANGLE:
        return []
    joint_angle = (first - last) / 4
    joint = start + chord * cmath.rect(0.5 / math.cos(joint_angle), joint_angle)
    in_first_half = ((points - start) / chord).real < 0.5
    sweeps = 2 * (joint_angle - first), 2 * (joint_angle + last)
    halves = (start, joint, sweeps[0], in_first_half), (joint, start + chord, sweeps[1], ~in_first_half)
    if any(_max_deviation(points[side] - begin, end - begin, sweep) > limit for begin, end, sweep, side in halves):
        return []
    # A nearly straight arc becomes a line, because its radius would overflow a machine's controller.
    return [(begin, math.tan(sweep / 4) * (abs(sweep * chord) > limit / 100)) for begin, _, sweep, _ in halves]


def _max_deviation(points: Points, chord: complex, sweep: float) -> float:
    """Return the greatest distance of the points from the circle of an arc that starts at the origin.

    The formula also holds for a line, which has a sweep of 0.
    """
    curvature = 2 * math.sin(sweep / 2) / abs(chord)
    local = points * cmath.rect(1, sweep / 2 - cmath.phase(chord))
    power = curvature * np.abs(local) ** 2 - 2 * local.imag
    return float(np.abs(power / (1 + np.sqrt(np.maximum(0, 1 + curvature * power)))).max())
