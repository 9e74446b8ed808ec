"""The keys for flank and lead modifications of teeth and lobes."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator

from gearcad.designs import values as v
from gearcad.designs.faults import wrong
from gearcad.designs.record import Record

MIN_CHAMFER = 0.005
"""The smallest chamfer, in mm. A narrower face is lost in a mesh's single precision or a CAD program's tolerance."""


def _chamfer(size: float) -> float:
    if 0 < size < MIN_CHAMFER:
        raise wrong(size, f"0, or at least {MIN_CHAMFER:g} mm")
    return size


Chamfer = Annotated[v.Gap, AfterValidator(_chamfer)]
ReliefLength = Annotated[float, v.Number(MIN_CHAMFER, 1000, "mm")]
Relief = Annotated[float, v.Number(-1000, 1000, "mm")]


class FlankModificationKeys(Record):
    """The keys for modifications that remove material from involute teeth."""

    tip_relief: v.OneOrTable[v.Gap] | None = None
    """The depth that is removed from each flank at its tip, or a table by gear. It falls to zero along a parabola."""
    tip_relief_length: v.OneOrTable[ReliefLength] | None = None
    """The length of the tip relief along the flank, or a table by gear. Default: 0.4 modules."""
    tip_chamfer: v.OneOrTable[Chamfer] | None = None
    """The size of the chamfer on both edges of each tip, or a table by gear."""
    end_chamfer: v.OneOrTable[Chamfer] | None = None
    """The size of the chamfer around each tooth at both faces, or a table by gear."""
    crowning: v.OneOrTable[v.Gap] | None = None
    """The depth that is removed from each flank at both faces, or a table by gear. It is parabolic across the face."""


class LobeModificationKeys(Record):
    """The key for removing material from cycloid lobes, in addition to the clearance."""

    pin_circle_relief: Relief | None = None
    """The radial distance by which the generating pin circle is moved into the lobes. It may be negative."""
