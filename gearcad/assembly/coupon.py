"""The sizes on the test coupon, by which users find their own machine's values."""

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

    @property
    def legend(self) -> Finding:
        holes, fins = (", ".join(f"{size:g}" for size in sizes) for sizes in (self.holes, self.fins))
        message = (
            f"From the cut corner, the holes are wider than {PIN_DIAMETER:g} mm by {holes} mm, and the fins are "
            f"{fins} mm thick. The first hole that the coupon's pin turns in gives fit, the first that a steel "
            f"{PIN_DIAMETER:g} mm pin can be pressed into gives hole_allowance, and the first sound fin gives min_wall."
        )
        return Finding.note("coupon", message)


def size_coupon(design: models.Coupon) -> CouponSizes:
    """The process's own fit and least wall are each the fourth of seven."""
    sizes = DesignRules.of(1.0, design.thickness, 0.0, design)
    holes = tuple(round(min(sizes.fit, 1) * step / 3, 3) for step in range(_STEPS))
    return CouponSizes(
        design.thickness, holes, tuple(round(min(sizes.min_wall, 4) * (step + 1) / 4, 3) for step in range(_STEPS))
    )
