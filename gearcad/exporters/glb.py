"""Binary glTF 2.0: the assembly in metres with Y up, coloured, and moving as the drive does."""

from __future__ import annotations

import json
import math
import struct
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.exporters.files import File, Source
from gearcad.exporters.text import one_line
from gearcad.geometry.mechanism import Instance, Turn
from gearcad.geometry.parts import Part
from gearcad.solids.colours import channels_of
from gearcad.solids.triangles import Triangles

_METRE = 1000.0
_KEY_ANGLE = 30
"""Degrees between keyframes. Spherical interpolation is exact below 180, and a plain one is then within 0.04°."""
_MAX_TURNS = 120
"""How often the fastest part may turn before the animation starts again."""
_SEE_THROUGH = {"case", "cover"}
_COMPONENTS = {"<u2": 5123, "<u4": 5125, "<f4": 5126}
_VERTICES, _INDICES = 34962, 34963


def render(source: Source) -> list[File]:
    mechanism, document = source.mechanism, _Document()
    meshes = {part.name: document.mesh(part, source.meshes[part.name]) for part in mechanism.parts}
    for instance in mechanism.instances:
        document.place(instance, meshes[instance.part])
    document.animate()
    return [File("assembly.glb", document.packed(one_line(mechanism.name)))]


def input_speed(rates: Iterable[Fraction]) -> float:
    """In degrees a second: a turn in four seconds, or less where a part would spin more than twice as fast."""
    return 90 / max([1.0, *(abs(float(rate)) / 2 for rate in rates)])


class _Document:
    def __init__(self) -> None:
        self._lists: dict[str, list[dict[str, Any]]] = {}
        self._binary = bytearray()
        self._pivots: dict[tuple[Turn, ...], int] = {}
        self._root = self._add("nodes", {"name": "Z up", "rotation": [-math.sqrt(0.5), 0, 0, math.sqrt(0.5)]})

    def mesh(self, part: Part, mesh: Triangles) -> int:
        """It has no normals, so a viewer shades each triangle flat and edges stay sharp."""
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels_of(part.kind)]
        clear = part.kind in _SEE_THROUGH
        colour = [*(round(channel, 6) for channel in linear), 0.3 if clear else 1]
        material = {
            "name": part.name,
            "pbrMetallicRoughness": {"baseColorFactor": colour, "metallicFactor": 0.1, "roughnessFactor": 0.6},
            "alphaMode": "BLEND" if clear else "OPAQUE",
        }
        indices = mesh.faces.reshape(-1, 1).astype("<u2" if len(mesh.vertices) < 0xFFFF else "<u4")
        primitive = {
            "attributes": {"POSITION": self._accessor((mesh.vertices / _METRE).astype("<f4"), _VERTICES)},
            "indices": self._accessor(indices, _INDICES),
            "material": self._add("materials", material),
        }
        return self._add("meshes", {"name": part.name, "primitives": [primitive]})

    def place(self, instance: Instance, mesh: int) -> None:
        """Hangs the instance below a node for each of its turns, outermost first. Those that move alike share them."""
        turns = tuple(turn for turn in reversed(instance.motion) if turn.rate)
        parent, origin = self._root, 0j
        for depth, turn in enumerate(turns, 1):
            if turns[:depth] not in self._pivots:
                pivot = {"name": f"turn {len(self._pivots) + 1}", "translation": _metres(turn.center - origin, 0)}
                self._pivots[turns[:depth]] = self._child(parent, pivot)
            parent, origin = self._pivots[turns[:depth]], turn.center
        node = {
            "name": instance.name,
            "mesh": mesh,
            "translation": _metres(instance.frame.center - origin, instance.frame.height),
            "rotation": [0, 0, *(round(f(instance.frame.angle / 2), 12) + 0.0 for f in (math.sin, math.cos))],
            "extras": {"instance": instance.name, "part": instance.part, "role": instance.role},
        }
        self._child(parent, node)

    def animate(self) -> None:
        """It runs until every part is back where it began, if that is soon enough."""
        if not (rates := list(dict.fromkeys(turns[-1].rate for turns in self._pivots))):
            return
        speed, fastest = input_speed(rates), max(map(abs, rates))
        period = Fraction(math.lcm(*(r.denominator for r in rates)), math.gcd(*(r.numerator for r in rates)))
        degrees = 360 * min(period, _MAX_TURNS / fastest)
        samplers = []
        for rate in rates:
            times = np.linspace(0, float(degrees) / speed, math.ceil(degrees * abs(rate) / _KEY_ANGLE) + 1).astype(
                "<f4"
            )
            halves = np.radians(times.astype(np.float64) * speed * float(rate)) / 2
            keys = np.column_stack([0 * times, 0 * times, np.sin(halves), np.cos(halves)]).round(9).astype("<f4")
            samplers.append({"input": self._accessor(times[:, None]), "output": self._accessor(keys)})
        channels = [
            {"sampler": rates.index(turns[-1].rate), "target": {"node": node, "path": "rotation"}}
            for turns, node in self._pivots.items()
        ]
        extras = {"input_degrees_per_second": speed}
        self._add("animations", {"name": "motion", "samplers": samplers, "channels": channels, "extras": extras})

    def packed(self, title: str) -> bytes:
        document = {
            "asset": {"version": "2.0", "generator": "gearcad", "extras": {"title": title}},
            "scene": 0,
            "scenes": [{"nodes": [self._root]}],
            **self._lists,
            "buffers": [{"byteLength": len(self._binary)}],
        }
        text = json.dumps(document, separators=(",", ":"), ensure_ascii=False, allow_nan=False).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self._binary), b"BIN")
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks) + len(self._binary)) + chunks + self._binary

    def _add(self, kind: str, entry: dict[str, Any]) -> int:
        self._lists.setdefault(kind, []).append(entry)
        return len(self._lists[kind]) - 1

    def _child(self, parent: int, node: dict[str, Any]) -> int:
        index = self._add("nodes", node)
        self._lists["nodes"][parent].setdefault("children", []).append(index)
        return index

    def _accessor(self, rows: NDArray[Any], target: int | None = None) -> int:
        view = {"buffer": 0, "byteOffset": len(self._binary), "byteLength": rows.nbytes}
        self._binary += rows.tobytes() + bytes(-rows.nbytes % 4)
        accessor = {
            "bufferView": self._add("bufferViews", view | ({"target": target} if target else {})),
            "componentType": _COMPONENTS[rows.dtype.str],
            "count": len(rows),
            "type": f"VEC{rows.shape[1]}" if rows.shape[1] > 1 else "SCALAR",
            "min": rows.min(axis=0).tolist(),
            "max": rows.max(axis=0).tolist(),
        }
        return self._add("accessors", accessor)


def _metres(point: complex, height: float) -> list[float]:
    return [round(length / _METRE, 12) + 0.0 for length in (point.real, point.imag, height)]
