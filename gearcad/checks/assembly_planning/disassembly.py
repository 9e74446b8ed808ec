"""Takes a drive apart, to find how it goes together.

Parts that block each other round a cycle are a knot, which slides as one and comes apart sideways or not at all.
Between knots there is no cycle, so one of them is always free to leave upward and one downward.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from gearcad.checks.assembly_planning.blocking import Blocking, knots, reached, reversed_graph
from gearcad.checks.assembly_planning.naming import stem
from gearcad.checks.assembly_planning.sliding import moved

MAX_SIDEWAYS = 24
"""A knot of more parts is tried sideways by this many of them, the smallest of each kind first."""


@dataclass(frozen=True, eq=False)
class Unit:
    """A part, parts that are locked together, or a sub-assembly: a `base`, and what is added to it in order."""

    locked: tuple[str, ...] = ()
    base: Unit | None = None
    moves: tuple[Move, ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*(self.base.names if self.base else self.locked), *(name for m in self.moves for name in m.names))

    @property
    def first(self) -> str:
        """The part that its assembly starts with."""
        return self.names[0]


@dataclass(frozen=True)
class Move:
    """Like units that go on in one step."""

    units: tuple[Unit, ...]
    direction: Literal["down", "up", "sideways"]
    how: Literal["slide", "press", "fasten", "lower"] = "slide"
    """To lower is to pass along the axis beside the others, before going sideways into them."""

    @property
    def names(self) -> list[str]:
        return [name for unit in self.units for name in unit.names]


class Disassembly:
    def __init__(self, blocking: Blocking, fastenings: Sequence[tuple[str, str]], fixed: Collection[str]) -> None:
        self.blocking, self.fixed = blocking, fixed
        self.fastened: dict[str, list[str]] = {name: [] for name in blocking.parts}
        for a, b in fastenings:
            self.fastened[a].append(b)
            self.fastened[b].append(a)
        self._small = max(map(blocking.radius, blocking.parts)) / 4

    def plan(self, names: Sequence[str]) -> Unit:
        """How these parts go together, with no others near."""
        units = self._with_inserts([self._untied(knot) for knot in knots(self.blocking.above, names)])
        return self._built(self._with_screws(units))

    def _built(self, units: Sequence[Unit]) -> Unit:
        base = self._base(units)
        return Unit(base=base, moves=self._moves(base, units, pressed=False)) if len(units) > 1 else base

    def _base(self, units: Sequence[Unit]) -> Unit:
        """The lowest of the large parts; a fixed one, if there is any."""
        held = [unit for unit in units if self.main(unit) in self.fixed] or units
        least = 0.7 * max(map(self._radius, held))
        large = [unit for unit in held if self._radius(unit) >= least]
        return min(large, key=lambda unit: (self._bottom(unit), -self._radius(unit)))

    def main(self, unit: Unit) -> str:
        return max(unit.names, key=self.blocking.radius)

    def _radius(self, unit: Unit) -> float:
        return max(map(self.blocking.radius, unit.names))

    def _bottom(self, unit: Unit) -> float:
        return self.blocking.bottom(self.main(unit))

    def _graph(self, units: Sequence[Unit]) -> dict[Unit, set[Unit]]:
        owner = {name: unit for unit in units for name in unit.names}
        above = self.blocking.above
        return {unit: {owner[b] for a in unit.names for b in above[a] if b in owner} - {unit} for unit in units}

    def _moves(self, base: Unit, units: Sequence[Unit], *, pressed: bool) -> tuple[Move, ...]:
        """Screws come off as soon as they are free; then whatever is highest; and from below only what must."""
        above = self._graph(units)
        below: dict[Unit, set[Unit]] = {unit: set() for unit in units}
        for unit, others in above.items():
            for other in others:
                below[other].add(unit)
        left, moves = [unit for unit in units if unit is not base], []
        kinds = {unit: (sorted(map(stem, unit.names)), self._bottom(unit)) for unit in left}
        present = {name for unit in units for name in unit.names}
        while left:
            free = [unit for unit in left if not (above[unit] and below[unit])]
            screws = [unit for unit in free if self.is_fastener(unit)]
            if screws:
                first = min(screws, key=lambda unit: self.blocking.top(unit.names[0]) - self._bottom(unit))
            else:
                first = self._next_off([unit for unit in free if not above[unit]], free)
            rises = not above[first]
            like = [unit for unit in free if kinds[unit] == kinds[first] and (not above[unit]) == rises]
            how: Literal["slide", "press", "fasten"] = "press" if pressed else "fasten" if screws else "slide"
            moves.append(Move(tuple(like), "down" if rises else "up", how))
            for unit in like:
                present.difference_update(unit.names)
                for other in above[unit]:
                    below[other].discard(unit)
                for other in below[unit]:
                    above[other].discard(unit)
            left = [unit for unit in left if unit.names[0] in present]
        return tuple(reversed(moves))

    def _next_off(self, rising: Sequence[Unit], free: Sequence[Unit]) -> Unit:
        """The outermost and smallest; but moving parts come out before the fixed ones that they are level with."""
        top = self.blocking.top
        if not rising:
            return min(free, key=lambda unit: (top(self.main(unit)), self._radius(unit)))
        ordered = sorted(rising, key=lambda unit: (-self._bottom(unit), self._radius(unit)))
        floor = self._bottom(ordered[0])
        moving = (unit for unit in ordered if self.main(unit) not in self.fixed and max(map(top, unit.names)) > floor)
        return next(moving, ordered[0])

    def is_fastener(self, unit: Unit) -> bool:
        """A small fastened part that is off the main axis."""
        name, *others = unit.names
        radius = self.blocking.radius(name)
        return not others and bool(self.fastened[name]) and radius < min(self._small, abs(self.blocking.centers[name]))

    def _with_screws(self, units: list[Unit]) -> list[Unit]:
        """Screws that go in from below, inside the drive, close a sub-assembly of all that they clamp."""
        base = self._base(units)
        for name in [name for unit in units for name in unit.names if self.fastened[name]]:
            owner = {name: unit for unit in units for name in unit.names}
            host = owner[name]
            ends = [owner[each] for each in self.fastened[name] if each in owner and self.is_fastener(owner[each])]
            if not ends or self.is_fastener(host):
                continue
            graph = self._graph(units)
            back = reversed_graph(graph)
            ends = [host, *reached(back, [host]).intersection(ends)]
            clamped = reached(graph, ends) & reached(back, ends)
            if len(clamped) > len(ends) and base not in clamped:
                closed = self._built([unit for unit in units if unit in clamped])
                units = [closed if unit is host else unit for unit in units if unit is host or unit not in clamped]
        return units

    def _with_inserts(self, units: Sequence[Unit]) -> list[Unit]:
        """A part is pressed beforehand into a larger one that it is fastened to, if nothing has to go between them."""
        owner = {name: unit for unit in units for name in unit.names}
        graph = self._graph(units)
        inserts: dict[Unit, list[Unit]] = {unit: [] for unit in units}
        pairs = [(a, b) for a in owner for b in self.fastened[a] if b in owner and len(owner[b].names) == 1]
        radius = self.blocking.radius
        for a, b in sorted(pairs, key=lambda pair: -radius(pair[0])):
            host, insert = owner[a], owner[b]
            if radius(b) >= radius(a) or host not in inserts or inserts.get(insert, True):
                continue
            beyond = (graph[host] | graph[insert]) - {host, insert}
            if reached(graph, beyond).isdisjoint((host, insert)):
                inserts[host].append(insert)
                del inserts[insert], graph[insert]
                graph[host] = beyond
                for others in graph.values():
                    if insert in others:
                        others.remove(insert)
                        others.add(host)
        rank = {unit: index for index, unit in enumerate(units)}
        return [
            Unit(base=host, moves=self._moves(host, [host, *sorted(held, key=rank.__getitem__)], pressed=True))
            if held
            else host
            for host, held in inserts.items()
        ]

    def _untied(self, knot: Sequence[str]) -> Unit:
        """Takes like parts off sideways, and then plans the rest."""
        if len(knot) > 1:
            for name in self._candidates(knot):
                if (how := self._way_out(name, knot)) is None:
                    continue
                gone = [name]
                for other in knot:
                    rest = [each for each in knot if each not in gone]
                    if other != name and stem(other) == stem(name) and self._way_out(other, rest) == how:
                        gone.append(other)
                units = tuple(Unit((each,)) for each in knot if each in gone)
                base = self.plan([each for each in knot if each not in gone])
                return Unit(base=base, moves=(Move(units, "sideways", how),))
        return Unit(tuple(knot))

    def _candidates(self, knot: Sequence[str]) -> list[str]:
        """Those furthest from the axis first, and one of each kind before a second of any."""
        ordered = sorted(knot, key=lambda name: -round(abs(self.blocking.centers[name]), 3))
        firsts = {stem(name): name for name in reversed(ordered)}
        return sorted(ordered, key=lambda name: firsts[stem(name)] != name)[:MAX_SIDEWAYS]

    def _way_out(self, name: str, knot: Sequence[str]) -> Literal["slide", "lower"] | None:
        """Straight away from the others until it is clear of them or, inside a ring, until it can be lifted out."""
        blocking, slider, part = self.blocking, self.blocking.slider, self.blocking.parts[name]
        others = [blocking.parts[each] for each in knot if each != name]
        if not others:
            return None
        holders = [each for each in knot if each in blocking.above[name] or each in blocking.below[name]] or knot
        away = blocking.centers[name] - sum(blocking.centers[each] for each in holders) / len(holders)
        outward = away / abs(away) if abs(away) > slider.slack else 1 + 0j
        longest = min(each.body.radius for each in (part, *others)) / 4
        for direction in outward, -outward:
            offsets = ((blocking.centers[each.name] - blocking.centers[name]) / direction for each in others)
            clear = part.body.radius + max(at.real + each.body.radius for at, each in zip(offsets, others, strict=True))
            travel, free = longest / 16, []
            while travel < clear:
                if any(slider.overlap(moved(part, travel * direction), each) for each in others):
                    break
                free.append(travel * direction)
                travel += min(0.6 * travel, longest)
            else:
                return "slide"
            if free:
                inward = direction != outward
                there = moved(part, min(free, key=lambda shift: abs(away + shift)) if inward else free[-1])
                if not any(slider.stop(there, each) for each in others):
                    return "lower"
                if not any(slider.stop(each, there) for each in others):
                    return "lower"
        return None
