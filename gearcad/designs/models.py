"""The design classes. A value of None is left to gearcad, and a report shows what it chose."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self, cast, get_args

from pydantic import Field

from gearcad.designs import agreement, series
from gearcad.designs import values as v
from gearcad.designs.catalog import CANONICAL, CHAINS
from gearcad.designs.duty import CycloidErrorKeys, DutyKeys
from gearcad.designs.faults import Fault, listed, nearest, refusal, shown, suggestion
from gearcad.designs.finishing import LobeFinishKeys, ToothFinishKeys
from gearcad.designs.keys import folded
from gearcad.designs.making import HousingKeys, MakingKeys
from gearcad.designs.record import Record, not_a_choice


class Design(MakingKeys):
    """What every design has."""

    type: str
    """The kind of drive."""
    name: v.Title | None = None
    """Names the assembly and its default folder. Default: the file's name, or the type."""
    tolerance: v.Tolerance = 0.005
    """The greatest distance of STL and DXF from the true surface."""

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Pydantic's copy, which `copy.replace` calls too, but with the changes read and checked as any key is."""
        from gearcad.designs.parsing import with_overrides

        return cast(Self, with_overrides(self, update)) if update else super().model_copy(deep=deep)

    @classmethod
    def _unknown(cls, key: str) -> str:
        takers = [name for name, design in TYPES.items() if key in design.model_fields]
        if takers:
            names = dict.fromkeys("planetary" if name in CANONICAL else name for name in takers)
            return f"is not a key of this type. It belongs to {listed(names)}."
        if cls is Stages:
            return f"is not a known key.{suggestion(key, KEYS)}"
        return super()._unknown(key)


class Drive(DutyKeys, HousingKeys, Design):
    """What every design with more than one part has."""


class Stage(Drive):
    """What every single train has."""

    face_width: v.Length | None = None
    """The width of each gear or disc."""
    input: v.NameOrNames | None = None
    """The member that is driven or, beside `speeds`, a list of those that are."""
    output: v.Name | None = None
    """The member that drives the load."""
    fixed: v.NameOrNames | None = None
    """The member that is held, or a list of them."""


class ToothKeys(ToothFinishKeys):
    """The form of involute teeth."""

    diametral_pitch: v.DiametralPitch | None = None
    """Teeth per inch of pitch diameter, in place of the module."""
    pressure_angle: v.PressureAngle = 20.0
    """The normal pressure angle."""
    helix_angle: v.HelixAngle = 0.0
    """Positive is right-handed on the first gear; the mates follow."""
    herringbone: v.Flag = False
    """Whether the helix turns back at the middle of the face."""
    backlash: v.Gap | None = None
    """Per mesh, along the transverse working pitch circle. Default: 0.05 modules."""


class MeshKeys(ToothKeys):
    """Involute gears in mesh, by name."""

    module: v.OneOrTable[v.Module] | None = None
    """The normal module, or a table by gear: mates follow. Default: 1."""
    teeth: v.Table[v.Teeth]
    """Tooth counts by gear. A named planetary train may leave out one that concentricity gives."""
    shift: v.Table[v.Shift] = Field(default_factory=v.FrozenTable)
    """Profile shifts in normal modules, positive outward on a ring too. Those left out are 0, or solved."""
    addendum: v.Table[v.Addendum] = Field(default_factory=v.FrozenTable)
    """The height of the tips before the shift, in normal modules. Default: 1, or solved with the shifts."""


class LobeKeys(CycloidErrorKeys, LobeFinishKeys):
    """The form of cycloid lobes."""

    profile: Literal["epicycloid", "hypocycloid"] = "epicycloid"
    """Epicycloid: a lobed disc in a pin ring. Hypocycloid: a disc of pins in a lobed ring."""
    pin_diameter: v.Length | None = None
    """The diameter of the pins that the lobes roll on."""
    eccentricity: v.Length | None = None
    """From the main axis to a disc's centre."""
    clearance: v.Gap | None = None
    """The gap between the lobes and every pin. Default: 0.02."""


class PinCircleKeys(LobeKeys):
    """One circle of pins."""

    pin_count: v.PinCount
    """How many pins the lobes roll on."""
    pin_circle_diameter: v.Length
    """The diameter of the circle through the pins' centres."""


