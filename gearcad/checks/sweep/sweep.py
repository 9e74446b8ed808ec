"""The sweep: every pair of placed meshes, through the whole of its relative motion."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from gearcad.checks.overlaps import first_few, overlap_findings, rounded
from gearcad.checks.results import Check
from gearcad.checks.sweep.engagement import slipping_angle
from gearcad.checks.sweep.pairs import Gauge, Placed, neighbours, place
from gearcad.findings import Finding
from gearcad.geometry.mechanism import Instance, Mate
from gearcad.progress import Progress, silent
from gearcad.solids.triangles import Triangles

STEP = "Checking for interference"


def sweep(
    meshes: Mapping[str, Triangles],
    instances: Sequence[Instance],
    mates: Sequence[Mate],
    tolerance: float,
    *,
    every_height: bool = False,
    placed: Mapping[str, Placed] | None = None,
    progress: Progress = silent,
) -> Check:
    """Find each near pair's least gap, the overlaps deeper than twice the tolerance, and the mates that don't engage.

    `meshes` are by part name. Where walls are twisted or lean, five slices are swept; with `every_height`, also a slice
    at each height that has a vertex, which finds a fault that is on only a part of a face's width. `placed` is
    the instances as `place` gives them, for a caller that will use their slices again.
    """
    part_of = {instance.name: instance.part for instance in instances}
    placed = placed or place(meshes, instances, tolerance)
    gauge = Gauge(tolerance, every_height)
    pairs = list(neighbours(list(placed.values()), gauge.near))
    total = len(pairs) + len(mates)

    contacts = []
    for done, (a, b) in enumerate(pairs):
        progress(STEP, done, total)
        if (contact := gauge.contact(a, b)) is not None:
            contacts.append(rounded(contact, tolerance))
    slipping: dict[str, list[tuple[Mate, float]]] = defaultdict(list)
    for done, mate in enumerate(mates, len(pairs)):
        progress(STEP, done, total)
        if (angle := slipping_angle(mate, placed, tolerance)) is not None:
            slipping[part_of[mate.instance]].append((mate, angle))
    progress(STEP, total, total)

    findings = [
        *overlap_findings(contacts, tolerance, part_of, moving=True),
        *map(_engagement_finding, slipping.values()),
        *_limit_findings(gauge.unfinished),
    ]
    return Check(tuple(findings), tuple(contacts))


def _engagement_finding(group: Sequence[tuple[Mate, float]]) -> Finding:
    mate, angle = group[0]
    rest = list(dict.fromkeys(each.instance for each, _ in group if each.instance != mate.instance))
    return Finding.error(
        "engagement",
        f"{mate.instance} doesn't engage {first_few(mate.others)}: at input angle {angle:.2f}° it turns by "
        f"{mate.play:.3g}° and meets nothing.{f' Likewise {first_few(rest)}.' if rest else ''} "
        "Use less backlash or clearance, or correct its size or place.",
    )


def _limit_findings(pairs: Sequence[tuple[str, str]]) -> Iterator[Finding]:
    if pairs:
        yield Finding.warning(
            "sweep-limit",
            f"The sweep of {first_few([f'{a} with {b}' for a, b in dict.fromkeys(pairs)])} met its limit of "
            "samples or slices, so a small overlap there could be missed. "
            "A greater tolerance needs fewer.",
        )
