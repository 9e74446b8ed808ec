"""A plan of assembly, written as steps in words."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from gearcad.checks.assembly_planning.disassembly import AssemblyMove, AssemblyUnit, Disassembly
from gearcad.checks.assembly_planning.naming import name_list, stem
from gearcad.checks.results import AssemblyStep
from gearcad.checks.slices.placement import band_pairs

MAX_PARTNER_GAP = 1.0
"""A step can name a part as the one that another goes into or beside if they are within this many mm."""


def instructions(disassembly: Disassembly, drive: AssemblyUnit) -> tuple[AssemblyStep, ...]:
    """Return the steps that assemble a drive. A sub-assembly's steps come just before the step that places it."""
    return tuple(_InstructionWriter(disassembly).steps([drive], "Start with"))


class _InstructionWriter:
    """Chooses the verb, the partner and the preposition of each step."""

    def __init__(self, disassembly: Disassembly) -> None:
        self.blocking, self.fastened = disassembly.blocking, disassembly.fastened
        self.largest_part = disassembly.largest_part
        self.fasteners = {name for name in self.blocking.parts if disassembly.is_fastener(AssemblyUnit((name,)))}
        self.rank = {name: index for index, name in enumerate(self.blocking.parts)}

    def steps(self, units: Sequence[AssemblyUnit], opening: str | None = None) -> Iterator[AssemblyStep]:
        """Yield the steps that make these units. Units that are made in the same way share their steps.

        `opening` holds the first words of the step that names the first part. Without it, that step is left out.
        """
        by_procedure: dict[object, list[AssemblyUnit]] = {}
        for unit in units:
            procedure = [(move.direction, move.method, stem(move.names[0])) for move in unit.moves]
            by_procedure.setdefault((len(unit.locked), *procedure), []).append(unit)
        for alike in by_procedure.values():
            names = self._ordered(name for unit in alike for name in unit.names)
            if bases := [unit.base for unit in alike if unit.base]:
                aside = "Separately, start with" if any(move.method != "press" for move in alike[0].moves) else None
                yield from self.steps(bases, opening or aside)
                placed = {name for base in bases for name in base.names}
                for moves in zip(*(unit.moves for unit in alike), strict=True):
                    move = replace(moves[0], units=tuple(unit for each in moves for unit in each.units))
                    yield from self.steps(move.units)
                    yield AssemblyStep(self._ordered(move.names), move.direction, self._sentence(move, placed))
                    placed.update(move.names)
            elif len(alike[0].locked) > 1:
                yield AssemblyStep(names, "first", f"Print {name_list(names)} in place, together.")
            elif opening:
                yield AssemblyStep(names, "first", f"{opening} {name_list(names)}.")

    def _ordered(self, names: Iterable[str]) -> tuple[str, ...]:
        """Return the distinct names in the mechanism's order."""
        return tuple(sorted(set(names), key=self.rank.__getitem__))

    def _kind(self, name: str) -> tuple[str, float]:
        """Return what parts have in common if they are named together: their stem and their height."""
        return stem(name), self.blocking.bottom(name)

    def _sentence(self, move: AssemblyMove, placed: Collection[str]) -> str:
        """Return the instruction for a move, given the parts that are already in place."""
        blocking, names, largest = self.blocking, self._ordered(move.names), self.largest_part(move.units[0])
        subject, them = name_list(names), "it" if len(names) == 1 else "them"
        if len({stem(name) for name in move.units[0].names}) > 3:
            subject = f"the whole sub-assembly on {name_list(unit.names[0] for unit in move.units)}"
        elif len(move.units[0].names) > 1:
            subject += ", together,"
        if move.direction == "sideways":
            holders = (b for a in names for b in (*blocking.above[a], *blocking.below[a]) if b in placed)
            target = name_list(self._ordered(holders))
            if move.method == "lower":
                return f"Put {subject} inside {target}, and move {them} sideways into place."
            return f"Move {subject} sideways to meet {target}."
        fastenings = ((a, b) for a in names for b in self.fastened[a] if b in placed)
        neighbours = [b for a, b in fastenings if b not in self.fasteners or a in self.fasteners]
        verb, ending = ("Slide", f", and fasten {them}") if move.method == "fasten" else ("Press", "")
        if neighbours and len(move.units[0].names) == 1:
            partner = max(neighbours, key=blocking.radius)
        elif partner := self._loose_partner(largest, move, placed):
            verb, ending, neighbours = "Slide", "", [b for a in names for b in blocking.nearby[a] if b in placed]
        else:
            return f"Slide {subject} {move.direction} into place."
        partners = self._ordered(each for each in neighbours if self._kind(each) == self._kind(partner))
        destination = f"{self._preposition(largest, partners)} {name_list(partners)}"
        return f"{verb} {subject} {move.direction} {destination}{ending}."

    def _loose_partner(self, name: str, move: AssemblyMove, placed: Collection[str]) -> str:
        """Return the part to name as the destination of a part that is not fastened, or "" if there is none.

        The first choice is a larger part that it stands in or beside. The second is a part that it rests on, and the
        last is any part beside it or beyond it.
        """
        blocking, radius = self.blocking, self.blocking.radius
        stops = (blocking.below if move.direction == "down" else blocking.above)[name]
        supports = [other for other in stops if other in placed]
        support = min(supports, key=lambda other: (round(stops[other].travel, 3), -radius(other)), default="")
        one_of_each_kind = {self._kind(other): other for other in blocking.nearby[name] if other in placed}
        beside = {
            other: round(height, 3)
            for other in one_of_each_kind.values()
            if other not in self.fasteners
            and (height := blocking.tester.height_beside(blocking.parts[name], blocking.parts[other], MAX_PARTNER_GAP))
        }
        larger = [other for other in beside if radius(other) > radius(name)]
        if support and stops[support].travel <= blocking.tester.max_overlap and (move.method == "fasten" or not larger):
            return support
        return max(larger or beside, key=lambda other: (beside[other], radius(other)), default=support)

    def _preposition(self, name: str, partners: Sequence[str]) -> str:
        """Return "into", "onto" or "beside", for the position of a part relative to its nearest partner."""
        blocking = self.blocking
        distance, nearest = min((abs(blocking.centers[name] - blocking.centers[each]), each) for each in partners)
        for pair in band_pairs(blocking.parts[name], blocking.parts[nearest], -blocking.tester.max_overlap):
            if outlines := pair.outlines(pair.bottom):
                own, partner = (outline.radius for outline in outlines)
                if distance > abs(own - partner) + min(own, partner) / 2:
                    return "beside"
                return "into" if partner > own else "onto"
        return "onto"
