"""Splits a ring shell into pieces, so that the drive can be assembled."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

from gearcad.assembly.layout import Layout, Span
from gearcad.assembly.rims import Rim
from gearcad.builders import fasteners
from gearcad.builders.bodies import Body
from gearcad.elements.fasteners import dowel_length_between


def cut_heights(layout: Layout, member: str) -> list[float]:
    """Return where a member is cut: at a split herringbone ring's apex, under an end plate, and at parting faces."""
    halved = layout.stack.planes_with(member, internal=True) if member in layout.split_rings else []
    cuts = [round((plane.bottom + plane.top) / 2, 9) for plane in map(layout.layer, halved)]
    cuts += [layout.layer(index).bottom for index in layout.stack.end_plate(member)]
    faces = layout.rims[member].parting_faces
    return cuts + [layout.layer(index).top if side > 0 else layout.layer(index).bottom for index, side in faces]


def split(body: Body, cuts: list[float], rim: Rim, ring_shell: Span) -> list[Body]:
    """Return a body's pieces from the bottom up, and then the dowels that join them if no bolts do."""
    (placement,) = body.placements
    suffixes = ["lower", "upper"] if len(cuts) == 1 else [f"piece{number + 1}" for number in range(len(cuts) + 1)]
    pieces = []
    for suffix, heights in zip(suffixes, itertools.pairwise([-math.inf, *cuts, math.inf]), strict=True):
        name, span = f"{body.name}_{suffix}", Span(*heights)
        prisms = tuple(clipped for prism in body.prisms if (clipped := prism.clipped(span)))
        teeth = tuple(count for count in body.teeth if any(prism.loop.repeat == count for prism in prisms))
        holes = tuple(hole for hole in body.drillings if span.bottom < hole.height < span.top)
        pieces.append(Body(name, body.kind, prisms, (replace(placement, name=name),), teeth=teeth, drillings=holes))
    if not rim.dowel:
        return pieces
    spread = cuts[-1] - cuts[0]
    longest = min(ring_shell.length, spread + 8 * rim.dowel)
    length = dowel_length_between((spread + longest) / 2, longest)
    lift = min(max((cuts[0] + cuts[-1] - length) / 2, ring_shell.bottom), ring_shell.top - length)
    dowel = replace(placement, lift=round(lift, 9), fastened_to=tuple(piece.name for piece in pieces))
    name, centers = f"{body.name}_dowel", enumerate(rim.bolts[0].centers, 1)
    placements = (replace(dowel, name=f"{name}_{number}", center=dowel.center + center) for number, center in centers)
    return [*pieces, fasteners.dowels(name, rim.dowel, length, placements)]
