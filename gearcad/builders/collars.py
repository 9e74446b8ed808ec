"""Builds the collars that, in a housing, are pressed on a pin to keep its planet out of other mesh planes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gearcad.assembly.layout import Layout, Span
from gearcad.assembly.planets import free_radius
from gearcad.builders.bodies import Body, Placement
from gearcad.builders.prisms import extrude
from gearcad.elements.sizes import round_down
from gearcad.geometry.curves import circle


def collars_of(layout: Layout, planet: str) -> Iterator[tuple[Span, float]]:
    """Yield the heights and the radius of each collar. Where a gear leaves no room for one, that gear is the stop."""
    stack, rules, solution = layout.stack, layout.design_rules, layout.solution
    if (
        not stack.constraints.housed
        or stack.train.carrier_of(planet) in stack.eccentrics
        or stack.has_own_shaft(planet)
    ):
        return
    body, pin, orbit = stack.body_layers(planet), layout.planets[planet].pin, solution.orbit(planet)
    for index, side in ((body[0] - 1, -1), (body[-1] + 1, 1)):
        if index in stack.planes:
            shafts = (layout.shaft_radius(name) for name, layers in stack.central_shafts.items() if index in layers)
            room = min(free_radius(stack, planet, index, rules.gap), orbit - max(shafts, default=0) - rules.gap)
            radius = round_down(min(room, pin + rules.wall, solution.min_root_radius(planet)), rules.unit)
            if radius - pin - rules.allowance / 2 >= rules.min_wall / 2:
                layer, length = layout.layer(index), min(stack.train.face_width, rules.plate_thickness)
                yield Span.starting_at(layer.bottom if side > 0 else layer.top, side * length), radius


def collar_bodies(layout: Layout, planet: str, carrier: Sequence[Placement]) -> Iterator[Body]:
    for number, (span, radius) in enumerate(collars_of(layout, planet), 1):
        name, (holder,) = f"{planet}_collar{number}", carrier
        hole = circle(layout.planets[planet].pin + layout.design_rules.allowance / 2)
        placements = (
            replace(holder, name=f"{name}_{index}", center=axis, fastened_to=(holder.name,))
            for index, axis in enumerate(layout.solution.axes(planet), 1)
        )
        yield Body(name, "collar", extrude(span, circle(radius), hole), tuple(placements))
