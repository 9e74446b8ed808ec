"""The bill of materials."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.exporters.files import File, Source
from gearcad.exporters.lamination import laminate
from gearcad.exporters.text import csv_bytes, number
from gearcad.geometry.parts import Part

_COLUMNS = "item", "part", "kind", "quantity", "supply", "designation", "teeth", "x_mm", "y_mm", "z_mm", "volume_mm3"


@dataclass(frozen=True)
class Item:
    """One row of the bill: a made part, or all the bought parts that have one designation."""

    parts: tuple[str, ...]
    kind: str
    quantity: int
    designation: str | None
    teeth: tuple[int, ...]
    size: tuple[float, ...]
    """The size of one piece along X, Y and Z, in mm."""
    volume: float
    """The volume of one piece, in mm³."""


def render(source: Source) -> list[File]:
    """Return bom.csv."""
    rows: list[Sequence[str | float]] = [_COLUMNS]
    for index, item in enumerate(items_of(source), 1):
        supply = ["buy", item.designation] if item.designation else ["make", ""]
        sizes = [*(round(length, 2) for length in item.size), "" if item.designation else round(item.volume, 1)]
        teeth = " + ".join(map(str, item.teeth))
        rows.append([index, ", ".join(item.parts), item.kind, item.quantity, *supply, teeth, *sizes])
    return [File("bom.csv", csv_bytes(rows))]


def items_of(source: Source) -> list[Item]:
    """Return the made parts, then the bought ones, and then the rods that laser-cut layers need."""
    bought: dict[str, list[Part]] = {}
    for part in source.mechanism.parts:
        if part.designation is not None:
            bought.setdefault(part.designation, []).append(part)
    groups = [*([part] for part in source.made_parts), *bought.values()]
    return [*(_item(source, group) for group in groups), *_rods(source)]


def _item(source: Source, parts: list[Part]) -> Item:
    first, mesh = parts[0], source.meshes[parts[0].name]
    vertices = mesh.vertices.astype(np.float64)
    a, b, c = vertices[mesh.faces].transpose(1, 0, 2)
    size, volume = tuple(np.ptp(vertices, axis=0).tolist()), float((a * np.cross(b, c)).sum() / 6)
    quantity = sum(source.quantities[part.name] for part in parts)
    return Item(tuple(part.name for part in parts), first.kind, quantity, first.designation, first.teeth, size, volume)


def _rods(source: Source) -> Iterator[Item]:
    """Yield an item for each size of rod, which names the parts that need it."""
    by_size: dict[tuple[float, float], Counter[str]] = defaultdict(Counter)
    for part in source.made_parts if source.setting("process") == "laser" else ():
        for rod in laminate(part).rods:
            by_size[rod.diameter, rod.length][f"for {part.name}"] += source.quantities[part.name]
    for (diameter, length), counts in sorted(by_size.items()):
        designation = f"Round rod Ø{number(diameter)} × {number(length)}"
        volume = np.pi * diameter**2 / 4 * length
        yield Item(tuple(counts), "rod", counts.total(), designation, (), (diameter, diameter, length), volume)
