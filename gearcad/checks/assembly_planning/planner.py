"""The checks that a drive can be assembled and then holds together, and its order of assembly."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from gearcad.checks.assembly_planning.blocking import BlockingGraph, strongly_connected_components
from gearcad.checks.assembly_planning.disassembly import AssemblyUnit, Disassembly
from gearcad.checks.assembly_planning.instructions import instructions
from gearcad.checks.assembly_planning.naming import name_list
from gearcad.checks.assembly_planning.retention import retention_findings
from gearcad.checks.assembly_planning.sliding import SlideTester, has_both_hands
from gearcad.checks.results import Check, Contact
from gearcad.checks.slices.placement import PlacedInstance, band_pairs
from gearcad.findings import Finding

PRINT_ONLY = "printing in place: `split_ring = true` can't free it"


def check_assembly(
    parts: Mapping[str, PlacedInstance],
    fastenings: Sequence[tuple[str, str]],
    end_play: float | None,
    tolerance: float,
    contacts: Sequence[Contact] = (),
) -> Check:
    """Return the order of assembly and the `assembly-order` findings. With an end play, check `retention` too.

    `contacts` are the contacts that the sweep found.
    """
    if len(parts) < 2:
        return Check((), ())
    fastened: dict[str, list[str]] = {name: [] for name in parts}
    for a, b in fastenings:
        fastened[a].append(b)
        fastened[b].append(a)
    blocking = BlockingGraph(parts, SlideTester(tolerance, contacts))
    retention = () if end_play is None else tuple(retention_findings(blocking, fastened, end_play))
    disassembly = Disassembly(blocking, fastened)
    drive = disassembly.plan(list(parts))
    return Check((*retention, *_lock_findings(blocking, drive)), (), instructions(disassembly, drive))


def _locked_groups(unit: AssemblyUnit) -> Iterator[tuple[str, ...]]:
    """Yield every group of parts within a unit that cannot be taken apart."""
    if len(unit.locked) > 1:
        yield unit.locked
    for each in [*([unit.base] if unit.base else []), *(each for move in unit.moves for each in move.units)]:
        yield from _locked_groups(each)


def _lock_findings(blocking: BlockingGraph, drive: AssemblyUnit) -> Iterator[Finding]:
    """Yield a warning for parts that their shapes lock together, and a note for those that herringbone teeth lock."""
    by_shape = {a: [b for b, stop in stops.items() if not stop.herringbone] for a, stops in blocking.above.items()}
    for group in _locked_groups(drive):
        locked_by_shape = [each for each in strongly_connected_components(by_shape, group) if len(each) > 1]
        for names in locked_by_shape:
            message = f"{name_list(names)} lock each other: none can slide into place along the axis or sideways."
            yield Finding.warning("assembly-order", f"{message} They can only be printed in place.")
        if group not in locked_by_shape:
            has_ring = any(_is_herringbone_ring(blocking, a, b) for a in group for b in blocking.above[a] if b in group)
            remedy = "`split_ring = true`, or printing in place" if has_ring else PRINT_ONLY
            message = f"Herringbone teeth lock {name_list(group)} together, so they can't slide into place."
            yield Finding.note("assembly-order", f"{message} The set needs {remedy}.")


def _is_herringbone_ring(blocking: BlockingGraph, ring: str, inner: str) -> bool:
    """Return whether the first part surrounds the second with twisted walls of both hands."""
    if not blocking.above[ring][inner].herringbone:
        return False
    distance, twists = abs(blocking.centers[ring] - blocking.centers[inner]), []
    for pair in band_pairs(blocking.parts[ring], blocking.parts[inner], -blocking.tester.max_overlap):
        if (outlines := pair.outlines(pair.bottom)) and outlines[0].radius > distance + outlines[1].radius:
            twists += blocking.parts[ring].mesh.twists(pair.bands[0])
    return has_both_hands(twists)
