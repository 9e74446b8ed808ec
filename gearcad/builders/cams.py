"""The cams of an eccentric or a crank, and the bearings on them."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gearcad.assembly.bores import flatted
from gearcad.assembly.layout import Layout, Span
from gearcad.builders.bodies import Body, Place
from gearcad.builders.fasteners import bearings
from gearcad.builders.prisms import Prism
from gearcad.geometry.curves import Loop, circle


@dataclass(frozen=True)
class _Cams:
    planet: str
    """What turns on them."""
    radius: float
    shaft: float
    """The radius of the shaft that they stand on."""
    layer_spans: tuple[tuple[complex, Span], ...]
    """Each cam's throw and heights."""


def _cams_of(layout: Layout, shaft: str) -> _Cams | None:
    stack, solution = layout.stack, layout.solution
    if cranked := [coupling.planet for coupling in solution.train.couplings if coupling.cranks == shaft]:
        planet, radius, neck = cranked[0], layout.planets[shaft].cam, layout.planets[shaft].neck
    elif shaft in stack.eccentrics:
        (planet,) = solution.train.planets_of(shaft)
        radius, neck = layout.planets[planet].pin, layout.central_shafts[shaft].hub
    else:
        return None
    planes = stack.planes_with(planet)
    spans = (
        low.through(high)
        for low, high in zip(layout.layer_spans[planes[0]], layout.layer_spans[planes[-1]], strict=True)
    )
    return _Cams(planet, radius, neck, tuple(zip(solution.axes(planet), spans, strict=True)))


def _spigot(layout: Layout, shaft: str, radius: float, angle: float, allowance: float = 0.0) -> Loop:
    """The end of the shaft that loose cams go on: it has a flat, if its wall leaves room for one."""
    bore = layout.bore(shaft)
    depth = min(0.2 * radius, radius - (bore.reach if bore else 0) - layout.design_rules.min_wall)
    return flatted(radius + allowance / 2, depth, angle) if depth > 0.02 * radius else circle(radius + allowance / 2)


def cam_prisms(layout: Layout, shaft: str, angle: float = 0.0) -> Iterator[Prism]:
    """The shaft's own cams, the first at this angle, and its spigot for the others."""
    if (cams := _cams_of(layout, shaft)) is None:
        return
    loose = layout.stack.loose_cams(shaft)
    own = [(throw, span) for disc_position, (throw, span) in enumerate(cams.layer_spans) if disc_position not in loose]
    yield from (Prism(circle(cams.radius, throw * cmath.rect(1, angle)), span) for throw, span in own)
    if loose:
        fixed = own[0][1]
        span = (
            Span(fixed.top, cams.layer_spans[-1][1].top)
            if loose[0]
            else Span(cams.layer_spans[0][1].bottom, fixed.bottom)
        )
        yield Prism(_spigot(layout, shaft, cams.shaft, angle), span)


def cam_name(layout: Layout, holder: Place, disc_position: int) -> str:
    """The instance that has the cam of this tier."""
    return (
        f"{holder.name}_cam{disc_position + 1}"
        if disc_position in layout.stack.loose_cams(holder.shaft or "")
        else holder.name
    )


def loose_cams(layout: Layout, shaft: str, holders: Sequence[Place]) -> Iterator[Body]:
    for disc_position in layout.stack.loose_cams(shaft):
        cams = _cams_of(layout, shaft)
        assert cams is not None
        throw, span = cams.layer_spans[disc_position]
        loops = circle(cams.radius, throw), _spigot(layout, shaft, cams.shaft, 0.0, layout.design_rules.allowance)
        places = (
            replace(each, name=cam_name(layout, each, disc_position), angle=0.0, held_by=(each.name,))
            for each in holders
        )
        yield Body(
            f"{shaft}_cam{disc_position + 1}", "cam", tuple(Prism(loop, span) for loop in loops), (), tuple(places)
        )


def cam_bearings(layout: Layout, shaft: str, places: Mapping[str, Sequence[Place]]) -> Iterator[Body]:
    """One in the middle of each disc, or of each step of a stepped planet."""
    cams = _cams_of(layout, shaft)
    if cams is None or (bearing := layout.planets[cams.planet].bearing) is None:
        return
    (holder,), seats = places[shaft], list[Place]()
    for plane in layout.stack.planes_with(cams.planet):
        for disc_position, (span, planet) in enumerate(
            zip(layout.layer_spans[plane], places[cams.planet], strict=True)
        ):
            lift = round((span.bottom + span.top - bearing.width) / 2, 9)
            held_by = cam_name(layout, holder, disc_position), planet.name
            seats.append(
                replace(holder, name=f"cam_bearing_{len(seats) + 1}", center=planet.center, lift=lift, held_by=held_by)
            )
    yield bearings("cam_bearing", bearing, seats)
