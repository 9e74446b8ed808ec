"""What the builders hand on: bodies in one stage's own frame, before stages are stacked and joined."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from gearcad.assembly.bores import BoltCircle, Hole
from gearcad.assembly.layout import Layout, Span
from gearcad.builders.prisms import Prism, teeth
from gearcad.geometry.curves import circle
from gearcad.geometry.mechanism import Turn
from gearcad.geometry.parts import Drilling
from gearcad.kinematics.train import TrainGear


@dataclass(frozen=True)
class Place:
    """One instance of a body."""

    name: str
    shaft: str | None
    """The shaft that it is rigid with."""
    motion: tuple[Turn, ...]
    center: complex = 0j
    angle: float = 0.0
    lift: float = 0.0
    held_by: tuple[str, ...] = ()
    """The instances that it is screwed or pressed to."""


@dataclass(frozen=True)
class Body:
    """A part at the heights of its first instance, and all its places."""

    name: str
    kind: str
    prisms: tuple[Prism, ...]
    teeth: tuple[int, ...]
    places: tuple[Place, ...]
    designation: str | None = None
    drillings: tuple[Drilling, ...] = ()

    @property
    def span(self) -> Span:
        return functools.reduce(Span.through, (prism.span for prism in self.prisms))


def motion(*turns: tuple[complex, Fraction]) -> tuple[Turn, ...]:
    return tuple(Turn(center, rate) for center, rate in turns if rate)


def bolt_holes(circles: Iterable[BoltCircle], span: Span, radius: float | None = None) -> Iterator[Prism]:
    """The circles' holes, or others of this radius in their places."""
    return (Prism(circle(radius or bolts.hole, center), span) for bolts in circles for center in bolts.centers)


def set_screw(bore: Hole | None, hub: float, end: float, inward: int) -> tuple[Drilling, ...]:
    """The hole for a bore's set screw, near the shaft's end. `inward` is 1 at a bottom end and −1 at a top one."""
    if bore is None or bore.set_screw is None:
        return ()
    return (Drilling(round(end + inward * bore.collar / 2, 9), 0.0, bore.set_screw.tap_drill / 2, hub + 1),)


def end_drillings(layout: Layout, shaft: str, hub: float, span: Span) -> tuple[Drilling, ...]:
    """In a housing the shaft goes on as a journal, which takes the set screw."""
    if layout.stack.constraints.housed:
        return ()
    end, inward = (span.bottom, 1) if layout.stack.interfaces.get(shaft) == "bottom" else (span.top, -1)
    return set_screw(layout.bore(shaft), hub, end, inward)


def gear_prisms(layout: Layout, gear: TrainGear, angle: float, disc_position: int | None = None) -> list[Prism]:
    """A gear in all its levels, or in one tier of them. Straight teeth run on from one level into the next."""
    form = layout.solution.geometry.forms[gear.name]
    spans: list[Span] = []
    indices = layout.stack.planes_of(gear)
    for index in indices:
        span = layout.layer(index) if disc_position is None else layout.layer_spans[index][disc_position]
        if index - 1 in indices and not form.twist:
            span = span.through(spans.pop())
        spans.append(span)
    return teeth(form, angle, spans, layout.solution.train.herringbone, layout.design_rules.allowance)


def tooth_counts(layout: Layout, shaft: str) -> tuple[int, ...]:
    """Those of the shaft's involute and lobed gears: seats for pins are no teeth."""
    solution = layout.solution
    gears = solution.train.gears_on(shaft)
    return tuple(gear.teeth for gear in gears if not solution.geometry.forms[gear.name].holds_rollers)
