"""The keys for making a drive: processes, bores, housings and motors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BeforeValidator

from gearcad.designs import values as v
from gearcad.designs.faults import Fault, refusal
from gearcad.designs.keys import folded
from gearcad.designs.record import Record, not_a_choice
from gearcad.elements.motors import NEMA_FRAMES
from gearcad.elements.processes import PROCESSES, Process


def _word(choices: tuple[str, ...]) -> BeforeValidator:
    def read(word: object) -> str:
        if isinstance(word, str) and folded(word) in choices:
            return folded(word)
        raise refusal(not_a_choice(word, choices))

    return BeforeValidator(read)


ProcessName: TypeAlias = Annotated[Literal["fdm", "sls", "laser", "sla", "cnc", "edm"], _word(tuple(PROCESSES))]


class Bore(Record):
    """The hole that takes a shaft."""

    shape: Literal["round", "d", "key", "hex", "square"] = "round"
    """The hole's outline. A key follows DIN 6885."""
    diameter: v.Length
    """The shaft's diameter; for a hexagon or a square, its width across the flats."""
    flat: v.Length | None = None
    """The depth of a D's flat. Default: a tenth of the diameter."""
    set_screw: v.Flag = False
    """Whether the hub has a radial hole to tap for a set screw."""

    @classmethod
    def _as_table(cls, given: object) -> Mapping[Any, Any]:
        return given if isinstance(given, Mapping) else {"diameter": given}

    def _disagreements(self) -> Iterator[Fault]:
        if self.flat is not None and self.shape != "d":
            yield Fault("flat", f'belongs to the shape "d", and this bore is "{self.shape}".')
        elif self.flat is not None and self.flat > 0.4 * self.diameter:
            yield Fault("flat", f"is the depth that is cut away, and must be at most {0.4 * self.diameter:g} mm.")
        if self.shape == "key" and not 6 <= self.diameter <= 500:
            yield Fault("diameter", f"must be from 6 to 500 mm for a DIN 6885 key, not {self.diameter:g}.")


class Motor(Record):
    """A motor's mounting face and shaft."""

    frame: Annotated[Literal["nema11", "nema14", "nema17", "nema23", "nema34"], _word(tuple(NEMA_FRAMES))] | None = None
    """A NEMA frame, which gives every key that is left out."""
    bolt_spacing: v.Length
    """The side of the square that the four screws stand on."""
    screw: Annotated[float, v.Number(2, 24, "mm")]
    """The screws' metric size."""
    tapped: v.Flag = False
    """Whether the screws go through the motor's flange into the cover, and not through the cover into the motor."""
    pilot_diameter: v.Length
    """The diameter of the boss that centres the motor."""
    pilot_height: v.Length = 2.0
    """How far that boss stands from the face."""
    shaft: Bore
    """The motor's shaft, which the input's bore follows unless `bore` is given."""
    shaft_length: v.Length
    """From the face to the shaft's end."""

    @classmethod
    def _as_table(cls, given: object) -> Mapping[Any, Any]:
        return given if isinstance(given, Mapping) else {"frame": given}

    @classmethod
    def _prepare(cls, table: dict[str, Any]) -> Iterator[Fault]:
        if (frame := table.get("frame")) is not None:
            name = "".join(filter(str.isalnum, folded(frame))) if isinstance(frame, str) else ""
            if name not in NEMA_FRAMES:
                raise refusal(not_a_choice(frame, tuple(NEMA_FRAMES)))
            table |= {"frame": name} | {
                key: value for key, value in NEMA_FRAMES[name].items() if table.get(key) is None
            }
        yield from ()


class MakingKeys(Record):
    """How any design is made."""

    process: ProcessName | None = None
    """Sets the backlash, clearance, fits and least wall where they aren't given."""
    bore: Bore | None = None
    """The hole in the input member."""
    hole_allowance: v.Gap | None = None
    """How much wider a hole is drawn than the shaft, bearing, dowel or roller that it holds. Default: 0."""
    min_wall: v.Length | None = None
    """The thinnest wall that is accepted."""
    rim_thickness: v.Length | None = None
    """From a ring's roots, or its rollers' seats, to its outside."""
    kerf: Annotated[float, v.Number(0, 10, "mm")] | None = None
    """The width of the cut: also writes paths that are offset by half of it."""


class HousingKeys(Record):
    """How a drive is put together and mounted."""

    output_bore: Bore | None = None
    """The hole in the output member."""
    through_hole: v.Length | None = None
    """The diameter of a passage for cables along the whole axis."""
    fit: v.Gap | None = None
    """How much wider a hole is than the pin or cam that turns in it."""
    housing: v.Flag = False
    """Whether to add a case, covers, bearings and screws."""
    motor: Motor | None = None
    """A NEMA frame's name, or a table: the mounting face and the input's bore."""
    split_ring: v.Flag = False
    """Whether a herringbone ring is made in two halves, so that the set can be assembled."""


def process_of(design: Record) -> Process | None:
    return PROCESSES[design.process] if isinstance(design, MakingKeys) and design.process else None
