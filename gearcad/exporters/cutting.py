"""The cut/ folder: each section offset for the kerf and, for a laser, every part as flat layers on one sheet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from gearcad.exporters.drawing import Label, Path, drawing, placed, points_on
from gearcad.exporters.files import File, Source
from gearcad.exporters.kerf import Cut, cut_of
from gearcad.exporters.layers import Lamination, Layer, laminate
from gearcad.exporters.packing import pack, row_width
from gearcad.exporters.text import csv_bytes, number
from gearcad.findings import Finding
from gearcad.solids.sections import Section, distinct_sections

SHEET = "cut/sheet.dxf"
_WEB = 3.0
"""The sheet that is left between two cuts."""
_LETTER, _LINE = 2.0, 3.0
"""A label's height, and the pitch of its lines. No usual font's letters are wider, on average, than they are high."""


@dataclass(frozen=True)
class _Blank:
    """One copy of a layer with its label below it, in a box whose least corner is the origin."""

    paths: tuple[Path, ...]
    lines: tuple[str, ...]
    size: complex


def cutting_files(source: Source) -> list[File]:
    kerf = source.setting("kerf")

    @cache
    def cut(section: Section) -> Cut:
        return cut_of(section, kerf or 0.0, source.mechanism.tolerance)

    files = []
    for part in source.made_parts if kerf is not None else ():
        cuts = [cut(section) for section in distinct_sections(part)]
        blocked = (_blocked(part.name, kerf),) * any(each.blocked for each in cuts)
        for index, each in enumerate(cuts):
            path = f"cut/{part.name}.dxf"
            if index or path.casefold() == SHEET:
                path = f"cut/{part.name}.section{index + 1}.dxf"
            files.append(File(path, drawing({part.name: each.paths}), part.name, () if index else blocked))
    if source.setting("process") == "laser":
        laminations = {part.name: laminate(part) for part in source.made_parts}
        cut_layers = {layer: cut(layer.section) for each in laminations.values() for layer in each.layers}
        notes = tuple(_notes(source, laminations))
        files.append(File(SHEET, _sheet(source, laminations, cut_layers), findings=notes))
        files.append(File("cut/layers.csv", csv_bytes(_stacking(source, laminations))))
    return files


def _blocked(part: str, kerf: float) -> Finding:
    message = (
        f"{part} has a hole, slot or root that a cut {kerf:g} mm wide can't get into: it stops more than {kerf / 2:g} "
        "mm short, and leaves the rest standing. File or drill that out, or use a narrower kerf or a larger design."
    )
    return Finding.warning("kerf", message, "kerf")


def _notes(source: Source, laminations: Mapping[str, Lamination]) -> Iterator[Finding]:
    if glued := [f"{low} and {high}" for each in laminations.values() for low, high in each.glued]:
        message = f"On {SHEET}, these layers have no room for dowels: {'; '.join(glued)}."
        yield Finding.note("layers", f"{message} Line them up on a shaft or in a jig, and glue them.")
    if worked := [part for part, each in laminations.items() if not all(rod.plain for rod in each.rods)]:
        message = f"The pins of {', '.join(worked)} are cut from rod, and their ends need more work: a hole, or a layer"
        yield Finding.note("layers", f"{message} glued on, as the part's own files show.")
    thicknesses = sorted({layer.thickness for each in laminations.values() for layer in each.layers})
    if len(thicknesses) > 1:
        message = f"{SHEET} has layers {', '.join(map(number, thicknesses))} mm thick, each on a DXF layer of its own."
        yield Finding.note(
            "layers", f"{message} Where you lack a thickness, stack thinner sheets or sand a thicker one."
        )
    shaped = [
        part.name
        for part in source.made_parts
        if any(wall.loop_range or wall.top_angle != wall.bottom_angle for slab in part.slabs for wall in slab.walls)
    ]
    if shaped:
        message = f"On {SHEET} the teeth of {', '.join(shaped)} are straight, with no helix, crowning or end chamfer."
        yield Finding.note("layers", message)
    if drilled := [part.name for part in source.made_parts if part.drillings]:
        yield Finding.note("layers", f"{SHEET} can't hold the radial holes of {', '.join(drilled)}. Drill them after.")


def _sheet(source: Source, laminations: Mapping[str, Lamination], cuts: Mapping[Layer, Cut]) -> bytes:
    """A patch and a DXF layer for each thickness, with every copy that is needed, and the list of rods below."""
    bands: dict[str, list[_Blank]] = {}
    quantities = source.quantities
    everything = [(layer, quantities[part]) for part, each in laminations.items() for layer in each.layers]
    for layer, quantity in sorted(everything, key=lambda entry: entry[0].thickness):
        bands.setdefault(number(layer.thickness), []).extend(_blanks(layer, cuts[layer], quantity))
    width = row_width([blank.size for band in bands.values() for blank in band], _WEB, 1.5)

    notes = [*_rod_lines(source, laminations), _kerf_line(source.setting("kerf"))]
    labels = [Label(line, 1j * _LINE * row, _LETTER) for row, line in enumerate(reversed(notes))]
    places = {thickness: pack([blank.size for blank in band], _WEB, width) for thickness, band in bands.items()}
    sizes = []
    for thickness, band in bands.items():
        ends = [corner + blank.size for blank, corner in zip(band, places[thickness], strict=True)]
        sizes.append(complex(max(end.real for end in ends), max(end.imag for end in ends)))
    layers: dict[str, list[Path]] = {}
    for (thickness, band), origin in zip(bands.items(), pack(sizes, 3 * _WEB, width), strict=True):
        paths = layers[f"CUT_{thickness}mm"] = []
        for blank, place in zip(band, places[thickness], strict=True):
            corner = origin + place + 1j * (_LINE * len(notes) + 2 * _WEB)
            paths += [placed(path, 0.0, corner) for path in blank.paths]
            labels += [Label(line, corner + 1j * _LINE * row, _LETTER) for row, line in enumerate(blank.lines[::-1])]
    return drawing(layers, labels)


def _blanks(layer: Layer, cut: Cut, quantity: int) -> Iterator[_Blank]:
    points = points_on(cut.paths)
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    paths = tuple(placed(path, 0.0, 2j * _LINE - low) for path in cut.paths)
    for copy in range(1, quantity + 1):
        lines = (layer.name, f"{number(layer.thickness)} mm, {copy} of {quantity}")
        width = max((high - low).real, _LETTER * max(map(len, lines)))
        yield _Blank(paths, lines, complex(width, (high - low).imag + 2 * _LINE))


def _rod_lines(source: Source, laminations: Mapping[str, Lamination]) -> Iterator[str]:
    for part, lamination in laminations.items():
        for (use, diameter, length), count in Counter((r.use, r.diameter, r.length) for r in lamination.rods).items():
            size = f"{number(diameter)} mm rod, {number(length)} mm long"
            yield f"{part}: {count * source.quantities[part]} x {use} of {size}"


def _kerf_line(kerf: float | None) -> str:
    return f"Offset for a kerf of {number(kerf)} mm" if kerf else "Nominal paths: not offset for a kerf"


def _stacking(source: Source, laminations: Mapping[str, Lamination]) -> Iterator[list[str | float]]:
    yield ["part", "piece", "stock", "quantity", "bottom_mm", "height_mm", "diameter_mm", "x_mm", "y_mm"]
    for part, lamination in laminations.items():
        quantity = source.quantities[part]
        for layer in lamination.layers:
            yield [part, layer.name, "sheet", quantity, layer.bottom, layer.thickness, "", "", ""]
        for rod in lamination.rods:
            place = (round(rod.center.real, 3), round(rod.center.imag, 3))
            yield [part, rod.use, "rod", quantity, rod.bottom, rod.length, rod.diameter, *place]
