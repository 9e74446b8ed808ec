"""Rules for two involute gears in mesh: their contact ratio, and interference in an internal pair."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from gearcad.findings import Finding
from gearcad.gears.pair_geometry import PairGeometry
from gearcad.rules import Change, Changes, CheckResult, Outcome, Proposals, Rule, doubled_teeth

_MIN_TRANSVERSE_RATIO = 0.5
"""Below it a helix's overlap isn't counted."""
_LOW_CONTACT_RATIO = 1.1


CONTACT_RATIO = Rule(
    "contact-ratio",
    remedies=lambda changes: changes.of_key(more_teeth=True),
    last_resorts=lambda changes: changes.defaults(after=doubled_teeth(changes)),
)


def contact_ratio(pair: PairGeometry, name: str, key: str, face_width: float, herringbone: bool) -> Iterator[Outcome]:
    """One pair of teeth must take over before the last lets go. `key` is the key of the inner gear's tooth count."""

    def results_for(each: PairGeometry) -> list[CheckResult]:
        return list(_contact_results(each, name, each.contact_width(face_width) / (2 if herringbone else 1)))

    yield from (results := results_for(pair))
    if (finding := _contact_finding(results, key)) is None:
        return
    # A chamfer is at fault if the mesh is better without it.
    for chamfer in ("tip_chamfer", "end_chamfer"):
        inner, outer = (form.with_modification(chamfer, 0.0) for form in (pair.inner, pair.outer))
        after = _contact_finding(results_for(replace(pair, inner=inner, outer=outer)), key)
        if after is None or after.severity != finding.severity:
            larger = max(pair.inner.modification, pair.outer.modification, key=attrgetter(chamfer))
            cause = f"The {chamfer.replace('_', ' ')} of {getattr(larger, chamfer):g} mm shortens the contact."
            finding = replace(finding, message=f"{finding.message} {cause}", key=larger.key(chamfer))
            break
    yield finding


def _contact_results(pair: PairGeometry, name: str, helix_width: float) -> Iterator[CheckResult]:
    """Yield the total contact ratio and, where a helix adds to it, the transverse one."""
    transverse = max(pair.contact_ratio, 0)
    overlap = pair.overlap_ratio(helix_width) if transverse > _MIN_TRANSVERSE_RATIO else 0
    yield CheckResult("contact-ratio", "Contact ratio", name, transverse + overlap, "", "≥", 1, _LOW_CONTACT_RATIO)
    if overlap:
        yield CheckResult("contact-ratio", "Transverse contact ratio", name, transverse, "", "≥", None, 1)


def _contact_finding(results: list[CheckResult], key: str) -> Finding | None:
    total, transverse = results[0], results[-1]
    found = f"The contact ratio of {total.subject} is {transverse.value:.3f}"
    if total.verdict == "error":
        return total.finding(f"{found}. Below 1 the drive is broken between teeth.", key)
    if transverse is not total and transverse.fails:
        message = f"{found} in the transverse plane, below 1: only the helix's overlap keeps them in contact."
        return transverse.finding(message, key)
    if total.fails:
        return total.finding(f"{found}. Below {total.advised} a small error breaks the drive between teeth.", key)
    return None


def _interference_remedies(changes: Changes) -> Proposals:
    """Shifts that the design gives may be the cause, so first let the solver choose them."""
    solved: list[Change] = [{changes.key: None}, {"shift": None}, {"shift": None, "addendum": None}]
    return changes.of_key(solved if changes.given.get("shift") else ())


INTERNAL_INTERFERENCE = Rule("internal-interference", _interference_remedies, CONTACT_RATIO.last_resorts)


def internal_interference(pair: PairGeometry, name: str, inner: str, ring: str, backlash: float) -> Iterator[Outcome]:
    """Check trochoid and trimming interference. Involute interference never remains, as a ring's tips are cut back."""
    half_play, loaded = backlash * math.cos(pair.working_pressure_angle) / 2, pair.tip_clearance
    least = -half_play * pair.outer.tip_radius / pair.outer.flanks.base_radius
    yield (gap := CheckResult("internal-interference", "Gap as tips pass, loaded", name, loaded, "mm", "≥", least, 0))
    tips, key = f"The tips of {inner} and {ring}", f"shift.{ring}"
    if gap.verdict == "error":
        message = f"{tips} collide by {least - loaded:.3f} mm as they leave the mesh (trochoid interference)."
        yield gap.finding(message, key)
    elif gap.fails:
        message = f"{tips} clear each other only by the backlash, and clip by {-loaded:.3f} mm under load."
        yield gap.finding(message, key)
    elif pair.trimming:
        message = f"{tips} can't pass radially (trimming interference), so slide {inner} in along the axis."
        yield Finding.note("internal-interference", message)
