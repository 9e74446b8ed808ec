"""Standard sizes of screws, nuts, dowel pins and keyways, in mm."""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Thread:
    """A coarse metric thread, with its ISO 4762 socket screw, ISO 4032 nut and ISO 273 medium clearance hole."""

    size: float
    """The nominal diameter, which is also the height of the screw's head."""
    tap_drill: float
    clearance: float
    """The diameter of the clearance hole."""
    head: float
    """The diameter of the screw's head."""
    nut_width: float
    nut_height: float

    @property
    def counterbore(self) -> float:
        """The diameter of the counterbore for the screw's head."""
        return round(self.head + max(0.8, 0.1 * self.size), 1)

    @property
    def dowel(self) -> float:
        """The diameter of the dowel pins that are used with screws of this size."""
        return min(self.size, max(_DOWELS))

    def nut_pocket(self, allowance: float) -> float:
        """Return the width across the flats of the pocket that keeps a nut from turning."""
        return self.nut_width + allowance + 0.2

    @property
    def longest(self) -> float:
        """The maximum length of a screw. Longer ones are hard to buy."""
        return 22 * self.size

    def screw(self, length: float) -> str:
        """Return the designation of a screw of this length."""
        if length > _SCREW_LENGTHS[-1]:
            return f"Socket head screw M{self.size:g}×{length:g}, made to order"
        return f"Socket head screw ISO 4762 M{self.size:g}×{length:g}"

    @property
    def nut(self) -> str:
        """The designation of the nut."""
        return f"Hexagon nut ISO 4032 M{self.size:g}"


THREADS = (
    Thread(2, 1.6, 2.4, 3.8, 4, 1.6),
    Thread(2.5, 2.05, 2.9, 4.5, 5, 2),
    Thread(3, 2.5, 3.4, 5.5, 5.5, 2.4),
    Thread(4, 3.3, 4.5, 7, 7, 3.2),
    Thread(5, 4.2, 5.5, 8.5, 8, 4.7),
    Thread(6, 5, 6.6, 10, 10, 5.2),
    Thread(8, 6.8, 9, 13, 13, 6.8),
    Thread(10, 8.5, 11, 16, 16, 8.4),
    Thread(12, 10.2, 13.5, 18, 18, 10.8),
    Thread(16, 14, 17.5, 24, 24, 14.8),
    Thread(20, 17.5, 22, 30, 30, 18),
    Thread(24, 21, 26, 36, 36, 21.5),
)

_SCREW_LENGTHS = (4, 5, 6, 8, 10, 12, 16, *range(20, 70, 5), *range(70, 161, 10), *range(180, 301, 20))
_DOWEL_LENGTHS = (3, 4, 5, *range(6, 33, 2), *range(35, 101, 5))
_DOWELS = {
    1: (3, 10), 1.5: (4, 16), 2: (5, 20), 2.5: (6, 24), 3: (8, 30), 4: (10, 40), 5: (12, 50), 6: (14, 60),
    8: (18, 80), 10: (22, 100), 12: (26, 100), 16: (40, 100), 20: (50, 100),
}  # fmt: skip
"""The minimum and maximum length for each of ISO 8734's diameters."""


def thread_up_to(size: float) -> Thread:
    """Return the largest thread that is no larger than this size, or else the smallest thread."""
    return next((thread for thread in reversed(THREADS) if thread.size <= size + 1e-9), THREADS[0])


def screw_length(minimum: float) -> float:
    """Return the shortest standard screw length that reaches the minimum, or else the next multiple of 20 mm."""
    return next((length for length in _SCREW_LENGTHS if length >= minimum - 1e-9), 20 * math.ceil(minimum / 20))


def dowel_length(minimum: float) -> float:
    """Return the shortest standard dowel length that reaches the minimum, or else the next multiple of 20 mm."""
    return next((length for length in _DOWEL_LENGTHS if length >= minimum - 1e-9), 20 * math.ceil(minimum / 20))


def dowel_length_between(minimum: float, maximum: float) -> float:
    """Return the longest standard dowel length in this range, or else the maximum, which is then cut from a bar."""
    return next(
        (length for length in reversed(_DOWEL_LENGTHS) if minimum <= length <= maximum + 1e-9), round(maximum, 6)
    )


def dowel(diameter: float, length: float) -> str:
    """Return the designation of an ISO 8734 dowel pin, or of a piece of bar if the standard has no such size."""
    shortest, longest = _DOWELS.get(diameter, (0, 0))
    if length in _DOWEL_LENGTHS and shortest <= length <= longest:
        return f"Dowel pin ISO 8734 {diameter:g}×{length:g}"
    return f"Ground steel bar Ø{diameter:g}, cut to {length:g} mm"


_KEYWAYS = (
    (8, 2, 1.0), (10, 3, 1.4), (12, 4, 1.8), (17, 5, 2.3), (22, 6, 2.8), (30, 8, 3.3), (38, 10, 3.3), (44, 12, 3.3),
    (50, 14, 3.8), (58, 16, 4.3), (65, 18, 4.4), (75, 20, 4.9), (85, 22, 5.4), (95, 25, 5.4), (110, 28, 6.4),
    (130, 32, 7.4), (150, 36, 8.4), (170, 40, 9.4), (200, 45, 10.4), (230, 50, 11.4), (260, 56, 12.4),
    (290, 63, 12.4), (330, 70, 14.4), (380, 80, 15.4), (440, 90, 17.4), (500, 100, 19.5),
)  # fmt: skip
"""The rows of DIN 6885-1: the largest shaft diameter, the key's width b and the hub's depth t₂."""


def keyway(shaft: float) -> tuple[float, float]:
    """Return the key's width b and the hub's depth t₂ for a shaft of this diameter (DIN 6885-1)."""
    return next((width, depth) for up_to, width, depth in _KEYWAYS if shaft <= up_to)