class PlanetKeys(Record):
    """Planets and discs."""

    planet_bore: v.Length | None = None
    """The diameter of the pin or cam that a planet or disc turns on."""


class OutputPinKeys(Record):
    """The pins that take a disc's turn to the flange."""

    output_pin_count: v.OutputPinCount | None = None
    """How many pins the flange has."""
    output_pin_diameter: v.Length | None = None
    """The diameter of the flange's pins."""


class Gear(ToothKeys, Design):
    """One involute gear. It takes half of the backlash."""

    type: Literal["gear"] = "gear"
    module: v.Module | None = None
    """The normal module. Default: 1."""
    teeth: v.Teeth
    """The tooth count."""
    internal: v.Flag = False
    """Whether it is a ring."""
    shift: v.Shift = 0.0
    """The profile shift in normal modules, positive outward on a ring too."""
    addendum: v.Addendum = 1.0
    """The height of the tips before the shift, in normal modules."""
    face_width: v.Length | None = None
    """The width of the gear."""

    def _disagreements(self) -> Iterator[Fault]:
        return agreement.tooth_form(self, self.module, ["gear"])


class Coupon(Design):
    """A small test piece, from which you can read your own machine's fit, hole allowance and least wall."""

    type: Literal["coupon"] = "coupon"
    thickness: v.Length = 4.0
    """The thickness of the strip, and the length of its pin."""

    def _disagreements(self) -> Iterator[Fault]:
        if self.bore is not None:
            yield Fault("bore", "has no place on a coupon, whose holes are set by the process. Remove it.")


class Pair(MeshKeys, Stage):
    """A `pinion` with a `wheel` or a `ring`, on the fixed axes of a `frame`."""

    type: Literal["pair"] = "pair"

    def _disagreements(self) -> Iterator[Fault]:
        return agreement.pair(self)


class Planetary(PlanetKeys, MeshKeys, Stage):
    """A simple planetary set or, by `type`, any other named train of suns, planets and rings."""

    type: Literal[
        "planetary", "stepped", "wolfrom", "2k-h-a", "2k-h-b", "2k-h-d", "2k-h-e", "3k-1", "3k-2", "3k-3",
        "levai-1", "levai-2", "levai-3", "levai-4", "levai-5", "levai-6",
        "levai-7", "levai-8", "levai-9", "levai-10", "levai-11", "levai-12",
    ] = "planetary"  # fmt: skip
    planet_count: v.PlanetCount | None = None
    """How many sets of planets there are. Default: the first of 3, 4, 2 and 1 that fits."""
    spacing: Literal["equal", "nearest"] = "equal"
    """Nearest: the nearest angles to equal ones at which the planets can be assembled."""

    def _disagreements(self) -> Iterator[Fault]:
        gears = CHAINS[self.type].gears
        yield from agreement.gears(self, gears, may_lack=1)
        yield from agreement.drive(self, [*(gear for gear in gears if not gear.startswith("planet")), "carrier"])


class KHV(OutputPinKeys, PlanetKeys, MeshKeys, Stage):
    """A `planet` on an `eccentric` in a `ring`; a coupling takes the planet's turn to the `flange`."""

    type: Literal["k-h-v"] = "k-h-v"
    coupling: Literal["pins", "oldham"] = "pins"
    """Pins in holes, or an Oldham coupling with its sliding disc."""

    def _disagreements(self) -> Iterator[Fault]:
        if self.coupling == "oldham" and self.output_pin_count is not None:
            yield Fault("output_pin_count", 'needs coupling = "pins": an Oldham coupling has none. Remove it.')
        yield from agreement.gears(self, ("planet", "ring"))
        yield from agreement.drive(self, ("eccentric", "flange", "ring"))


class Cycloid(OutputPinKeys, PlanetKeys, PinCircleKeys, Stage):
    """Discs on an `eccentric` in a `ring`; pins take their turn to the `flange`."""

    type: Literal["cycloid"] = "cycloid"
    disc_count: v.DiscCount = 1
    """How many evenly phased discs there are."""

    def _disagreements(self) -> Iterator[Fault]:
        return agreement.drive(self, ("eccentric", "flange", "ring"))


