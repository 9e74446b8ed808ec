"""Rules for one involute gear's teeth."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from gearcad.findings import Finding
from gearcad.gears.flanks import Flanks
from gearcad.gears.involute import Involute
from gearcad.gears.modifications import FlankModification
from gearcad.gears.pair_geometry import Tip
from gearcad.gears.rules.modifications import MIN_FLANK, MIN_NECK, finish_measures, oversized
from gearcad.rules import Changes, CheckResult, Outcome, Proposals, Rule, doubled_teeth, findings_in

_THIN_TIP = 0.2
_MIN_ROOT = 0.3
_SLIGHT_UNDERCUT = 0.01
"""In modules. By the last, 17 teeth at 20° count as free of undercut, as is customary."""


def tooth_form(name: str, form: Involute, key: str) -> Iterator[Outcome]:
    """Undercut, pointed tips, and finishes that don't fit. `key` is that of the gear's shift."""
    cut = replace(form, modification=FlankModification())
    yield from (flank := list(_flank(name, cut, key)))
    yield from _undercut(name, form.flanks, key)
    if not form.modification or findings_in(flank):
        yield from _tip(name, cut, key)
        return
    yield from finish_measures(name, form)
    yield from (faults := list(oversized(name, form)))
    yield from _tip(name, cut, key) if faults else _finished_tip(name, form, key)


def _more_shift_or_teeth(changes: Changes) -> Proposals:
    return changes.of_key(changes.shifts_against_undercut(), more_teeth=True)


NO_FLANK = Rule(
    "no-flank",
    remedies=_more_shift_or_teeth,
    last_resorts=lambda changes: changes.defaults(after=doubled_teeth(changes)),
    leaves_no_outline=True,
)


def _flank(name: str, form: Involute, key: str) -> Iterator[Outcome]:
    flanks = form.flanks
    sizes = [
        ("Root radius", form.root_radius, _MIN_ROOT, "has no room for its roots"),
        ("Height of the flank", form.flank_height, MIN_FLANK, "has no flank left between its root and its tip"),
    ]
    if not flanks.internal:
        sizes.append(("Thickness at the neck", flanks.rack_root.neck, MIN_NECK, "is cut through at its roots"))
    for quantity, size, modules, harm in sizes:
        yield (measure := CheckResult("no-flank", quantity, name, size, "mm", "≥", modules * flanks.module))
        if measure.fails:
            message = (
                f"{name} {harm}, with {flanks.teeth} teeth, a shift of {flanks.shift:g} and "
                f"{flanks.thickness_allowance:.3f} mm taken for backlash: the {quantity.lower()} is "
                f"{max(size, 0):.3f} mm, and must be at least {measure.limit:.3g} mm."
            )
            yield measure.finding(message, key)
            return


UNDERCUT = Rule("undercut", _more_shift_or_teeth)


def shift_against_undercut(flanks: Flanks) -> float | None:
    """Return the shift that an undercut gear needs, rounded up to a hundredth, or None if it is not undercut."""
    undercut = not flanks.internal and _undercut_result("", flanks).fails
    return math.ceil(flanks.rack_root.least_shift * 100) / 100 if undercut else None


def _undercut_result(name: str, flanks: Flanks) -> CheckResult:
    least = flanks.rack_root.least_shift - _SLIGHT_UNDERCUT
    return CheckResult("undercut", "Shift against undercut", name, flanks.shift, "", "≥", None, least)


def _undercut(name: str, flanks: Flanks, key: str) -> Iterator[Outcome]:
    if not flanks.internal:
        yield (shift := _undercut_result(name, flanks))
        if shift.fails:
            message = (
                f"{name} is undercut, which weakens its teeth: its shift is {shift.value:g}, and "
                f"{flanks.teeth} teeth need {shift_against_undercut(flanks):g}."
            )
            yield shift.finding(message, key)


def _shorter_teeth(changes: Changes) -> Proposals:
    gear = changes.key.removeprefix("shift.")
    return changes.of_key({f"addendum.{gear}": addendum} for addendum in (0.9, 0.8, 0.7, 0.6))


POINTED_TIP = Rule("pointed-tip", _shorter_teeth)


def _tip_measure(name: str, form: Involute) -> CheckResult:
    thickness, least = form.flanks.thickness(form.tip_radius), _THIN_TIP * form.flanks.module
    return CheckResult("pointed-tip", "Tip thickness", name, thickness, "mm", ">", 0, least)


def _tip(name: str, form: Involute, key: str) -> Iterator[Outcome]:
    yield (tip := _tip_measure(name, form))
    thick, least = f"{tip.value:.3f} mm thick", f"should be at least {tip.advised:.3f} mm"
    if tip.verdict == "error":
        message = f"The teeth of {name} come to a point before their tips, which would be {thick}. They {least}."
        yield tip.finding(message, key)
    elif tip.fails:
        yield tip.finding(f"The tips of {name} are {thick}, and {least}.", key)


def _finished_tip(name: str, form: Involute, key: str) -> Iterator[Outcome]:
    modification, cut = form.modification, _tip_measure(name, form)
    thickness = form.section(modification.crowning).tip_thickness
    yield (tip := replace(cut, quantity="Finished tip thickness", value=thickness, relation="≥", limit=None))
    if tip.fails:
        if not cut.fails:
            key = modification.key(
                max(("tip_chamfer", "tip_relief", "crowning"), key=lambda each: getattr(modification, each))
            )
        message = (
            f"The finished tips of {name} are {thickness:.3f} mm thick, and should be at least {tip.advised:.3f} mm."
        )
        yield tip.finding(message, key)


def shortened_tip(name: str, form: Involute, tip: Tip, addendum: float) -> Iterator[Finding]:
    lowered = abs(form.flanks.full_tip_radius(addendum) - tip.radius)
    if tip.limit != "addendum" and lowered >= 0.002 * form.flanks.module:
        why = {"root-clearance": "keep the root clearance", "interference": "clear involute interference"}[tip.limit]
        yield Finding.note("tips-shortened", f"The tips of {name} are {lowered:.3f} mm shorter, to {why}.")
