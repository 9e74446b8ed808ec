"""Rules for cycloid lobes and their pins."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gearcad.gears.cycloid import CycloidParameters
from gearcad.rules import CheckResult, Outcome, Rule

_SHARP_LOBE = 0.95
"""The share of the undercut limit above which a lobe is little better than a corner."""


def cycloid_mesh(lobed: str, pinned: str, cycloid: CycloidParameters) -> Iterator[Outcome]:
    """Check the lobes of one gear, and the pins of its mate."""
    yield from _lobes(lobed, cycloid)
    yield from _engagement(lobed, cycloid)
    yield from _relief(lobed, cycloid)
    yield from _pins(pinned, cycloid)


CUSP = Rule("cycloid-cusp", leaves_no_outline=True)


def _lobes(name: str, cycloid: CycloidParameters) -> Iterator[Outcome]:
    """Neither the real pins' path nor the one that generates the lobes may have cusps, and then not the lobes."""
    eccentricity, looped = cycloid.eccentricity, f"The lobes of {name} have cusps or loops"
    real, generating = (radius / cycloid.pin_count for radius in (cycloid.pin_circle_radius, cycloid.generating_radius))
    yield (cusp := CheckResult("cycloid-cusp", "Eccentricity", name, eccentricity, "mm", "<", min(real, generating)))
    if replace(cusp, limit=real).fails:
        limit = f"below the pin circle's radius over the pin count, {real:.3f} mm"
        yield cusp.finding(f"{looped}: the eccentricity is {eccentricity:g} mm, and must be {limit}.", "eccentricity")
    elif cusp.fails:
        room = (real - eccentricity) * cycloid.pin_count
        message = f"{looped}: the pin circle relief is {cycloid.pin_circle_relief:g} mm, and must be"
        limit = f"above {-room:.3f}" if cycloid.hypocycloid else f"below {room:.3f}"
        yield cusp.finding(f"{message} {limit} mm.", "pin_circle_relief")
    else:
        yield from _undercut(name, cycloid)


UNDERCUT = Rule("cycloid-undercut", leaves_no_outline=True)


def _undercut(name: str, cycloid: CycloidParameters) -> Iterator[Outcome]:
    offset, bend = abs(cycloid.offset), cycloid.least_convex_radius
    sharp = CheckResult(
        "cycloid-undercut", "Pin radius and clearance", name, offset, "mm", "<", bend, _SHARP_LOBE * bend
    )
    yield sharp
    if sharp.fails:
        message = (
            f"The lobes of {name} are {'undercut' if sharp.verdict == 'error' else 'nearly undercut'}: the pins' "
            f"radius with the clearance is {offset:g} mm, and the pins' path bends at a radius of {bend:.3f} mm."
        )
        yield sharp.finding(message, "pin_diameter")


ENGAGEMENT = Rule("engagement", lambda changes: [*changes.of_key(), changes.enlargements()])


def _engagement(name: str, cycloid: CycloidParameters) -> Iterator[Outcome]:
    """The relief acts in full at a lobe's tip and root, and less between them."""
    relief, clearance, limit = cycloid.pin_circle_relief, cycloid.clearance, cycloid.eccentricity / 2
    yield (
        gap := CheckResult("engagement", "Widest gap at the pins", name, clearance + max(relief, 0), "mm", "<", limit)
    )
    slipping = f"The lobes of {name} would slip past the pins"
    if replace(gap, value=clearance).fails:
        message = f"the clearance is {clearance:g} mm, and must be below half the eccentricity, {limit:g} mm"
        yield gap.finding(f"{slipping}: {message}.", "clearance")
    elif gap.fails:
        message = (
            f"the pin circle relief is {relief:g} mm, and must be below half the eccentricity less the clearance, "
            f"{limit - clearance:g} mm"
        )
        yield gap.finding(f"{slipping}: {message}.", "pin_circle_relief")


RELIEF = Rule("cycloid-relief")


def _relief(name: str, cycloid: CycloidParameters) -> Iterator[Outcome]:
    relief, clearance = cycloid.pin_circle_relief, cycloid.clearance
    if not relief:
        return
    yield (gap := CheckResult("cycloid-relief", "Gap at a lobe's tip", name, clearance + relief, "mm", "≥", 0))
    if gap.fails:
        message = (
            f"The lobes of {name} would cut {-gap.value:.4g} mm into the pins: the pin circle relief is "
            f"{relief:g} mm, and with a clearance of {clearance:g} mm must be at least {0.0 - clearance:g} mm."
        )
        yield gap.finding(message, "pin_circle_relief")


PIN_OVERLAP = Rule("pin-overlap", leaves_no_outline=True)


def _pins(name: str, cycloid: CycloidParameters) -> Iterator[Outcome]:
    diameter, spacing = 2 * cycloid.pin_radius, cycloid.pin_spacing
    yield (pins := CheckResult("pin-overlap", "Pin diameter", name, diameter, "mm", "<", spacing))
    if pins.fails:
        message = f"The pins of {name} overlap: they are {diameter:g} mm thick, and stand {spacing:.3f} mm apart."
        yield pins.finding(message, "pin_diameter")
