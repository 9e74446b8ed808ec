"""The order of things along the main axis, by one rule for every train.

A stack is a row of layers, each a level of gears or one member's plate. A member ties its suns, cams and plate
together with a *core*, a tube that runs inside everything else, and its rings and plate with a *drum*, which runs
outside. Its *exit* is where it is reached from outside: its core's end at the bottom or the top, or its rim. A stack
is sound if the cores and the drums can be nested, and no rim that serves as an exit is covered.
"""

from __future__ import annotations

import graphlib
import itertools
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from gearcad.elements.sizes import round_up
from gearcad.kinematics.mesh_planes import MeshPlane
from gearcad.kinematics.solution import Solution
from gearcad.kinematics.train import TrainGear


@dataclass(frozen=True)
class CoverPlate:
    """The second plate of a carrier or flange, on the far side of its planets."""

    member: str


@dataclass(frozen=True)
class EndPlate:
    """A plate over all else, by which an output's drum reaches a housing's top where its core can't."""

    member: str


ShaftInterface: TypeAlias = Literal["bottom", "top", "rim", "end_plate", "none"]
Layer: TypeAlias = MeshPlane | CoverPlate | EndPlate | str
"""A level, a second plate, a lid, or the name of the member whose plate it is."""


@dataclass(frozen=True)
class InterfaceConstraints:
    """What a train's surroundings ask of its exits."""

    shafts: frozenset[str] = frozenset()
    """These need a shaft's end, not a rim."""
    joined_below: bool = False
    """The input comes out at the bottom, inside all else, to meet the stage before."""
    joined_above: bool = False
    """The output comes out at the top, inside all else, to meet the next stage."""
    housed: bool = False
    """Input and output come out in that way, the fixed members reach the case, and no other member is reached."""

    @property
    def below(self) -> bool:
        return self.joined_below or self.housed

    @property
    def above(self) -> bool:
        return self.joined_above or self.housed


def _span(indices: list[int]) -> range:
    return range(min(indices), max(indices) + 1) if indices else range(0)


def overlap(one: range, other: range) -> bool:
    return max(one.start, other.start) < min(one.stop, other.stop)


