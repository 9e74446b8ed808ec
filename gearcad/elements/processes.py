"""The allowances and limits of each manufacturing process."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Process:
    """Starting values for one way of making parts, in mm. None was measured on a machine."""

    backlash: float
    clearance: float
    fit: float
    hole_allowance: float
    min_wall: float
    finest_tip: float = 0.0
    """The thinnest tip that it can leave…"""
    tip_limit: str = ""
    """…and what sets that."""
    tightest_root: float = 0.0
    """The least radius of a hollow that it can cut…"""
    root_limit: str = ""
    flat: bool = False
    """Whether it cuts only straight through."""


PROCESSES = {
    "fdm": Process(0.25, 0.2, 0.3, 0.15, 1.2, 0.4, "a nozzle is wide"),
    "sls": Process(0.2, 0.15, 0.3, 0.15, 1.0, 0.4, "the laser sinters"),
    "laser": Process(0.15, 0.1, 0.15, 0.0, 1.5, 0.3, "the beam leaves standing", 0.1, "the beam", flat=True),
    "sla": Process(0.12, 0.09, 0.15, 0.05, 0.8, 0.15, "resin holds"),
    "cnc": Process(0.05, 0.03, 0.04, 0.0, 1.0, tightest_root=0.25, root_limit="a 0.5 mm end mill"),
    "edm": Process(0.02, 0.012, 0.02, 0.0, 0.5, tightest_root=0.15, root_limit="a 0.25 mm wire's spark", flat=True),
}
