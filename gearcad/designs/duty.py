"""The keys for analysis: how a drive is loaded, what it is made of, and how well it is made."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from gearcad.designs import values as v
from gearcad.designs.faults import Fault, listed, refusal
from gearcad.designs.keys import folded
from gearcad.designs.record import Record, not_a_choice
from gearcad.elements.materials import MATERIAL_ALIASES, MATERIALS

_Speed = Annotated[float, v.Number(-1e6, 1e6, "rpm")]
_Stress = Annotated[float, v.Number(0.1, 10_000, "MPa")]
_Efficiency = Annotated[float, v.Number(0.1, 1)]
_Error = Annotated[float, v.Number(-10, 10, "mm")]
_Band = Annotated[float, v.Number(0, 10, "mm")]


class Material(Record):
    """What the gears, discs and pins are made of."""

    name: str | None = None
    """A known material, which gives every key that is left out."""
    elastic_modulus: Annotated[float, v.Number(1, 1_500_000, "MPa")] | None = None
    """Young's modulus."""
    poisson_ratio: Annotated[float, v.Number(0, 0.5)] | None = None
    """Default: that of the named material, or 0.3."""
    contact_limit: _Stress | None = None
    """The endurance limit for contact stress, σH lim."""
    root_limit: _Stress | None = None
    """The nominal endurance limit for root stress, σF lim: half of what an unnotched bar bears."""

    @classmethod
    def _as_table(cls, given: object) -> Mapping[Any, Any]:
        return given if isinstance(given, Mapping) else {"name": given}

    @classmethod
    def _prepare(cls, table: dict[str, Any]) -> Iterator[Fault]:
        if (given := table.get("name")) is not None:
            name = "-".join(folded(given).replace("_", " ").split()) if isinstance(given, str) else ""
            table["name"] = MATERIAL_ALIASES.get(name, name)
            if table["name"] not in MATERIALS:
                raise refusal(f"{not_a_choice(given, tuple(MATERIALS))} Or give a table of its properties.")
        yield from ()

    def _disagreements(self) -> Iterator[Fault]:
        lacking = [key for key in ("elastic_modulus", "contact_limit", "root_limit") if getattr(self, key) is None]
        if lacking and self.name is None:
            yield Fault("", f"lacks {listed(lacking)}. Give each in MPa, or the name of a material to take them from.")


class LinkErrors(Record):
    """How far each link of a cycloid's equivalent four-bar linkage is from its drawing."""

    profile: _Error = 0.0
    """Material left on the lobes, along their normal."""
    pin_radius: _Error = 0.0
    """How much thicker the pins are, in radius."""
    pin_circle_radius: _Error = 0.0
    """How much further out the pins stand."""
    eccentricity: _Error = 0.0
    """How much longer the eccentric's throw is."""
    curvature_center: _Error = 0.0
    """How much further the lobes' centres of curvature are from the lobed part's centre."""
    input_angle: Annotated[float, v.Number(-5, 5, "degrees")] = 0.0
    """How far the eccentric is turned ahead."""


class LinkTolerances(Record):
    """How far each size of a cycloid may stray either way: three standard deviations."""

    profile: _Band = 0.0
    """Of the lobes, along their normal: one value for each drive."""
    pin_radius: _Band = 0.0
    """One value for each pin."""
    pin_position: _Band = 0.0
    """Along the pin circle and across it: two values for each pin."""
    pin_circle_radius: _Band = 0.0
    """One value for each drive."""
    eccentricity: _Band = 0.0
    """One value for each cam."""
    samples: Annotated[int, v.Number(10, 10_000, whole=True)] = 200
    """How many drives the Monte Carlo run draws."""
    seed: Annotated[int, v.Number(0, 2**32 - 1, whole=True)] = 0
    """The same seed draws the same drives."""


class DutyKeys(Record):
    """What the analysis of any drive reads. None of it changes the parts."""

    input_speed: _Speed | None = None
    """The input's speed. Default: 1 rpm."""
    input_torque: Annotated[float, v.Number(1e-9, 1e9, "N·m")] | None = None
    """The torque that drives the input. Default: 1 N·m."""
    speeds: v.Table[_Speed] | None = None
    """Two members' speeds: a differential."""
    mesh_efficiency: _Efficiency | None = None
    """Of each mesh with its carrier held. Default: estimated from the geometry and the friction."""
    coupling_efficiency: _Efficiency | None = None
    """Of the coupling between a planet or disc and the flange. Default: estimated likewise."""
    friction: Annotated[float, v.Number(0, 1)] | None = None
    """The coefficient of sliding friction. Default: the material's, lubricated."""
    efficiency_method: Literal["power-balance", "superposition"] = "power-balance"
    """Superposition takes a differential as the sum of two drives, as Morozumi and Kishi do."""
    material: Material | None = None
    """A material's name, or a table of its properties. Default: steel, or a plastic for a printing process."""


class CycloidErrorKeys(Record):
    """What the analysis of a cycloid's accuracy reads."""

    errors: LinkErrors | None = None
    """The machining errors of the links."""
    tolerances: LinkTolerances | None = None
    """The tolerances for a Monte Carlo run."""
