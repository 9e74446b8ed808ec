"""The rule that a finish must leave a tooth."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from gearcad.findings import Finding
from gearcad.gears.involute import Involute
from gearcad.gears.modifications import FlankModification
from gearcad.rules import CheckResult

MIN_FLANK = 0.05
MIN_NECK = 0.1
_MIN_TIP = 0.02
"""All in modules."""
_WIDEST_END_CHAMFER = 0.25
"""As a share of the face width."""
_ORDER = ("tip_relief", "tip_chamfer", "crowning", "end_chamfer")


def oversized(name: str, form: Involute) -> Iterator[Finding]:
    """Each value is judged on the tooth that those before it leave, without any that were too large."""
    modification = form.modification
    kept = replace(modification, tip_relief=0.0, tip_chamfer=0.0, crowning=0.0, end_chamfer=0.0)
    length = form.section().flank_length
    if modification.tip_relief and (modification.tip_relief_length or 0) > length:
        yield _too_large(name, modification, "tip_relief_length", length, "reach past the foot of each flank")
        kept = replace(kept, tip_relief_length=None)
    for key in _ORDER:
        if not (value := getattr(modification, key)):
            continue
        if not _harms(form, kept, key, value * 1000):
            kept = _with(kept, key, value)
            continue
        sizes = range(1, math.ceil(value * 1000))
        fitting = bisect.bisect(sizes, False, key=partial(_harms, form, kept, key))
        harm = _harm(replace(form, modification=_with(kept, key, min((fitting + 1) / 1000, value))))
        yield _too_large(name, modification, key, fitting / 1000, harm or "leave no tooth")


def _with(modification: FlankModification, key: str, value: Any) -> FlankModification:
    return replace(modification, **{key: value})


def _harms(form: Involute, modification: FlankModification, key: str, microns: float) -> bool:
    return _harm(replace(form, modification=_with(modification, key, microns / 1000))) is not None


def _harm(form: Involute) -> str | None:
    return next((harm for measure, harm in _checks("", form) if measure.fails), None)


def finish_measures(name: str, form: Involute) -> Iterator[CheckResult]:
    """Up to the first that fails, as there may be no tooth left to measure after it."""
    for measure, _ in _checks(name, form):
        yield measure
        if measure.fails:
            return


def _checks(name: str, form: Involute) -> Iterator[tuple[CheckResult, str]]:
    """Each measure of the tooth where its end chamfer starts and at its face, and what its failure would do."""
    modification, module = form.modification, form.flanks.module

    def at_most(quantity: str, value: float, limit: float) -> CheckResult:
        return CheckResult("no-flank", quantity, name, value, "mm", "≤", limit)

    def at_least(quantity: str, value: float, modules: float) -> CheckResult:
        return CheckResult("no-flank", quantity, name, value, "mm", "≥", modules * module)

    if modification.end_chamfer:
        widest = _WIDEST_END_CHAMFER * modification.face_width
        yield at_most("End chamfer", modification.end_chamfer, widest), "take more than half of the face width"
    if modification.tip_relief:
        steepest = form.section().relief_length / 2
        yield (
            at_most("Tip relief", modification.tip_relief, steepest),
            "be steeper than a chamfer, over so short a length",
        )
    ends = [form.section(modification.crowning, depth) for depth in {0.0, modification.end_chamfer}]
    flank = min(end.flank_height for end in ends)
    yield at_least("Height of the finished flank", flank, MIN_FLANK), "leave no flank"
    edge = min(min(end.tip_thickness, end.flank_thickness) for end in ends)
    yield at_least("Tip thickness at the faces", edge, _MIN_TIP), "bring the teeth to a point"
    if math.isfinite(neck := min(end.neck for end in ends)):
        yield at_least("Finished thickness at the neck", neck, MIN_NECK), "cut through the teeth at their roots"


def _too_large(name: str, modification: FlankModification, key: str, limit: float, harm: str) -> Finding:
    message = (
        f"The {key.replace('_', ' ')} of {name} is {getattr(modification, key):g} mm, which would {harm}. "
        f"It must be at most {math.floor(limit * 1000 + 1e-5) / 1000:g} mm."
    )
    return Finding.error("no-flank", message, modification.key(key))
