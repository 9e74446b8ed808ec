"""Scalar root finding. It stands here because importing scipy.optimize takes longer than a whole validation."""

from __future__ import annotations

from collections.abc import Callable


def bisect_boundary(holds: Callable[[float], bool], inside: float, outside: float, steps: int = 48) -> float:
    """By bisection, the last value on the way from `inside` to `outside` at which a condition holds."""
    for _ in range(steps):
        middle = (inside + outside) / 2
        if holds(middle):
            inside = middle
        else:
            outside = middle
    return inside
