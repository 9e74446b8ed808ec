"""Approximation of a loop by a polygon whose corners lie on it and whose chords stay within a tolerance of it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from gearcad.geometry.curves import Arc, Curve, Line, Loop, Points, Reals, Segment

_TARGET_SHARE = 0.8
"""The share of the tolerance that a chord is planned to use."""
_MAX_SHARE = 0.88
"""The share of the tolerance that the samples may use. The rest covers the curve between them, and rounding."""
_SAMPLE_FRACTIONS = np.linspace(0, 1, 9)
"""The fractions of a chord's parameter range at which the curve is sampled."""
_MAX_HALVINGS = 40


def flatten(loop: Loop, tolerance: float) -> Points:
    """Return the polygon's corners, anticlockwise from the loop's start. The start is not repeated at the end."""
    return repeated(chord_samples(loop, tolerance)[:, 0], loop.repeat)


def chord_samples(loop: Loop, tolerance: float) -> Points:
    """Return a row for each chord of one repeat, with points of the true curve from the chord's start to its end."""
    if (arc := loop.as_circle) is not None:
        return _sample(arc, np.linspace(0, 1, 4 * math.ceil(_chord_count(arc, tolerance) / 4) + 1))
    return chord_samples_at(loop, [chord_parameters(segment, tolerance) for segment in loop.segments])


def chord_samples_at(loop: Loop, parameters: Sequence[Reals]) -> Points:
    """Return rows as `chord_samples` does, for chords that start and end at the given parameters of each segment."""
    return np.concatenate([_sample(segment, each) for segment, each in zip(loop.segments, parameters, strict=True)])


def repeated(points: Points, repeat: int) -> Points:
    """Return the points, followed by their copies in equal steps about the origin."""
    return np.outer(np.exp(1j * math.tau * np.arange(repeat) / repeat), points).ravel()


def chord_parameters(segment: Segment, tolerance: float) -> Reals:
    """Return the parameters, from 0 to 1, at which a segment's chords start and end."""
    match segment:
        case Line():
            return np.array([0.0, 1.0])
        case Arc():
            return np.linspace(0, 1, _chord_count(segment, tolerance) + 1)
        case Curve():
            return _curve_parameters(segment, tolerance)


def shared_chord_parameters(segments: Sequence[Segment], tolerance: float) -> Reals:
    """Return one set of chord parameters that keeps each of several segments of one kind within the tolerance."""
    parameters = max((chord_parameters(segment, tolerance) for segment in (segments[0], segments[-1])), key=len)
    for segment in segments:
        parameters = _subdivided(Curve(segment.at), parameters, _MAX_SHARE * tolerance)
    return parameters


def _chord_count(arc: Arc, tolerance: float) -> int:
    max_sweep = 2 * math.acos(max(0.0, 1 - _TARGET_SHARE * tolerance / arc.radius))
    return max(1, math.ceil(abs(arc.sweep) / min(max_sweep, math.pi / 3) - 1e-9))


def _curve_parameters(curve: Curve, tolerance: float) -> Reals:
    """Return chord parameters that give all the chords of a curve about the same sag.

    A chord's sag grows with the square of its length, so equal shares of the sum of √sag give equal sags.
    """
    fine = _subdivided(curve, np.linspace(0, 1, 49), tolerance / 16)
    weight = np.sqrt(_sags(curve, fine) / (_TARGET_SHARE * tolerance)) + 1e-9
    total = np.concatenate([[0.0], np.cumsum(weight)])
    count = math.ceil(total[-1])
    parameters = np.interp(np.linspace(0, total[-1], count + 1), total, fine)
    # The estimate is poor only where the curvature changes fast along one chord.
    return _subdivided(curve, parameters, _MAX_SHARE * tolerance)


def _subdivided(curve: Curve, parameters: Reals, limit: float) -> Reals:
    """Return the parameters, with more added between them until no chord sags by more than the limit."""
    for _ in range(_MAX_HALVINGS):
        sags = _sags(curve, parameters)
        if not np.isfinite(sags).all():
            break
        if not (coarse := sags > limit).any():
            return parameters
        parameters = np.unique(np.concatenate([parameters, (parameters[:-1] + parameters[1:])[coarse] / 2]))
    raise ValueError("The curve is not continuous.")


def _sample(segment: Segment, parameters: Reals) -> Points:
    """Return a row of points on the segment for each pair of neighbouring parameters."""
    samples = np.outer(parameters[:-1], 1 - _SAMPLE_FRACTIONS) + np.outer(parameters[1:], _SAMPLE_FRACTIONS)
    return segment.at(np.minimum(samples, 1).ravel()).reshape(samples.shape)


def _sags(curve: Curve, parameters: Reals) -> Reals:
    """Return the sag of each chord, which is the greatest distance of the curve from it."""
    points = _sample(curve, parameters)
    points = points - points[:, :1]
    chord = points[:, -1:]
    along = (points * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-300)
    return np.asarray(np.abs(points - chord * np.clip(along, 0, 1)).max(axis=1))
