"""The rule that a train must have exactly one motion, in which its output turns."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from gearcad.findings import DesignError, Finding
from gearcad.kinematics.speeds import Contradiction, equations, solve_speeds
from gearcad.kinematics.train import GearTrain
from gearcad.rules import Change, Changes, Rule, no_changes


def shaft_speeds(train: GearTrain) -> dict[str, Fraction]:
    """Return every shaft's speed for an input speed of 1. Raise DesignError if the train breaks this rule."""
    held = " and ".join(train.fixed) or "nothing"
    gears = ", ".join(f"{gear.name} {gear.teeth}" for gear in train.gears.values())
    try:
        speeds = solve_speeds(equations(train), {**dict.fromkeys(train.fixed, Fraction(0)), train.input: Fraction(1)})
    except Contradiction:
        message = (
            f"The train is locked: with {held} held, its gears ({gears}) don't let {train.input} turn. "
            "Hold or join fewer members, or change a tooth count so that the two sides of the planet differ."
        )
        raise DesignError([Finding.error("locked", message, "fixed")]) from None
    if free := [name for name in train.shafts if name not in speeds and name not in train.orbits]:
        message = (
            f"The train has a spare degree of freedom: with {held} held and {train.input} driven, "
            f"{', '.join(free)} can still turn freely. Hold another member, or join two."
        )
        raise DesignError([Finding.error("freewheel", message, "fixed")])
    if not speeds[train.output]:
        message = (
            f"The output, {train.output}, stands still when {held} is held: its gears ({gears}) give it the speed "
            "of the held member. Change a tooth count so that their ratios differ."
        )
        raise DesignError([Finding.error("standstill", message, "output")])
    return speeds


def _held(changes: Changes) -> list[str]:
    """Return the members that the design holds fixed."""
    fixed = changes.resolved.get("fixed") or []
    return [fixed] if isinstance(fixed, str) else list(fixed)


def _change_to_hold(members: list[str]) -> Change:
    return {"fixed": members[0] if len(members) == 1 else members}


def _hold_one_more(changes: Changes) -> Iterator[Change]:
    """Yield a change for each free member, which holds that member too."""
    return (_change_to_hold([*_held(changes), member]) for member in changes.free_members)


def _hold_one_fewer(changes: Changes) -> Iterator[Change]:
    """Yield changes that release one held member, and then changes to the ratios."""
    if len(held := _held(changes)) > 1:
        yield from (_change_to_hold([member for member in held if member != freed]) for freed in reversed(held))
    yield from _other_ratios(changes)


def _other_ratios(changes: Changes) -> Iterator[Change]:
    """Yield changes that open the clutches or add teeth or pins to one gear, so that ratios no longer cancel."""
    if changes.resolved.get("joined"):
        yield {"joined": None}
    for key in ("teeth", "pin_count"):
        if isinstance(counts := changes.resolved.get(key), dict):
            for step in (1, 2, 3, 4):
                yield from ({f"{key}.{name}": count + step} for name, count in reversed(counts.items()))


LOCKED = Rule("locked", _hold_one_fewer, no_changes)
FREEWHEEL = Rule("freewheel", _hold_one_more, no_changes)
STANDSTILL = Rule("standstill", _other_ratios, no_changes)
