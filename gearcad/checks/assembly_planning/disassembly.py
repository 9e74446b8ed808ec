"""The plan of assembly, which is found by taking the drive apart.

Parts that block each other in a cycle form a strongly connected component of the blocking graph. Such a group slides
as one, and comes apart sideways or not at all. There is no cycle between the groups, so one of them is always free to
leave upward, and one downward.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from gearcad.checks.assembly_planning.blocking import (
    BlockingGraph,
    reachable,
    reversed_graph,
    strongly_connected_components,
)
from gearcad.checks.assembly_planning.naming import stem
from gearcad.checks.assembly_planning.sliding import shifted

MAX_SIDEWAYS = 24
"""The largest number of parts in one locked group that are tried sideways."""


@dataclass(frozen=True, eq=False)
class AssemblyUnit:
    """Whatever moves as one: a part, parts that are `locked` together, or a `base` with `moves` that add to it."""

    locked: tuple[str, ...] = ()
    base: AssemblyUnit | None = None
    moves: tuple[AssemblyMove, ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names of all the unit's parts, in their order of assembly."""
        return (*(self.base.names if self.base else self.locked), *(name for move in self.moves for name in move.names))


@dataclass(frozen=True)
class AssemblyMove:
    """Units of one kind that are added in one step."""

    units: tuple[AssemblyUnit, ...]
    direction: Literal["down", "up", "sideways"]
    method: Literal["slide", "press", "fasten", "lower"] = "slide"
    """To "lower" a unit is to move it along the axis beside the others first, and then sideways into them."""

    @property
    def names(self) -> list[str]:
        return [name for unit in self.units for name in unit.names]


