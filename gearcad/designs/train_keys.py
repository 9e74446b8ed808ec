"""The keys of a free train, and the checks that its gears, shafts, carriers and meshes are consistent."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Literal

from pydantic import Field

from gearcad.designs import values as v
from gearcad.designs.faults import Fault, dotted, listed
from gearcad.designs.gear_keys import MeshKeys, PlanetKeys, StageKeys, table_conflicts

MAX_GEARS = 16
MAX_CARRIERS = 4


class TrainKeys(PlanetKeys, MeshKeys, StageKeys):
    """The keys that list a free train's gears, shafts, carriers and meshes."""

    rings: v.Names = ()
    """The gears that are internal."""
    shafts: v.Table[v.Names] = Field(default_factory=v.FrozenTable)
    """The gears of each shaft, which turn as one body. Any other gear is a shaft with its own name."""
    carriers: v.Table[v.Names]
    """The shafts that each carrier holds as planets. A carrier that has a shaft's name is one body with that shaft."""
    meshes: v.NamePairs
    """The pairs of gears that mesh."""
    joined: v.NamePairs = ()
    """The pairs of members that a clutch makes turn together."""
    input: v.NameOrNames
    """The member that is driven. If `speeds` is given, it may be a list of members."""
    output: v.Name
    """The member that drives the load."""
    planet_count: v.OneOrTable[v.PlanetCount] | None = None
    """The number of sets of planets, or a table by carrier. Default: the first of 3, 4, 2 and 1 that fits."""
    spacing: Literal["equal", "nearest"] = "equal"
    """The spacing of the planets. With `nearest`, each moves to the nearest angle at which it can be assembled."""

    def _conflicts(self) -> Iterator[Fault]:
        """Yield the faults of the first step that finds any, because each step relies on those before it."""
        for step in (self._count_conflicts, self._shaft_conflicts, self._carrier_conflicts, self._mesh_conflicts):
            if faults := list(step()):
                yield from faults
                return

    def _shafts_by_gear(self) -> dict[str, str]:
        named = {gear: shaft for shaft, gears in self.shafts.items() for gear in gears}
        return {gear: named.get(gear, gear) for gear in self.teeth}

    def _count_conflicts(self) -> Iterator[Fault]:
        if not 2 <= len(self.teeth) <= MAX_GEARS:
            yield Fault("teeth", f"must list 2 to {MAX_GEARS} gears, not {len(self.teeth)}.")
        if len(self.carriers) > MAX_CARRIERS:
            yield Fault("carriers", f"must list 1 to {MAX_CARRIERS} carriers, not {len(self.carriers)}.")

    def _shaft_conflicts(self) -> Iterator[Fault]:
        yield from self._gear_conflicts(self.teeth)
        yield from _list_conflicts({"rings": self.rings}, self.teeth, "gears")
        lists = {dotted("shafts", name): gears for name, gears in self.shafts.items()}
        yield from _list_conflicts(lists, self.teeth, "gears")
        for name, gears in self.shafts.items():
            key = dotted("shafts", name)
            if not gears:
                yield Fault(key, "must list at least one gear.")
            elif name in self.teeth and name not in gears:
                yield Fault(key, "has the name of a gear that is not on it. List the gear, or rename it.")

    def _carrier_conflicts(self) -> Iterator[Fault]:
        shaft_of = self._shafts_by_gear()
        lists = {dotted("carriers", name): planets for name, planets in self.carriers.items()}
        yield from _list_conflicts(lists, dict.fromkeys(shaft_of.values()), "shafts")
        yield from table_conflicts("planet_count", self.planet_count, self.carriers, "carriers")
        for name, planets in self.carriers.items():
            key = dotted("carriers", name)
            if not planets:
                yield Fault(key, "must list at least one planet.")
            elif any(name in others for others in self.carriers.values()):
                yield Fault(key, "is itself a planet. A carrier turns about the main axis.")
            elif shaft_of.get(name, name) != name:
                yield Fault(key, f"has the name of a gear on the shaft {shaft_of[name]}. Name the shaft, or rename it.")

    def _mesh_conflicts(self) -> Iterator[Fault]:
        """Check the meshes, and then the clutches and the roles of the members."""
        shaft_of = self._shafts_by_gear()
        faults = list(_pair_conflicts("meshes", self.meshes, self.teeth, "gears"))
        yield from faults
        for index, (first, second) in enumerate(() if faults else self.meshes):
            if shaft_of[first] == shaft_of[second]:
                yield Fault(dotted("meshes", index), f"joins {first} and {second}, which are on one shaft.")
            elif first in self.rings and second in self.rings:
                yield Fault(dotted("meshes", index), f"joins {first} and {second}, but two rings can't mesh.")
        meshed = {gear for mesh in self.meshes for gear in mesh}
        for gear in () if faults else self.teeth:
            if gear not in meshed:
                yield Fault(dotted("teeth", gear), "is in no mesh. Add it to meshes, or remove it.")
        planets = {planet for carried in self.carriers.values() for planet in carried}
        members = [name for name in dict.fromkeys([*shaft_of.values(), *self.carriers]) if name not in planets]
        yield from _pair_conflicts("joined", self.joined, members, "members")
        yield from self._role_conflicts(members)


def _list_conflicts(lists: Mapping[str, Iterable[str]], names: Collection[str], kind: str) -> Iterator[Fault]:
    """Check that the lists hold only these names, and that no name appears twice among them all."""
    seen: dict[str, str] = {}
    for key, items in lists.items():
        for name in items:
            if name not in names:
                yield Fault(key, f"names {name}, which is not one of the {kind}: {listed(names)}.")
            elif name in seen:
                yield Fault(key, f"names {name}, which {seen[name]} names already.")
            seen[name] = key


def _pair_conflicts(key: str, pairs: Iterable[tuple[str, str]], names: Collection[str], kind: str) -> Iterator[Fault]:
    """Check that each pair joins two different ones of these names, and that no pair is repeated."""
    seen: set[frozenset[str]] = set()
    for index, pair in enumerate(pairs):
        if pair[0] == pair[1]:
            yield Fault(dotted(key, index), f"joins {pair[0]} with itself.")
        elif frozenset(pair) in seen:
            yield Fault(dotted(key, index), f"joins {listed(pair)} a second time. Keep one.")
        else:
            yield from _list_conflicts({dotted(key, index): pair}, names, kind)
        seen.add(frozenset(pair))
