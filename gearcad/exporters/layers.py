"""A part as flat layers that can be cut from sheet, and the rods that pin them together."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from manifold3d import CrossSection

from gearcad.exporters.regions import Piece, circle_of, contours, pieces_of, polygon_of, region_of
from gearcad.geometry.curves import Arc, Points, circle
from gearcad.geometry.parts import Part
from gearcad.solids.sections import Outline, Section

_DOWELS = ((3.0, 2.0), (2.0, 1.5), (2.0, 0.9), (1.0, 0.9))
"""Diameters in order of choice, each with the wall that it leaves."""
_MIN_SOCKET_WALL = 0.5
_COARSE = 0.02
"""The tolerance of the polygons in which room is sought."""


@dataclass(frozen=True)
class Layer:
    name: str
    section: Section
    bottom: float
    thickness: float


@dataclass(frozen=True)
class Rod:
    """A length of round stock: a `pin` that is a feature of the part, or a `dowel` that lines up its layers."""

    use: str
    center: complex
    diameter: float
    bottom: float
    length: float
    plain: bool = True
    """False if its end must be drilled, or has a layer glued to it."""


@dataclass(frozen=True)
class Lamination:
    layers: tuple[Layer, ...]
    """From the bottom up."""
    rods: tuple[Rod, ...]
    glued: tuple[tuple[str, str], ...]
    """Layers that lie on each other with no room for dowels."""


@dataclass(eq=False)
class _Block:
    """A piece, through all the slabs in which it stays the same."""

    piece: Piece
    bottom: float
    top: float
    region: CrossSection

    def drill(self, center: complex, diameter: float) -> None:
        hole = Outline(circle(diameter / 2, center), 0.0)
        self.piece = Piece(self.piece.outline, (*self.piece.holes, hole))
        self.region -= _disc(center, diameter / 2)


def laminate(part: Part) -> Lamination:
    """A round pin becomes a rod that is let into the layers at its ends. Other layers get two dowels where they meet.

    Teeth are cut straight through, as they are in the middle of their face.
    """
    blocks = _blocks(part)
    rods = list(_pins(blocks))
    joints = [(low, high) for low, high in itertools.permutations(blocks, 2) if _rests(low, high)]
    glued = []
    while joints:
        chain, dowels = _dowelled(joints)
        rods += dowels
        glued += [] if dowels else [joints[0]]
        joints = [joint for joint in joints if joint not in itertools.pairwise(chain)]
    names = {block: f"{part.name}.{n}" if len(blocks) > 1 else part.name for n, block in enumerate(blocks, 1)}
    layers = (Layer(names[b], b.piece.section, b.bottom, round(b.top - b.bottom, 6)) for b in blocks)
    return Lamination(tuple(layers), tuple(rods), tuple((names[low], names[high]) for low, high in glued))


def _blocks(part: Part) -> list[_Block]:
    blocks: list[_Block] = []
    for slab in part.slabs:
        straight = tuple(Outline(w.loop, w.bottom_angle if w.bottom_angle == w.top_angle else 0.0) for w in slab.walls)
        below = {frozenset(block.piece.section): block for block in blocks if block.top == slab.bottom}
        for piece in pieces_of(straight, _COARSE / 10):
            if block := below.get(frozenset(piece.section)):
                block.top = slab.top
            else:
                region = region_of(polygon_of(outline, _COARSE) for outline in piece.section)
                blocks.append(_Block(piece, slab.bottom, slab.top, region))
    return blocks


def _pins(blocks: list[_Block]) -> Iterator[Rod]:
    """Takes out each solid round block that is slender or stands beside others, if its neighbours can hold a rod."""
    rounds = {
        block: arc
        for block in blocks
        if (arc := circle_of(block.piece.outline))
        and not block.piece.holes
        and (
            block.top - block.bottom >= 2 * arc.radius
            or any(other is not block and other.bottom < block.top and block.bottom < other.top for other in blocks)
        )
    }
    for block, arc in rounds.items():
        if block not in blocks:
            continue
        run = [block]
        while more := [b for b in _touching(run, blocks) if b.piece.outline == block.piece.outline and _is_turned(b)]:
            run += more
        seat, ends = _disc(arc.center, arc.radius + _MIN_SOCKET_WALL), _touching(run, blocks)
        sockets = [other for other in ends if other not in rounds and (seat - other.region).is_empty()]
        if sockets:
            bottom, top = min(each.bottom for each in run + sockets), max(each.top for each in run + sockets)
            for socket in sockets:
                socket.drill(arc.center, 2 * arc.radius)
            blocks[:] = [other for other in blocks if other not in run]
            plain = len(run) == 1 and len(sockets) == len(ends)
            yield Rod("pin", arc.center, round(2 * arc.radius, 6), bottom, round(top - bottom, 6), plain)


def _touching(run: list[_Block], blocks: list[_Block]) -> list[_Block]:
    return [other for other in blocks if other not in run and any(_rests(a, other) or _rests(other, a) for a in run)]


def _rests(low: _Block, high: _Block) -> bool:
    return low.top == high.bottom and not (low.region ^ high.region).is_empty()


def _is_turned(block: _Block) -> bool:
    return len(block.piece.holes) <= 1 and all(map(circle_of, block.piece.section))


def _dowelled(joints: list[tuple[_Block, _Block]]) -> tuple[list[_Block], list[Rod]]:
    """Drills the first joint for two dowels, which go on up through as many more joints as have room for them."""
    for diameter, wall in _DOWELS:
        chain = list(joints[0])
        room = chain[0].region ^ chain[1].region
        if not (centers := _far_apart(room, diameter, wall)):
            continue
        while above := [high for low, high in joints if low is chain[-1]]:
            if len(above) > 1 or not (further := _far_apart(room ^ above[0].region, diameter, wall)):
                break
            chain, room, centers = [*chain, above[0]], room ^ above[0].region, further
        for block, center in itertools.product(chain, centers):
            block.drill(center, diameter)
        bottom, length = chain[0].bottom, round(chain[-1].top - chain[0].bottom, 6)
        return chain, [Rod("dowel", center, diameter, bottom, length) for center in centers]
    return list(joints[0]), []


def _far_apart(room: CrossSection, diameter: float, wall: float) -> list[complex]:
    """Two places for holes, or none. They are not opposite each other, so that a layer fits only one way round."""
    if not (edges := contours(room.offset(-diameter / 2 - wall - _COARSE, quality=32))):
        return []
    points: Points = np.concatenate(edges).round(3)
    first = points[np.abs(points).round(3).argmax()]
    distances = np.abs(points - first)
    second = points[np.abs(distances - 0.9 * distances.max()).round(3).argmin()]
    return [complex(first), complex(second)] if abs(second - first) >= 2 * (diameter + wall) else []


def _disc(center: complex, radius: float) -> CrossSection:
    return region_of([Arc(center, radius, 0.0, math.tau).at(np.arange(64) / 64)])
