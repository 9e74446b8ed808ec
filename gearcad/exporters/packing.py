"""Rectangles laid out in rows, for a sheet or a print bed. A size is a complex number: width + i·height."""

from __future__ import annotations

import math
from collections.abc import Sequence


def row_width(sizes: Sequence[complex], gap: float, aspect: float = 1.0) -> float:
    """Return a width at which the packed rectangles cover an area about `aspect` times as wide as it is high."""
    area = sum((size.real + gap) * (size.imag + gap) for size in sizes)
    return max([math.sqrt(1.2 * aspect * area), *(size.real for size in sizes)])


def pack(sizes: Sequence[complex], gap: float, width: float) -> list[complex]:
    """Return each rectangle's lower left corner.

    The tallest rectangles are placed first, each in the first row that has room (first-fit decreasing height).
    """
    corners = [0j] * len(sizes)
    row_ends: list[complex] = []
    top = 0.0
    for index in sorted(range(len(sizes)), key=lambda index: -round(sizes[index].imag, 6)):
        size = sizes[index]
        row = next((row for row, end in enumerate(row_ends) if end.real + size.real <= width), len(row_ends))
        if row == len(row_ends):
            row_ends.append(complex(0, top))
            top += size.imag + gap
        corners[index] = row_ends[row]
        row_ends[row] += size.real + gap
    return corners
