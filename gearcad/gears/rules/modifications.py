"""The rule that flank modifications must leave a usable tooth. Its code is `no-flank`, whose `Rule` is in teeth.py."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator

from gearcad.findings import Finding
from gearcad.gears.involute import Involute
from gearcad.gears.modifications import FlankModification
from gearcad.rules import CheckResult

MIN_FLANK_HEIGHT = 0.05
"""The smallest radial height of the true involute, in modules."""
MIN_ROOT_THICKNESS = 0.1
"""The smallest thickness of a tooth between its fillets, in modules."""
_MIN_TIP_THICKNESS = 0.02
"""The smallest thickness of a modified tooth at its tip and between its flanks, in modules."""
_MAX_END_CHAMFER = 0.25
"""The largest end chamfer, as a share of the face width. The two chamfers then leave half of the face."""
_ORDER = ("tip_relief", "tip_chamfer", "crowning", "end_chamfer")
"""The order in which the modifications are checked."""


def oversized_modifications(name: str, form: Involute) -> Iterator[Finding]:
    """Yield an error for each modification that is too large, with the largest value that fits.

    Each is checked on a tooth that has those earlier modifications which fit.
    """
    modification, length = form.modification, form.section().flank_length
    accepted = form.with_modification(**dict.fromkeys(_ORDER, 0.0))
    if modification.tip_relief and (modification.tip_relief_length or 0) > length:
        yield _too_large(name, modification, "tip_relief_length", length, "reach past the foot of each flank")
        accepted = accepted.with_modification(tip_relief_length=None)
    for key in _ORDER:
        if (value := getattr(modification, key)) and _damage(accepted, key, value):
            microns = _max_microns(accepted, key, value)
            damage = _damage(accepted, key, min((microns + 1) / 1000, value))
            yield _too_large(name, modification, key, microns / 1000, damage or "leave no tooth")
        else:
            accepted = accepted.with_modification(**{key: value})


def _max_microns(form: Involute, key: str, too_large: float) -> int:
    """Return the largest value of one modification that fits on a tooth, in whole microns."""
    sizes = range(1, math.ceil(too_large * 1000))
    return bisect.bisect(sizes, False, key=lambda microns: bool(_damage(form, key, microns / 1000)))


def _damage(form: Involute, key: str, value: float) -> str | None:
    """Return the words for what this value of one modification would do to a tooth, or None if it fits."""
    return next((damage for check, damage in _checks("", form.with_modification(**{key: value})) if check.fails), None)


def modification_checks(name: str, form: Involute) -> Iterator[CheckResult]:
    """Yield the checks of a modified tooth. Stop at the first failure, because there may be no tooth left after it."""
    for check, _ in _checks(name, form):
        yield check
        if check.fails:
            return


def _checks(name: str, form: Involute) -> Iterator[tuple[CheckResult, str]]:
    """Yield each check of a modified tooth, with the words for the damage that its failure means.

    The tooth is measured with its full crowning, both where the end chamfer starts and at the face.
    """
    modification, module = form.modification, form.flanks.module

    def at_most(quantity: str, value: float, limit: float) -> CheckResult:
        return CheckResult("no-flank", quantity, name, value, "mm", "≤", limit)

    def at_least(quantity: str, value: float, modules: float) -> CheckResult:
        return CheckResult("no-flank", quantity, name, value, "mm", "≥", modules * module)

    if modification.end_chamfer:
        limit = _MAX_END_CHAMFER * modification.face_width
        yield at_most("End chamfer", modification.end_chamfer, limit), "take more than half of the face width"
    if modification.tip_relief:
        limit = form.section().relief_length / 2
        yield at_most("Tip relief", modification.tip_relief, limit), "be steeper than a chamfer, over so short a length"
    ends = [form.section(modification.crowning, depth) for depth in {0.0, modification.end_chamfer}]
    height = min(end.flank_height for end in ends)
    yield at_least("Height of the modified flank", height, MIN_FLANK_HEIGHT), "leave no flank"
    tip = min(min(end.tip_thickness, end.flank_thickness) for end in ends)
    yield at_least("Tip thickness at the faces", tip, _MIN_TIP_THICKNESS), "bring the teeth to a point"
    if math.isfinite(root := min(end.root_thickness for end in ends)):
        yield at_least("Modified root thickness", root, MIN_ROOT_THICKNESS), "cut through the teeth at their roots"


def _too_large(name: str, modification: FlankModification, key: str, limit: float, damage: str) -> Finding:
    message = (
        f"The {key.replace('_', ' ')} of {name} is {getattr(modification, key):g} mm, which would {damage}. "
        f"It must be at most {math.floor(limit * 1000 + 1e-5) / 1000:g} mm."
    )
    return Finding.error("no-flank", message, modification.key(key))
