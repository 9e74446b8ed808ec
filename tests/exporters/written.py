"""Exports of the sample mechanisms."""

from pathlib import Path

from gearcad.exporters.export import check_formats, write_export
from gearcad.exporters.files import Source
from gearcad.solids.mesh import mesh_part

EXAMPLES = Path(__file__).parents[2] / "examples"
SUMMARY = {"format": 1, "ok": True, "design": {"tolerance": 0.005}, "ratio": 102 / 29, "findings": []}


def write(folder, mechanism, formats, contacts=(), design=None):
    meshes = {part.name: mesh_part(part, mechanism.tolerance) for part in mechanism.parts}
    return write_export(
        folder,
        Source(mechanism, meshes, SUMMARY | ({"design": design} if design else {}), contacts),
        check_formats(formats),
    )


def contents(folder):
    """Every file below the folder, hidden ones too."""
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
