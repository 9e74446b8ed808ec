"""An analysis as tables for people."""

from __future__ import annotations

import dataclasses
import io
import math
import sys
from collections.abc import Iterable, Iterator, Mapping

from rich.table import Table
from rich.text import Text

from gearcad.analysis.analyzer import Analysis
from gearcad.analysis.results import CycloidData, MeshData, SpeedTable, Spread
from gearcad.cli.outcome import Outcome
from gearcad.cli.tables import as_text, rendered
from gearcad.designs.faults import listed

_Rows = Iterable[tuple[str, Mapping[str, object]]]

_GEARS = {
    "teeth": "Teeth",
    "module": "Module",
    "shift": "Shift",
    "pitch_diameter": "Pitch diameter",
    "base_diameter": "Base diameter",
    "tip_diameter": "Tip diameter",
    "root_diameter": "Root diameter",
    "form_diameter": "Form diameter",
    "tooth_thickness": "Tooth thickness",
    "tip_thickness": "Tip thickness",
    "span_teeth": "Teeth spanned",
    "span": "Span",
    "measuring_pin_diameter": "Measuring pins",
    "size_over_pins": "Size over or between pins",
    "root_stress": "Root stress, MPa",
    "root_safety": "Root safety",
}
_LINKS = {
    "center_distance": "Centre distance",
    "working_pressure_angle": "Working pressure angle",
    "contact_ratio": "Contact ratio",
    "overlap_ratio": "Overlap ratio",
    "specific_sliding": "Worst specific sliding",
    "efficiency": "Efficiency",
    "torque": "Torque, N·m",
    "power": "Power on the carrier, W",
    "power_loss": "Loss, W",
    "tangential_force": "Tangential force, N",
    "force": "Greatest force on one, N",
    "nominal_contact_stress": "Nominal contact stress, MPa",
    "contact_stress": "Contact stress, MPa",
    "contact_safety": "Contact safety",
}
_EXACT = {*_GEARS, "center_distance", "working_pressure_angle", "efficiency"} - {"root_stress", "root_safety"}
"""These are shown to four decimals, and all else to four digits."""
_MAX_COLUMNS = 6


def described(analysis: Analysis, outcome: Outcome) -> str:
    """The heading and the findings are those of every command."""
    stream = sys.__stdout__ or io.StringIO()  # While a command runs, sys.stdout is not the user's.
    record = dict(outcome.record)
    if record["design"].get("speeds"):  # The table of speeds tells who drives.
        record["design"] = {key: record["design"].get(key) for key in ("name", "type")}
    heading = rendered(Outcome({key: record[key] for key in ("design", "ratio", "ratio_exact")}), stream)
    ending = rendered(dataclasses.replace(outcome, record={"findings": record["findings"]}), stream)
    return "\n".join(filter(None, [heading, as_text(_blocks(analysis), stream), ending]))


def _blocks(analysis: Analysis) -> Iterator[Table | Text]:
    if lines := list(_summary(analysis)):
        yield _lines(lines)
    if analysis.torques:
        roles = dict.fromkeys(analysis.drivers, "drives") | dict.fromkeys(analysis.followers, "is driven")
        rows = [
            (
                f"{name} {roles.get(name, '')}",
                {"Speed, rpm": analysis.speeds.get(name), "Torque, N·m": torque, "Power, W": analysis.powers[name]},
            )
            for name, torque in analysis.torques.items()
        ]
        yield from _grid("Member", rows)
    for table in analysis.speed_tables:
        yield from _tabular_method(table)
    yield from _by_column("Gear, mm", _GEARS, {name: vars(gear) for name, gear in analysis.gears.items()})
    yield from _by_column("Mesh", _LINKS, {" - ".join(mesh.gears): _mesh(mesh) for mesh in analysis.meshes})
    couplings = {f"{each.planet} - {each.member} ({each.kind})": vars(each) for each in analysis.couplings}
    yield from _by_column("Coupling", _LINKS, couplings)
    for cycloid in analysis.cycloids:
        yield _lines(_cycloid(cycloid), f"Cycloid {' - '.join(cycloid.gears)}")
    if analysis.assumptions:
        yield Text("\n".join(analysis.assumptions), "dim")


