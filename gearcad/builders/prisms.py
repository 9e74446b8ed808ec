"""Puts a part together from loops, each standing between two heights."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from gearcad.assembly.layout import Span
from gearcad.gears.forms import ToothForm
from gearcad.gears.modifications import LeadModification
from gearcad.geometry.curves import Loop, turned
from gearcad.geometry.parts import Drilling, LoopRange, Part, Slab, Wall


@dataclass(frozen=True)
class Prism:
    """An outline or a hole, whichever its place among the others makes it."""

    loop: Loop
    span: Span
    bottom_angle: float = 0.0
    top_angle: float = 0.0
    loop_range: LoopRange | None = None

    def raised(self, height: float) -> Prism:
        return replace(self, span=self.span.raised(height))

    def turned(self, angle: float) -> Prism:
        if self.loop_range is None:
            return replace(self, loop=turned(self.loop, angle))
        family = self.loop_range.family.turned(angle)
        return replace(self, loop=family.at(0.0), loop_range=replace(self.loop_range, family=family))

    def clipped(self, span: Span) -> Prism | None:
        """The part of it that lies within a span, if any does."""
        bottom, top = max(span.bottom, self.span.bottom), min(span.top, self.span.top)
        if round(top - bottom, 9) <= 0:
            return None
        wall = self.wall(bottom, top)
        return Prism(wall.loop, Span(bottom, top), wall.bottom_angle, wall.top_angle, wall.loop_range)

    def wall(self, bottom: float, top: float) -> Wall:
        shares = [(height - self.span.bottom) / (self.span.top - self.span.bottom) for height in (bottom, top)]
        low, high = (self.bottom_angle * (1 - share) + self.top_angle * share for share in shares)
        loop_range = self.loop_range and LoopRange(self.loop_range.family, *map(self.loop_range.offset, shares))
        return Wall(self.loop, low, high, loop_range)


def between(loop: Loop, span: Span, taken: Iterable[Span]) -> Iterator[Prism]:
    """The loop wherever the span isn't taken by something else."""
    height = span.bottom
    for other in [*sorted(taken, key=lambda other: other.bottom), Span(span.top, span.top)]:
        if min(other.bottom, span.top) > height:
            yield Prism(loop, Span(height, min(other.bottom, span.top)))
        height = max(height, other.top)


def teeth(
    form: ToothForm, angle: float, spans: Sequence[Span], herringbone: bool, hole_allowance: float = 0.0
) -> list[Prism]:
    """A gear's teeth in each of its levels. They stand at `angle` in the middle of each, as their mates' do."""
    loop, twist = turned(form.outline(hole_allowance), angle), form.twist
    prisms: list[Prism] = []
    for span in spans:
        half, middle = twist * (span.top - span.bottom) / 2, round((span.bottom + span.top) / 2, 9)
        if lead := form.lead_modification(span.top - span.bottom, angle):
            prisms += _finished(lead, span, herringbone and bool(twist))
        elif herringbone and twist:
            prisms += [
                Prism(loop, Span(span.bottom, middle), -half, 0.0),
                Prism(loop, Span(middle, span.top), 0.0, -half),
            ]
        else:
            prisms.append(Prism(loop, span, 0.0 - half, half + 0.0))
    return prisms


def _finished(lead: LeadModification, span: Span, herringbone: bool) -> Iterator[Prism]:
    """A prism from each crease to the next: the faces, the starts of the end chamfers, and a herringbone's apex."""
    twist, middle = lead.middle.flanks.twist, (span.bottom + span.top) / 2
    creases = [-lead.chamfer_offset, lead.chamfer_offset] if lead.middle.modification.end_chamfer else []
    heights = {offset: round(middle + offset, 9) for offset in [*creases, *[0.0] * herringbone]}
    heights |= {-lead.width / 2: span.bottom, lead.width / 2: span.top}
    for bottom, top in itertools.pairwise(sorted(heights)):
        low, high = (twist * (-abs(offset) if herringbone else offset) + 0.0 for offset in (bottom, top))
        yield Prism(lead.at(0.0), Span(heights[bottom], heights[top]), low, high, LoopRange(lead, bottom, top))


def stacked(
    name: str,
    kind: str,
    prisms: Sequence[Prism],
    tooth_counts: Iterable[int] = (),
    *,
    designation: str | None = None,
    drillings: Iterable[Drilling] = (),
) -> tuple[Part, float]:
    """The part, and the height at which it stands. The drillings' heights are in the prisms' frame."""
    floor = min(prism.span.bottom for prism in prisms)
    heights = sorted({height for prism in prisms for height in (prism.span.bottom, prism.span.top)})
    slabs = tuple(
        Slab(
            round(bottom - floor, 9),
            round(top - floor, 9),
            tuple(prism.wall(bottom, top) for prism in prisms if prism.span.bottom <= bottom and top <= prism.span.top),
        )
        for bottom, top in itertools.pairwise(heights)
    )
    holes = tuple(replace(hole, height=round(hole.height - floor, 9)) for hole in drillings)
    return Part(name, kind, slabs, tuple(tooth_counts), designation, holes), floor
