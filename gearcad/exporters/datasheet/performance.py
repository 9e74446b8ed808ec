"""The analysis, as the datasheet shows it."""

from __future__ import annotations

from collections.abc import Iterator

from gearcad.analysis.analyzer import Analysis
from gearcad.analysis.plots import plot_svgs
from gearcad.exporters.datasheet.blocks import Html, facts, image, section, tag
from gearcad.exporters.datasheet.tables import figures
from gearcad.rules import CheckResult

_SHAFTS = {"speed": "Speed, rpm", "torque": "Torque, N·m", "power": "Power, W", "load": "Bearing load, N"}
_CONTACTS = {"force": "Force, N", "contact_stress": "Contact stress, MPa", "contact_safety": "Safety"}
_ROOTS = {"root_stress": "Root stress, MPa", "root_safety": "Safety"}


def performance(analysis: Analysis) -> Html:
    columns = {
        "speed": analysis.speeds,
        "torque": analysis.torques,
        "power": analysis.powers,
        "load": analysis.bearing_loads,
    }
    shafts = {name: {key: values.get(name) for key, values in columns.items()} for name in analysis.speeds}
    contacts = {" – ".join(mesh.gears): vars(mesh) | {"force": mesh.tangential_force} for mesh in analysis.meshes}
    contacts |= {f"{each.planet} – {each.member} ({each.kind})": vars(each) for each in analysis.couplings}
    headline, assumptions = list(_headline(analysis)), [tag("li", text) for text in analysis.assumptions]
    plots = [image(svg, f"Plot: {name.replace('-', ' ')}") for name, svg in plot_svgs(analysis).items()]
    return section(
        "Analysis",
        *([facts(headline, "headline")] if headline else []),
        *([tag("ul", *assumptions, style="aside")] if assumptions else []),
        figures("Shaft", _SHAFTS, shafts),
        figures("Contact", _CONTACTS, contacts, 2),
        figures("Gear", _ROOTS, {name: vars(gear) for name, gear in analysis.gears.items()}, 2),
        *([tag("div", *plots, style="plots")] if plots else []),
    )


def _headline(analysis: Analysis) -> Iterator[tuple[str, str]]:
    if analysis.efficiency is not None:
        yield "Efficiency", f"{100 * analysis.efficiency:.1f} %"
    if analysis.back_efficiency is not None:
        yield "Driven backward", "Self-locking" if analysis.self_locking else f"{100 * analysis.back_efficiency:.1f} %"
    if analysis.backlash_arcmin is not None:
        yield "Backlash at the output", f"{analysis.backlash_arcmin:.1f}′"
    if analysis.strength:
        yield (
            f"Input torque at the limit of {', '.join(analysis.strength.materials)}",
            f"{analysis.strength.torque_at_limit:.3g} N·m",
        )


def strength_measures(analysis: Analysis) -> Iterator[CheckResult]:
    """Only where the design gives a torque to hold it to."""
    design = analysis.design.to_dict()
    if analysis.strength and any(each.get("input_torque") for each in (design, *design.get("stages", ()))):
        strength = analysis.strength
        yield CheckResult("overload", "Least safety factor", strength.weakest, strength.least_safety, "", "≥", None, 1)
