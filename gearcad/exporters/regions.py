"""Sections as polygons, and as the separate pieces that they fall into."""

from __future__ import annotations

import cmath
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from manifold3d import CrossSection

from gearcad.geometry.curves import Arc, Points
from gearcad.geometry.flatten import flatten
from gearcad.geometry.mechanism import Instance, Mechanism
from gearcad.geometry.parts import Part, Slab
from gearcad.solids.sections import Outline, Section, reach, section_at


@dataclass(frozen=True)
class Piece:
    """What holds together in a section: an outline, and the holes in it."""

    outline: Outline
    holes: tuple[Outline, ...]

    @property
    def section(self) -> Section:
        return (*self.holes, self.outline)


def middle_section(part: Part, slab: Slab) -> Section:
    return section_at(part, (slab.bottom + slab.top) / 2)


def polygon_of(outline: Outline, tolerance: float) -> Points:
    return flatten(outline.loop, tolerance) * cmath.rect(1, outline.angle)


def circle_of(outline: Outline) -> Arc | None:
    arc = outline.loop.as_circle
    return arc and Arc(arc.center * cmath.rect(1, outline.angle), arc.radius, 0.0, arc.sweep)


def swept_box(mechanism: Mechanism, instances: Sequence[Instance]) -> tuple[complex, complex]:
    """The least and the greatest corner of a box that holds these instances all through their motion."""
    parts = {part.name: part for part in mechanism.parts}
    reaches = {name: max(map(reach, parts[name].slabs)) for name in {each.part for each in instances}}
    points: list[complex] = []
    for instance in instances:
        part, center, radius = parts[instance.part], instance.frame.center, reaches[instance.part]
        if part.kind == "frame":  # It stands still, and is the one part that is far from round.
            outlines = (outline for slab in part.slabs for outline in middle_section(part, slab))
            points += [
                center + point * cmath.rect(1, instance.frame.angle)
                for outline in outlines
                for point in polygon_of(outline, radius / 1000)
            ]
            continue
        for turn in (turn for turn in instance.motion if turn.rate):
            center, radius = turn.center, radius + abs(center - turn.center)
        points += [center + side * radius * (1 + 1j) for side in (-1, 1)]
    xs, ys = np.real(points), np.imag(points)
    return complex(xs.min(), ys.min()), complex(xs.max(), ys.max())


def region_of(polygons: Iterable[Points]) -> CrossSection:
    """What lies inside an odd number of the polygons."""
    return CrossSection.even_odd([np.column_stack([polygon.real, polygon.imag]) for polygon in polygons])


def contours(region: CrossSection) -> list[Points]:
    """Outlines run anticlockwise, and holes clockwise."""
    return [np.asarray(polygon[:, 0] + 1j * polygon[:, 1]) for polygon in region.to_polygons()]


def encloses(polygon: Points, point: complex) -> bool:
    arms = polygon - point
    return bool(abs(np.angle(np.roll(arms, -1) * arms.conj()).sum()) > np.pi)


def pieces_of(section: Section, tolerance: float) -> list[Piece]:
    polygons = [polygon_of(outline, tolerance) for outline in section]
    around = [
        {index for index, other in enumerate(polygons) if other is not polygon and encloses(other, polygon[0])}
        for polygon in polygons
    ]
    return [
        Piece(outline, tuple(hole for hole, outer in zip(section, around, strict=True) if outer == own | {index}))
        for index, (outline, own) in enumerate(zip(section, around, strict=True))
        if len(own) % 2 == 0
    ]
