"""Builds the cams of an eccentric or a crank, and the bearings on them."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gearcad.assembly.bores import bore_radius, d_shape
from gearcad.assembly.layout import Layout, Span
from gearcad.builders import fasteners
from gearcad.builders.bodies import Body, Placement
from gearcad.builders.prisms import Prism, extrude
from gearcad.geometry.curves import Loop, circle


@dataclass(frozen=True)
class _Cams:
    """The cams of one shaft. There is one at each disc position."""

    planet: str
    """The planet that turns on them."""
    radius: float
    centers: tuple[complex, ...]
    spans: tuple[Span, ...]


def _cams_of(layout: Layout, shaft: str) -> _Cams | None:
    if cranked := [coupling.planet for coupling in layout.train.couplings if coupling.cranks == shaft]:
        planet, radius = cranked[0], layout.planets[shaft].cam
    elif shaft in layout.stack.eccentrics:
        (planet,) = layout.train.planets_of(shaft)
        radius = layout.planets[planet].pin
    else:
        return None
    planes = layout.stack.planes_with(planet)
    spans = map(Span.union, layout.layer_spans[planes[0]], layout.layer_spans[planes[-1]])
    return _Cams(planet, radius, layout.solution.axes(planet), tuple(spans))


def _spigot(layout: Layout, shaft: str, angle: float, allowance: float = 0.0) -> Loop:
    """Return the outline of the shaft's end that separate cams go on. It has a flat if its wall leaves room for one."""
    radius = layout.shaft_radius(shaft)
    depth = min(0.2 * radius, radius - bore_radius(layout.bore(shaft)) - layout.design_rules.min_wall)
    return d_shape(radius + allowance / 2, depth, angle) if depth > 0.02 * radius else circle(radius + allowance / 2)


def cam_prisms(layout: Layout, shaft: str, angle: float = 0.0) -> Iterator[Prism]:
    """Yield a shaft's integral cams, turned by this angle, and its spigot for the separate cams."""
    if (cams := _cams_of(layout, shaft)) is None:
        return
    separate, spans = layout.stack.separate_cams(shaft), cams.spans
    for position, center in enumerate(cams.centers):
        if position not in separate:
            yield Prism(circle(cams.radius, center * cmath.rect(1, angle)), spans[position])
    if separate:
        span = Span(spans[0].bottom, spans[-1].bottom) if 0 in separate else Span(spans[0].top, spans[-1].top)
        yield Prism(_spigot(layout, shaft, angle), span)


def cam_name(layout: Layout, holder: Placement, disc_position: int) -> str:
    """Return the name of the instance that has the holder's cam at this disc position."""
    is_separate = disc_position in layout.stack.separate_cams(holder.shaft or "")
    return f"{holder.name}_cam{disc_position + 1}" if is_separate else holder.name


def separate_cam_bodies(layout: Layout, shaft: str, holders: Sequence[Placement]) -> Iterator[Body]:
    """Yield the cams that are pressed on the spigot of each instance of this shaft."""
    for position in layout.stack.separate_cams(shaft):
        cams = _cams_of(layout, shaft)
        assert cams is not None
        hole = _spigot(layout, shaft, 0.0, layout.design_rules.allowance)
        prisms = extrude(cams.spans[position], circle(cams.radius, cams.centers[position]), hole)
        placements = (replace(h, name=cam_name(layout, h, position), angle=0.0, fastened_to=(h.name,)) for h in holders)
        yield Body(f"{shaft}_cam{position + 1}", "cam", prisms, tuple(placements))


def cam_bearings(layout: Layout, shaft: str, placements: Mapping[str, Sequence[Placement]]) -> Iterator[Body]:
    """Yield the bearings on a shaft's cams. One lies in the middle of each disc, or each step of a stepped planet."""
    cams = _cams_of(layout, shaft)
    if cams is None or (bearing := layout.planets[cams.planet].bearing) is None:
        return
    (holder,), seats = placements[shaft], list[Placement]()
    for plane in layout.stack.planes_with(cams.planet):
        for position, (span, planet) in enumerate(zip(layout.layer_spans[plane], placements[cams.planet], strict=True)):
            name, lift = f"cam_bearing_{len(seats) + 1}", round((span.bottom + span.top - bearing.width) / 2, 9)
            fastened_to = cam_name(layout, holder, position), planet.name
            seats.append(replace(holder, name=name, center=planet.center, lift=lift, fastened_to=fastened_to))
    yield fasteners.bearings("cam_bearing", bearing, seats)
