"""A part's faces and how they join, worked out from how its loops nest. The mesh and the B-rep both follow it."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from gearcad.geometry.curves import Loop, Points, ends
from gearcad.geometry.flatten import flatten
from gearcad.geometry.parts import LoopFamily, LoopRange, Part, Wall

_SAME_ANGLE = 1e-9


@dataclass(frozen=True, eq=False)
class Rim:
    """A loop, turned by an angle and lifted to a height, along which exactly two faces meet."""

    loop: Loop
    angle: float
    height: float


@dataclass(frozen=True)
class Side:
    """The wall between two rims of one loop, or of one family of loops."""

    bottom: Rim
    top: Rim
    solid_inside: bool
    loop_range: LoopRange | None = None

    @property
    def straight(self) -> bool:
        return not self.twist and not (self.loop_range and self.loop_range.changes)

    @property
    def twist(self) -> float:
        twist = self.top.angle - self.bottom.angle
        return twist if abs(twist) > _SAME_ANGLE else 0.0


@dataclass(frozen=True)
class Cap:
    """A flat face."""

    outline: Rim
    holes: tuple[Rim, ...]
    faces_up: bool


@dataclass(frozen=True)
class Skin:
    sides: tuple[Side, ...]
    caps: tuple[Cap, ...]

    @property
    def families(self) -> set[LoopFamily]:
        return {side.loop_range.family for side in self.sides if side.loop_range}

    @property
    def loops(self) -> dict[Loop, LoopFamily | None]:
        """The loop of every rim, and the family that it is one of."""
        loops: dict[Loop, LoopFamily | None] = dict.fromkeys(side.bottom.loop for side in self.sides)
        finished = ((side, side.loop_range.family) for side in self.sides if side.loop_range)
        return loops | {rim.loop: family for side, family in finished for rim in (side.bottom, side.top)}


def skin_of(part: Part, tolerance: float) -> Skin:
    """The part's boundary. A straight wall that runs through several slabs is one side."""
    polygon = cache(lambda loop: flatten(loop, tolerance))
    sides: list[Side] = []
    caps: list[Cap] = []
    below: list[Side] = []
    for slab in part.slabs:
        walls = [_plain(wall) for wall in slab.walls]
        rims = [Rim(wall.loop_at(0), wall.bottom_angle, slab.bottom) for wall in walls]
        depths = _nesting(rims, polygon).sum(axis=0)
        ending: dict[Loop, list[Side]] = {}
        for side in below:
            ending.setdefault(side.top.loop, []).append(side)
        above: list[Side] = []
        facing: dict[Rim, bool] = {}
        for wall, rim, depth in zip(walls, rims, depths, strict=True):
            side = Side(rim, Rim(wall.loop_at(1), wall.top_angle, slab.top), bool(depth % 2 == 0), wall.loop_range)
            alike = ending.get(rim.loop, [])
            under = next((other for other in alike if abs(other.top.angle - rim.angle) <= _SAME_ANGLE), None)
            if under is None:
                facing[rim] = not side.solid_inside
            elif under.solid_inside != side.solid_inside:
                raise ValueError(f"The slabs of {part.name} meet only along an edge at Z = {slab.bottom:g}.")
            else:
                alike.remove(under)
                joint = not (under.straight and side.straight)
                sides += [under] if joint else []
                side = Side(under.top if joint else under.bottom, side.top, side.solid_inside, side.loop_range)
            above.append(side)
        ended = [side for alike in ending.values() for side in alike]
        sides += ended
        caps += _caps(facing | {side.top: side.solid_inside for side in ended}, polygon)
        below = above
    caps += _caps({side.top: side.solid_inside for side in below}, polygon)
    skin = Skin((*sides, *below), tuple(caps))
    if (count := _surfaces(skin)) > 1:
        raise ValueError(f"{part.name} is in pieces, or has a closed hollow: it has {count} separate surfaces.")
    return skin


def _surfaces(skin: Skin) -> int:
    """How many groups of faces there are that share no rim."""
    groups: dict[Rim, set[Rim]] = {}
    for rims in (*((side.bottom, side.top) for side in skin.sides), *((cap.outline, *cap.holes) for cap in skin.caps)):
        group, *others = sorted((groups.setdefault(rim, {rim}) for rim in rims), key=len, reverse=True)
        for other in others:
            if other is not group:
                group |= other
                groups |= dict.fromkeys(other, group)
    return len(set(map(id, groups.values())))


def _plain(wall: Wall) -> Wall:
    """Turning a circle about its own centre changes nothing."""
    return Wall(wall.loop) if wall.loop.radius_about_origin else wall


def _caps(facing: dict[Rim, bool], polygon: Callable[[Loop], Points]) -> list[Cap]:
    """The faces at one height, from the rims that start or end there and the way a face just inside each would look."""
    rims = list(facing)
    holds = _nesting(rims, polygon)
    depths = holds.sum(axis=0)
    return [
        Cap(rim, tuple(rims[k] for k in np.flatnonzero(held & (depths == depth + 1))), facing[rim])
        for rim, held, depth in zip(rims, holds, depths, strict=True)
        if depth % 2 == 0
    ]


def _nesting(rims: Sequence[Rim], polygon: Callable[[Loop], Points]) -> NDArray[np.bool_]:
    """Row i says which rims lie inside rim i."""
    probes = np.array([ends(rim.loop.segments[0])[0] * cmath.rect(1, rim.angle) for rim in rims])
    holds = np.zeros((len(rims), len(rims)), dtype=np.bool_)
    for row, rim in zip(holds, rims, strict=True):
        points = probes * cmath.rect(1, -rim.angle)
        if (arc := rim.loop.as_circle) is not None:
            row[:] = np.abs(points - arc.center) < arc.radius
        else:
            row[:] = _inside(polygon(rim.loop), points)
    np.fill_diagonal(holds, False)
    return holds


def _inside(corners: Points, points: Points) -> list[bool]:
    """The crossing-number test."""
    following = np.roll(corners, -1)

    def crossings(point: complex) -> int:
        level = (corners.imag > point.imag) != (following.imag > point.imag)
        start, step = corners[level] - point, following[level] - corners[level]
        return int((start.real - start.imag * step.real / step.imag > 0).sum())

    return [crossings(point) % 2 == 1 for point in points]
