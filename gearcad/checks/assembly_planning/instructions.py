"""A plan of assembly as steps in words."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

from gearcad.checks.assembly_planning.disassembly import Disassembly, Move, Unit
from gearcad.checks.assembly_planning.naming import named, stem
from gearcad.checks.results import AssemblyStep
from gearcad.checks.sweep.pairs import layers

NEAR = 1.0
"""Parts that are within this many mm of each other are worth naming together."""


def instructions(disassembly: Disassembly, whole: Unit) -> tuple[AssemblyStep, ...]:
    """A sub-assembly's steps come just before the step that places it."""
    return tuple(_Writer(disassembly).steps([whole], "Start with"))


class _Writer:
    def __init__(self, disassembly: Disassembly) -> None:
        self.blocking, self.fastened, self.main = disassembly.blocking, disassembly.fastened, disassembly.main
        self.fasteners = {name for name in self.blocking.parts if disassembly.is_fastener(Unit((name,)))}
        self.rank = {name: index for index, name in enumerate(self.blocking.parts)}

    def steps(self, units: Sequence[Unit], opening: str | None = None) -> Iterator[AssemblyStep]:
        """The steps that make these units; those that are made alike are made together."""
        shapes: dict[object, list[Unit]] = {}
        for unit in units:
            shape = [(move.direction, move.how, stem(move.names[0])) for move in unit.moves]
            shapes.setdefault((len(unit.locked), *shape), []).append(unit)
        for like in shapes.values():
            names = self._ordered(name for unit in like for name in unit.names)
            if bases := [unit.base for unit in like if unit.base]:
                aside = "Separately, start with" if any(move.how != "press" for move in like[0].moves) else None
                yield from self.steps(bases, opening or aside)
                placed = {name for base in bases for name in base.names}
                for moves in zip(*(unit.moves for unit in like), strict=True):
                    move = Move(tuple(unit for each in moves for unit in each.units), moves[0].direction, moves[0].how)
                    yield from self.steps(move.units)
                    yield AssemblyStep(self._ordered(move.names), move.direction, self._text(move, placed))
                    placed.update(move.names)
            elif len(like[0].locked) > 1:
                yield AssemblyStep(names, "first", f"Print {named(names)} in place, together.")
            elif opening:
                yield AssemblyStep(names, "first", f"{opening} {named(names)}.")

    def _ordered(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(set(names), key=self.rank.__getitem__))

    def _text(self, move: Move, placed: Collection[str]) -> str:
        blocking, names, main = self.blocking, self._ordered(move.names), self.main(move.units[0])
        subject, them = named(names), "it" if len(names) == 1 else "them"
        if len({stem(name) for name in move.units[0].names}) > 3:
            subject = f"the whole sub-assembly on {named(unit.first for unit in move.units)}"
        elif len(move.units[0].names) > 1:
            subject += ", together,"
        if move.direction == "sideways":
            holders = (b for a in names for b in (*blocking.above[a], *blocking.below[a]) if b in placed)
            target = named(self._ordered(holders))
            if move.how == "lower":
                return f"Put {subject} inside {target}, and move {them} sideways into place."
            return f"Move {subject} sideways to meet {target}."
        fits = [
            b
            for a in names
            for b in self.fastened[a]
            if b in placed and (b not in self.fasteners or a in self.fasteners)
        ]
        partner = max(fits, key=blocking.radius) if fits and len(move.units[0].names) == 1 else None
        verb = "Press" if partner and move.how != "fasten" else "Slide"
        ending = f", and fasten {them}" if partner and move.how == "fasten" else ""
        if (partner := partner or self._partner(main, move, placed)) is None:
            return f"Slide {subject} {move.direction} into place."
        kind = stem(partner), blocking.bottom(partner)
        near = {b for a in names for b in blocking.around[a] if b in placed} if verb == "Slide" and not ending else fits
        partners = self._ordered(each for each in near if (stem(each), blocking.bottom(each)) == kind)
        return f"{verb} {subject} {move.direction} {self._preposition(main, partners)} {named(partners)}{ending}."

    def _partner(self, name: str, move: Move, placed: Collection[str]) -> str | None:
        """A larger part that it stands beside or in; else one that it rests on; else any beside or beyond it."""
        blocking, radius = self.blocking, self.blocking.radius
        stops = (blocking.below if move.direction == "down" else blocking.above)[name]
        landings = [other for other in stops if other in placed]
        landing = min(landings, key=lambda other: (round(stops[other].travel, 3), -radius(other)), default=None)
        kinds = {(stem(other), blocking.bottom(other)): other for other in blocking.around[name] if other in placed}
        shared = {
            other: round(height, 3)
            for other in kinds.values()
            if other not in self.fasteners
            and (height := blocking.slider.beside(blocking.parts[name], blocking.parts[other], NEAR))
        }
        larger = [other for other in shared if radius(other) > radius(name)]
        if landing and stops[landing].travel <= blocking.slider.slack and (move.how == "fasten" or not larger):
            return landing
        return max(larger or shared, key=lambda other: (shared[other], radius(other)), default=landing)

    def _preposition(self, name: str, partners: Sequence[str]) -> str:
        blocking = self.blocking
        apart, other = min((abs(blocking.centers[name] - blocking.centers[each]), each) for each in partners)
        pair = blocking.parts[name], blocking.parts[other]
        for layer in layers(*pair, -blocking.slider.slack):
            own, partner = (part.outline(band, layer.bottom) for part, band in zip(pair, layer.bands, strict=True))
            if own and partner:
                if apart > abs(own.radius - partner.radius) + min(own.radius, partner.radius) / 2:
                    return "beside"
                return "into" if partner.radius > own.radius else "onto"
        return "onto"
