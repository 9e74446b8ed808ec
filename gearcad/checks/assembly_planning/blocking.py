"""Which parts block which along the axis: the directional blocking graph of Wilson and Latombe."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import permutations
from typing import TypeVar

import numpy as np

from gearcad.checks.assembly_planning.sliding import AxialStop, SlideTester
from gearcad.checks.slices.placement import PlacedInstance

Node = TypeVar("Node", bound=Hashable)


class BlockingGraph:
    """The stops between all parts. `above[a][b]` is where `a` meets `b` as it rises, and `below[b][a]` is the same."""

    def __init__(self, parts: Mapping[str, PlacedInstance], tester: SlideTester) -> None:
        self.parts, self.tester = parts, tester
        self.centers = {name: complex(part.motion.position(0j, 0.0)) for name, part in parts.items()}
        self.above: dict[str, dict[str, AxialStop]] = {name: {} for name in parts}
        self.below: dict[str, dict[str, AxialStop]] = {name: {} for name in parts}
        self.nearby: dict[str, list[str]] = {name: [] for name in parts}
        """For each part, the parts whose bounding circles overlap its own, seen along the axis."""
        names, centers = list(parts), np.array(list(self.centers.values()))
        radii = np.array([part.mesh.radius for part in parts.values()])
        for row, name in enumerate(names):
            for other in np.flatnonzero(np.abs(centers[:row] - centers[row]) < radii[:row] + radii[row]).tolist():
                for a, b in permutations((names[other], name)):
                    self.nearby[a].append(b)
                    if stop := tester.stop(parts[a], parts[b]):
                        self.above[a][b] = self.below[b][a] = stop

    def radius(self, name: str) -> float:
        return self.parts[name].mesh.radius

    def bottom(self, name: str) -> float:
        """Return the height of a part's lowest point, rounded so that parts in one plane compare as equal."""
        return round(self.parts[name].bottom, 4)

    def top(self, name: str) -> float:
        """Return the height of a part's highest point, rounded so that parts in one plane compare as equal."""
        return round(self.parts[name].top, 4)


def reachable(graph: Mapping[Node, Iterable[Node]], starts: Iterable[Node]) -> set[Node]:
    """Return these nodes, and all the nodes that can be reached from them."""
    found = set(starts)
    waiting = list(found)
    while waiting:
        new = [node for node in graph[waiting.pop()] if node not in found]
        found.update(new)
        waiting += new
    return found


def reversed_graph(graph: Mapping[Node, Iterable[Node]]) -> dict[Node, set[Node]]:
    """Return the graph with every edge reversed."""
    reverse: dict[Node, set[Node]] = {node: set() for node in graph}
    for node, others in graph.items():
        for other in others:
            reverse[other].add(node)
    return reverse


def strongly_connected_components(graph: Mapping[str, Iterable[str]], among: Collection[str]) -> list[tuple[str, ...]]:
    """Return the strongly connected components among these nodes, in the nodes' order.

    In a blocking graph, they are the groups of parts that no slide along the axis can separate.
    """
    rank = {name: index for index, name in enumerate(among)}
    forward = {name: [other for other in graph[name] if other in rank] for name in among}
    reverse = reversed_graph(forward)
    components, seen = [], set[str]()
    for name in among:
        if name not in seen:
            component = reachable(forward, [name]) & reachable(reverse, [name])
            seen |= component
            components.append(tuple(sorted(component, key=rank.__getitem__)))
    return components
