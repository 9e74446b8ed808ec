"""The allowances and limits of each manufacturing process."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Process:
    """The default allowances and the limits of one manufacturing process, in mm. None was measured on a machine."""

    backlash: float
    clearance: float
    fit: float
    hole_allowance: float
    min_wall: float
    min_tip_thickness: float = 0.0
    """The thinnest tooth tip that the process can make, or 0 if it has no such limit."""
    tip_limit: str = ""
    """The cause of the limit on tips, in words that follow "thinner than" in a message."""
    min_fillet_radius: float = 0.0
    """The smallest root fillet radius that the process can cut, or 0 if it has no such limit."""
    root_limit: str = ""
    """The cause of the limit on roots, in words that follow "tighter than" in a message."""
    flat: bool = False
    """Whether the process cuts only straight through, so that it cannot make a helix."""


PROCESSES = {
    "fdm": Process(0.25, 0.2, 0.3, 0.15, 1.2, 0.4, "a nozzle is wide"),
    "sls": Process(0.2, 0.15, 0.3, 0.15, 1.0, 0.4, "the laser sinters"),
    "laser": Process(0.15, 0.1, 0.15, 0.0, 1.5, 0.3, "a laser can cut", 0.1, "the beam", flat=True),
    "sla": Process(0.12, 0.09, 0.15, 0.05, 0.8, 0.15, "resin holds"),
    "cnc": Process(0.05, 0.03, 0.04, 0.0, 1.0, min_fillet_radius=0.25, root_limit="a 0.5 mm end mill"),
    "edm": Process(0.02, 0.012, 0.02, 0.0, 0.5, min_fillet_radius=0.15, root_limit="a 0.25 mm wire's spark", flat=True),
}
