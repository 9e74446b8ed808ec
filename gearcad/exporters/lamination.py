"""A part as flat layers that can be cut from sheet, and the rods that pin the layers together."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from manifold3d import CrossSection

from gearcad.exporters.regions import Region, circle_of, contours, cross_section, polygon_of, regions_of
from gearcad.geometry.curves import Arc, Points, circle
from gearcad.geometry.parts import Part
from gearcad.solids.sections import Outline, Section

_DOWELS = ((3.0, 2.0), (2.0, 1.5), (2.0, 0.9), (1.0, 0.9))
"""The diameters of dowels in order of preference, each with the minimum wall around its hole, in mm."""
_MIN_SOCKET_WALL = 0.5
"""The minimum wall around the hole that holds a pin, in mm."""
_TOLERANCE = 0.02
"""The tolerance of the polygons that are searched for room for holes, in mm."""


@dataclass(frozen=True)
class SheetLayer:
    """One flat piece of a part, which is cut from sheet."""

    name: str
    section: Section
    bottom: float
    thickness: float


@dataclass(frozen=True)
class Rod:
    """A length of round stock."""

    use: str
    """Either "pin", for a feature of the part, or "dowel", for a rod that aligns the part's layers."""
    center: complex
    diameter: float
    bottom: float
    length: float
    needs_work: bool = False
    """Whether the rod's end must be drilled, or must have a layer glued to it."""


@dataclass(frozen=True)
class Lamination:
    """The layers and rods that make up one part."""

    layers: tuple[SheetLayer, ...]
    """The layers, from the bottom up."""
    rods: tuple[Rod, ...]
    glued: tuple[tuple[str, str], ...]
    """The names of each two layers that lie on each other and have no room for dowels."""


@dataclass(eq=False)
class _Extrusion:
    """A region, extruded through all the consecutive slabs in which it does not change."""

    region: Region
    bottom: float
    top: float
    shape: CrossSection
    """The same region as polygons, for booleans."""

    def drill(self, center: complex, diameter: float) -> None:
        self.region = Region(self.region.outline, (*self.region.holes, Outline(circle(diameter / 2, center), 0.0)))
        self.shape -= _disc(center, diameter / 2)

    def supports(self, upper: _Extrusion) -> bool:
        """Return whether the other extrusion lies directly on top of this one."""
        return self.top == upper.bottom and not (self.shape ^ upper.shape).is_empty()


def laminate(part: Part) -> Lamination:
    """Split a part into flat layers and rods.

    A round pin becomes a rod, which is let into the layers at its ends. Other layers get two dowels where they meet.
    Teeth are cut straight through, with the outline that they have in the middle of their face.
    """
    pieces = _extrusions(part)
    rods = list(_extract_pins(pieces))
    joints = [(low, high) for low, high in itertools.permutations(pieces, 2) if low.supports(high)]
    glued = []
    while joints:
        joined, dowels = _dowel_first_joint(joints)
        rods += dowels
        glued += [] if dowels else [joints[0]]
        joints = [joint for joint in joints if joint not in itertools.pairwise(joined)]
    names = {piece: f"{part.name}.{n}" if len(pieces) > 1 else part.name for n, piece in enumerate(pieces, 1)}
    layers = (SheetLayer(names[p], p.region.section, p.bottom, round(p.top - p.bottom, 6)) for p in pieces)
    return Lamination(tuple(layers), tuple(rods), tuple((names[low], names[high]) for low, high in glued))


def _extrusions(part: Part) -> list[_Extrusion]:
    pieces: list[_Extrusion] = []
    for slab in part.slabs:
        straight = tuple(Outline(w.loop, w.bottom_angle if w.bottom_angle == w.top_angle else 0.0) for w in slab.walls)
        below = {frozenset(piece.region.section): piece for piece in pieces if piece.top == slab.bottom}
        for region in regions_of(straight, _TOLERANCE / 10):
            if piece := below.get(frozenset(region.section)):
                piece.top = slab.top
            else:
                shape = cross_section(polygon_of(outline, _TOLERANCE) for outline in region.section)
                pieces.append(_Extrusion(region, slab.bottom, slab.top, shape))
    return pieces


