"""The keys that finish teeth and lobes."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator

from gearcad.designs import values as v
from gearcad.designs.faults import wrong
from gearcad.designs.record import Record

MIN_CHAMFER = 0.005
"""In mm. A narrower face is lost in a mesh's single precision and in a CAD program's tolerance."""


def _chamfer(size: float) -> float:
    if 0 < size < MIN_CHAMFER:
        raise wrong(size, f"0, or at least {MIN_CHAMFER:g} mm")
    return size


Chamfer = Annotated[v.Gap, AfterValidator(_chamfer)]
ReliefLength = Annotated[float, v.Number(MIN_CHAMFER, 1000, "mm")]
Relief = Annotated[float, v.Number(-1000, 1000, "mm")]


class ToothFinishKeys(Record):
    """What is taken off involute teeth."""

    tip_relief: v.OneOrTable[v.Gap] | None = None
    """How much is taken off each flank at its tip, or a table by gear. It runs out in a parabola."""
    tip_relief_length: v.OneOrTable[ReliefLength] | None = None
    """How far the tip relief reaches along the flank, or a table by gear. Default: 0.4 modules."""
    tip_chamfer: v.OneOrTable[Chamfer] | None = None
    """The size of the chamfer on both edges of each tip, or a table by gear."""
    end_chamfer: v.OneOrTable[Chamfer] | None = None
    """The size of the chamfer round each tooth at both faces, or a table by gear."""
    crowning: v.OneOrTable[v.Gap] | None = None
    """How much is taken off each flank at both faces, or a table by gear. It runs out in a parabola at mid-face."""


class LobeFinishKeys(Record):
    """What is taken off cycloid lobes, beside the clearance."""

    pin_circle_relief: Relief | None = None
    """How far the radius of the pin circle that generates the lobes is moved into them. It may be negative."""
