"""That a drive holds together and goes together, and the order in which it does."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from gearcad.checks.assembly_planning.blocking import Blocking, knots
from gearcad.checks.assembly_planning.disassembly import Disassembly, Unit
from gearcad.checks.assembly_planning.instructions import instructions
from gearcad.checks.assembly_planning.naming import named
from gearcad.checks.assembly_planning.retention import retention_findings
from gearcad.checks.assembly_planning.sliding import Slider
from gearcad.checks.results import Check, Contact
from gearcad.checks.sweep.pairs import Placed, layers
from gearcad.findings import Finding
from gearcad.geometry.mechanism import Instance

PRINT_ONLY = "printing in place: `split_ring = true` can't free it"


def check_assembly(
    parts: Mapping[str, Placed],
    instances: Sequence[Instance],
    fastenings: Sequence[tuple[str, str]],
    end_play: float | None,
    tolerance: float,
    contacts: Sequence[Contact] = (),
) -> Check:
    """The order, and the findings `assembly-order` and, given an `end_play`, `retention`.

    `contacts` are those that the sweep found.
    """
    if len(parts) < 2:
        return Check((), ())
    blocking = Blocking(parts, Slider(tolerance, contacts))
    findings = [] if end_play is None else list(retention_findings(blocking, fastenings, end_play))
    disassembly = Disassembly(blocking, fastenings, {each.name for each in instances if each.role == "fixed"})
    whole = disassembly.plan(list(parts))
    findings += _lock_findings(blocking, list(_locked(whole)))
    return Check(tuple(findings), (), instructions(disassembly, whole))


def _locked(unit: Unit) -> Iterator[tuple[str, ...]]:
    if len(unit.locked) > 1:
        yield unit.locked
    for each in [*([unit.base] if unit.base else []), *(each for move in unit.moves for each in move.units)]:
        yield from _locked(each)


def _lock_findings(blocking: Blocking, groups: Sequence[tuple[str, ...]]) -> Iterator[Finding]:
    plain = {a: [b for b, stop in stops.items() if not stop.herringbone] for a, stops in blocking.above.items()}
    for group in groups:
        stuck = [knot for knot in knots(plain, group) if len(knot) > 1]
        for knot in stuck:
            yield Finding.warning(
                "assembly-order",
                f"{named(knot)} lock each other: none can slide into place along the axis or sideways. "
                "They can only be printed in place.",
            )
        if group not in stuck:
            ringed = any(_is_whole_ring(blocking, a, b) for a in group for b in blocking.above[a] if b in group)
            remedy = "`split_ring = true`, or printing in place" if ringed else PRINT_ONLY
            yield Finding.note(
                "assembly-order",
                f"Herringbone teeth lock {named(group)} together, so they can't slide into place. "
                f"The set needs {remedy}.",
            )


def _is_whole_ring(blocking: Blocking, ring: str, inner: str) -> bool:
    """Whether the first has twisted walls of both hands round the second."""
    part, other = blocking.parts[ring], blocking.parts[inner]
    if not blocking.above[ring][inner].herringbone:
        return False
    apart, rates = abs(blocking.centers[ring] - blocking.centers[inner]), []
    for layer in layers(part, other, -blocking.slider.slack):
        outer, own = (each.outline(band, layer.bottom) for each, band in zip((part, other), layer.bands, strict=True))
        if outer and own and outer.radius > apart + own.radius:
            rates += part.body.twists(layer.bands[0])
    return min(rates, default=0.0) < 0 < max(rates, default=0.0)
