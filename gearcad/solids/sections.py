"""Plane sections of parts, and the heights at which a mechanism is worth cutting."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.geometry.curves import Loop
from gearcad.geometry.mechanism import Mechanism
from gearcad.geometry.parts import Part, Slab, Wall

_SAME_HEIGHT = 1e-9


@dataclass(frozen=True)
class Outline:
    """A loop, turned about its part's axis."""

    loop: Loop
    angle: float


Section = tuple[Outline, ...]


def section_at(part: Part, height: float, *, exact: bool = False) -> Section:
    """The outlines at a height in the part's own frame. On a step, those just above it.

    Crowned and end-chamfered teeth have their full outline, as a cutter wants it, unless the exact one is asked for.
    """
    for slab in part.slabs:
        if slab.bottom <= height + _SAME_HEIGHT < slab.top:
            return _cut(slab, (height - slab.bottom) / (slab.top - slab.bottom), exact)
    return ()


def distinct_sections(part: Part) -> list[Section]:
    """Each section once: the toothed ones from the bottom up, then the others, widest first.

    A twisted gear has one section, taken where its teeth stand at the angle 0, or else at mid-height.
    """
    toothed = [slab for slab in part.slabs if has_teeth(part, slab)]
    plain = sorted((slab for slab in part.slabs if not has_teeth(part, slab)), key=lambda slab: -reach(slab))
    sections: dict[frozenset[tuple[Loop, float | None]], Section] = {}
    for slab in (*toothed, *plain):
        shape = frozenset((wall.loop, None if _twist(wall) else wall.bottom_angle) for wall in slab.walls)
        upright = (-wall.bottom_angle / _twist(wall) for wall in slab.walls if _twist(wall))
        mid_face = any(wall.loop_range and wall.loop_range.bottom <= 0 <= wall.loop_range.top for wall in slab.walls)
        if mid_face or shape not in sections:
            sections[shape] = _cut(slab, next((share for share in upright if 0 <= share <= 1), 0.5))
    return list(sections.values())


def mesh_plane_heights(mechanism: Mechanism) -> list[float]:
    """Heights that between them cut every set of teeth and every roller: mid-face, or a herringbone's apex."""
    parts = {part.name: part for part in mechanism.parts}
    faces = [
        (instance.frame.height + bottom, instance.frame.height + top)
        for instance in mechanism.instances
        for bottom, top in _faces(parts[instance.part])
    ]
    faces = faces or [
        (item.frame.height, item.frame.height + parts[item.part].slabs[-1].top) for item in mechanism.instances
    ]
    levels: list[float] = []
    for bottom, top in sorted(faces, key=lambda face: face[1] - face[0]):
        if not any(bottom + _SAME_HEIGHT < level < top - _SAME_HEIGHT for level in levels):
            levels.append((bottom + top) / 2)
    return sorted(levels)


def has_teeth(part: Part, slab: Slab) -> bool:
    return bool(_toothed_loops(part, slab))


def reach(slab: Slab) -> float:
    """How far the slab extends from its part's axis, to within about a thousandth."""
    along = np.linspace(0, 1, 65)
    return max(float(np.abs(segment.at(along)).max()) for wall in slab.walls for segment in wall.loop.segments)


def _toothed_loops(part: Part, slab: Slab) -> list[Loop]:
    return [wall.loop for wall in slab.walls if wall.loop.repeat in part.teeth and wall.loop.as_circle is None]


def _faces(part: Part) -> Iterator[tuple[float, float]]:
    """The bottom and top of each unbroken run of one toothed outline."""
    if part.kind == "roller":
        yield 0.0, part.slabs[-1].top
    starts: dict[Loop, float] = {}
    for slab in part.slabs:
        loops = _toothed_loops(part, slab)
        yield from ((bottom, slab.bottom) for loop, bottom in starts.items() if loop not in loops)
        starts = {loop: starts.get(loop, slab.bottom) for loop in loops}
    yield from ((bottom, part.slabs[-1].top) for bottom in starts.values())


def _twist(wall: Wall) -> float:
    return wall.top_angle - wall.bottom_angle


def _cut(slab: Slab, share: float, exact: bool = False) -> Section:
    return tuple(
        Outline(wall.loop_at(share) if exact else wall.loop, round(wall.bottom_angle + _twist(wall) * share, 12))
        for wall in slab.walls
    )
