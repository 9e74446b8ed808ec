"""Chords and layers for a wall whose section changes with height."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gearcad.geometry.curves import Loop, Points
from gearcad.geometry.flatten import shared_breaks, spans_at
from gearcad.geometry.parts import LoopRange

_CHORDS = 0.7
"""The chords get this share of the tolerance, so that the layers have some left."""
_LIMIT = 0.9
"""The share of the tolerance that the samples may show."""
_UP = np.linspace(0, 1, 5)[1:-1, None, None]
_MAX_LAYERS = 5000


class Facets:
    """Cuts all the outlines of one family at the same parameters, so that their chords pair off."""

    def __init__(self, samples: Sequence[Loop], tolerance: float) -> None:
        self._tolerance = tolerance
        columns = zip(*(loop.segments for loop in samples), strict=True)
        self._breaks = [shared_breaks(alike, _CHORDS * tolerance) for alike in columns]

    def chords(self, loop: Loop) -> Points:
        return spans_at(loop, self._breaks)

    def layers(self, loop_range: LoopRange, twist: float, least: int) -> NDArray[np.bool_]:
        """A row for each of the layers that follow the wall: for each chord, whether the rising diagonal is nearer."""
        count = least
        while count < _MAX_LAYERS:
            shares = np.linspace(0, 1, (len(_UP) + 1) * count + 1)
            true = np.array([self.chords(loop_range.at(float(share))) for share in shares])
            true *= np.exp(1j * twist * shares)[:, None, None]
            rising, falling = (_departure(true, rising) for rising in (True, False))
            worst = float(np.minimum(rising, falling).max()) / (_LIMIT * self._tolerance)
            if worst <= 1:
                return np.asarray(rising <= falling)
            count = max(count + 1 + count // 8, math.ceil(count * math.sqrt(worst)))
        raise ValueError(f"No mesh follows the wall to within {self._tolerance:g} mm.")


def _departure(true: Points, rising: bool) -> NDArray[np.float64]:
    """For each layer and chord, how far the true sections lie from those of its two triangles."""
    step = len(_UP) + 1
    low, high = true[:-1:step, None], true[step::step, None]
    between = true[:-1].reshape(-1, step, *true.shape[1:])[:, 1:]

    def crossing(foot: int, head: int) -> Points:
        return np.asarray(low[..., [foot]] * (1 - _UP) + high[..., [head]] * _UP)

    diagonal = crossing(0, -1) if rising else crossing(-1, 0)
    distances = []
    for end in (crossing(0, 0), crossing(-1, -1)):
        offsets, line = between - diagonal, end - diagonal
        distances.append(np.abs(offsets - line * np.clip((offsets / line).real, 0, 1)))
    # The diagonal may stand off the wall where no sample of the wall is nearest to it.
    offsets, lines = diagonal - between[..., :-1], np.diff(between)
    off = np.abs(offsets - lines * np.clip((offsets / lines).real, 0, 1)).min(axis=3)
    return np.asarray(np.maximum(np.minimum(*distances).max(axis=3), off).max(axis=1))
