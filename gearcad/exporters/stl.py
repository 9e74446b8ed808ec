"""Writes binary STL: a file for each part, and one for the assembly."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np

from gearcad.exporters.files import File, Source
from gearcad.geometry.curves import Reals
from gearcad.solids.triangles import Triangles

_HEADER = b"gearcad binary STL, units: mm".ljust(80)
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])


def render(source: Source) -> list[File]:
    """Return the assembly at input angle 0, and each part in its own coordinates."""
    mechanism, meshes = source.mechanism, source.meshes
    placed = [_placed(meshes[instance.part], instance.pose()) for instance in mechanism.instances]
    parts = [File(f"parts/{part.name}.stl", stl_bytes([meshes[part.name]]), part.name) for part in mechanism.parts]
    return [File("assembly.stl", stl_bytes(placed)), *parts]


def stl_bytes(meshes: Sequence[Triangles]) -> bytes:
    """Return one STL file that holds all these meshes."""
    count = struct.pack("<I", sum(len(mesh.faces) for mesh in meshes))
    return b"".join([_HEADER, count, *map(_records, meshes)])


def _placed(mesh: Triangles, pose: Reals) -> Triangles:
    """Move a mesh by a 4×4 matrix. A matrix product is avoided, because its last bit depends on the BLAS library."""
    vertices = (mesh.vertices[:, None, :] * pose[:3, :3]).sum(axis=2) + pose[:3, 3]
    return Triangles(vertices.round(9).astype(np.float32), mesh.faces)


def _records(mesh: Triangles) -> bytes:
    """Return the 50-byte record of each triangle: its unit normal, its corners and two unused bytes."""
    records = np.zeros(len(mesh.faces), dtype=_RECORD)
    records["corners"] = (mesh.vertices + np.float32(0))[mesh.faces]  # Adding 0 turns -0.0 into 0.0.
    first, second, third = records["corners"].astype(np.float64).transpose(1, 0, 2)
    normals = np.cross(second - first, third - first)
    records["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300) + 0.0
    return records.tobytes()
