"""Sizes the test coupon, with which users find the fits and the minimum wall of their own machine."""

from __future__ import annotations

from dataclasses import dataclass

from gearcad.assembly.design_rules import DesignRules
from gearcad.designs import models
from gearcad.findings import Finding

PIN_DIAMETER = 8.0
_STEPS = 7


@dataclass(frozen=True)
class CouponSizes:
    thickness: float
    holes: tuple[float, ...]
    """How much wider than the pin each hole is."""
    fins: tuple[float, ...]
    """The thickness of each fin."""

    @property
    def legend(self) -> Finding:
        """The note that lists the sizes and says how to read the coupon."""
        holes, fins = (", ".join(f"{size:g}" for size in sizes) for sizes in (self.holes, self.fins))
        message = (
            f"From the cut corner, the holes are wider than {PIN_DIAMETER:g} mm by {holes} mm, and the fins are "
            f"{fins} mm thick. The first hole that the coupon's pin turns in gives fit, the first that a steel "
            f"{PIN_DIAMETER:g} mm pin can be pressed into gives hole_allowance, and the first whole fin gives min_wall."
        )
        return Finding.note("coupon", message)


def size_coupon(design: models.Coupon) -> CouponSizes:
    """Size a row of holes and a row of fins, with the process's own fit and minimum wall in the middle of each."""
    rules = DesignRules.of(1.0, design.thickness, 0.0, design)
    holes = tuple(round(min(rules.fit, 1) * step / 3, 3) for step in range(_STEPS))
    fins = tuple(round(min(rules.min_wall, 4) * (step + 1) / 4, 3) for step in range(_STEPS))
    return CouponSizes(design.thickness, holes, fins)
