"""The exploded view: the parts drawn apart along the axis, which runs from left to right.

A part is a stack of slabs, so it is painted from its far end to its near one, walls first, and needs no depth buffer.
"""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.exporters.datasheet.figures import FINENESS, pair, path_of, picture, shade
from gearcad.exporters.files import Source
from gearcad.exporters.regions import encloses, middle_section, polygon_of
from gearcad.exporters.text import markup, number
from gearcad.geometry.curves import Points
from gearcad.geometry.mechanism import Instance
from gearcad.geometry.parts import Part, Slab
from gearcad.solids.sections import reach

_WIDTH, _MARGIN, _BALLOONS, _TALLEST_ROW = 900, 14, 40, 330
_SQUASH = 0.42
"""The sine of the angle between the line of sight and a part's faces."""
_ALONG = math.sqrt(1 - _SQUASH**2)
_SPREAD = 1.04
"""From 1 up, no part hides any of another."""
_MAX_TWIST = 0.12
"""In radians: a slab that twists more is painted in several."""
_SEAM = 1.3
"""In pixels."""
_EDGE = 0.6
"""A wall that bends by more than this, in radians, shows an edge."""


@dataclass(frozen=True)
class _Tier:
    """The instances of one part at one height, which move out together."""

    part: Part
    instances: tuple[Instance, ...]
    radius: float

    @property
    def length(self) -> float:
        return _ALONG * self.part.slabs[-1].top + 2 * _SPREAD * _SQUASH * self.radius


def exploded_view(source: Source, items: Mapping[str, int]) -> str:
    """`items` gives each part's number in the bill of materials. A long drive goes on in further rows."""
    tiers = _tiers(source)
    radius = max(tier.radius for tier in tiers)
    count = max(1, round(math.sqrt(sum(tier.length for tier in tiers) / (4 * radius))))
    ends = list(itertools.accumulate(tier.length for tier in tiers))
    middles = {tier: (end - tier.length / 2) / ends[-1] for tier, end in zip(tiers, ends, strict=True)}
    rows = [list(row) for _, row in itertools.groupby(tiers, lambda tier: int(middles[tier] * count))]
    longest = max(sum(tier.length for tier in row) for row in rows)
    scale = min((_WIDTH - 2 * _MARGIN) / longest, _TALLEST_ROW / (2 * radius))

    body, top = ["<defs>", *map(_gradient, dict.fromkeys(tier.part.kind for tier in tiers)), "</defs>"], 0.0
    for row in rows:
        half = scale * max(tier.radius for tier in row)
        left, axis = (_WIDTH - scale * sum(tier.length for tier in row)) / 2, top + _BALLOONS + half
        body.append(f'<path class="axis" d="M{pair(complex(2, axis))}H{_WIDTH - 2}"/>')
        balloons, last = [], -math.inf
        for tier in row:
            origin = complex(left + scale * _SPREAD * _SQUASH * tier.radius, axis)
            shapes = _Painter(tier.part, origin, scale).paint(tier.instances)
            body += [f"<g><title>{markup(tier.part.name)}</title>", *shapes, "</g>"]
            target = origin + scale * _top_of(tier)
            last = max(target.real, last + 24)
            balloons.append(_balloon(complex(last, top + 14), target, items[tier.part.name]))
            left += scale * tier.length
        body += balloons
        top = axis + half + _MARGIN
    return picture(complex(_WIDTH, top), "Exploded view", body)


def _tiers(source: Source) -> list[_Tier]:
    """From the bottom up: as the assembly order stacks them, or else by the heights of their middles."""
    parts = {part.name: part for part in source.mechanism.parts}
    sides = {"down": 1, "up": -1}
    # The steps that move an instance, last first: so a sub-assembly stays together, in its own order.
    steps: dict[str, tuple[int, ...]] = {}
    for index, step in enumerate(source.summary.get("assembly_order") or (), 1):
        for name in step["instances"] if step["direction"] in sides else ():
            steps[name] = (index * sides[step["direction"]], *steps.get(name, (0,)))
    groups: dict[tuple[tuple[int, ...], float, str], list[Instance]] = {}
    for instance in source.mechanism.instances:
        middle = instance.frame.height + parts[instance.part].slabs[-1].top / 2
        groups.setdefault((steps.get(instance.name, (0,)), round(middle, 6), instance.part), []).append(instance)
    reaches = {name: max(map(reach, part.slabs)) for name, part in parts.items()}
    tiers = {
        key: _Tier(parts[key[2]], tuple(group), reaches[key[2]] + max(abs(each.frame.center) for each in group))
        for key, group in groups.items()
    }
    return [tiers[key] for key in sorted(tiers, key=lambda key: (*key[:2], -tiers[key].radius))]


def _seen(points: Points, height: float) -> Points:
    """On the page, in mm: +X is down, and +Z is to the right and toward the reader."""
    return np.asarray(_ALONG * height + _SQUASH * points.imag + 1j * points.real)