class Disassembly:
    """Plans a drive's assembly from its blocking graph. `fastened` lists the parts that each part is fastened to."""

    def __init__(self, blocking: BlockingGraph, fastened: Mapping[str, list[str]]) -> None:
        self.blocking, self.fastened = blocking, fastened
        self._max_fastener_radius = max(map(blocking.radius, blocking.parts)) / 4

    def plan(self, names: Sequence[str]) -> AssemblyUnit:
        """Return how these parts go together when no other part is near."""
        groups = strongly_connected_components(self.blocking.above, names)
        units = self._with_inserts([self._separate_sideways(group) for group in groups])
        return self._assemble(self._with_screws(units))

    def _assemble(self, units: Sequence[AssemblyUnit]) -> AssemblyUnit:
        base = self._base(units)
        return AssemblyUnit(base=base, moves=self._moves(base, units, pressed=False)) if len(units) > 1 else base

    def _base(self, units: Sequence[AssemblyUnit]) -> AssemblyUnit:
        """Return the unit to start with: the lowest of the large ones. If any unit is fixed, only those count."""
        candidates = [unit for unit in units if self._is_fixed(unit)] or units
        min_radius = 0.7 * max(map(self._radius, candidates))
        large = [unit for unit in candidates if self._radius(unit) >= min_radius]
        return min(large, key=lambda unit: (self._bottom(unit), -self._radius(unit)))

    def largest_part(self, unit: AssemblyUnit) -> str:
        """Return the name of the part that gives a unit its radius, its height and its role."""
        return max(unit.names, key=self.blocking.radius)

    def _is_fixed(self, unit: AssemblyUnit) -> bool:
        return self.blocking.parts[self.largest_part(unit)].role == "fixed"

    def _radius(self, unit: AssemblyUnit) -> float:
        return max(map(self.blocking.radius, unit.names))

    def _bottom(self, unit: AssemblyUnit) -> float:
        return self.blocking.bottom(self.largest_part(unit))

    def _graph(self, units: Sequence[AssemblyUnit]) -> dict[AssemblyUnit, set[AssemblyUnit]]:
        """Return, for each unit, the units that are in its way as it rises."""
        owner, above = _owners(units), self.blocking.above
        return {unit: {owner[b] for a in unit.names for b in above[a] if b in owner} - {unit} for unit in units}

    def _moves(self, base: AssemblyUnit, units: Sequence[AssemblyUnit], *, pressed: bool) -> tuple[AssemblyMove, ...]:
        """Take the units off their base, and return those moves in reverse.

        Screws come off as soon as they are free, and then the highest unit. A unit leaves downward only if it must.
        """
        above = self._graph(units)
        below = reversed_graph(above)
        kinds = {unit: (sorted(map(stem, unit.names)), self._bottom(unit)) for unit in units if unit is not base}
        remaining, moves = dict.fromkeys(kinds), []
        while remaining:
            free = [unit for unit in remaining if not (above[unit] and below[unit])]
            if screws := [unit for unit in free if self.is_fastener(unit)]:
                first = min(screws, key=lambda unit: self.blocking.top(unit.names[0]) - self._bottom(unit))
            else:
                first = self._next_to_remove([unit for unit in free if not above[unit]], free)
            rises = not above[first]
            alike = [unit for unit in free if kinds[unit] == kinds[first] and (not above[unit]) == rises]
            method: Literal["slide", "press", "fasten"] = "press" if pressed else "fasten" if screws else "slide"
            moves.append(AssemblyMove(tuple(alike), "down" if rises else "up", method))
            for unit in alike:
                del remaining[unit]
                for other in above[unit]:
                    below[other].discard(unit)
                for other in below[unit]:
                    above[other].discard(unit)
        return tuple(reversed(moves))

    def _next_to_remove(self, rising: Sequence[AssemblyUnit], free: Sequence[AssemblyUnit]) -> AssemblyUnit:
        """Return the outermost and smallest unit. But a moving unit comes off before a fixed one that is beside it."""
        top = self.blocking.top
        if not rising:
            return min(free, key=lambda unit: (top(self.largest_part(unit)), self._radius(unit)))
        ordered = sorted(rising, key=lambda unit: (-self._bottom(unit), self._radius(unit)))
        highest_bottom = self._bottom(ordered[0])
        moving = (unit for unit in ordered if not self._is_fixed(unit) and max(map(top, unit.names)) > highest_bottom)
        return next(moving, ordered[0])

    def is_fastener(self, unit: AssemblyUnit) -> bool:
        """Return whether a unit is a single, small, fastened part that is off the main axis."""
        name, *others = unit.names
        max_radius = min(self._max_fastener_radius, abs(self.blocking.centers[name]))
        return not others and bool(self.fastened[name]) and self.blocking.radius(name) < max_radius

    def _with_screws(self, units: list[AssemblyUnit]) -> list[AssemblyUnit]:
        """Make one sub-assembly of all the units that are clamped by screws from below, inside the drive."""
        base = self._base(units)
        for name in [name for unit in units for name in unit.names if self.fastened[name]]:
            owner = _owners(units)
            host = owner[name]
            screws = [owner[each] for each in self.fastened[name] if each in owner and self.is_fastener(owner[each])]
            if not screws or self.is_fastener(host):
                continue
            above = self._graph(units)
            below = reversed_graph(above)
            ends = [host, *reachable(below, [host]).intersection(screws)]
            clamped = reachable(above, ends) & reachable(below, ends)
            if len(clamped) > len(ends) and base not in clamped:
                closed = self._assemble([unit for unit in units if unit in clamped])
                units = [closed if unit is host else unit for unit in units if unit is host or unit not in clamped]
        return units

    def _with_inserts(self, units: Sequence[AssemblyUnit]) -> list[AssemblyUnit]:
        """Press each part beforehand into a larger one that it is fastened to, if nothing has to go between them."""
        owner, graph, radius = _owners(units), self._graph(units), self.blocking.radius
        inserts: dict[AssemblyUnit, list[AssemblyUnit]] = {unit: [] for unit in units}
        pairs = [(a, b) for a in owner for b in self.fastened[a] if b in owner and len(owner[b].names) == 1]
        for a, b in sorted(pairs, key=lambda pair: -radius(pair[0])):
            host, insert = owner[a], owner[b]
            if radius(b) >= radius(a) or host not in inserts or inserts.get(insert, True):
                continue
            beyond = (graph[host] | graph[insert]) - {host, insert}
            if reachable(graph, beyond).isdisjoint((host, insert)):
                inserts[host].append(insert)
                del inserts[insert], graph[insert]
                graph[host] = beyond
                for others in graph.values():
                    if insert in others:
                        others.remove(insert)
                        others.add(host)
        return [self._press_in(host, sorted(held, key=units.index)) if held else host for host, held in inserts.items()]

    def _press_in(self, host: AssemblyUnit, inserts: Sequence[AssemblyUnit]) -> AssemblyUnit:
        return AssemblyUnit(base=host, moves=self._moves(host, [host, *inserts], pressed=True))

    def _separate_sideways(self, group: Sequence[str]) -> AssemblyUnit:
        """Take the parts of one kind sideways out of a group that blocks itself, and then plan the rest."""
        for name in self._sideways_candidates(group) if len(group) > 1 else ():
            if (method := self._way_out(name, group)) is None:
                continue
            removed = [name]
            for other in group:
                rest = [each for each in group if each not in removed]
                if other != name and stem(other) == stem(name) and self._way_out(other, rest) == method:
                    removed.append(other)
            units = tuple(AssemblyUnit((each,)) for each in group if each in removed)
            base = self.plan([each for each in group if each not in removed])
            return AssemblyUnit(base=base, moves=(AssemblyMove(units, "sideways", method),))
        return AssemblyUnit(tuple(group))

    def _sideways_candidates(self, group: Sequence[str]) -> list[str]:
        """Return the parts to try, the furthest from the axis first, with one of each kind before a second of any."""
        ordered = sorted(group, key=lambda name: -round(abs(self.blocking.centers[name]), 3))
        firsts = {stem(name): name for name in reversed(ordered)}
        return sorted(ordered, key=lambda name: firsts[stem(name)] != name)[:MAX_SIDEWAYS]

    def _way_out(self, name: str, group: Sequence[str]) -> Literal["slide", "lower"] | None:
        """Return how a part can leave its group sideways, if it can.

        It moves in a straight line, away from the parts that hold it or toward their middle. The answer is "slide" if
        it gets clear of all the others, and "lower" if it gets to a place, inside a ring, where it can be lifted out.
        """
        blocking, tester, part = self.blocking, self.blocking.tester, self.blocking.parts[name]
        others = [blocking.parts[each] for each in group if each != name]
        if not others:
            return None
        holders = [each for each in group if each in blocking.above[name] or each in blocking.below[name]] or group
        away = blocking.centers[name] - sum(blocking.centers[each] for each in holders) / len(holders)
        outward = away / abs(away) if abs(away) > tester.max_overlap else 1 + 0j
        max_step = min(each.mesh.radius for each in (part, *others)) / 4
        for direction in outward, -outward:
            ahead = [((blocking.centers[each.name] - blocking.centers[name]) / direction).real for each in others]
            clear = part.mesh.radius + max(at + each.mesh.radius for at, each in zip(ahead, others, strict=True))
            travel, free_shifts = max_step / 16, []
            while travel < clear:
                if any(tester.overlap(shifted(part, travel * direction), each) for each in others):
                    break
                free_shifts.append(travel * direction)
                travel += min(0.6 * travel, max_step)
            else:
                return "slide"
            if free_shifts:
                shift = free_shifts[-1] if direction == outward else min(free_shifts, key=lambda each: abs(away + each))
                moved = shifted(part, shift)
                blocked_above = any(tester.stop(moved, each) for each in others)
                if not (blocked_above and any(tester.stop(each, moved) for each in others)):
                    return "lower"
        return None


def _owners(units: Sequence[AssemblyUnit]) -> dict[str, AssemblyUnit]:
    """Return the unit that each part belongs to, by the part's name."""
    return {name: unit for unit in units for name in unit.names}
