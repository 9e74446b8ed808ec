"""The lengths that a layout is made of, and the record of walls that come out too thin."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from gearcad.assembly.bores import Hole
from gearcad.designs.making import MakingKeys, process_of
from gearcad.elements.sizes import round_up
from gearcad.findings import Finding
from gearcad.rules import Change, Changes, Rule, Series, doubled_teeth, larger_central_gears


@dataclass(frozen=True)
class UserDimensions:
    """The sizes that a design gives. None is left to the layout."""

    bores: Mapping[str, tuple[str, Hole]] = field(default_factory=dict)
    """For each shaft, the bore's key and the bore."""
    through_hole: float | None = None
    planet_bore: float | None = None
    rim_thickness: float | None = None
    output_pin_count: int | None = None
    output_pin_diameter: float | None = None
    split_ring: bool = False


@dataclass(frozen=True)
class DesignRules:
    unit: float
    """The module, or its like for a cycloid."""
    gap: float
    """Between parts that pass each other without touching."""
    plate: float
    """The thickness of a plate, and the length of a shaft's end."""
    fit: float
    min_wall: float
    allowance: float
    """How much wider a hole is than what it holds."""

    @classmethod
    def of(cls, unit: float, face_width: float, play: float, *designs: MakingKeys) -> DesignRules:
        """The first design that gives a value decides it, then their process.

        `play` is the greatest gap between teeth in mesh: other parts keep well further apart than that.
        """

        def chosen(key: str, default: float) -> float:
            values = (getattr(source, key, None) for source in (*designs, *map(process_of, designs)))
            return next((float(value) for value in values if value is not None), default)

        fit, min_wall = chosen("fit", round(max(0.05 * unit, 0.02), 4)), chosen("min_wall", round(0.5 * unit, 4))
        return cls(
            unit=unit,
            gap=round_up(max(min(0.5 * unit, 0.1 * face_width), 2.5 * play + 0.06, fit), unit),
            plate=round_up(max(2 * unit, min(face_width / 2, 6 * unit), min_wall), unit),
            fit=fit,
            min_wall=min_wall,
            allowance=chosen("hole_allowance", 0.0),
        )

    def passage(self, diameter: float | None) -> float:
        """The radius at which a through hole is drawn, or 0 if there is none."""
        return round((diameter + self.allowance) / 2, 9) if diameter else 0.0

    @property
    def wall(self) -> float:
        """The wall that is made where there is room."""
        return max(2 * self.unit, 1.25 * self.min_wall)

    @property
    def shoulder(self) -> float:
        """The least step between two outlines that stand on each other."""
        return 0.25 * self.unit

    @property
    def least_pin(self) -> float:
        """The radius of the thinnest pin or shaft."""
        return max(0.5 * self.unit, self.min_wall / 2)


@dataclass
class WallCheck:
    """Collects the findings of one layout."""

    design_rules: DesignRules
    findings: list[Finding] = field(default_factory=list)
    solid: bool = True
    """Whether every wall has some thickness, so that the parts can be made even if they shouldn't be."""

    def require(self, what: str, thickness: float, key: str, least: float | None = None) -> None:
        least = max(self.design_rules.min_wall if least is None else least, 0.02 * self.design_rules.unit)
        if thickness < least - 1e-9:
            found = f"would be {thickness:.2f} mm thick" if thickness >= 0 else f"lacks {-thickness:.2f} mm of room"
            self.findings.append(Finding.error("wall", f"{what} {found}, and must be at least {least:.2f} mm.", key))
            self.solid &= thickness > 0.02 * self.design_rules.unit

    def refuse(self, message: str, key: str) -> None:
        self.findings.append(Finding.error("wall", message, key))
        self.solid = False


def _wall_remedies(changes: Changes) -> Iterator[Change | Series]:
    """Larger gears help where the wall is a given size or the process's, because those don't grow with the gears."""
    fixed_wall = changes.given.get("process") or changes.given.get("min_wall")
    yield from changes.of_key([changes.enlargements()] if fixed_wall else (), more_teeth=True)
    if changes.blames_size:
        yield changes.enlargements()


def _roomier_gears(changes: Changes) -> Iterator[Change]:
    yield from larger_central_gears(changes)
    yield from doubled_teeth(changes)
    if changes.given["type"] == "k-h-v":  # A smaller tooth difference gives a smaller eccentricity.
        yield from ({"teeth.planet": changes.resolved["teeth"]["ring"] - fewer} for fewer in (4, 2))
    yield {"planet_count": 1}


WALL = Rule(
    "wall",
    remedies=_wall_remedies,
    last_resorts=lambda changes: changes.defaults(changes.enlargements()[2::3], _roomier_gears(changes)),
    needs_layout=True,
)
