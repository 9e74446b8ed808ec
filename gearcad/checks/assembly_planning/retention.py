"""The check that a housed drive holds together: no part or group of parts can slide by more than the end play."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from gearcad.checks.assembly_planning.blocking import (
    BlockingGraph,
    reachable,
    reversed_graph,
    strongly_connected_components,
)
from gearcad.checks.assembly_planning.naming import name_list
from gearcad.checks.slices.mesh import SAME_HEIGHT
from gearcad.findings import Finding


def retention_findings(blocking: BlockingGraph, fastened: Mapping[str, list[str]], play: float) -> Iterator[Finding]:
    """Yield an error for the parts that can slide up, and one for those that can slide down.

    The largest group that holds together is taken as the drive. A part is loose unless the drive holds it both ways.
    """
    held_by = _holders(blocking, fastened, play)
    groups = strongly_connected_components(held_by, held_by.keys())
    drive = max(groups, key=lambda group: sum(blocking.radius(name) ** 2 for name in group))
    for direction, held in ("up", reachable(reversed_graph(held_by), drive)), ("down", reachable(held_by, drive)):
        if loose := [name for name in held_by if name not in held]:
            yield Finding.error("retention", _message(blocking, loose, direction, play))


def _holders(blocking: BlockingGraph, fastened: Mapping[str, list[str]], play: float) -> dict[str, list[str]]:
    """Return, for each part, the parts that stop its rise at every input angle.

    A stop that needs a search through the motion is left out if the part is already held through other parts.
    """
    held_by = {name: list(others) for name, others in fastened.items()}
    parts, tester, uncertain = blocking.parts, blocking.tester, []
    for a, stops in blocking.above.items():
        for b in (name for name, stop in stops.items() if stop.travel <= play + SAME_HEIGHT):
            if tester.annulus_holds(parts[a], parts[b], play):
                held_by[a].append(b)
            else:
                uncertain.append((not parts[a].motion.seen_from(parts[b].motion).is_still, stops[b].herringbone, a, b))
    for *_, a, b in sorted(uncertain):  # The quickest tests come first, and most of the others are then not needed.
        if b not in reachable(held_by, [a]) and tester.holds(parts[a], parts[b], play):
            held_by[a].append(b)
    return held_by


def _message(blocking: BlockingGraph, loose: Sequence[str], direction: str, play: float) -> str:
    graph, side = (blocking.above, "above") if direction == "up" else (blocking.below, "below")
    group = set(loose)
    stops = [(stop.travel, other) for name in loose for other, stop in graph[name].items() if other not in group]
    travel, other = min(stops, default=(0.0, None))
    if other is None:
        extent = "and out of the drive"
    elif travel > play + SAME_HEIGHT:
        extent = f"by {travel:.3g} mm, as far as {other}"
    else:
        extent = f"past {other} at some input angles"
    return (
        f"{name_list(loose)} can slide {direction} {extent}; the end play may be {play:g} mm at most. "
        f"{'It needs' if len(loose) == 1 else 'They need'} a cover, a shoulder or a spacer {side}, or a fastening."
    )
