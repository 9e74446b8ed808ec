"""The one measure by which designs are ranked, whether estimated by the thousand or examined one by one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearcad.synthesis.request import Request

MODULES = (0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)
"""The first series of ISO 54 and, below 1, of DIN 780."""
SLIM_RIM = 3
WIDEST_FACE, NARROWEST_FACE = 12, 5
"""All in modules."""
UNDERCUT_BELOW = 17
"""Teeth, with no shift."""
SAFETY = 1.5
"""What a sized design leaves on each nominal stress, for the load factors that are taken as 1."""

_RATIO_ERROR, _EFFICIENCY, _PARTS = 10.0, 4.0, 0.15
_WARNING, _SELF_LOCKING, _REVERSED = 0.5, 0.15, 0.05
_FEW_PLANETS, _MANY_PLANETS, _STEPPED, _NO_RING_HELD, _FEW_TEETH = 0.15, 0.02, 0.25, 0.1, 0.02
_ABOVE_ALL = 1000.0


@dataclass(frozen=True)
class Merits:
    """Each is a number, or an array of them."""

    ratio: Any
    diameter: Any
    teeth: Any
    """On the largest gear."""
    efficiency: Any = 1.0
    self_locking: Any = False
    parts: Any = 1
    warnings: Any = 0
    penalty: Any = 0.0


def load_sharing(count: Any) -> Any:
    """Three planets centre the sun and share its load. Fewer don't, and more only as well as they are made."""
    return np.maximum(_FEW_PLANETS * (3 - count), _MANY_PLANETS * (count - 3))


def penalty(teeth: Mapping[str, Any], count: Any, fixed: str) -> Any:
    """The cost of what makes one stage harder to make or to mount."""
    stepped = "planet2" in teeth or ("ring2" in teeth and "planet" not in teeth)
    involute = [each for name, each in teeth.items() if not name.startswith("ring")]
    lacking = np.maximum(UNDERCUT_BELOW - np.min(involute, axis=0), 0) if involute else 0
    return load_sharing(count) + _STEPPED * stepped + _NO_RING_HELD * ("ring" not in fixed) + _FEW_TEETH * lacking


@dataclass(frozen=True)
class Goal:
    request: Request
    lifted: str = ""
    """In the search for a near miss, the limit that no longer holds: how far a design is past it comes first."""

    @property
    def modules(self) -> tuple[float, ...]:
        """Those that a design may have, from the least."""
        if self.request.module:
            return (self.request.module,)
        return MODULES if self.request.torque else MODULES[: MODULES.index(1) + 1]

    def error(self, ratio: Any) -> Any:
        """How much larger the ratio's size is than the one wanted, as a share of that."""
        return abs(ratio) / abs(self.request.ratio) - 1

    def matches(self, ratio: Any) -> Any:
        near = abs(self.error(ratio)) <= self.request.within / 100 + 1e-13
        signs = self.request.signs
        return near if len(signs) > 1 else near & (ratio * signs[0] > 0)

    def cost(self, merits: Merits) -> Any:
        """Lower is better. A step of 0.01 is worth as much as 1 % of the diameter."""
        error = abs(np.log(abs(merits.ratio / self.request.ratio)))
        past = {"within": error + 1e-15, "max_diameter": merits.diameter, "max_teeth": merits.teeth}.get(self.lifted, 1)
        return (
            np.log(merits.diameter)
            + _RATIO_ERROR * error
            - _EFFICIENCY * np.log(merits.efficiency)
            + _SELF_LOCKING * merits.self_locking
            + _PARTS * np.log(merits.parts)
            + _WARNING * merits.warnings
            + _REVERSED * (merits.ratio < 0)
            + merits.penalty
            + _ABOVE_ALL * np.log(past)
        )
