"""Builds the bodies that ride on a carrier: planets, cranks and cycloid discs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from gearcad.assembly.layout import Layout
from gearcad.builders import cams, couplings
from gearcad.builders.bodies import Body, Placement, end_drillings, gear_prisms, motion, tooth_counts
from gearcad.builders.prisms import Prism, fill_between
from gearcad.geometry.curves import circle


@dataclass(frozen=True)
class PlacedPlanet:
    """One copy of a planet, clocked to mesh at its place on the carrier."""

    placement: Placement
    gear_angles: Mapping[str, float]
    """The angle of each gear on the part."""
    coupling_angle: float
    """The angle on the part of its first output hole or a crank's first cam, which points along +X in the assembly."""
    offsets: tuple[Fraction, ...]
    """The clocking offsets of its steps. Copies with equal offsets are the same part."""


def place_planets(layout: Layout, shaft: str, speeds: Mapping[str, Fraction]) -> list[PlacedPlanet]:
    """Place each copy of a planet. Its part has a tooth of its first gear on its +X axis."""
    solution, carrier = layout.solution, layout.train.carrier_of(shaft)
    gears, spans = layout.train.gears_on(shaft), layout.layer_spans[layout.stack.planes_with(shaft)[0]]
    first_angle = solution.angles[gears[0].name]
    holes = layout.couplings[shaft].count if shaft in layout.couplings else 1
    planets = []
    sets = zip(solution.places[carrier], solution.axes(shaft), layout.clockings[carrier], strict=True)
    for index, (turns, axis, clockings) in enumerate(sets):
        clocking = clockings[shaft]
        placement = Placement(
            name=f"{shaft}_{index + 1}" if solution.counts[carrier] > 1 else shaft,
            shaft=shaft,
            motion=motion((axis, speeds[shaft] - speeds[carrier]), (0j, speeds[carrier])),
            center=axis,
            angle=first_angle + math.tau * float((turns + clocking.turn) % 1),
            lift=spans[index].bottom - spans[0].bottom if len(spans) > 1 else 0.0,
        )
        gear_angles = {
            gear.name: solution.angles[gear.name] - first_angle + math.tau * float(offset) / gear.teeth
            for gear, offset in zip(gears, clocking.offsets, strict=False)
        }
        coupling_angle = math.tau * float(clocking.offsets[-1]) / holes - first_angle
        planets.append(PlacedPlanet(placement, gear_angles, coupling_angle, clocking.offsets))
    return planets


def planet_bodies(layout: Layout, shaft: str, planets: list[PlacedPlanet]) -> Iterator[Body]:
    """Yield one body for each group of copies that are the same part."""
    groups: dict[tuple[Fraction, ...], list[PlacedPlanet]] = {}
    for planet in planets:
        groups.setdefault(planet.offsets, []).append(planet)
    holes = end_drillings(layout, shaft, layout.stack.body_layers(shaft))
    for index, group in enumerate(groups.values()):
        name = f"{shaft}_{chr(ord('a') + index)}" if len(groups) > 1 else shaft
        prisms, placements = tuple(_prisms(layout, shaft, group[0])), tuple(planet.placement for planet in group)
        yield Body(name, _kind(layout, shaft), prisms, placements, teeth=tooth_counts(layout, shaft), drillings=holes)


def _kind(layout: Layout, shaft: str) -> str:
    """Return what reports call this planet. The second gear of a pair is called by its own name."""
    train = layout.train
    if any(coupling.cranks == shaft for coupling in train.couplings):
        return "crank"
    if train.carriers[train.carrier_of(shaft)].frame:
        return shaft
    return layout.stack.form(train.gears_on(shaft)[0]).planet_kind


def _prisms(layout: Layout, shaft: str, planet: PlacedPlanet) -> Iterator[Prism]:
    """Yield a planet's gears and cams, the neck between them, its bore, and its half of a coupling."""
    train, size, layers = layout.train, layout.planets[shaft], layout.stack.body_layers(shaft)
    outlines: list[Prism] = []
    for gear in train.gears_on(shaft):
        outlines += gear_prisms(layout, gear, planet.gear_angles[gear.name], disc_position=0)
    outlines += cams.cam_prisms(layout, shaft, planet.coupling_angle)
    is_disc = train.carriers[train.carrier_of(shaft)].stacked and len(layers) == 1
    span = outlines[0].span.union(outlines[-1].span) if is_disc else layout.span(layers, shaft)
    yield from outlines
    yield from fill_between(circle(size.neck), span, [prism.span for prism in outlines])
    if size.bore is not None:
        yield Prism(size.bore.outline, span)
    yield from couplings.planet_prisms(layout, shaft, span, planet.coupling_angle)
