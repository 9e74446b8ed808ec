"""A loop as a polygon whose corners lie on it and whose chords stay within a tolerance of it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from gearcad.geometry.curves import Arc, Curve, Line, Loop, Points, Reals, Segment

_AIM = 0.8
"""The share of the tolerance that a chord is planned to use."""
_LIMIT = 0.88
"""The share that its samples may show. The rest covers what lies between them, and rounding in a file."""
_ALONG = np.linspace(0, 1, 9)
_MAX_HALVINGS = 40


def flatten(loop: Loop, tolerance: float) -> Points:
    """The polygon's corners, anticlockwise from the loop's start, which is not repeated at the end."""
    return repeated(spans(loop, tolerance)[:, 0], loop.repeat)


def spans(loop: Loop, tolerance: float) -> Points:
    """A row for each chord of one repeat: points of the true curve, from the chord's start to its end."""
    if (arc := loop.as_circle) is not None:
        return _sample(arc, np.linspace(0, 1, 4 * math.ceil(_arc_chords(arc, tolerance) / 4) + 1))
    return spans_at(loop, [breaks(segment, tolerance) for segment in loop.segments])


def spans_at(loop: Loop, cuts: Sequence[Reals]) -> Points:
    """The same rows, for chords that start and end at the given parameters of each segment."""
    return np.concatenate([_sample(segment, each) for segment, each in zip(loop.segments, cuts, strict=True)])


def repeated(points: Points, repeat: int) -> Points:
    """The points, followed by their copies in equal steps about the origin."""
    return np.outer(np.exp(1j * math.tau * np.arange(repeat) / repeat), points).ravel()


def breaks(segment: Segment, tolerance: float) -> Reals:
    """The parameters, from 0 to 1, at which a segment's chords start and end."""
    match segment:
        case Line():
            return np.array([0.0, 1.0])
        case Arc():
            return np.linspace(0, 1, _arc_chords(segment, tolerance) + 1)
        case Curve():
            return _curve_breaks(segment, tolerance)


def shared_breaks(segments: Sequence[Segment], tolerance: float) -> Reals:
    """Parameters that serve each of several segments of one kind."""
    cuts = max((breaks(segment, tolerance) for segment in (segments[0], segments[-1])), key=len)
    for segment in segments:
        cuts = _halved(Curve(segment.at), cuts, _LIMIT * tolerance)
    return cuts


def _arc_chords(arc: Arc, tolerance: float) -> int:
    widest = 2 * math.acos(max(0.0, 1 - _AIM * tolerance / arc.radius))
    return max(1, math.ceil(abs(arc.sweep) / min(widest, math.pi / 3) - 1e-9))


def _curve_breaks(curve: Curve, tolerance: float) -> Reals:
    """A chord's sag goes with the square of its length, so equal shares of the sum of √sag give equal sags."""
    fine = _halved(curve, np.linspace(0, 1, 49), tolerance / 16)
    weight = np.sqrt(_sags(curve, fine) / (_AIM * tolerance)) + 1e-9
    total = np.concatenate([[0.0], np.cumsum(weight)])
    count = math.ceil(total[-1])
    cuts = np.interp(np.linspace(0, total[-1], count + 1), total, fine)
    # The estimate is poor only where the curvature changes fast along one chord.
    return _halved(curve, cuts, _LIMIT * tolerance)


def _halved(curve: Curve, cuts: Reals, limit: float) -> Reals:
    """The cuts, with more between them until no chord sags by more than the limit."""
    for _ in range(_MAX_HALVINGS):
        sags = _sags(curve, cuts)
        if not np.isfinite(sags).all():
            break
        if not (coarse := sags > limit).any():
            return cuts
        cuts = np.unique(np.concatenate([cuts, (cuts[:-1] + cuts[1:])[coarse] / 2]))
    raise ValueError("The curve is not continuous.")


def _sample(segment: Segment, cuts: Reals) -> Points:
    parameters = np.outer(cuts[:-1], 1 - _ALONG) + np.outer(cuts[1:], _ALONG)
    return segment.at(np.minimum(parameters, 1).ravel()).reshape(parameters.shape)


def _sags(curve: Curve, cuts: Reals) -> Reals:
    points = _sample(curve, cuts)
    points = points - points[:, :1]
    chord = points[:, -1:]
    along = (points * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-300)
    return np.asarray(np.abs(points - chord * np.clip(along, 0, 1)).max(axis=1))
