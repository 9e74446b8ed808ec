"""Which parts are in the way of which along the axis: the directional blocking graph of Wilson and Latombe."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

import numpy as np

from gearcad.checks.assembly_planning.sliding import Slider, Stop
from gearcad.checks.sweep.pairs import Placed

Node = TypeVar("Node", bound=Hashable)


class Blocking:
    """`above[a][b]` is where `a` meets `b` as it rises, and `below[b][a]` is the same stop."""

    def __init__(self, parts: Mapping[str, Placed], slider: Slider) -> None:
        self.parts, self.slider = parts, slider
        self.centers = {name: complex(part.motion.place(0j, 0.0)) for name, part in parts.items()}
        self.above: dict[str, dict[str, Stop]] = {name: {} for name in parts}
        self.below: dict[str, dict[str, Stop]] = {name: {} for name in parts}
        self.around: dict[str, list[str]] = {name: [] for name in parts}
        """The parts whose bounding circles cross each one's, seen along the axis."""
        for pair in self._crossing():
            for a, b in pair, pair[::-1]:
                self.around[a].append(b)
                if stop := self.slider.stop(parts[a], parts[b]):
                    self.above[a][b] = self.below[b][a] = stop

    def _crossing(self) -> Iterator[tuple[str, str]]:
        names, centers = list(self.parts), np.array(list(self.centers.values()))
        radii = np.array([part.body.radius for part in self.parts.values()])
        for row, name in enumerate(names):
            crossing = np.abs(centers[:row] - centers[row]) < radii[:row] + radii[row]
            yield from ((names[other], name) for other in np.flatnonzero(crossing).tolist())

    def radius(self, name: str) -> float:
        return self.parts[name].body.radius

    def bottom(self, name: str) -> float:
        return round(self.parts[name].height + float(self.parts[name].body.levels[0]), 4)

    def top(self, name: str) -> float:
        return round(self.parts[name].height + float(self.parts[name].body.levels[-1]), 4)


def reached(graph: Mapping[Node, Iterable[Node]], starts: Iterable[Node]) -> set[Node]:
    """These nodes, and all that edges lead to from them."""
    found = set(starts)
    waiting = list(found)
    while waiting:
        fresh = [node for node in graph[waiting.pop()] if node not in found]
        found.update(fresh)
        waiting += fresh
    return found


def reversed_graph(graph: Mapping[Node, Iterable[Node]]) -> dict[Node, list[Node]]:
    back: dict[Node, list[Node]] = {node: [] for node in graph}
    for node, others in graph.items():
        for other in others:
            back[other].append(node)
    return back


def knots(graph: Mapping[str, Iterable[str]], among: Collection[str]) -> list[tuple[str, ...]]:
    """The strongly connected components of the graph on these nodes: the groups that no slide can divide."""
    rank = {name: index for index, name in enumerate(among)}
    ahead = {name: [other for other in graph[name] if other in rank] for name in among}
    back = reversed_graph(ahead)
    found, seen = [], set[str]()
    for name in among:
        if name not in seen:
            knot = reached(ahead, [name]) & reached(back, [name])
            seen |= knot
            found.append(tuple(sorted(knot, key=rank.__getitem__)))
    return found
