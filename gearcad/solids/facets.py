"""Chords and layers for the mesh of a wall whose section changes with height."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gearcad.geometry.curves import Loop, Points
from gearcad.geometry.flatten import chord_samples_at, shared_chord_parameters
from gearcad.geometry.parts import LoopRange

_CHORD_SHARE = 0.7
"""The share of the tolerance that the chords may use. The rest is left for the layers."""
_MAX_SHARE = 0.9
"""The share of the tolerance by which the samples may deviate from the triangles."""
_SAMPLE_HEIGHTS = np.linspace(0, 1, 5)[1:-1, None, None]
"""The fractions of a layer's height at which the true section is sampled."""
_MAX_LAYERS = 5000


class LoftFacets:
    """The chords of one family of outlines. All are divided at the same parameters, so that their chords pair up."""

    def __init__(self, samples: Sequence[Loop], tolerance: float) -> None:
        self._tolerance = tolerance
        columns = zip(*(loop.segments for loop in samples), strict=True)
        self._parameters = [shared_chord_parameters(column, _CHORD_SHARE * tolerance) for column in columns]

    def chords(self, loop: Loop) -> Points:
        """Return a row of points on the true curve for each chord of one repeat of the loop."""
        return chord_samples_at(loop, self._parameters)

    def layers(self, loop_range: LoopRange, twist: float, min_count: int) -> NDArray[np.bool_]:
        """Return, for each layer that the wall needs and each chord, whether the rising diagonal fits better."""
        count = min_count
        while count < _MAX_LAYERS:
            shares = np.linspace(0, 1, (len(_SAMPLE_HEIGHTS) + 1) * count + 1)
            true = np.array([self.chords(loop_range.at(float(share))) for share in shares])
            true *= np.exp(1j * twist * shares)[:, None, None]
            rising, falling = (_deviation(true, rising) for rising in (True, False))
            worst = float(np.minimum(rising, falling).max()) / (_MAX_SHARE * self._tolerance)
            if worst <= 1:
                return np.asarray(rising <= falling)
            count = max(count + 1 + count // 8, math.ceil(count * math.sqrt(worst)))
        raise ValueError(f"No mesh follows the wall to within {self._tolerance:g} mm.")


def _deviation(true: Points, rising: bool) -> NDArray[np.float64]:
    """Return, for each layer and chord, how far the true sections lie from the sections of its two triangles."""
    step = len(_SAMPLE_HEIGHTS) + 1
    low, high = true[:-1:step, None], true[step::step, None]
    between = true[:-1].reshape(-1, step, *true.shape[1:])[:, 1:]

    def crossing(low_corner: int, high_corner: int) -> Points:
        return np.asarray(low[..., [low_corner]] * (1 - _SAMPLE_HEIGHTS) + high[..., [high_corner]] * _SAMPLE_HEIGHTS)

    diagonal = crossing(0, -1) if rising else crossing(-1, 0)
    distances = []
    for end in (crossing(0, 0), crossing(-1, -1)):
        offsets, line = between - diagonal, end - diagonal
        distances.append(np.abs(offsets - line * np.clip((offsets / line).real, 0, 1)))
    # The diagonal can be far from the wall even if every sample is near a triangle, so it is measured too.
    offsets, lines = diagonal - between[..., :-1], np.diff(between)
    off = np.abs(offsets - lines * np.clip((offsets / lines).real, 0, 1)).min(axis=3)
    return np.asarray(np.maximum(np.minimum(*distances).max(axis=3), off).max(axis=1))
