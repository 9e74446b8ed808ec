"""Writes binary glTF 2.0. The assembly is in metres with Y up, and an animation moves it as the drive moves."""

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
from gearcad.geometry.frames import Z_AXIS, Frame, Vector
from gearcad.geometry.mechanism import Instance, Turn
from gearcad.geometry.parts import Part
from gearcad.solids.colours import channels_of
from gearcad.solids.triangles import Triangles

_MM_PER_METRE = 1000.0
_KEYFRAME_ANGLE = 30
"""The degrees between keyframes. Spherical interpolation is exact below 180°, and linear is within 0.04° at 30°."""
_MAX_TURNS = 120
"""How many turns the fastest part may make before the animation starts again."""
_TRANSPARENT_KINDS = {"case", "cover"}
_COMPONENT_TYPES = {"<u2": 5123, "<u4": 5125, "<f4": 5126}
"""The code that glTF gives to each NumPy type."""
_ARRAY_BUFFER, _ELEMENT_ARRAY_BUFFER = 34962, 34963


def render(source: Source) -> list[File]:
    """Return the animated assembly, in which each part's mesh is stored once."""
    mechanism, document = source.mechanism, _GltfDocument()
    meshes = {part.name: document.mesh(part, source.meshes[part.name]) for part in mechanism.parts}
    for instance in mechanism.instances:
        document.place(instance, meshes[instance.part])
    document.animate()
    return [File("assembly.glb", document.to_bytes(one_line(mechanism.name)))]


def input_speed(rates: Iterable[Fraction]) -> float:
    """Return the input's speed in an animation, in degrees per second.

    It is one turn in four seconds, or slower if a part would then make more than two turns in that time.
    """
    return 90 / max([1.0, *(abs(float(rate)) / 2 for rate in rates)])


