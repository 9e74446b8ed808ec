"""The bodies that ride on a carrier: planets, cranks and cycloid discs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from gearcad.assembly.layout import Layout
from gearcad.builders import cams, couplings
from gearcad.builders.bodies import Body, Place, end_drillings, gear_prisms, motion, tooth_counts
from gearcad.builders.prisms import Prism, between
from gearcad.geometry.curves import circle


@dataclass(frozen=True)
class Planet:
    """One planet of one set."""

    place: Place
    gear_angles: Mapping[str, float]
    """Each gear's angle on the part."""
    coupling_angle: float
    """The angle on the part of what must point along +X in the assembly: its first hole, or a crank's first cam."""
    offsets: tuple[Fraction, ...]


def planets_of(layout: Layout, shaft: str, speeds: Mapping[str, Fraction]) -> list[Planet]:
    """The planet of each set. A part has a tooth of its first gear on its +X axis."""
    solution = layout.solution
    train, carrier = solution.train, solution.train.carrier_of(shaft)
    gears, layer_spans = train.gears_on(shaft), layout.layer_spans[layout.stack.planes_with(shaft)[0]]
    first = solution.angles[gears[0].name]
    holes = layout.couplings[shaft].count if shaft in layout.couplings else 1
    planets = []
    sets = zip(solution.places[carrier], solution.axes(shaft), layout.clockings[carrier], strict=True)
    for index, (turns, axis, clockings) in enumerate(sets):
        clocking = clockings[shaft]
        place = Place(
            name=f"{shaft}_{index + 1}" if solution.counts[carrier] > 1 else shaft,
            shaft=shaft,
            motion=motion((axis, speeds[shaft] - speeds[carrier]), (0j, speeds[carrier])),
            center=axis,
            angle=first + math.tau * float((turns + clocking.turn) % 1),
            lift=layer_spans[index].bottom - layer_spans[0].bottom if len(layer_spans) > 1 else 0.0,
        )
        angles = {
            gear.name: solution.angles[gear.name] - first + math.tau * float(offset) / gear.teeth
            for gear, offset in zip(gears, clocking.offsets, strict=False)
        }
        planets.append(Planet(place, angles, math.tau * float(clocking.offsets[-1]) / holes - first, clocking.offsets))
    return planets


def planet_bodies(layout: Layout, shaft: str, planets: list[Planet]) -> Iterator[Body]:
    """One body for all the planets that are alike."""
    alike: dict[tuple[Fraction, ...], list[Planet]] = {}
    for planet in planets:
        alike.setdefault(planet.offsets, []).append(planet)
    for index, group in enumerate(alike.values()):
        name = f"{shaft}_{chr(ord('a') + index)}" if len(alike) > 1 else shaft
        prisms = tuple(_prisms(layout, shaft, group[0]))
        span = layout.span(layout.stack.body(shaft), shaft)
        holes = end_drillings(layout, shaft, layout.planets[shaft].neck, span)
        places = tuple(planet.place for planet in group)
        yield Body(name, _kind(layout, shaft), prisms, tooth_counts(layout, shaft), places, drillings=holes)


def _kind(layout: Layout, shaft: str) -> str:
    train = layout.solution.train
    if any(coupling.cranks == shaft for coupling in train.couplings):
        return "crank"
    if train.carriers[train.carrier_of(shaft)].frame:
        return shaft
    return layout.solution.geometry.forms[train.gears_on(shaft)[0].name].planet_kind


def _prisms(layout: Layout, shaft: str, planet: Planet) -> Iterator[Prism]:
    stack, solution, size = layout.stack, layout.solution, layout.planets[shaft]
    train = solution.train
    outlines = [
        p for g in train.gears_on(shaft) for p in gear_prisms(layout, g, planet.gear_angles[g.name], disc_position=0)
    ]
    outlines += cams.cam_prisms(layout, shaft, planet.coupling_angle)
    one_tier = train.carriers[train.carrier_of(shaft)].stacked and len(stack.body(shaft)) == 1
    span = outlines[0].span.through(outlines[-1].span) if one_tier else layout.span(stack.body(shaft), shaft)
    yield from outlines
    yield from between(circle(size.neck), span, [prism.span for prism in outlines])
    if size.bore is not None:
        yield Prism(size.bore.outline, span)
    yield from couplings.planet_prisms(layout, shaft, span, planet.coupling_angle)
