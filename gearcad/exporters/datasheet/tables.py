"""The datasheet's tables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gearcad.analysis.analyzer import Analysis
from gearcad.exporters.bom import Item
from gearcad.exporters.datasheet.blocks import Content, Html, facts, joined, table, tag
from gearcad.exporters.text import number
from gearcad.geometry.mechanism import Instance
from gearcad.rules import CheckResult
from gearcad.solids.colours import colour_of

_GEARS = {
    "teeth": "Teeth",
    "module": "Module",
    "shift": "Shift",
    "pitch_diameter": "Pitch Ø",
    "base_diameter": "Base Ø",
    "tip_diameter": "Tip Ø",
    "root_diameter": "Root Ø",
    "span": "Span",
    "span_teeth": "Teeth in span",
    "size_over_pins": "Size at pins",
    "measuring_pin_diameter": "Pin Ø",
}
_MESHES = {
    "center_distance": "Centre distance",
    "working_pressure_angle": "Working pressure angle, °",
    "contact_ratio": "Transverse contact ratio",
    "overlap_ratio": "Overlap ratio",
    "efficiency": "Efficiency, carrier held",
}


def signed(text: str) -> str:
    return text.replace("-", "−")


def badge(verdict: str) -> Html:
    return tag("span", verdict, style=f"badge {verdict}")


def gear_tables(analysis: Analysis) -> Html:
    meshes = {" – ".join(mesh.gears): vars(mesh) for mesh in analysis.meshes}
    gears = {name: vars(gear) for name, gear in analysis.gears.items()}
    return joined([figures("Gear", _GEARS, gears), figures("Mesh", _MESHES, meshes)])


def figures(title: str, columns: Mapping[str, str], records: Mapping[str, Mapping[str, Any]], digits: int = 3) -> Html:
    """A row for each record that has any of the columns."""

    def cell(value: float | None) -> str:
        if value is None or not math.isfinite(value):
            return ""
        return signed(str(value) if isinstance(value, int) else f"{value:z.{digits}f}")

    rows = ([name, *(cell(record.get(key)) for key in columns)] for name, record in records.items())
    return table([title, *columns.values()], (row for row in rows if any(row[1:])))


def bill_table(items: Sequence[Item], instances: Sequence[Instance]) -> Html:
    def names(item: Item) -> Html:
        """With the instances that go by another name, as the assembly order speaks of those."""
        others = [each.name for each in instances if each.part in item.parts and not each.name.startswith(each.part)]
        swatch = Html(f'<span class="swatch" style="background:{colour_of(item.kind)}"></span>')
        return joined(
            [
                swatch,
                ", ".join(item.parts),
                *([tag("span", f"as {', '.join(others)}", style="aside")] if others else []),
            ]
        )

    rows: list[list[Content]] = [
        [
            str(index),
            names(item),
            str(item.quantity),
            f"Buy: {item.designation}" if item.designation else "Make",
            " + ".join(map(str, item.teeth)),
            " × ".join(number(length, 1) for length in item.size),
            "" if item.designation else f"{item.volume / 1000:.2f}",
        ]
        for index, item in enumerate(items, 1)
    ]
    return table(["Item", "Part", "Quantity", "Supply", "Teeth", "Size, mm", "Volume, cm³"], rows, words=(0, 1, 3))


def check_table(measures: Sequence[CheckResult]) -> Html:
    def amount(value: float | None, measure: CheckResult, relation: str = "") -> str:
        if value is None:
            return ""
        return signed(f"{relation} {number(value, 4 if abs(value) < 0.1 else 3)} {measure.unit}").replace(" °", "°")

    rows: list[list[Content]] = [
        [
            each.quantity,
            each.subject,
            amount(each.value, each),
            amount(each.limit, each, each.relation),
            amount(each.advised, each, "≥" if each.relation in "≥>" else "≤"),
            badge(each.verdict),
        ]
        for each in measures
    ]
    return table(["Check", "Of", "Value", "Limit", "Advised", "Result"], rows, words=(0, 1))


def finding_table(findings: Sequence[Mapping[str, Any]]) -> Html:
    rows = ([badge(finding["severity"]), finding["message"].replace("`", "")] for finding in findings)
    return table(["Severity", "Finding"], rows, words=(0, 1))


def design_keys(design: Mapping[str, Any]) -> Html:
    blocks = [facts(_keys({key: value for key, value in design.items() if key != "stages"}), "keys")]
    for index, stage in enumerate(design.get("stages", ()), 1):
        blocks += [tag("h3", f"Stage {index}"), facts(_keys(stage), "keys")]
    return joined(blocks)


def _keys(record: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, Mapping):
            yield from _keys(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _written(value)


def _written(value: object) -> str:
    match value:
        case bool():
            return str(value).lower()
        case float():
            return number(value, 6)
        case list():
            return f"[{', '.join(map(_written, value))}]"
        case Mapping():
            return f"{{{', '.join(f'{key} = {_written(item)}' for key, item in value.items())}}}"
    return str(value)
