"""Lists the stacks that a train might have, the most usual first."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping

from gearcad.assembly.stack import EndPlate, InterfaceConstraints, Layer, ShaftInterface, Stack
from gearcad.kinematics.mesh_planes import MeshPlane
from gearcad.kinematics.solution import Solution

_MAX_ORDERS = 2000
_MAX_STACKS = 4000
"""Once so many have been looked at, no less usual exits are tried."""


def _eccentrics(solution: Solution) -> frozenset[str]:
    train = solution.train

    def on_a_cam(name: str) -> bool:
        planets = train.planets_of(name)
        if train.carriers[name].frame or len(planets) > 1 or solution.counts[name] > 1:
            return False
        internal = all(mesh.internal for mesh in train.central_meshes(planets[0]))
        return internal and solution.least_root(planets[0]) - solution.orbit(planets[0]) >= 4 * solution.unit

    return frozenset(name for name, carrier in train.carriers.items() if carrier.stacked or on_a_cam(name))


def _interface_costs(
    solution: Solution, constraints: InterfaceConstraints, shaft: str, plated: bool
) -> dict[ShaftInterface, int]:
    """The input would rather come out at the bottom and the output at the top, and a ring be reached at its rim."""
    train = solution.train
    if shaft == train.input and constraints.below:
        return {"bottom": 0}
    ring = any(gear.internal for gear in train.gears_on(shaft))
    if shaft == train.output and constraints.above:
        return {"top": 0, "end_plate": 1} if (ring or plated) and not constraints.joined_above else {"top": 0}
    if constraints.housed:
        return {"rim" if shaft in train.fixed else "none": 0}
    needs_shaft = shaft in constraints.shafts or not (ring or plated)
    if shaft in train.carriers and train.carriers[shaft].frame:
        return {"rim": 0}
    rim_first = not needs_shaft and (ring or shaft not in (train.input, train.output, *train.fixed))
    costs: dict[ShaftInterface, int] = {
        "bottom": 2 * rim_first + (shaft == train.output),
        "top": 2 * rim_first + (shaft == train.input),
    }
    return costs if needs_shaft else {**costs, "rim": 0 if rim_first else 2}


def _orders(planes: tuple[MeshPlane, ...], plates: list[str]) -> Iterator[tuple[Layer, ...]]:
    def with_plates(layers: tuple[Layer, ...], waiting: list[str]) -> Iterator[tuple[Layer, ...]]:
        if not waiting:
            yield layers
            return
        for index in range(len(layers), -1, -1):
            yield from with_plates((*layers[:index], waiting[0], *layers[index:]), waiting[1:])

    every = (layers for order in itertools.permutations(planes) for layers in with_plates(order, plates))
    return itertools.islice(every, _MAX_ORDERS)


def valid_stacks(solution: Solution, constraints: InterfaceConstraints) -> Iterator[Stack]:
    """Those with the most usual exits first, and of those the shortest."""
    train, eccentrics = solution.train, _eccentrics(solution)
    pinned = {name for name in train.carriers if name not in eccentrics} | {c.member for c in train.couplings}
    reached = [*train.members, *(shaft for shaft in (train.input, train.output) if shaft in train.planets)]
    costs = {shaft: _interface_costs(solution, constraints, shaft, shaft in pinned) for shaft in reached}

    def cost(interfaces: Mapping[str, ShaftInterface]) -> int:
        return sum(costs[shaft][way] for shaft, way in interfaces.items())

    def has_plate(member: str, way: ShaftInterface) -> bool:
        kinds = {gear.internal for gear in train.gears_on(member)}
        if True not in kinds:
            return member in pinned or way == "rim"
        return member in pinned or False in kinds or way in ("bottom", "top") or member in eccentrics

    products = itertools.islice(itertools.product(*(sorted(c, key=c.__getitem__) for c in costs.values())), 20_000)
    choices = sorted((dict(zip(costs, ways, strict=True)) for ways in products), key=cost)
    seen = 0
    for _, alike in itertools.groupby(choices, key=cost):
        every = (
            Stack(
                solution,
                eccentrics,
                (*layers, *(EndPlate(m) for m in interfaces if interfaces[m] == "end_plate")),
                interfaces,
                constraints,
            )
            for interfaces in alike
            for layers in _orders(solution.planes, [m for m in train.members if has_plate(m, interfaces[m])])
        )
        group = list(itertools.islice(every, _MAX_ORDERS))
        yield from sorted((stack for stack in group if stack.valid), key=lambda stack: stack.length)
        if (seen := seen + len(group)) >= _MAX_STACKS:
            return
