"""Splits a drum so that it can be assembled: at the apex of a herringbone ring, at a ring's face, and under a lid."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

from gearcad.assembly.layout import Span
from gearcad.assembly.rims import Rim
from gearcad.builders import fasteners
from gearcad.builders.bodies import Body
from gearcad.elements.fasteners import dowel_length_between


def split(body: Body, cuts: list[float], rim: Rim, ring_shell: Span) -> list[Body]:
    """The pieces from the bottom up, then the dowels that hold them together if nothing else does."""
    (place,) = body.places
    suffixes = ["lower", "upper"] if len(cuts) == 1 else [f"piece{number + 1}" for number in range(len(cuts) + 1)]
    pieces = []
    for suffix, heights in zip(suffixes, itertools.pairwise([-math.inf, *cuts, math.inf]), strict=True):
        name, span = f"{body.name}_{suffix}", Span(*heights)
        prisms = tuple(clipped for prism in body.prisms if (clipped := prism.clipped(span)))
        teeth = tuple(count for count in body.teeth if any(prism.loop.repeat == count for prism in prisms))
        holes = tuple(hole for hole in body.drillings if span.bottom < hole.height < span.top)
        pieces.append(
            replace(body, name=name, prisms=prisms, teeth=teeth, drillings=holes, places=(replace(place, name=name),))
        )
    if not rim.dowel:
        return pieces
    apart = cuts[-1] - cuts[0]
    longest = min(ring_shell.length, apart + 8 * rim.dowel)
    length = dowel_length_between((apart + longest) / 2, longest)
    lift = min(max((cuts[0] + cuts[-1] - length) / 2, ring_shell.bottom), ring_shell.top - length)
    held_by = tuple(piece.name for piece in pieces)
    places = (
        replace(
            place,
            name=f"{body.name}_dowel_{number}",
            center=place.center + center,
            lift=round(lift, 9),
            held_by=held_by,
        )
        for number, center in enumerate(rim.bolts[0].centers, 1)
    )
    return [*pieces, fasteners.dowels(f"{body.name}_dowel", rim.dowel, length, places)]