def _extract_pins(pieces: list[_Extrusion]) -> Iterator[Rod]:
    """Remove the pins from the list of pieces, drill their sockets, and yield a rod for each.

    A pin is a solid cylinder that is at least as long as it is wide, or that stands beside other pieces. It stays in
    the list if no piece at its ends has room for a socket.
    """
    pins = {}
    for piece in pieces:
        if (arc := circle_of(piece.region.outline)) and not piece.region.holes:
            beside = (other for other in pieces if other.bottom < piece.top and piece.bottom < other.top)
            if piece.top - piece.bottom >= 2 * arc.radius or any(other is not piece for other in beside):
                pins[piece] = arc
    for pin, arc in pins.items():
        if pin not in pieces:
            continue
        lengths = [pin]
        while more := [other for other in _touching(lengths, pieces) if _continues(pin.region, other.region)]:
            lengths += more
        seat, ends = _disc(arc.center, arc.radius + _MIN_SOCKET_WALL), _touching(lengths, pieces)
        if sockets := [end for end in ends if end not in pins and (seat - end.shape).is_empty()]:
            bottom, top = min(each.bottom for each in lengths + sockets), max(each.top for each in lengths + sockets)
            for socket in sockets:
                socket.drill(arc.center, 2 * arc.radius)
            pieces[:] = [other for other in pieces if other not in lengths]
            needs_work = len(lengths) > 1 or len(sockets) < len(ends)
            yield Rod("pin", arc.center, round(2 * arc.radius, 6), bottom, round(top - bottom, 6), needs_work)


def _touching(group: list[_Extrusion], pieces: list[_Extrusion]) -> list[_Extrusion]:
    """Return the pieces outside a group that lie directly above or below one of its members."""
    return [p for p in pieces if p not in group and any(each.supports(p) or p.supports(each) for each in group)]


def _continues(pin: Region, other: Region) -> bool:
    """Return whether a region can be made from the same rod as a pin, with at most one round hole drilled in it."""
    return other.outline == pin.outline and len(other.holes) <= 1 and all(map(circle_of, other.holes))


def _dowel_first_joint(joints: list[tuple[_Extrusion, _Extrusion]]) -> tuple[list[_Extrusion], list[Rod]]:
    """Drill the first joint for two dowels, which continue upward through as many more joints as have room for them.

    Return the pieces that were joined, from the bottom up, and the dowels. There are no dowels if there is no room.
    """
    for diameter, wall in _DOWELS:
        joined = list(joints[0])
        room = joined[0].shape ^ joined[1].shape
        if not (centers := _dowel_centers(room, diameter, wall)):
            continue
        while above := [high for low, high in joints if low is joined[-1]]:
            if len(above) > 1 or not (shared_centers := _dowel_centers(room ^ above[0].shape, diameter, wall)):
                break
            joined, room, centers = [*joined, above[0]], room ^ above[0].shape, shared_centers
        for piece, center in itertools.product(joined, centers):
            piece.drill(center, diameter)
        bottom, length = joined[0].bottom, round(joined[-1].top - joined[0].bottom, 6)
        return joined, [Rod("dowel", center, diameter, bottom, length) for center in centers]
    return list(joints[0]), []


def _dowel_centers(room: CrossSection, diameter: float, wall: float) -> list[complex]:
    """Return the centres of two holes that are far apart, or none if there is no room for them.

    The holes are not exactly opposite each other, so that a layer fits in only one way.
    """
    if not (edges := contours(room.offset(-diameter / 2 - wall - _TOLERANCE, quality=32))):
        return []
    points: Points = np.concatenate(edges).round(3)
    first = points[np.abs(points).round(3).argmax()]
    distances = np.abs(points - first)
    second = points[np.abs(distances - 0.9 * distances.max()).round(3).argmin()]
    return [complex(first), complex(second)] if abs(second - first) >= 2 * (diameter + wall) else []


def _disc(center: complex, radius: float) -> CrossSection:
    return cross_section([Arc(center, radius, 0.0, math.tau).at(np.arange(64) / 64)])
