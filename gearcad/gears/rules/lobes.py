"""Rules for cycloid lobes and their pins."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gearcad.gears.cycloid import CycloidParameters
from gearcad.rules import CheckResult, Outcome, Rule

_SHARP_LOBE = 0.95
"""The share of the undercut limit above which a lobe is almost a sharp corner, and gets a warning."""


def cycloid_mesh(lobed: str, pinned: str, cycloid: CycloidParameters) -> Iterator[Outcome]:
    """Check the lobes of one gear, and the pins of its mating gear."""
    yield from _cusps(lobed, cycloid)
    yield from _engagement(lobed, cycloid)
    yield from _relief(lobed, cycloid)
    yield from _pin_overlap(pinned, cycloid)


CUSP = Rule("cycloid-cusp", leaves_no_outline=True)


def _cusps(name: str, cycloid: CycloidParameters) -> Iterator[Outcome]:
    """Check the real pins' path and the generating path for cusps. If neither has any, check for undercut."""
    eccentricity, fault = cycloid.eccentricity, f"The lobes of {name} have cusps or loops"
    real, generating = (radius / cycloid.pin_count for radius in (cycloid.pin_circle_radius, cycloid.generating_radius))
    yield (check := CheckResult("cycloid-cusp", "Eccentricity", name, eccentricity, "mm", "<", min(real, generating)))
    if replace(check, limit=real).fails:
        limit = f"below the pin circle's radius divided by the pin count, which is {real:.3f} mm"
        yield check.finding(f"{fault}: the eccentricity is {eccentricity:g} mm, and must be {limit}.", "eccentricity")
    elif check.fails:
        max_relief = (real - eccentricity) * cycloid.pin_count
        limit = f"above {-max_relief:.3f}" if cycloid.hypocycloid else f"below {max_relief:.3f}"
        message = f"{fault}: the pin circle relief is {cycloid.pin_circle_relief:g} mm, and must be {limit} mm."
        yield check.finding(message, "pin_circle_relief")
    else:
        yield from _undercut(name, cycloid)


UNDERCUT = Rule("cycloid-undercut", leaves_no_outline=True)


def _undercut(name: str, cycloid: CycloidParameters) -> list[Outcome]:
    """Check that the lobes' offset from the pins' path is less than the path's smallest radius of curvature."""
    offset, limit, quantity = abs(cycloid.offset), cycloid.min_convex_radius, "Pin radius and clearance"
    check = CheckResult("cycloid-undercut", quantity, name, offset, "mm", "<", limit, _SHARP_LOBE * limit)
    message = (
        f"The lobes of {name} are {'undercut' if check.verdict == 'error' else 'nearly undercut'}: the pin radius plus "
        f"the clearance is {offset:g} mm, and the smallest radius of curvature of the pins' path is {limit:.3f} mm."
    )
    return check.outcomes(message, "pin_diameter")


ENGAGEMENT = Rule("engagement", lambda changes: [*changes.of_key(), changes.enlargements()])


def _engagement(name: str, cycloid: CycloidParameters) -> list[Outcome]:
    """Check that the lobes cannot slip past the pins. The relief adds most to the gap at a lobe's tip and root."""
    relief, clearance, limit = cycloid.pin_circle_relief, cycloid.clearance, cycloid.eccentricity / 2
    check = CheckResult("engagement", "Widest gap at the pins", name, clearance + max(relief, 0), "mm", "<", limit)
    fault = f"The lobes of {name} would slip past the pins"
    if replace(check, value=clearance).fails:
        message = f"{fault}: the clearance is {clearance:g} mm, and must be below half the eccentricity, {limit:g} mm."
        return check.outcomes(message, "clearance")
    message = (
        f"{fault}: the pin circle relief is {relief:g} mm, and must be below half the eccentricity minus the "
        f"clearance, which is {limit - clearance:g} mm."
    )
    return check.outcomes(message, "pin_circle_relief")


RELIEF = Rule("cycloid-relief")


def _relief(name: str, cycloid: CycloidParameters) -> list[Outcome]:
    """Check that a negative pin circle relief does not take away more than the clearance."""
    relief, clearance = cycloid.pin_circle_relief, cycloid.clearance
    check = CheckResult("cycloid-relief", "Gap at a lobe's tip", name, clearance + relief, "mm", "≥", 0)
    message = (
        f"The lobes of {name} would cut {-check.value:.4g} mm into the pins: the pin circle relief is {relief:g} mm. "
        f"With a clearance of {clearance:g} mm, it must be at least {0.0 - clearance:g} mm."
    )
    return check.outcomes(message, "pin_circle_relief") if relief else []


PIN_OVERLAP = Rule("pin-overlap", leaves_no_outline=True)


def _pin_overlap(name: str, cycloid: CycloidParameters) -> list[Outcome]:
    diameter, spacing = 2 * cycloid.pin_radius, cycloid.pin_spacing
    check = CheckResult("pin-overlap", "Pin diameter", name, diameter, "mm", "<", spacing)
    message = f"The pins of {name} overlap: they are {diameter:g} mm thick, and {spacing:.3f} mm from centre to centre."
    return check.outcomes(message, "pin_diameter")
