"""Rules for one gear's teeth, and for two involute gears in mesh."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from gearcad.findings import Finding
from gearcad.gears.involute import Involute, RackRoot
from gearcad.gears.modifications import FlankModification, ToothSection
from gearcad.gears.pair_geometry import PairGeometry, Tip
from gearcad.gears.rules.modifications import MIN_FLANK, MIN_NECK, finish_measures, oversized
from gearcad.kinematics.solution import Solution
from gearcad.kinematics.train import GearTrain, Mesh
from gearcad.rules import CheckResult, Outcome, findings_in

_THIN_TIP = 0.2
_MIN_ROOT = 0.3
_SLIGHT_UNDERCUT = 0.01
"""In modules. By the last, 17 teeth at 20° count as free of undercut, as is customary."""
_MIN_TRANSVERSE_RATIO = 0.5
"""Below it a helix's overlap isn't counted."""
_LOW_CONTACT_RATIO = 1.1


def tooth_form(name: str, form: Involute, key: str) -> Iterator[Outcome]:
    """Undercut, pointed tips, and finishes that don't fit. `key` is that of the gear's shift."""
    cut = replace(form, modification=FlankModification())
    yield from (flank := list(_flank(name, cut, key)))
    yield from _undercut(name, cut, key)
    if not form.modification or findings_in(flank):
        yield from _tip(name, cut, key)
        return
    yield from finish_measures(name, form)
    yield from (faults := list(oversized(name, form)))
    yield from _tip(name, cut, key) if faults else _finished_tip(name, form, key)


def _flank(name: str, form: Involute, key: str) -> Iterator[Outcome]:
    flanks, root = form.flanks, form.flanks.root
    sizes = [
        ("Root radius", form.root_radius, _MIN_ROOT, "has no room for its roots"),
        ("Height of the flank", form.flank_height, MIN_FLANK, "has no flank left between its root and its tip"),
    ]
    if isinstance(root, RackRoot):
        sizes.append(("Thickness at the neck", root.neck, MIN_NECK, "is cut through at its roots"))
    for quantity, size, modules, harm in sizes:
        yield (measure := CheckResult("no-flank", quantity, name, size, "mm", "≥", modules * flanks.module))
        if measure.fails:
            message = (
                f"{name} {harm}, with {flanks.teeth} teeth, a shift of {flanks.shift:g} and {flanks.thickness_allowance:.3f} mm "
                f"taken for backlash: the {quantity.lower()} is {max(size, 0):.3f} mm, and must be at least "
                f"{measure.limit:.3g} mm."
            )
            yield measure.finding(message, key)
            return


def shift_against_undercut(form: object) -> float | None:
    """The shift that an undercut gear needs, rounded up to a hundredth. None for any other gear."""
    if not isinstance(form, Involute) or not isinstance(root := form.flanks.root, RackRoot):
        return None
    return math.ceil(root.least_shift * 100) / 100 if _undercut_measure("", root).fails else None


def _undercut_measure(name: str, root: RackRoot) -> CheckResult:
    least = root.least_shift - _SLIGHT_UNDERCUT
    return CheckResult("undercut", "Shift against undercut", name, root.flanks.shift, "", "≥", None, least)


def _undercut(name: str, form: Involute, key: str) -> Iterator[Outcome]:
    if isinstance(root := form.flanks.root, RackRoot):
        yield (shift := _undercut_measure(name, root))
        if shift.fails:
            message = (
                f"{name} is undercut, which weakens its teeth: its shift is {shift.value:g}, and "
                f"{form.flanks.teeth} teeth need {shift_against_undercut(form):g}."
            )
            yield shift.finding(message, key)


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
    thickness = ToothSection(form, modification.crowning).tip_thickness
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


def tooth_forms(solution: Solution) -> Iterator[Outcome]:
    geometry = solution.geometry
    for name, form in geometry.forms.items():
        if isinstance(form, Involute):
            yield from tooth_form(name, form, f"shift.{name}")
            yield from shortened_tip(name, form, geometry.tips[name], geometry.shifts.addendum[name])


def solved_shifts(solution: Solution) -> Iterator[Finding]:
    shifts = solution.geometry.shifts
    if shifts.solved:
        values = ", ".join(f"{name} {shifts.shift[name]:g}" for name in shifts.solved)
        yield Finding.note(
            "shifts-solved", f"The train needs profile shifts, and these were solved: {values}.", "shift"
        )


def contact_ratio(solution: Solution) -> Iterator[Outcome]:
    """One pair of teeth must take over before the last lets go. A helix helps, by its overlap."""
    train = solution.train
    for mesh, pair in solution.geometry.pair_geometries.items():
        yield from _contact_measures(train, mesh, pair)
        if (finding := _contact(train, mesh, pair)) is None:
            continue
        # A chamfer is at fault if the mesh is better without it.
        for key in ("tip_chamfer", "end_chamfer"):
            inner, outer = (
                replace(form, modification=_without(form.modification, key)) for form in (pair.inner, pair.outer)
            )
            after = _contact(train, mesh, replace(pair, inner=inner, outer=outer))
            if after is None or after.severity != finding.severity:
                modification = max(pair.inner.modification, pair.outer.modification, key=attrgetter(key))
                cause = f"The {key.replace('_', ' ')} of {getattr(modification, key):g} mm shortens the contact."
                finding = replace(finding, message=f"{finding.message} {cause}", key=modification.key(key))
                break
        yield finding


def _without(modification: FlankModification, key: str) -> FlankModification:
    return replace(modification, tip_chamfer=0.0) if key == "tip_chamfer" else replace(modification, end_chamfer=0.0)


def _contact_measures(train: GearTrain, mesh: Mesh, pair: PairGeometry) -> Iterator[CheckResult]:
    """The total contact ratio and, where a helix adds to it, the transverse one."""
    width = pair.contact_width(train.face_width) / (2 if train.herringbone else 1)
    transverse, name = max(pair.contact_ratio, 0), str(mesh)
    overlap = pair.overlap_ratio(width) if transverse > _MIN_TRANSVERSE_RATIO else 0
    yield CheckResult("contact-ratio", "Contact ratio", name, transverse + overlap, "", "≥", 1, _LOW_CONTACT_RATIO)
    if overlap:
        yield CheckResult("contact-ratio", "Transverse contact ratio", name, transverse, "", "≥", None, 1)


def _contact(train: GearTrain, mesh: Mesh, pair: PairGeometry) -> Finding | None:
    total, *helical = _contact_measures(train, mesh, pair)
    transverse = helical[0] if helical else total
    found, key = f"The contact ratio of {mesh} is {transverse.value:.3f}", f"teeth.{mesh.inner_first[0].name}"
    if total.verdict == "error":
        return total.finding(f"{found}. Below 1 the drive is broken between teeth.", key)
    if helical and transverse.fails:
        message = f"{found} in the transverse plane, below 1: only the helix's overlap keeps them in contact."
        return transverse.finding(message, key)
    if total.fails:
        return total.finding(f"{found}. Below {total.advised} a small error breaks the drive between teeth.", key)
    return None


def internal_interference(solution: Solution) -> Iterator[Outcome]:
    """Trochoid and trimming interference. Involute interference never remains: the ring's tips are cut back."""
    for mesh, pair in solution.geometry.pair_geometries.items():
        if not pair.internal:
            continue
        (inner, ring), outer, loaded = mesh.inner_first, pair.outer, pair.tip_clearance
        half_play = solution.train.backlash * math.cos(pair.working_pressure_angle) / 2
        least = -half_play * outer.tip_radius / outer.flanks.base_radius
        gap = CheckResult("internal-interference", "Gap as tips pass, loaded", str(mesh), loaded, "mm", "≥", least, 0)
        yield gap
        tips, key = f"The tips of {inner.name} and {ring.name}", f"shift.{ring.name}"
        if gap.verdict == "error":
            message = f"{tips} collide by {least - loaded:.3f} mm as they leave the mesh (trochoid interference)."
            yield gap.finding(message, key)
        elif gap.fails:
            message = f"{tips} clear each other only by the backlash, and clip by {-loaded:.3f} mm under load."
            yield gap.finding(message, key)
        elif pair.trimming:
            message = f"{tips} can't pass radially (trimming interference), so slide {inner.name} in along the axis."
            yield Finding.note("internal-interference", message)
