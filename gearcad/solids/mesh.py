"""A part as a closed triangle mesh, made straight from its curves."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from gearcad.geometry.curves import Loop, Points
from gearcad.geometry.flatten import repeated, spans
from gearcad.geometry.parts import LoopFamily, Part
from gearcad.solids.caps import fill
from gearcad.solids.drilling import drilled
from gearcad.solids.facets import Facets
from gearcad.solids.skin import Cap, Rim, Side, skin_of
from gearcad.solids.triangles import Triangles

_Indices = NDArray[np.int64]

_TWISTED_CHORDS = 0.8
"""A twisted wall's chords get this share of the tolerance, so that its layers have some left."""
_TWISTED_LIMIT = 0.92
"""The share of the tolerance that the samples of a twisted wall may show."""


def mesh_part(part: Part, tolerance: float) -> Triangles:
    """The part's surface, with every vertex on it and every triangle within the tolerance of it."""
    skin = skin_of(part, tolerance)
    twisted = {side.bottom.loop for side in skin.sides if side.twist}
    facets = {family: Facets(family.samples(), tolerance) for family in skin.families}
    chords = {
        loop: facets[family].chords(loop)
        if family
        else _without_specks(spans(loop, tolerance * (_TWISTED_CHORDS if loop in twisted else 1)), tolerance)
        for loop, family in skin.loops.items()
    }
    _keep_apart(chords, skin.caps, tolerance)
    vertices = _Vertices({loop: repeated(rows[:, 0], loop.repeat) for loop, rows in chords.items()})
    faces = [_strip(side, chords[side.bottom.loop], facets, vertices, tolerance) for side in skin.sides]

    filled: dict[tuple[tuple[Loop, float], ...], _Indices] = {}
    for cap in skin.caps:
        rims = (cap.outline, *cap.holes)
        shape = tuple((rim.loop, rim.angle) for rim in rims)
        if shape not in filled:
            filled[shape] = fill([vertices.corners(rim) for rim in rims])
        indices = np.concatenate([vertices.of(cap.outline), *(vertices.of(hole)[::-1] for hole in cap.holes)])
        faces.append(indices[filled[shape] if cap.faces_up else filled[shape][:, ::-1]])
    mesh = Triangles(np.concatenate(vertices.blocks), np.concatenate(faces).astype(np.uint32))
    return drilled(mesh, part.drillings, tolerance) if part.drillings else mesh


class _Vertices:
    """Numbers the vertices of each rim once, so that the two faces on it share them."""

    def __init__(self, polygons: dict[Loop, Points]) -> None:
        self.blocks: list[NDArray[np.float32]] = []
        self.polygons = polygons
        self._indices: dict[Rim, _Indices] = {}
        self._count = 0

    def corners(self, rim: Rim) -> NDArray[np.float32]:
        """X and Y as a file will hold them. What rounds to a nanometre of an axis is put on it."""
        points = self.polygons[rim.loop] * cmath.rect(1, rim.angle)
        return np.column_stack([points.real, points.imag]).round(9).astype(np.float32) + np.float32(0)

    def of(self, rim: Rim) -> _Indices:
        if rim not in self._indices:
            corners = self.corners(rim)
            self.blocks.append(np.column_stack([corners, np.full(len(corners), rim.height, dtype=np.float32)]))
            self._indices[rim] = np.arange(self._count, self._count + len(corners))
            self._count += len(corners)
        return self._indices[rim]


def _keep_apart(chords: dict[Loop, Points], caps: Iterable[Cap], tolerance: float) -> None:
    """Gives a circle the corners of one that lies just outside it, as their chords would otherwise cross."""
    steps = [
        (outer, inner, cap.outline.loop, hole.loop)
        for cap in caps
        if (outer := cap.outline.loop.radius_about_origin)
        for hole in cap.holes
        if (inner := hole.loop.radius_about_origin) and outer - inner <= tolerance
    ]
    for outer, inner, outline, loop in sorted(steps, key=lambda step: -step[0]):
        chords[loop] = chords[outline] * (inner / outer)


def _without_specks(chords: Points, tolerance: float) -> Points:
    """Leaves out chords so short that single precision could merge their ends."""
    lengths = np.abs(chords[:, -1] - chords[:, 0])
    kept = lengths > min(max(tolerance / 50, 1e-6 * np.abs(chords).max()), lengths.max() / 10)
    return chords[kept]


def _strip(
    side: Side, chords: Points, facets: Mapping[LoopFamily, Facets], vertices: _Vertices, tolerance: float
) -> _Indices:
    bottom, top = side.bottom, side.top
    layers, rising = _layers(chords, side.twist, tolerance)
    loops = [bottom.loop] * (layers - 1)
    if (loop_range := side.loop_range) and loop_range.changes:
        family = facets[loop_range.family]
        rising = family.layers(loop_range, side.twist, layers)
        layers = len(rising)
        loops = [loop_range.at(layer / layers) for layer in range(1, layers)]
        vertices.polygons |= {loop: repeated(family.chords(loop)[:, 0], loop.repeat) for loop in loops}
    between = [
        Rim(loop, bottom.angle + side.twist * share, bottom.height + (top.height - bottom.height) * share)
        for loop, share in zip(loops, np.arange(1, layers) / layers, strict=True)
    ]
    grid = np.array([vertices.of(rim) for rim in (bottom, *between, top)])
    ahead = np.roll(grid, -1, axis=1)
    quads = np.stack([grid[:-1], ahead[:-1], ahead[1:], grid[1:]], axis=-1)
    rising = np.tile(rising, bottom.loop.repeat)[..., None]
    faces = np.where(rising, quads[..., [0, 1, 2, 0, 2, 3]], quads[..., [0, 1, 3, 1, 2, 3]]).reshape(-1, 3)
    return faces if side.solid_inside else faces[:, ::-1]


def _layers(chords: Points, twist: float, tolerance: float) -> tuple[int, NDArray[np.bool_]]:
    """The fewest layers that follow the helicoid, and for each chord whether the rising diagonal is the nearer."""
    if not twist:
        return 1, np.ones(len(chords), dtype=np.bool_)
    layers = math.ceil(abs(twist) / 0.5)
    while True:
        rising, falling = (_departure(chords, twist / layers, rising) for rising in (True, False))
        if np.minimum(rising, falling).max() <= _TWISTED_LIMIT * tolerance:
            return layers, rising <= falling
        layers += 1 + layers // 16


def _departure(chords: Points, turn: float, rising: bool) -> NDArray[np.float64]:
    """How far each chord's two triangles stray from the true section, at any height of a layer that turns so far."""
    start = chords[:, :1, None]
    step = chords[:, -1:, None] - start
    true = (chords[:, :, None] - start) / step
    along = np.clip(true.real, 0, 1)
    diagonal = along if rising else 1 - along
    up = np.concatenate([diagonal, np.broadcast_to(np.linspace(0, 1, 7), (*chords.shape, 7))], axis=2)
    # The weight of the corner at the far end of the upper chord, in whichever triangle holds the point.
    far = np.minimum(along, up) if rising else np.maximum(along + up - 1, 0)
    point = start + step * along + (cmath.rect(1, turn) - 1) * (start * up + step * far)
    untwisted = (point * np.exp(-1j * turn * up) - start) / step
    return np.asarray((np.abs(untwisted.imag - true.imag) * np.abs(step)).max(axis=(1, 2)))
