"""Scalar root finding without scipy.optimize, which takes longer to import than a whole validation takes to run."""

from __future__ import annotations

from collections.abc import Callable


def bisect_boundary(holds: Callable[[float], bool], inside: float, outside: float, steps: int = 48) -> float:
    """Return the last value on the way from `inside` to `outside` at which a condition holds, found by bisection."""
    for _ in range(steps):
        middle = (inside + outside) / 2
        if holds(middle):
            inside = middle
        else:
            outside = middle
    return inside