class CompoundCycloid(PlanetKeys, LobeKeys, Stage):
    """Two joined discs on an `eccentric`, in `ring` and `ring2`."""

    type: Literal["compound-cycloid"] = "compound-cycloid"
    pin_count: v.Table[v.PinCount]
    """How many pins each of `ring` and `ring2` has."""
    pin_circle_diameter: v.Table[v.Length]
    """The diameter of the circle through the pins' centres, for each of `ring` and `ring2`."""

    def _disagreements(self) -> Iterator[Fault]:
        for key in ("pin_count", "pin_circle_diameter"):
            yield from agreement.table(key, getattr(self, key), ("ring", "ring2"), "rings", may_lack=0)
        yield from agreement.drive(self, ("eccentric", "ring", "ring2"))


class RV(PlanetKeys, PinCircleKeys, MeshKeys, Stage):
    """A `sun` drives crank planets, held in the `flange`, that carry cycloid discs in a `ring`."""

    type: Literal["rv"] = "rv"
    planet_count: v.CrankCount = 3
    """How many cranks there are."""
    disc_count: v.DiscCount = 2
    """How many evenly phased discs there are."""

    def _disagreements(self) -> Iterator[Fault]:
        yield from agreement.gears(self, ("sun", "planet"))
        yield from agreement.drive(self, ("sun", "flange", "ring"))


class Train(PlanetKeys, MeshKeys, Stage):
    """Gears, shafts, carriers and meshes, listed freely."""

    type: Literal["train"] = "train"
    rings: v.Names = ()
    """The gears that are internal."""
    shafts: v.Table[v.Names] = Field(default_factory=v.FrozenTable)
    """Gears that are one body, under the body's name. Any other gear is a shaft of its own name."""
    carriers: v.Table[v.Names]
    """The shafts that each carrier holds as planets. A carrier with a shaft's name is one body with it."""
    meshes: v.NamePairs
    """The pairs of gears that mesh."""
    joined: v.NamePairs = ()
    """Pairs of members that a clutch turns together."""
    input: v.NameOrNames
    """The member that is driven or, beside `speeds`, a list of those that are."""
    output: v.Name
    """The member that drives the load."""
    planet_count: v.OneOrTable[v.PlanetCount] | None = None
    """How many sets of planets there are, or a table by carrier. Default: the first of 3, 4, 2 and 1 that fits."""
    spacing: Literal["equal", "nearest"] = "equal"
    """Nearest: the nearest angles to equal ones at which the planets can be assembled."""

    def _disagreements(self) -> Iterator[Fault]:
        return agreement.train(self)


AnyStage = Pair | Planetary | KHV | Cycloid | CompoundCycloid | RV | Train


class Stages(Drive):
    """Trains in series, each one's output driving the next one's input."""

    type: Literal["stages"] = "stages"
    stages: Annotated[
        tuple[Annotated[AnyStage, Field(discriminator="type")], ...], Field(min_length=1, max_length=series.MAX_STAGES)
    ]
    """The trains, from the input to the output."""

    @classmethod
    def _prepare(cls, table: dict[str, Any]) -> Iterator[Fault]:
        return series.read_stages(table, cls.model_fields, class_for)

    def _disagreements(self) -> Iterator[Fault]:
        return agreement.stages(self)


TYPES: Mapping[str, type[Design]] = {
    name: design
    for design in (Gear, Pair, Planetary, KHV, Cycloid, CompoundCycloid, RV, Stages, Train, Coupon)
    for name in get_args(design.model_fields["type"].annotation)
}
"""The class for every name of a type."""

KEYS = frozenset(key for design in TYPES.values() for key in design.model_fields)
"""The keys of all types."""


def barred_keys(model: type[Record]) -> frozenset[str]:
    """The keys that a type inherits and refuses, which a form or a starter must not offer."""
    return frozenset({"bore"} if model is Coupon else ())


def class_for(table: Mapping[str, Any]) -> type[Design]:
    """The class that a table's `type` names."""
    name = table.get("type")
    if name is None:
        misspelt = nearest("type", set(table) - {"type"})
        hint = f" Is {shown(misspelt)} meant for it?" if misspelt else ""
        raise refusal(f"is missing. It is {listed(TYPES, 'or')}.{hint}", "type")
    if not isinstance(name, str) or folded(name) not in TYPES:
        raise refusal(not_a_choice(name, tuple(TYPES)), "type")
    return TYPES[folded(name)]
