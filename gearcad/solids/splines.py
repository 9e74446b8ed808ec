"""B-splines that follow plane curves to a stated accuracy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.geometry.curves import Points, Reals, Segment

_SAMPLES = 16
"""For each span. Every other one is fitted, and all are checked."""
_MAX_SPANS = 2000


@dataclass(frozen=True, eq=False)
class Spline:
    """A clamped B-spline in the plane, whose inner knots are single."""

    degree: int
    knots: Reals
    poles: Points

    @property
    def multiplicities(self) -> list[int]:
        return [self.degree + 1, *[1] * (len(self.knots) - 2), self.degree + 1]


def fit_curve(segment: Segment, accuracy: float) -> Spline:
    """A cubic through the segment's ends. Its parameter is arc length, so it keeps moving where the segment stops."""
    cuts = np.array([0.0, 1.0])
    while len(cuts) < _MAX_SPANS:
        points = segment.at(spread(cuts))
        lengths = np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])
        spline, errors = _fit(3, lengths, points)
        if errors.max() <= accuracy:
            return spline
        # A bad span spoils its neighbours, so only the worst are split at a time.
        coarse = errors > max(accuracy, errors.max() / 3)
        cuts = np.unique(np.concatenate([cuts, (cuts[:-1] + cuts[1:])[coarse] / 2]))
    raise ValueError(f"No spline follows the curve to within {accuracy:g} mm.")


def fit_turn(twist: float, height: float, accuracy: float) -> Spline:
    """exp(i·twist·z / height), with z as its parameter. Times a point, it is that point's helix seen from above."""
    for size in range(3, _MAX_SPANS):
        degree = min(size, 7)
        shares = spread(np.linspace(0, 1, size - degree + 2))
        spline, errors = _fit(degree, shares * height, np.exp(1j * twist * shares))
        if errors.max() <= accuracy:
            return spline
    raise ValueError(f"No spline follows a twist of {twist:g} rad to within {accuracy:g}.")


def shared_knots(segments: Sequence[Segment], degree: int, accuracy: float) -> Reals:
    """Knots from 0 to 1 on which a spline follows each of the segments in its own parameter."""
    knots = np.array([0.0, 1.0])
    while len(knots) < _MAX_SPANS:
        errors = fit_columns(degree, knots, np.column_stack([each.at(spread(knots)) for each in segments]))[1]
        if errors.max() <= accuracy:
            return knots
        coarse = errors > max(accuracy, errors.max() / 3)
        knots = np.unique(np.concatenate([knots, (knots[:-1] + knots[1:])[coarse] / 2]))
    raise ValueError(f"No spline follows the curves to within {accuracy:g} mm.")


def fit_columns(degree: int, knots: Reals, points: Points) -> tuple[Points, Reals]:
    """For each column of points at `spread(knots)`, the poles of the least-squares spline through both its ends.

    With them comes the greatest error in each span.
    """
    basis, offsets = _basis(degree, knots, spread(knots)), points - points[0]
    inner = np.linalg.pinv(basis[::2, 1:-1]) @ (offsets - basis[:, -1:] * offsets[-1])[::2]
    poles = np.concatenate([offsets[:1], inner, offsets[-1:]])
    errors = np.abs(basis @ poles - offsets)[:-1]
    return poles + points[0], errors.reshape(len(knots) - 1, -1).max(axis=1)


def spread(cuts: Reals) -> Reals:
    """The parameters at which a spline with these knots is fitted and checked."""
    return np.interp(np.arange((len(cuts) - 1) * _SAMPLES + 1) / _SAMPLES, np.arange(len(cuts)), cuts)


def _fit(degree: int, parameters: Reals, points: Points) -> tuple[Spline, Reals]:
    """The least-squares spline through both end points, and the greatest error in each of its spans."""
    knots = parameters[::_SAMPLES]
    basis = _basis(degree, knots, parameters)
    offsets = points - points[0]
    wanted = (offsets - basis[:, -1] * offsets[-1])[::2]
    inner = np.linalg.lstsq(basis[::2, 1:-1], np.column_stack([wanted.real, wanted.imag]))[0]
    poles = np.concatenate([[0], inner[:, 0] + 1j * inner[:, 1], offsets[-1:]])
    errors = np.abs(basis @ poles.real + 1j * (basis @ poles.imag) - offsets)
    return Spline(degree, knots, poles + points[0]), errors[:-1].reshape(-1, _SAMPLES).max(axis=1)


def _basis(degree: int, knots: Reals, parameters: Reals) -> Reals:
    """A row of basis functions for each parameter, by the recurrence of Cox and de Boor."""
    padded = np.pad(knots, degree, mode="edge")
    span = np.clip(np.searchsorted(knots, parameters, side="right") - 1, 0, len(knots) - 2)
    values = np.eye(len(padded) - 1)[span + degree]
    for order in range(1, degree + 1):
        widths = padded[order:] - padded[:-order]
        rise = (parameters[:, None] - padded[:-order]) / np.where(widths > 0, widths, 1)
        values = (values * rise)[:, :-1] + (values * (1 - rise))[:, 1:]
    return values
