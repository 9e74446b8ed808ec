"""Standard sizes of ball bearings, in mm."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Bearing:
    """A thin deep-groove ball bearing, with shields."""

    name: str
    bore: float
    outside: float
    """The outside diameter."""
    width: float

    @property
    def designation(self) -> str:
        """The name under which a parts list shows the bearing."""
        return f"Ball bearing {self.name}-2Z ({self.bore:g}×{self.outside:g}×{self.width:g})"


BEARINGS = tuple(
    Bearing(*row)
    for row in (
        ("683", 3, 7, 3), ("684", 4, 9, 4), ("685", 5, 11, 5), ("686", 6, 13, 5), ("687", 7, 14, 5),
        ("688", 8, 16, 5), ("689", 9, 17, 5), ("6800", 10, 19, 5), ("6801", 12, 21, 5), ("6802", 15, 24, 5),
        ("6803", 17, 26, 5), ("6804", 20, 32, 7), ("6805", 25, 37, 7), ("6806", 30, 42, 7), ("6807", 35, 47, 7),
        ("6808", 40, 52, 7), ("6809", 45, 58, 7), ("6810", 50, 65, 7), ("6811", 55, 72, 9), ("6812", 60, 78, 10),
        ("6813", 65, 85, 10), ("6814", 70, 90, 10), ("6815", 75, 95, 10), ("6816", 80, 100, 10),
        ("6817", 85, 110, 13), ("6818", 90, 115, 13), ("6820", 100, 125, 13), ("6822", 110, 140, 16),
        ("6824", 120, 150, 16), ("6826", 130, 165, 18), ("6828", 140, 175, 18), ("6830", 150, 190, 20),
        ("6832", 160, 200, 20), ("6836", 180, 225, 22), ("6840", 200, 250, 24),
    )
)  # fmt: skip
"""The bearings of ISO 15's diameter series 8, by bore. The smallest are wider with shields than without."""
THIN_BEARINGS = tuple(
    Bearing(*row)
    for row in (
        ("6700", 10, 15, 4), ("6701", 12, 18, 4), ("6702", 15, 21, 4), ("6703", 17, 23, 4), ("6704", 20, 27, 4),
        ("6705", 25, 32, 4), ("6706", 30, 37, 4),
    )
)  # fmt: skip
"""The bearings of diameter series 7, for places where series 8 does not fit."""
