"""The one part model, which the mesh, B-rep and DXF back ends all read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from gearcad.geometry.curves import Loop


class LoopFamily(Protocol):
    """The outlines of a wall whose section changes with height. Offsets are measured upward from the wall's middle.

    Every outline has segments of the same kinds in the same order, and equal families compare and hash as equal.
    """

    def at(self, offset: float) -> Loop:
        """Return the outline at this offset."""

    def changes(self, bottom: float, top: float) -> bool:
        """Return whether the outline changes between two offsets."""

    def samples(self) -> tuple[Loop, ...]:
        """Return outlines that span the family, so that chords or splines which follow these follow all of it."""

    def turned(self, angle: float) -> LoopFamily:
        """Return the same family, turned about the part's axis."""


@dataclass(frozen=True)
class LoopRange:
    """The part of a family of outlines that lies between two heights above the middle of a face. It has no crease."""

    family: LoopFamily
    bottom: float
    top: float

    @property
    def changes(self) -> bool:
        return self.family.changes(self.bottom, self.top)

    def offset(self, share: float) -> float:
        return self.bottom * (1 - share) + self.top * share

    def at(self, share: float) -> Loop:
        """The outline at a share of the way up."""
        return self.family.at(self.offset(share))


@dataclass(frozen=True)
class Wall:
    """A loop swept up through a slab, turned about the part's axis by an angle that changes evenly on the way."""

    loop: Loop
    bottom_angle: float = 0.0
    top_angle: float = 0.0
    loop_range: LoopRange | None = None
    """The true outlines of crowned or end-chamfered teeth. `loop` is then the full one, and they only take from it."""

    def loop_at(self, share: float) -> Loop:
        """The true outline at a share of the way up, before it is turned."""
        return self.loop_range.at(share) if self.loop_range else self.loop


@dataclass(frozen=True)
class Slab:
    """A layer of a part. Its material is whatever lies inside an odd number of its walls, which never touch."""

    bottom: float
    top: float
    walls: tuple[Wall, ...]


@dataclass(frozen=True)
class Drilling:
    """A radial hole, from the part's axis outward. It is the one feature that slabs can't describe."""

    height: float
    angle: float
    radius: float
    length: float


@dataclass(frozen=True)
class Part:
    """One solid: a stack of slabs from Z = 0 up, each starting where the one below ends.

    Where two slabs meet, any two of their walls either continue each other (an equal loop at an equal angle, with
    the material on the same side) or neither touch nor cross. So a part's faces follow from how its loops nest, and
    no back end needs a boolean.
    """

    name: str
    kind: str
    """Such as sun, planet, ring, carrier, eccentric, disc, flange or roller."""
    slabs: tuple[Slab, ...]
    teeth: tuple[int, ...] = ()
    """The count of each involute or lobed outline."""
    designation: str | None = None
    """What to buy, if the part is bought and not made. It is modelled as a plain solid."""
    drillings: tuple[Drilling, ...] = ()
