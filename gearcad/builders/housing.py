"""A housing's parts: covers, lengths of case, bearings, screws, nuts and dowels, and the journals that run in it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gearcad.assembly.bores import Hole, regular
from gearcad.assembly.housing import OUTPUT_BEARINGS, SUNK, Housing
from gearcad.assembly.journals import Journal, motor_circle, motor_thread
from gearcad.assembly.layout import Span
from gearcad.builders import fasteners
from gearcad.builders.bodies import Body, Place, bolt_holes, set_screw
from gearcad.builders.fasteners import away
from gearcad.builders.prisms import Prism, between
from gearcad.elements.bearings import Bearing
from gearcad.elements.fasteners import dowel_length
from gearcad.geometry.curves import circle

CASE = "case"
"""The shaft that the housing's parts are rigid with."""
_PROUD = 1.0
"""How far the output's face stands above the cover."""
_ROUND_ROOT = 0.4
"""The share of a motor's shaft, from its face, that its flat may not reach."""


def _journal(body: Body, journal: Journal, bore: Hole | None, shoulder: Span, seat: Span) -> Body:
    prisms = [Prism(circle(journal.shoulder), shoulder), Prism(circle(journal.bearing.bore / 2), seat)]
    prisms += [Prism(bore.outline, shoulder.through(seat))] if bore else []
    return replace(body, prisms=(*body.prisms, *prisms))


def with_input_journal(body: Body, housing: Housing, bore: Hole | None) -> Body:
    floor, end = housing.bottom_cover.top, body.span.bottom
    body = _journal(body, housing.input, bore, Span(floor, end), Span(housing.input_end, floor))
    if housing.motor and housing.motor.shaft.shape == "d" and bore:
        unflatted = housing.bottom_cover.bottom + _ROUND_ROOT * housing.motor.shaft_length
        body = _counterbored(body, bore, Span(housing.input_end, round(unflatted, 9)))
    return replace(body, drillings=set_screw(bore, housing.input.bearing.bore / 2, housing.input_end, 1))


def _counterbored(body: Body, bore: Hole, span: Span) -> Body:
    """The body with its bore made round over a span that starts at its end."""
    if span.length <= 0:
        return body
    kept = (prism.clipped(Span(span.top, math.inf)) if prism.loop == bore.outline else prism for prism in body.prisms)
    return replace(body, prisms=(*filter(None, kept), Prism(circle(bore.reach + 0.05), span)))


def with_output_journal(body: Body, housing: Housing, bore: Hole | None) -> Body:
    """It ends in a face with a bolt circle or, if it is too thin for one, as a shaft."""
    cover, bearing = housing.top_cover, housing.output.bearing
    end = round(cover.top + max(_PROUD if housing.face else bearing.bore, bore.collar + _PROUD if bore else 0), 9)
    body = _journal(body, housing.output, bore, Span(body.span.top, cover.bottom), Span(cover.bottom, end))
    holes = (
        bolt_holes([housing.face[0]], away(end, -min(2.5 * housing.face[1].size, end - cover.bottom - 1)))
        if housing.face
        else ()
    )
    return replace(body, prisms=(*body.prisms, *holes), drillings=set_screw(bore, bearing.bore / 2, end, -1))


def _fixed(name: str, kind: str, prisms: Sequence[Prism]) -> Body:
    return Body(name, kind, tuple(prisms), (), (Place(name, CASE, ()),))


def _seat(housing: Housing, bearing: Bearing, seat: Span, lip: Span) -> list[Prism]:
    """The lip behind a bearing holds only its outer ring."""
    outside = (bearing.outside + housing.design_rules.allowance) / 2
    return [Prism(circle(outside), seat), Prism(circle(round((bearing.bore + 3 * bearing.outside) / 8, 1)), lip)]


def _bottom_cover(housing: Housing, bore: Hole | None) -> Body:
    cover, thread, motor, sizes = housing.bottom_cover, housing.thread, housing.motor, housing.design_rules
    seat, pocket = away(cover.top, -housing.input.bearing.width), away(cover.bottom, SUNK + thread.nut_height)
    lip = Span(housing.input_end if motor else cover.bottom, seat.bottom)
    prisms = [
        Prism(circle(housing.bottom_radius), cover),
        *_seat(housing, housing.input.bearing, seat, lip),
        *bolt_holes([housing.dowels], cover),
        *bolt_holes([housing.screws], Span(pocket.top, cover.top)),
        *(Prism(regular(6, thread.nut_pocket(sizes.allowance), at), pocket) for at in housing.screws.centers),
    ]
    if motor is None:
        return _fixed("bottom_cover", "cover", prisms)
    prisms.append(Prism(circle((motor.pilot_diameter + sizes.allowance + 0.1) / 2), Span(cover.bottom, lip.bottom)))
    heads = away(cover.top, 0 if motor.tapped else -motor_thread(motor).size - SUNK)
    prisms += bolt_holes([motor_circle(motor)], Span(cover.bottom, heads.bottom))
    prisms += () if motor.tapped else bolt_holes([motor_circle(motor)], heads, motor_thread(motor).counterbore / 2)
    # A key reaches the input's set screw from the side.
    return replace(
        _fixed("bottom_cover", "cover", prisms), drillings=set_screw(bore, housing.bottom_radius, lip.bottom, 1)
    )


