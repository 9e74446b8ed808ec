"""A part's skin with its exact geometry. The STEP text and the OpenCASCADE solid are both made from it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gearcad.geometry.curves import Loop
from gearcad.geometry.parts import LoopFamily, Part
from gearcad.solids.loft import Loft
from gearcad.solids.skin import Cap, Rim, Side, skin_of
from gearcad.solids.surfaces import Piece, Sweep, extrusion, helicoid, pieces_of

_COARSEST = 0.001
"""A B-rep is within this many mm of the true surface, or within the tolerance if that is smaller."""
CONFUSION = 1e-7
"""The distance below which OpenCASCADE takes two points to be one."""


@dataclass(frozen=True, eq=False)
class Boundary:
    """A rim's pieces, and the sweep of a side that stands on it, are turned and lifted to each of its repeats."""

    rims: Mapping[Rim, Sequence[Piece]]
    walls: Sequence[tuple[Side, Sweep]]
    caps: Sequence[Cap]
    slack: float
    """Edges that meet are nearer to each other than this."""


def boundary_of(part: Part, tolerance: float) -> Boundary:
    """Lines give planes and arcs give cylinders. Other curves, and twisted walls, become B-splines.

    Drillings aren't in it.
    """
    accuracy = min(_COARSEST, tolerance) / 5
    skin = skin_of(part, tolerance)
    twisted = {side.bottom.loop for side in skin.sides if side.twist}
    lofts = {family: Loft(family.samples(), accuracy) for family in skin.families}
    pieces = {
        loop: lofts[family].pieces(loop) if family else pieces_of(loop, accuracy, loop in twisted)
        for loop, family in skin.loops.items()
    }
    return Boundary(
        {rim: pieces[rim.loop] for side in skin.sides for rim in (side.bottom, side.top)},
        [(side, _sweep(side, pieces, lofts)) for side in skin.sides],
        skin.caps,
        max(CONFUSION, *(2 * _widest_gap(loop, each) for loop, each in pieces.items())),
    )


def _sweep(side: Side, pieces: Mapping[Loop, Sequence[Piece]], lofts: Mapping[LoopFamily, Loft]) -> Sweep:
    height, bottom = side.top.height - side.bottom.height, pieces[side.bottom.loop]
    if side.loop_range and side.loop_range.changes:
        return lofts[side.loop_range.family].sweep(side.loop_range, height, side.twist, (bottom, pieces[side.top.loop]))
    return helicoid(bottom, height, side.twist) if side.twist else extrusion(bottom, height)


def _widest_gap(loop: Loop, pieces: Sequence[Piece]) -> float:
    """From the end of a piece to the start of the next."""
    starts = [*(piece.start for piece in pieces[1:]), pieces[0].start * cmath.rect(1, math.tau / loop.repeat)]
    return max(abs(piece.end - start) for piece, start in zip(pieces, starts, strict=True))