class _GltfDocument:
    """A glTF document that is being built: the lists of its JSON, and its one binary buffer."""

    def __init__(self) -> None:
        self._lists: dict[str, list[dict[str, Any]]] = {}
        self._binary = bytearray()
        self._pivots: dict[tuple[Turn, ...], int] = {}
        """The node that makes the last turn of each chain of turns."""
        self._root = self._add("nodes", {"name": "Z up", "rotation": [-math.sqrt(0.5), 0, 0, math.sqrt(0.5)]})

    def mesh(self, part: Part, mesh: Triangles) -> int:
        """Add a part's mesh and material, and return the mesh's index.

        The mesh has no normals, so a viewer shades each triangle flat and the edges stay sharp. glTF's colours are
        linear, so the part's colour is decoded from sRGB by the formula of IEC 61966-2-1.
        """
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels_of(part.kind)]
        transparent = part.kind in _TRANSPARENT_KINDS
        colour = [*(round(channel, 6) for channel in linear), 0.3 if transparent else 1]
        material = {
            "name": part.name,
            "pbrMetallicRoughness": {"baseColorFactor": colour, "metallicFactor": 0.1, "roughnessFactor": 0.6},
            "alphaMode": "BLEND" if transparent else "OPAQUE",
        }
        indices = mesh.faces.reshape(-1, 1).astype("<u2" if len(mesh.vertices) < 0xFFFF else "<u4")
        primitive = {
            "attributes": {"POSITION": self._accessor((mesh.vertices / _MM_PER_METRE).astype("<f4"), _ARRAY_BUFFER)},
            "indices": self._accessor(indices, _ELEMENT_ARRAY_BUFFER),
            "material": self._add("materials", material),
        }
        return self._add("meshes", {"name": part.name, "primitives": [primitive]})

    def place(self, instance: Instance, mesh: int) -> None:
        """Add an instance's node below a pivot node for each of its turns, the outermost first.

        Instances that move alike share their pivots. At rest a pivot is only shifted and not rotated, so the axis of
        every turn has the same direction in its pivot as in the assembly.
        """
        turns = tuple(turn for turn in reversed(instance.motion) if turn.rate)
        parent, origin = self._root, (0.0, 0.0, 0.0)
        for depth, turn in enumerate(turns, 1):
            if turns[:depth] not in self._pivots:
                pivot = {"name": f"turn {len(self._pivots) + 1}", "translation": _offset(origin, turn.point)}
                self._pivots[turns[:depth]] = self._child(parent, pivot)
            parent, origin = self._pivots[turns[:depth]], turn.point
        extras = {"instance": instance.name, "part": instance.part, "role": instance.role}
        self._child(parent, {"name": instance.name, "mesh": mesh, **_pose(instance.frame, origin), "extras": extras})

    def animate(self) -> None:
        """Add the animation that turns the pivots. It runs until all are back at their start, or for `_MAX_TURNS`."""
        if not (spins := {node: (turns[-1].rate, turns[-1].axis) for turns, node in self._pivots.items()}):
            return
        distinct, rates = list(dict.fromkeys(spins.values())), [rate for rate, _ in spins.values()]
        speed, fastest = input_speed(rates), max(map(abs, rates))
        period = Fraction(math.lcm(*(r.denominator for r in rates)), math.gcd(*(r.numerator for r in rates)))
        degrees = 360 * min(period, _MAX_TURNS / fastest)
        samplers = []
        for rate, axis in distinct:
            steps = math.ceil(degrees * abs(rate) / _KEYFRAME_ANGLE)
            times = np.linspace(0, float(degrees) / speed, steps + 1).astype("<f4")
            half_angles = np.radians(times.astype(np.float64) * speed * float(rate)) / 2
            vector_parts = np.where(axis, np.outer(np.sin(half_angles), axis), 0)  # A zero stays 0.0, and not -0.0.
            quaternions = np.column_stack([vector_parts, np.cos(half_angles)]).round(9).astype("<f4")
            samplers.append({"input": self._accessor(times[:, None]), "output": self._accessor(quaternions)})
        channels = [
            {"sampler": distinct.index(spins[node]), "target": {"node": node, "path": "rotation"}} for node in spins
        ]
        extras = {"input_degrees_per_second": speed}
        self._add("animations", {"name": "motion", "samplers": samplers, "channels": channels, "extras": extras})

    def to_bytes(self, title: str) -> bytes:
        """Return the GLB file: its header, the JSON chunk and the binary chunk."""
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
        """Append an entry to one of the document's lists, and return its index."""
        self._lists.setdefault(kind, []).append(entry)
        return len(self._lists[kind]) - 1

    def _child(self, parent: int, node: dict[str, Any]) -> int:
        """Add a node below another, and return its index."""
        index = self._add("nodes", node)
        self._lists["nodes"][parent].setdefault("children", []).append(index)
        return index

    def _accessor(self, rows: NDArray[Any], target: int | None = None) -> int:
        """Append an array to the buffer, and return the index of the accessor that reads it."""
        view = {"buffer": 0, "byteOffset": len(self._binary), "byteLength": rows.nbytes}
        self._binary += rows.tobytes() + bytes(-rows.nbytes % 4)
        accessor = {
            "bufferView": self._add("bufferViews", view | ({"target": target} if target else {})),
            "componentType": _COMPONENT_TYPES[rows.dtype.str],
            "count": len(rows),
            "type": f"VEC{rows.shape[1]}" if rows.shape[1] > 1 else "SCALAR",
            "min": rows.min(axis=0).tolist(),
            "max": rows.max(axis=0).tolist(),
        }
        return self._add("accessors", accessor)


def _pose(frame: Frame, origin: Vector) -> dict[str, list[float]]:
    """Return the properties that place a node in this frame, below a parent that stands at `origin`."""
    matrix = frame.matrix
    matrix[:3, 3] = translation = _offset(origin, matrix[:3, 3].tolist())
    if frame.axis != Z_AXIS:
        return {"matrix": (matrix.T.round(12) + 0.0).ravel().tolist()}  # glTF lists a matrix column by column.
    quaternion = [0, 0, *(round(function(frame.angle / 2), 12) + 0.0 for function in (math.sin, math.cos))]
    return {"translation": translation, "rotation": quaternion}


def _offset(origin: Vector, point: Iterable[float]) -> list[float]:
    """Return the vector in metres from one point to another, which are both in mm."""
    return [round((end - start) / _MM_PER_METRE, 12) + 0.0 for start, end in zip(origin, point, strict=True)]
