"""Lists the valid stacks of a train, with the most conventional first."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping

from gearcad.assembly.stack import EndPlate, InterfaceConstraints, Layer, ShaftInterface, Stack
from gearcad.kinematics.solution import Solution

_MAX_CHOICES = 20_000
"""The number of combinations of shaft interfaces that are ranked."""
_MAX_ORDERS = 2000
"""The number of stacks that are examined among those whose interfaces have the same cost."""
_MAX_STACKS = 4000
"""Once this many stacks have been examined, no costlier interfaces are tried."""


def _eccentrics(solution: Solution) -> frozenset[str]:
    """Return the carriers of stacked discs, and those whose only planet surrounds the axis with room for a cam."""
    train = solution.train

    def needs_cam(carrier: str) -> bool:
        planets = train.planets_of(carrier)
        if train.carriers[carrier].frame or len(planets) > 1 or solution.counts[carrier] > 1:
            return False
        internal = all(mesh.internal for mesh in train.central_meshes(planets[0]))
        return internal and solution.min_root_radius(planets[0]) - solution.orbit(planets[0]) >= 4 * solution.unit

    return frozenset(name for name, carrier in train.carriers.items() if carrier.stacked or needs_cam(name))


def _interface_costs(
    solution: Solution, constraints: InterfaceConstraints, shaft: str, holds_pins: bool
) -> dict[ShaftInterface, int]:
    """Return the interfaces that a shaft may have, each with a cost.

    The cost is lowest for the input at the bottom, the output at the top, and a ring at its rim.
    """
    train = solution.train
    if shaft == train.input and constraints.input_at_bottom:
        return {"bottom": 0}
    ring = any(gear.internal for gear in train.gears_on(shaft))
    if shaft == train.output and constraints.output_at_top:
        return {"top": 0, "end_plate": 1} if (ring or holds_pins) and not constraints.joined_above else {"top": 0}
    if constraints.housed:
        return {"rim" if shaft in train.fixed else "none": 0}
    if shaft in train.carriers and train.carriers[shaft].frame:
        return {"rim": 0}
    needs_shaft = shaft in constraints.bored_shafts or not (ring or holds_pins)
    prefers_rim = not needs_shaft and (ring or shaft not in (train.input, train.output, *train.fixed))
    costs: dict[ShaftInterface, int] = {
        "bottom": 2 * prefers_rim + (shaft == train.output),
        "top": 2 * prefers_rim + (shaft == train.input),
    }
    return costs if needs_shaft else {**costs, "rim": 0 if prefers_rim else 2}


def _with_plates(layers: tuple[Layer, ...], plates: list[str]) -> Iterator[tuple[Layer, ...]]:
    """Yield each way to insert these plates among the layers, trying the top first."""
    if not plates:
        yield layers
        return
    for index in range(len(layers), -1, -1):
        yield from _with_plates((*layers[:index], plates[0], *layers[index:]), plates[1:])


def _penalty(stack: Stack) -> int:
    """Return a score by which stacks are ranked, the lowest first.

    Each layer that a shaft, shell, pin or planet runs through counts 1. A trapped shaft counts 10. A planet that passes
    through its carrier's plate, although nothing outside drives it, counts 100.
    """
    planets, shafts = stack.train.planets, stack.central_shafts
    spans = [*shafts.values(), *stack.ring_shells.values()]
    spans += [*map(stack.pin_layers, planets), *map(stack.body_layers, planets)]
    trapped = sum(stack.is_trapped(inner, outer) for inner in shafts for outer in shafts)
    trapped += sum(stack.is_trapped(name, stack.train.carrier_of(name)) for name in planets if name in stack.interfaces)
    through_plate = sum(stack.has_own_shaft(name) for name in planets if name not in stack.interfaces)
    return sum(map(len, spans)) + 10 * trapped + 100 * through_plate


def valid_stacks(solution: Solution, constraints: InterfaceConstraints) -> Iterator[Stack]:
    """Yield the valid stacks in the order of their interfaces' cost, and at equal cost in that of their penalty."""
    train, eccentrics = solution.train, _eccentrics(solution)
    pin_holders = {name for name in train.carriers if name not in eccentrics} | {c.member for c in train.couplings}
    shafts = [*train.members, *(shaft for shaft in (train.input, train.output) if shaft in train.planets)]
    costs = {shaft: _interface_costs(solution, constraints, shaft, shaft in pin_holders) for shaft in shafts}

    def cost(interfaces: Mapping[str, ShaftInterface]) -> int:
        return sum(costs[shaft][interface] for shaft, interface in interfaces.items())

    def has_plate(member: str, interface: ShaftInterface) -> bool:
        internal = [gear.internal for gear in train.gears_on(member)]
        if not any(internal):
            return member in pin_holders or interface == "rim"
        return member in pin_holders or not all(internal) or interface in ("bottom", "top") or member in eccentrics

    def stacks_with(interfaces: Mapping[str, ShaftInterface]) -> Iterator[Stack]:
        plates = [member for member in train.members if has_plate(member, interfaces[member])]
        end_plates = [EndPlate(member) for member in interfaces if interfaces[member] == "end_plate"]
        for planes in itertools.permutations(solution.planes):
            for layers in _with_plates(planes, plates):
                yield Stack(solution, eccentrics, (*layers, *end_plates), interfaces, constraints)

    combinations = itertools.product(*(sorted(options, key=options.__getitem__) for options in costs.values()))
    choices = (dict(zip(costs, each, strict=True)) for each in itertools.islice(combinations, _MAX_CHOICES))
    examined = 0
    for _, equal_choices in itertools.groupby(sorted(choices, key=cost), key=cost):
        stacks = list(itertools.islice(itertools.chain.from_iterable(map(stacks_with, equal_choices)), _MAX_ORDERS))
        yield from sorted((stack for stack in stacks if stack.valid), key=_penalty)
        if (examined := examined + len(stacks)) >= _MAX_STACKS:
            return
