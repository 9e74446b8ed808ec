"""In a housing, collars pressed on a pin keep a planet out of the levels that aren't its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gearcad.assembly.layout import Layout, Span
from gearcad.assembly.planets import room_in
from gearcad.builders.bodies import Body, Place
from gearcad.builders.fasteners import away
from gearcad.builders.prisms import Prism
from gearcad.elements.sizes import round_down
from gearcad.geometry.curves import circle
from gearcad.kinematics.mesh_planes import MeshPlane


@dataclass(frozen=True)
class Collar:
    span: Span
    radius: float


def collars_of(layout: Layout, planet: str) -> Iterator[Collar]:
    """Where there is no room for one, the gear that takes the room holds the planet instead."""
    stack, sizes, solution = layout.stack, layout.design_rules, layout.solution
    if not stack.constraints.housed or solution.train.carrier_of(planet) in stack.eccentrics or stack.journaled(planet):
        return
    body, pin = stack.body(planet), layout.planets[planet].pin
    for index, side in ((body[0] - 1, -1), (body[-1] + 1, 1)):
        if 0 <= index < len(stack.layers) and isinstance(stack.layers[index], MeshPlane):
            hubs = (
                central_shaft.hub
                for name, central_shaft in layout.central_shafts.items()
                if index in stack.central_shafts[name]
            )
            room = min(
                room_in(stack, planet, index, sizes.gap), solution.orbit(planet) - max(hubs, default=0) - sizes.gap
            )
            radius = round_down(min(room, pin + sizes.wall, solution.least_root(planet)), sizes.unit)
            if radius - pin - sizes.allowance / 2 >= sizes.min_wall / 2:
                layer, length = layout.layer(index), min(solution.train.face_width, sizes.plate)
                yield Collar(away(layer.bottom if side > 0 else layer.top, side * length), radius)


def collar_bodies(layout: Layout, planet: str, carrier: Sequence[Place]) -> Iterator[Body]:
    for number, collar in enumerate(collars_of(layout, planet), 1):
        name, (holder,) = f"{planet}_collar{number}", carrier
        loops = circle(collar.radius), circle(layout.planets[planet].pin + layout.design_rules.allowance / 2)
        places = (
            replace(holder, name=f"{name}_{index}", center=axis, held_by=(holder.name,))
            for index, axis in enumerate(layout.solution.axes(planet), 1)
        )
        yield Body(name, "collar", tuple(Prism(loop, collar.span) for loop in loops), (), tuple(places))
