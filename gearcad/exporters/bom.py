"""The bill of materials."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.exporters.files import File, Source
from gearcad.exporters.layers import laminate
from gearcad.exporters.text import csv_bytes, number
from gearcad.geometry.parts import Part


@dataclass(frozen=True)
class Item:
    """A made part, or all that is bought under one designation."""

    parts: tuple[str, ...]
    kind: str
    quantity: int
    designation: str | None
    teeth: tuple[int, ...]
    size: tuple[float, ...]
    """Along X, Y and Z."""
    volume: float
    """Of one, in mm³."""


def render(source: Source) -> list[File]:
    rows: list[list[str | float]] = [
        ["item", "part", "kind", "quantity", "supply", "designation", "teeth", "x_mm", "y_mm", "z_mm", "volume_mm3"]
    ]
    for index, item in enumerate(items_of(source), 1):
        supply = ["buy", item.designation] if item.designation else ["make", ""]
        sizes = [*(round(length, 2) for length in item.size), "" if item.designation else round(item.volume, 1)]
        teeth = " + ".join(map(str, item.teeth))
        rows.append([index, ", ".join(item.parts), item.kind, item.quantity, *supply, teeth, *sizes])
    return [File("bom.csv", csv_bytes(rows))]


def items_of(source: Source) -> list[Item]:
    """Made parts, then bought ones, then the rods that laser-cut layers need."""
    bought: dict[str, list[Part]] = {}
    for part in source.mechanism.parts:
        if part.designation is not None:
            bought.setdefault(part.designation, []).append(part)
    groups = [*([part] for part in source.made_parts), *bought.values()]
    return [*(_item(source, group) for group in groups), *_rods(source)]


def _item(source: Source, parts: list[Part]) -> Item:
    first, mesh = parts[0], source.meshes[parts[0].name]
    vertices = mesh.vertices.astype(np.float64)
    one, two, three = vertices[mesh.faces].transpose(1, 0, 2)
    return Item(
        parts=tuple(part.name for part in parts),
        kind=first.kind,
        quantity=sum(source.quantities[part.name] for part in parts),
        designation=first.designation,
        teeth=first.teeth,
        size=tuple(np.ptp(vertices, axis=0).tolist()),
        volume=float((one * np.cross(two, three)).sum() / 6),
    )


def _rods(source: Source) -> Iterator[Item]:
    users: dict[tuple[float, float], Counter[str]] = {}
    for part in source.made_parts if source.setting("process") == "laser" else ():
        for rod in laminate(part).rods:
            users.setdefault((rod.diameter, rod.length), Counter())[f"for {part.name}"] += source.quantities[part.name]
    for (diameter, length), counts in sorted(users.items()):
        designation = f"Round rod Ø{number(diameter)} × {number(length)}"
        volume = np.pi * diameter**2 / 4 * length
        yield Item(tuple(counts), "rod", counts.total(), designation, (), (diameter, diameter, length), volume)
