"""Warns of what the chosen process can't make."""

from __future__ import annotations

import math
from collections.abc import Iterator

from gearcad.designs.making import MakingKeys, process_of
from gearcad.gears.involute import Involute
from gearcad.rules import CheckResult, Outcome


def makeable(design: MakingKeys, name: str, form: Involute) -> Iterator[Outcome]:
    if (process := process_of(design)) is None:
        return
    module, helix = form.flanks.module, abs(form.flanks.helix_angle)
    if (least := process.finest_tip) and (size := form.tip_thickness * math.cos(helix)) > 0:
        yield (tip := CheckResult("process", "Tip that the process leaves", name, size, "mm", "≥", None, least))
        if tip.fails:
            message = f"The tips of {name} are {size:.2f} mm thick, thinner than {process.tip_limit} ({least:g} mm)."
            yield tip.finding(f"{message} They need a module of {module * least / size:.2f}.", "module")
    if least := process.tightest_root:
        size = form.flanks.root.fillet_radius
        yield (root := CheckResult("process", "Fillet that the process cuts", name, size, "mm", "≥", None, least))
        if root.fails:
            limit = f"{process.root_limit} ({least:g} mm)"
            message = f"The roots of {name} have a radius of {size:.2f} mm, tighter than {limit}."
            yield root.finding(f"{message} They need a module of {module * least / size:.2f}.", "module")
    if process.flat:
        yield (
            twist := CheckResult("process", "Helix that the process cuts", name, math.degrees(helix), "°", "≤", None, 0)
        )
        if twist.fails:
            message = (
                f"{name} has a helix of {twist.value:g}°, and {design.process} cuts only straight through. "
                "Leave out helix_angle and herringbone, or choose another process."
            )
            yield twist.finding(message, "process")
