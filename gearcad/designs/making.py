"""The keys for making a drive: processes, bores, housings and motors."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BeforeValidator

from gearcad.designs import values as v
from gearcad.designs.faults import Fault, refusal
from gearcad.designs.keys import folded
from gearcad.designs.record import Record, not_a_choice
from gearcad.elements.motors import NEMA_FRAMES
from gearcad.elements.processes import PROCESSES, Process


def _process_name(word: object) -> str:
    if isinstance(word, str) and folded(word) in PROCESSES:
        return folded(word)
    raise refusal(not_a_choice(word, tuple(PROCESSES)))


ProcessName: TypeAlias = Annotated[Literal["fdm", "sls", "laser", "sla", "cnc", "edm"], BeforeValidator(_process_name)]


class Bore(Record):
    """The hole that takes a shaft.

    A design also accepts a table of the same keys, or a number, which is the diameter of a round hole.

    Args:
        diameter: The shaft's diameter in mm. For a hexagon or a square, it is the width across the flats.
        shape: "round", "d", "key" (DIN 6885), "hex" or "square".
        flat: The depth of a D's flat in mm. The default is a tenth of the diameter.
        set_screw: Whether the hub has a radial hole to tap for a set screw.

    Raises:
        InputError: A key is unknown, a value is invalid, or two values conflict.

    Examples:
        >>> gearcad.Gear(teeth=20, bore=gearcad.Bore(shape="d", diameter=5)).bore.shape
        'd'
    """

    shape: Literal["round", "d", "key", "hex", "square"] = "round"
    """The shape of the hole. A keyway follows DIN 6885."""
    diameter: v.Length
    """The shaft's diameter. For a hexagon or a square, it is the width across the flats."""
    flat: v.Length | None = None
    """The depth of a D's flat. Default: a tenth of the diameter."""
    set_screw: v.Flag = False
    """Whether the hub has a radial hole to tap for a set screw."""

    _shorthand = "diameter"

    def _conflicts(self) -> Iterator[Fault]:
        if self.flat is not None and self.shape != "d":
            yield Fault("flat", f'belongs to the shape "d", and this bore is "{self.shape}".')
        elif self.flat is not None and self.flat > 0.4 * self.diameter:
            yield Fault("flat", f"is the depth that is cut away, and must be at most {0.4 * self.diameter:g} mm.")
        if self.shape == "key" and not 6 <= self.diameter <= 500:
            yield Fault("diameter", f"must be from 6 to 500 mm for a DIN 6885 key, not {self.diameter:g}.")


class Motor(Record):
    """A motor's mounting face and shaft.

    A design also accepts a table of the same keys, or the name of a frame. Lengths are in mm.

    Args:
        frame: A NEMA frame, such as "nema17". It supplies every key that is left out, so none is then required.
        bolt_spacing: The side of the square that has the four screws at its corners.
        screw: The metric size of the screws.
        tapped: Whether the screws go through the motor's flange into tapped holes in the cover.
        pilot_diameter: The diameter of the boss that centres the motor.
        pilot_height: The height of that boss above the face.
        shaft: The motor's shaft, written like a `Bore`.
        shaft_length: The distance from the face to the end of the shaft.

    Raises:
        InputError: A key is unknown, a value is invalid, or two values conflict.

    Examples:
        >>> motor = gearcad.Motor(frame="nema17", shaft_length=20)
        >>> motor.bolt_spacing, motor.shaft.diameter, motor.shaft_length
        (31.0, 5.0, 20.0)
    """

    frame: Literal["nema11", "nema14", "nema17", "nema23", "nema34"] | None = None
    """A NEMA frame, which supplies every key that is left out."""
    bolt_spacing: v.Length
    """The side of the square that has the four screws at its corners."""
    screw: Annotated[float, v.Number(2, 24, "mm")]
    """The metric size of the screws."""
    tapped: v.Flag = False
    """Whether the screws go through the motor's flange into the cover, and not through the cover into the motor."""
    pilot_diameter: v.Length
    """The diameter of the boss that centres the motor."""
    pilot_height: v.Length = 2.0
    """The height of the centring boss above the face."""
    shaft: Bore
    """The motor's shaft. The input's bore matches it, unless `bore` is given."""
    shaft_length: v.Length
    """The distance from the face to the end of the shaft."""

    _shorthand = "frame"

    @classmethod
    def _prepare(cls, table: dict[str, Any]) -> Iterator[Fault]:
        if (frame := table.get("frame")) is not None:
            name = "".join(filter(str.isalnum, folded(frame))) if isinstance(frame, str) else ""
            if name not in NEMA_FRAMES:
                raise refusal(not_a_choice(frame, tuple(NEMA_FRAMES)))
            table["frame"] = name
            table |= {key: value for key, value in NEMA_FRAMES[name].items() if table.get(key) is None}
        yield from ()


class MakingKeys(Record):
    """The keys for how any design is made."""

    process: ProcessName | None = None
    """The manufacturing process. It sets the default backlash, clearance, fits and minimum wall."""
    bore: Bore | None = None
    """The hole in the input member."""
    hole_allowance: v.Gap | None = None
    """The amount by which a hole is wider than the shaft, bearing, dowel or roller that it holds. Default: 0."""
    min_wall: v.Length | None = None
    """The thinnest wall that is accepted."""
    rim_thickness: v.Length | None = None
    """The distance from a ring's roots, or from its rollers' seats, to its outside."""
    kerf: Annotated[float, v.Number(0, 10, "mm")] | None = None
    """The width of the cut. If it is given, the export also has paths that are offset by half of it."""


class HousingKeys(Record):
    """The keys for how a drive is assembled and mounted."""

    output_bore: Bore | None = None
    """The hole in the output member."""
    through_hole: v.Length | None = None
    """The diameter of a passage for cables along the whole axis."""
    fit: v.Gap | None = None
    """The amount by which a hole is wider than the pin or cam that turns in it."""
    housing: v.Flag = False
    """Whether to add a case, covers, bearings and screws."""
    motor: Motor | None = None
    """The motor, as a NEMA frame's name or a table. It sets the mounting face and the input's bore."""
    split_ring: v.Flag = False
    """Whether a herringbone ring is made in two halves, so that the set can be assembled."""


def process_of(design: Record) -> Process | None:
    """Return the properties of a design's process, or None if it names none."""
    return PROCESSES[design.process] if isinstance(design, MakingKeys) and design.process else None
