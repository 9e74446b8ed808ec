"""The one train model: shafts, the gears on them, and the meshes and couplings between them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from gearcad.gears.flanks import Flanks, ToothParameters
from gearcad.gears.forms import ToothForm
from gearcad.gears.modifications import FlankModification


@dataclass(frozen=True)
class Shaft:
    """A rigid body. With no carrier it is a member, and turns about the main axis; with one it is a planet."""

    name: str
    carrier: str | None = None


@dataclass(frozen=True)
class TrainGear:
    name: str
    shaft: str
    teeth: int
    internal: bool
    parameters: ToothParameters | None = None
    """What the shift solver makes an involute gear from. Any other gear's form is in the train's `given_forms`."""

    def flanks(self, shift: float, thickness_allowance: float = 0.0) -> Flanks:
        """Return an involute gear's flanks at this profile shift."""
        given = self.parameters
        assert given is not None
        angles = given.pressure_angle, given.helix_angle
        return Flanks(self.teeth, given.module, *angles, shift, self.internal, thickness_allowance)


@dataclass(frozen=True)
class Mesh:
    """Two gears whose axes stand still on one carrier. A cycloid stage is an internal mesh like any other."""

    first: TrainGear
    second: TrainGear
    carrier: str
    center_distance: float | None = None
    """The distance that the design gives, such as a cycloid's eccentricity. If it is None, the shifts decide."""

    @property
    def gears(self) -> tuple[TrainGear, TrainGear]:
        return self.first, self.second

    @property
    def internal(self) -> bool:
        return self.first.internal or self.second.internal

    @property
    def inner_first(self) -> tuple[TrainGear, TrainGear]:
        """The gears, with the ring last if there is one."""
        return (self.second, self.first) if self.first.internal else self.gears

    def mate(self, gear: TrainGear) -> TrainGear:
        return self.second if gear.name == self.first.name else self.first

    def __str__(self) -> str:
        return f"{self.first.name} and {self.second.name}"


@dataclass(frozen=True)
class Coupling:
    """It makes a member turn with an orbiting planet.

    Cranks are planets of that member, which carry the orbiting planet on their cams and so turn with its orbit.
    """

    planet: str
    member: str
    kind: Literal["pins", "oldham", "cranks"]
    cranks: str | None = None


@dataclass(frozen=True)
class Carrier:
    """How a member holds its planets."""

    count: int | None
    """How many sets of planets there are. None is left to the solver."""
    stacked: bool = False
    """Whether the sets lie one above another, as cycloid discs do, or side by side."""
    frame: bool = False
    """Whether it always stands still, so that its planets can be driven from outside."""


@dataclass(frozen=True)
class GearTrain:
    """One stage of a drive."""

    shafts: Mapping[str, Shaft]
    gears: Mapping[str, TrainGear]
    meshes: tuple[Mesh, ...]
    carriers: Mapping[str, Carrier]
    input: str
    output: str
    fixed: tuple[str, ...]
    face_width: float
    size_unit: float
    """The smallest module of its gears, or its equivalent. Default sizes are multiples of it."""
    given_forms: Mapping[str, ToothForm]
    """The forms that follow from the design alone, with nothing to solve."""
    backlash: float = 0.0
    herringbone: bool = False
    nearest_spacing: bool = False
    couplings: tuple[Coupling, ...] = ()
    joined: tuple[tuple[str, str], ...] = ()
    modifications: Mapping[str, FlankModification] = field(default_factory=dict)
    """By involute gear."""

    @property
    def orbits(self) -> tuple[str, ...]:
        """The carriers that are only a motion: cranks do their work."""
        return tuple(self.carrier_of(coupling.planet) for coupling in self.couplings if coupling.cranks)

    @cached_property
    def members(self) -> tuple[str, ...]:
        """The real bodies on the main axis."""
        orbits = self.orbits
        return tuple(name for name, shaft in self.shafts.items() if shaft.carrier is None and name not in orbits)

    @property
    def planets(self) -> tuple[str, ...]:
        return tuple(name for name, shaft in self.shafts.items() if shaft.carrier is not None)

    def carrier_of(self, planet: str) -> str:
        carrier = self.shafts[planet].carrier
        assert carrier is not None
        return carrier

    def planets_of(self, carrier: str) -> tuple[str, ...]:
        return tuple(name for name, shaft in self.shafts.items() if shaft.carrier == carrier)

    def gears_on(self, shaft: str) -> tuple[TrainGear, ...]:
        return tuple(gear for gear in self.gears.values() if gear.shaft == shaft)

    def is_central(self, gear: TrainGear) -> bool:
        return self.shafts[gear.shaft].carrier is None

    def meshes_of(self, gear: TrainGear) -> tuple[Mesh, ...]:
        return tuple(mesh for mesh in self.meshes if gear.name in (mesh.first.name, mesh.second.name))

    def shift_signs(self, gear: TrainGear) -> dict[str, int]:
        """How the gears that meshes link to this one must be shifted with it, so that no centre moves."""
        signs, reached = {gear.name: 1}, [gear]
        for each in reached:
            for mesh in self.meshes_of(each):
                if (mate := mesh.mate(each)).name not in signs:
                    signs[mate.name] = signs[each.name] * (1 if mesh.internal else -1)
                    reached.append(mate)
        return signs

    def central_meshes(self, planet: str) -> tuple[Mesh, ...]:
        """The meshes that set a planet's distance from the main axis."""
        return tuple(
            mesh
            for mesh in self.meshes
            if any(gear.shaft == planet and self.is_central(mesh.mate(gear)) for gear in mesh.gears)
        )
