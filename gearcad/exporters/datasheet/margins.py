"""Every check that a built drive has been through: the rules, and what is measured on its parts."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.checks.results import Contact
from gearcad.exporters.files import Source
from gearcad.exporters.regions import middle_section, pieces_of, polygon_of
from gearcad.exporters.text import number
from gearcad.geometry.curves import Points
from gearcad.geometry.parts import Part
from gearcad.rules import CheckResult
from gearcad.validation.solved_design import SolvedDesign

_FINENESS = 0.002
_BLOCK = 256


@dataclass(frozen=True)
class Trial:
    """A check that has an outcome and no value."""

    name: str
    demand: str
    verdict: str


def wall_measures(source: Source, solved_design: SolvedDesign) -> Iterator[CheckResult]:
    """Each made part's thinnest wall: the least material between two of its outlines, in any section."""
    least = {
        prefix: stage.layout.design_rules.min_wall for prefix, stage in solved_design.named_stages() if stage.layout
    }
    if solved_design.gear:
        least = {"": solved_design.gear.wall_check.design_rules.min_wall}
    for part in source.made_parts if least else ():
        if walls := list(_walls(part)):
            own = [wall for prefix, wall in least.items() if part.name.startswith(prefix)]
            advised = round(min(own or least.values()), 2)
            yield CheckResult("wall", "Thinnest wall", part.name, round(min(walls), 2), "mm", "≥", None, advised)


def gap_measures(source: Source) -> Iterator[CheckResult]:
    """The sweep's least gap between each two parts that come near, of all their instances."""
    mechanism = source.mechanism
    part_of = {instance.name: instance.part for instance in mechanism.instances}
    least: dict[tuple[str, ...], Contact] = {}
    for contact in sorted(source.contacts, key=lambda contact: contact.gap):
        least.setdefault(tuple(sorted(part_of[name] for name in (contact.a, contact.b))), contact)
    for contact in least.values():
        subject = f"{contact.a} and {contact.b}, input at {number(contact.angle, 1)}°"
        yield CheckResult("interference", "Least gap", subject, contact.gap, "mm", "≥", -2 * mechanism.tolerance)


def trials(source: Source) -> Iterator[Trial]:
    mechanism, findings = source.mechanism, source.summary["findings"]

    def verdict(code: str) -> str:
        found = {finding["severity"] for finding in findings if finding["code"] == code}
        return next((severity for severity in ("error", "warning", "note") if severity in found), "pass")

    if plays := sorted({number(mate.play, 2) for mate in mechanism.mates}, key=float):
        within = " to ".join(dict.fromkeys(f"{play}°" for play in (plays[0], plays[-1])))
        yield Trial("Engagement", f"Each gear, turned alone, meets its mate within {within}", verdict("engagement"))
    if mechanism.end_play is not None:
        demand = f"No part slides along the axis by more than {number(mechanism.end_play)} mm"
        yield Trial("Retention", demand, verdict("retention"))
    if source.summary.get("assembly_order"):
        yield Trial("Assembly", "There is an order in which the parts slide into place", verdict("assembly-order"))


def _walls(part: Part) -> Iterator[float]:
    sections = dict.fromkeys(middle_section(part, slab) for slab in part.slabs)
    pieces = (piece for section in sections for piece in pieces_of(section, _FINENESS))
    pairs = dict.fromkeys(pair for piece in pieces for pair in itertools.combinations(piece.section, 2))
    polygons = {outline: polygon_of(outline, _FINENESS) for outline in set(itertools.chain(*pairs))}
    for one, other in pairs:
        yield min(_distance(polygons[one], polygons[other]), _distance(polygons[other], polygons[one]))


def _distance(points: Points, polygon: Points) -> float:
    edges, least = np.roll(polygon, -1) - polygon, np.inf
    for start in range(0, len(points), _BLOCK):
        arms = points[start : start + _BLOCK, None] - polygon
        least = min(least, np.abs(arms - edges * np.clip((arms / edges).real, 0, 1)).min())
    return float(least)
