"""Whether a housed drive holds together: no part, and no group of parts, can slide by more than its end play."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gearcad.checks.assembly_planning.blocking import Blocking, knots, reached, reversed_graph
from gearcad.checks.assembly_planning.naming import named
from gearcad.checks.sweep.bodies import SAME_HEIGHT
from gearcad.findings import Finding


def retention_findings(blocking: Blocking, fastenings: Sequence[tuple[str, str]], play: float) -> Iterator[Finding]:
    """The largest group that holds together is the drive. What it doesn't hold both ways is loose."""
    held = _holds(blocking, fastenings, play)
    names = list(held)
    drive = max(knots(held, names), key=lambda knot: sum(blocking.radius(name) ** 2 for name in knot))
    for direction, graph in ("up", reversed_graph(held)), ("down", held):
        kept = reached(graph, drive)
        if loose := [name for name in names if name not in kept]:
            yield Finding.error("retention", _message(blocking, loose, direction, play))


def _holds(blocking: Blocking, fastenings: Sequence[tuple[str, str]], play: float) -> dict[str, list[str]]:
    """For each part, enough of those that stop its rise at every input angle to show all that it is held by."""
    held: dict[str, list[str]] = {name: [] for name in blocking.parts}
    for a, b in fastenings:
        held[a].append(b)
        held[b].append(a)
    parts, slider, doubtful = blocking.parts, blocking.slider, []
    for a, stops in blocking.above.items():
        for b in (name for name, stop in stops.items() if stop.travel <= play + SAME_HEIGHT):
            if slider.surely_holds(parts[a], parts[b], play):
                held[a].append(b)
            else:
                doubtful.append((not parts[a].motion.seen_from(parts[b].motion).is_still, stops[b].herringbone, a, b))
    for *_, a, b in sorted(doubtful):  # The quickest to follow come first, and most of the rest then add nothing.
        if b not in reached(held, [a]) and slider.holds(parts[a], parts[b], play):
            held[a].append(b)
    return held


def _message(blocking: Blocking, loose: Sequence[str], direction: str, play: float) -> str:
    graph, group = blocking.above if direction == "up" else blocking.below, set(loose)
    stops = [(stop.travel, other) for name in loose for other, stop in graph[name].items() if other not in group]
    travel, other = min(stops, default=(0.0, None))
    if other is None:
        extent = "and out of the drive"
    elif travel > play + SAME_HEIGHT:
        extent = f"by {travel:.3g} mm, as far as {other}"
    else:
        extent = f"past {other} at some input angles"
    side = "above" if direction == "up" else "below"
    return (
        f"{named(loose)} can slide {direction} {extent}; the end play may be {play:g} mm at most. "
        f"{'It needs' if len(loose) == 1 else 'They need'} a cover, a shoulder or a spacer {side}, or a fastening."
    )