def _number(value: object) -> str:
    """To four digits, but with no exponent in a number of a usual size."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if not math.isfinite(value) or not 1e-4 <= abs(value) < 1e9:
        return f"{value:z.4g}"
    return f"{value:.{max(3 - math.floor(math.log10(abs(value))), 0)}f}"


def _summary(analysis: Analysis) -> Iterator[tuple[str, str]]:
    if analysis.mode not in (None, "drive"):
        yield "Mode", str(analysis.mode)
    if analysis.efficiency is not None and analysis.back_efficiency is not None:
        for label, share in (("Efficiency", analysis.efficiency), ("Back-driven", analysis.back_efficiency)):
            yield label, f"{100 * share:.2f} %" if share else "self-locking"
    if analysis.circulating_power:
        yield "Circulating power", f"{_number(analysis.circulating_power)} W more than the input's"
    if analysis.backlash_arcmin is not None:
        yield "Backlash", f"{_number(analysis.backlash_arcmin)} arc minutes at the output"
    if strength := analysis.strength:
        yield "Least safety", f"{_number(strength.least_safety)}, in the {strength.weakest}"
        yield (
            "Torque at limit",
            f"{_number(strength.torque_at_limit)} N·m at the input, in {listed(strength.materials)}",
        )
    for name, load in analysis.bearing_loads.items():
        yield "Eccentric bearing", f"{_number(load)} N under {name}"


def _cycloid(cycloid: CycloidData) -> Iterator[tuple[str, str]]:
    error, turn, run = cycloid.output_error, cycloid.transmission, cycloid.monte_carlo
    figures = [
        ("Least convex radius", cycloid.least_convex_radius, "mm"),
        ("Least concave radius", cycloid.least_concave_radius, "mm"),
        ("Greatest pin force", cycloid.pin_force, "N"),
        ("Least error, one pin", error and error.least_arcsec, "arc seconds"),
        *(
            (f"  from {link}", each, "at the longest arm")
            for link, each in (error.by_link_arcsec if error else {}).items()
        ),
        ("Lost motion, all pins", turn and turn.lost_motion_arcsec, "arc seconds"),
        ("Transmission error", turn and turn.error_arcsec, "arc seconds, peak to peak"),
    ]
    yield from ((label, f"{_number(value)} {unit}") for label, value, unit in figures if value is not None)
    if run:
        yield "Monte Carlo", f"{run.samples} drives, seed {run.seed}: {100 * run.binding_share:.3g} % bind"
        spreads = {"  lost motion": run.lost_motion_arcsec, "  transmission error": run.error_arcsec}
        yield from ((label, _spread(spread)) for label, spread in spreads.items() if spread)


def _spread(spread: Spread) -> str:
    median, high, greatest = map(_number, (spread.median, spread.percentile_95, spread.greatest))
    return f"median {median}, 95 % under {high}, greatest {greatest} arc seconds"


def _lines(lines: Iterable[tuple[str, str]], title: str = "") -> Text:
    rows = list(lines)
    width = max(len(label) for label, _ in rows)
    return Text("\n").join([*([Text(title, "bold")] if title else []), *(Text(f"{a:{width}}  {b}") for a, b in rows)])


def _mesh(mesh: MeshData) -> dict[str, object]:
    slidings = [each for each in (mesh.specific_sliding or {}).values() if each is not None]
    worst = max(slidings, key=abs) if len(slidings) == 2 else None
    return vars(mesh) | {"specific_sliding": worst, "overlap_ratio": mesh.overlap_ratio or None}


def _tabular_method(table: SpeedTable) -> Iterator[Table]:
    rows = {
        f"Turns, {table.carrier} held": table.train_values,
        "All locked together": dict.fromkeys(table.on_carrier, table.locked),
        f"+ on the {table.carrier}": table.on_carrier,
        "= speed": table.total,
    }
    return _grid(
        "Speeds, rpm", [(label, {name: f"{rpm:z.6g}" for name, rpm in row.items()}) for label, row in rows.items()]
    )


def _by_column(title: str, labels: Mapping[str, str], items: Mapping[str, Mapping[str, object]]) -> Iterator[Table]:
    def cell(key: str, value: object) -> object:
        return f"{value:z.4f}" if key in _EXACT and isinstance(value, float) else value

    rows = [(label, {name: cell(key, item.get(key)) for name, item in items.items()}) for key, label in labels.items()]
    return _grid(title, rows)


def _grid(title: str, rows: _Rows) -> Iterator[Table]:
    """Empty rows are left out, and many columns make several tables."""
    rows = list(rows)
    columns = list(dict.fromkeys(name for _, cells in rows for name in cells))
    for start in range(0, len(columns), _MAX_COLUMNS):
        names, table = columns[start : start + _MAX_COLUMNS], Table(box=None, pad_edge=False)
        table.add_column(title, overflow="fold")
        for name in names:
            table.add_column(name, justify="right", overflow="fold")
        for label, cells in rows:
            if any(texts := [_number(cells.get(name)) for name in names]):
                table.add_row(*map(Text, (label, *texts)))
        yield table