def _top_of(tier: _Tier) -> complex:
    instance, slab = (
        min(tier.instances, key=lambda each: round(each.frame.center.real, 6)),
        max(tier.part.slabs, key=reach),
    )
    outlines = [polygon_of(outline, tier.radius / 500) for outline in middle_section(tier.part, slab)]
    points = _seen(
        instance.frame.center + np.concatenate(outlines) * cmath.rect(1, instance.frame.angle),
        (slab.bottom + slab.top) / 2,
    )
    return complex(points[points.imag.round(6).argmin()])


def _balloon(center: complex, target: complex, item: int) -> str:
    return (
        f'<g class="balloon"><path d="M{pair(center)}L{pair(target)}"/><g transform="translate({pair(center)})">'
        f'<circle r="10.5"/><text y="4">{item}</text></g></g>'
    )


def _gradient(kind: str) -> str:
    stops = ((0, 0.8), (0.25, 0.95), (1, 0.55))
    colours = "".join(f'<stop offset="{number(offset)}" stop-color="{shade(kind, light)}"/>' for offset, light in stops)
    return f'<linearGradient id="round-{markup(kind)}" x2="0" y2="1">{colours}</linearGradient>'


class _Painter:
    def __init__(self, part: Part, origin: complex, scale: float) -> None:
        self._part, self._origin, self._scale = part, origin, scale

    def paint(self, instances: Sequence[Instance]) -> Iterator[str]:
        for instance in sorted(instances, key=lambda each: -round(each.frame.center.imag, 6)):
            slabs = self._part.slabs
            for below, slab, above in zip((None, *slabs), slabs, (*slabs[1:], None), strict=False):
                yield from self._slab(below, slab, above, instance)

    def _slab(self, below: Slab | None, slab: Slab, above: Slab | None, instance: Instance) -> Iterator[str]:
        outlines = middle_section(self._part, slab)
        middles = [
            polygon_of(each, 2 * FINENESS / self._scale) * cmath.rect(1, instance.frame.angle) for each in outlines
        ]
        twists = [wall.top_angle - wall.bottom_angle for wall in slab.walls]
        count = max(1, math.ceil(max(map(abs, twists)) / _MAX_TWIST))
        order = list(_far_to_near(middles, range(len(middles)), solid=True))

        def rims(share: float) -> list[Points]:
            height = slab.bottom + share * (slab.top - slab.bottom)
            turned = (each * cmath.rect(1, twist * (share - 0.5)) for each, twist in zip(middles, twists, strict=True))
            return [self._origin + self._scale * _seen(instance.frame.center + each, height) for each in turned]

        risen = {wall.loop for wall in below.walls} if below else set()
        for step in range(count):
            lower, upper = rims(step / count), rims((step + 1) / count)
            for index, solid in order:
                yield from self._wall(lower[index], upper[index], solid, step > 0 or slab.walls[index].loop in risen)
        if above is None or [wall.loop for wall in above.walls] != [wall.loop for wall in slab.walls]:
            yield f'<path d="{path_of(rims(1))}" fill="{shade(self._part.kind, 1.06)}"/>'

    def _wall(self, lower: Points, upper: Points, solid: bool, goes_on: bool) -> Iterator[str]:
        """A strip for each smooth run that faces the reader. `solid` says that the material is inside the rims.

        Where the wall goes on from one below, the strip covers the line between them and draws none of its own.
        """
        lower = lower - goes_on * _SEAM * (upper - lower) / np.abs(upper - lower)
        middle = (lower + upper) / 2
        edges = np.roll(middle, -1) - middle
        rise = upper - lower + np.roll(upper - lower, -1)
        facing = ((edges.conj() * rise).imag < 0) == solid
        true_edges = edges.real / _SQUASH + 1j * edges.imag
        bends = np.abs(np.angle(true_edges * np.roll(true_edges, 1).conj()))
        starts = np.flatnonzero((facing != np.roll(facing, 1)) | (bends > _EDGE)).tolist() or [0]
        runs = [
            np.arange(start, end + 1) % len(middle)
            for start, end in itertools.pairwise([*starts, starts[0] + len(middle)])
            if facing[start]
        ]
        for run in sorted(runs, key=lambda run: -middle[run].real.mean()):
            chord = true_edges[run[:-1]].sum()
            fill = shade(self._part.kind, 0.74 - 0.2 * chord.real / max(abs(chord), 1e-9))
            if np.ptp(middle[run].imag) > 0.6 * np.ptp(middle.imag):
                fill = f"url(#round-{markup(self._part.kind)})"
            seam = f' stroke-dasharray="0 {number(np.abs(np.diff(lower[run])).sum(), 1)} 9999"' * goes_on
            yield f'<path d="{path_of([np.concatenate([lower[run], upper[run][::-1]])])}" fill="{fill}"{seam}/>'


def _far_to_near(polygons: Sequence[Points], among: Sequence[int], solid: bool) -> Iterator[tuple[int, bool]]:
    """Each polygon, and whether it is solid. An outline hides what is in it, and an island its hole's wall."""
    inside = {i: [j for j in among if j != i and encloses(polygons[i], polygons[j][0])] for i in among}
    outermost = [i for i in among if not any(i in others for others in inside.values())]
    for index in sorted(outermost, key=lambda i: -round(polygons[i].imag.mean(), 6)):
        within = list(_far_to_near(polygons, inside[index], not solid))
        yield from [*within, (index, True)] if solid else [(index, False), *within]