@dataclass(frozen=True)
class Stack:
    """Index −1 is the bottom end, and len(layers) the top end."""

    solution: Solution
    eccentrics: frozenset[str]
    """The carriers whose planet surrounds the main axis, and so turns on a cam and not on a pin."""
    layers: tuple[Layer, ...]
    interfaces: Mapping[str, ShaftInterface]
    constraints: InterfaceConstraints

    @cached_property
    def _planes(self) -> dict[tuple[str, bool], list[int]]:
        planes: dict[tuple[str, bool], list[int]] = {}
        for index, layer in enumerate(self.layers):
            for gear in layer.gears if isinstance(layer, MeshPlane) else ():
                planes.setdefault((gear.shaft, gear.internal), []).append(index)
        return planes

    def planes_with(self, shaft: str, internal: bool = False) -> list[int]:
        return self._planes.get((shaft, internal), [])

    def planes_of(self, gear: TrainGear) -> list[int]:
        return [
            index for index, layer in enumerate(self.layers) if isinstance(layer, MeshPlane) and gear in layer.gears
        ]

    def cover_plate(self, member: str) -> list[int]:
        """The index of the member's second plate, if it has one."""
        return [
            index for index, layer in enumerate(self.layers) if isinstance(layer, CoverPlate) and layer.member == member
        ]

    def end_plate(self, member: str) -> list[int]:
        """The index of the member's lid, if it has one."""
        return [len(self.layers) - 1] if self.interfaces.get(member) == "end_plate" else []

    def is_joint(self, shaft: str) -> bool:
        """Whether the shaft is one body with another stage's."""
        train, constraints = self.solution.train, self.constraints
        return (shaft == train.input and constraints.joined_below) or (
            shaft == train.output and constraints.joined_above
        )

    def loose_cams(self, shaft: str) -> range:
        """The tiers whose cams are parts of their own, as the discs couldn't be put on over cams that were fixed.

        A shaft with two free ends takes a disc from each. Otherwise only the cam at its closed end is fixed.
        """
        train = self.solution.train
        discs = [c.planet for c in train.couplings if c.cranks == shaft]
        discs += train.planets_of(shaft) if shaft in self.eccentrics else ()
        if not discs:
            return range(0)
        layer_spans, plane = self.solution.counts[train.carrier_of(discs[0])], self.planes_with(discs[0])[0]
        closed = [*self.planes_with(shaft), *self.plate(shaft), *(self._end(shaft) if self.is_joint(shaft) else [])]
        others = [*closed, *self._end(shaft)]
        if layer_spans < (2 if closed else 3) or (others and min(others) < plane < max(others)):
            return range(0)
        return range(layer_spans - 1) if others and others[0] > plane else range(1, layer_spans)

    def plate(self, member: str) -> list[int]:
        """The index of the member's plate, if it has one."""
        return self._plates.get(member, [])

    @cached_property
    def _plates(self) -> dict[str, list[int]]:
        return {layer: [index] for index, layer in enumerate(self.layers) if isinstance(layer, str)}

    def _end(self, shaft: str) -> list[int]:
        return {"bottom": [-1], "top": [len(self.layers)]}.get(self.interfaces.get(shaft, ""), [])

    def hubs(self, member: str) -> list[int]:
        """The layers whose middle the member fills."""
        planets = self.solution.train.planets_of(member) if member in self.eccentrics else ()
        return [*self.planes_with(member), *self.plate(member), *(i for p in planets for i in self.planes_with(p))]

    @cached_property
    def idlers(self) -> tuple[str, ...]:
        """The suns and rings that a housing shuts in with no plate, so that only their neighbours hold them."""
        return tuple(member for member, way in self.interfaces.items() if way == "none" and not self.plate(member))

    def idle_ring_reach(self, span: range) -> float:
        """The radius that a rim in these layers needs to keep the idle rings beside it in place, or 0."""
        solution = self.solution
        rings = (gear for member in self.idlers for gear in solution.train.gears_on(member) if gear.internal)
        beside = (gear for gear in rings if {span.start - 1, span.stop} & set(self.planes_of(gear)))
        roots = (solution.geometry.forms[gear.name].root_radius for gear in beside)
        return round_up(max(roots, default=0.0), solution.unit)

    def floats(self, member: str) -> bool:
        """Whether the member is in a housing and runs in none of its bearings: it idles, or joins two stages."""
        return self.interfaces.get(member) == "none" or (self.constraints.housed and self.is_joint(member))

    def stub(self, member: str) -> list[int]:
        """The open levels beside a floating sun, which its hub fills so that it can't slide into them."""
        if not self.floats(member) or not (own := self.planes_with(member)):
            return []
        solution = self.solution
        filled = {index for other in solution.train.members for index in self.hubs(other)}

        def is_open(index: int) -> bool:
            if (
                index in filled
                or not 0 <= index < len(self.layers)
                or not isinstance(plane := self.layers[index], MeshPlane)
            ):
                return False
            planets = (gear for gear in plane.gears if not solution.train.is_central(gear))
            nearest = min(solution.orbit(g.shaft) - solution.geometry.forms[g.name].root_radius for g in planets)
            return nearest > solution.least_root(member)  # Otherwise the planets' faces stop the sun.

        ways = itertools.count(min(own) - 1, -1), itertools.count(max(own) + 1)
        return [index for way in ways for index in itertools.takewhile(is_open, way)]

    @cached_property
    def central_shafts(self) -> dict[str, range]:
        train = self.solution.train
        frames = [index for name, carrier in train.carriers.items() if carrier.frame for index in self.plate(name)]
        return {
            member: _span(
                [*hubs, *self._end(member), *(frames if self.planes_with(member) else []), *self.stub(member)]
            )
            for member in train.members
            if (hubs := self.hubs(member))
        }

    def _rims(self, member: str) -> list[int]:
        return [*self.planes_with(member, internal=True), *self.plate(member), *self.end_plate(member)]

    @cached_property
    def ring_shells(self) -> dict[str, range]:
        return {member: _span(rims) for member in self.solution.train.members if (rims := self._rims(member))}

    def body(self, planet: str) -> range:
        """The layers that a planet's own body runs through."""
        train = self.solution.train
        carried = [i for c in train.couplings if c.cranks == planet for i in self.planes_with(c.planet)]
        driven = [*self._end(planet), *self.plate(train.carrier_of(planet))] if planet in self.interfaces else []
        return _span([*self.planes_with(planet), *carried, *driven])

    def reach(self, planet: str) -> range:
        """The layers that the planet, or the pin that it turns on, runs through."""
        carrier = self.solution.train.carrier_of(planet)
        return _span([*self.body(planet), *self.plate(carrier), *self.cover_plate(carrier)])

    def journaled(self, planet: str) -> bool:
        """Whether the planet has a shaft of its own that turns in the plate, and no pin."""
        return any(index in self.body(planet) for index in self.plate(self.solution.train.carrier_of(planet)))

    @cached_property
    def central_shaft_order(self) -> tuple[str, ...] | None:
        """The members with a core, from the inside out; None if two cores cross."""
        train = self.solution.train
        joints = {
            train.input: [-1] * self.constraints.below,
            train.output: [len(self.layers)] * self.constraints.above,
        }
        hubs = {member: set(self.hubs(member)) for member in self.central_shafts}

        def is_inside(inner: str, outer: str) -> bool:
            through_a_hub = not hubs[outer].isdisjoint(self.central_shafts[inner])
            return through_a_hub or (inner in joints and any(i in self.central_shafts[outer] for i in joints[inner]))

        return _nested(self.central_shafts, is_inside)

    @cached_property
    def ring_shell_order(self) -> tuple[str, ...] | None:
        """The members with a ring or a plate, from the inside out; None if two drums cross."""
        rims = {member: set(self._rims(member)) for member in self.ring_shells}
        return _nested(self.ring_shells, lambda inner, outer: not rims[inner].isdisjoint(self.ring_shells[outer]))

    @property
    def valid(self) -> bool:
        train = self.solution.train
        orbiting = (planet for carrier in self.eccentrics for planet in train.planets_of(carrier))
        if any(len(self.body(planet)) > len(self.planes_with(planet)) for planet in orbiting):
            return False
        if any(
            abs(self.plate(c.member)[0] - self.planes_with(c.planet)[0]) > 1 for c in train.couplings if not c.cranks
        ):
            return False
        if self.central_shaft_order is None or self.ring_shell_order is None:
            return False
        for rank, member in enumerate(self.ring_shell_order, 1):
            covered = {index for outer in self.ring_shell_order[rank:] for index in self.ring_shells[outer]}
            hidden = [index in covered for index in self.ring_shells[member]]
            if self.interfaces[member] == "rim" and (any(hidden) if self.constraints.housed else all(hidden)):
                return False
        return True

    @property
    def length(self) -> int:
        """Least where shafts, drums and pins are shortest, and no part is caught between two others."""
        planets = self.solution.train.planets
        spans = [
            *self.central_shafts.values(),
            *self.ring_shells.values(),
            *map(self.reach, planets),
            *map(self.body, planets),
        ]
        caught = sum(self.catches(inner, outer) for inner in self.central_shafts for outer in self.central_shafts)
        caught += sum(
            self.catches(planet, self.solution.train.carrier_of(planet))
            for planet in planets
            if planet in self.interfaces
        )
        return (
            sum(map(len, spans))
            + 10 * caught
            + 100 * sum(self.journaled(p) and p not in self.interfaces for p in planets)
        )

    def catches(self, inner: str, outer: str) -> bool:
        """Whether a shaft has a gear, a plate or another stage on each side of where it passes through a member."""
        ends = [*self.hubs(inner), *(self._end(inner) if self.is_joint(inner) else [])]
        return inner != outer and any(min(ends) < index < max(ends) for index in self.hubs(outer))


def _nested(members: Collection[str], is_inside: Callable[[str, str], bool]) -> tuple[str, ...] | None:
    """From the inside out, if there is such an order."""
    inside: dict[str, list[str]] = {}
    for outer in members:
        inside[outer] = [inner for inner in members if inner != outer and is_inside(inner, outer)]
        if any(outer in inside.get(inner, ()) for inner in inside[outer]):
            return None  # Most stacks fail so, and sorting would take longer to tell.
    try:
        return tuple(graphlib.TopologicalSorter(inside).static_order())
    except graphlib.CycleError:
        return None