def _screw_seat(housing: Housing) -> float:
    return round(housing.bottom_cover.bottom + SUNK + housing.screw_length, 9)


def _top_cover(housing: Housing) -> Body:
    cover, bearing = housing.top_cover, housing.output.bearing
    seat, heads = away(cover.bottom, OUTPUT_BEARINGS * bearing.width), _screw_seat(housing)
    prisms = [
        Prism(circle(housing.outer), cover),
        *_seat(housing, bearing, seat, Span(seat.top, cover.top)),
        *bolt_holes([housing.dowels], cover),
        *bolt_holes([housing.screws], Span(cover.bottom, heads)),
        *bolt_holes([housing.screws], Span(heads, cover.top), housing.thread.counterbore / 2),
    ]
    return _fixed("top_cover", "cover", prisms)


def _cases(housing: Housing) -> Iterator[Body]:
    for number, spacer in enumerate(housing.spacers, 1):
        prisms = [
            Prism(circle(housing.outer), spacer.span),
            *between(circle(spacer.inner), spacer.span, [zone for zone, _ in spacer.reliefs]),
            *(Prism(circle(radius), zone) for zone, radius in spacer.reliefs),
            *bolt_holes([housing.screws, housing.dowels], spacer.span),
        ]
        yield _fixed(f"case_{number}", "case", prisms)


def _bearings(name: str, bearing: Bearing, bottom: float, count: int, held_by: tuple[str, str]) -> Body:
    names = [name] if count == 1 else [f"{name}_{number + 1}" for number in range(count)]
    places = (
        Place(each, CASE, (), lift=bottom + index * bearing.width, held_by=held_by) for index, each in enumerate(names)
    )
    return fasteners.bearings(name, bearing, places)


def _dowels(housing: Housing, layers: Sequence[Body]) -> Iterator[Body]:
    """Two across each joint of the sandwich, or across several joints that are close together."""
    spans = {body.name: body.span for body in layers}
    whole, diameter = housing.bottom_cover.through(housing.top_cover), housing.thread.dowel
    depth = min(
        1.25 * diameter,
        housing.bottom_cover.top - whole.bottom - 2.5,
        whole.top - housing.top_cover.bottom - 2.5,
    )

    def across(joints: list[float]) -> Span:
        length = dowel_length(joints[-1] - joints[0] + 2 * depth)
        return away((joints[0] + joints[-1] - length) / 2, length)

    groups: list[list[float]] = []
    for joint in sorted(span.top for span in spans.values())[:-1]:
        groups.append([joint])
        while len(groups) > 1 and across(groups[-2]).top + 0.2 > across(groups[-1]).bottom:
            groups[-2:] = [groups[-2] + groups[-1]]
    pins = [across(group) for group in groups]
    numbers = itertools.count(1)
    for length in sorted({pin.length for pin in pins}):
        places = []
        for pin in (pin for pin in pins if pin.length == length):
            held_by = tuple(name for name, span in spans.items() if span.shared(pin) > 0)
            places += [
                Place(f"dowel_{next(numbers)}", CASE, (), at, lift=pin.bottom, held_by=held_by)
                for at in housing.dowels.centers
            ]
        yield fasteners.dowels(f"dowel_{diameter:g}x{length:g}".replace(".", "_"), diameter, length, places)


def housing_bodies(housing: Housing, bore: Hole | None, driven: str, output: str, held: Sequence[Body]) -> list[Body]:
    """`driven` and `output` name the instances with the journals, and `held` are the fixed members."""
    rims = [replace(body, prisms=tuple(p for p in body.prisms if p.loop == circle(housing.outer))) for body in held]
    made = [_bottom_cover(housing, bore), *_cases(housing), _top_cover(housing)]
    first, last = housing.input.bearing, housing.output.bearing
    at = list(enumerate(housing.screws.centers, 1))
    screws = (Place(f"screw_{number}", CASE, (), center, held_by=(f"nut_{number}",)) for number, center in at)
    nuts = (Place(f"nut_{number}", CASE, (), center) for number, center in at)
    return [
        *made,
        _bearings("input_bearing", first, housing.bottom_cover.top - first.width, 1, ("bottom_cover", driven)),
        _bearings("output_bearing", last, housing.top_cover.bottom, OUTPUT_BEARINGS, ("top_cover", output)),
        *_dowels(housing, [*made, *(body for body in rims if body.prisms)]),
        fasteners.screws("screw", housing.thread, housing.screw_length, _screw_seat(housing), -1, screws),
        fasteners.nuts("nut", housing.thread, housing.bottom_cover.bottom + SUNK, nuts),
    ]
