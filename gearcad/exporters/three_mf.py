"""3MF, after the core specification: the made parts, lying flat and apart, ready to slice."""

from __future__ import annotations

import io
import zipfile

import numpy as np

from gearcad.exporters.files import File, Source
from gearcad.exporters.packing import pack, row_width
from gearcad.exporters.text import markup, number
from gearcad.geometry.curves import Reals
from gearcad.solids.colours import colour_of
from gearcad.solids.triangles import Triangles

_GAP = 5.0
"""Between parts, and from the bed's edges."""
_STEEPEST_OVERHANG = 0.75
"""The downward share of a face's normal beyond which it needs support: a little more than at 45°."""
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_MODEL = "3D/3dmodel.model"
_CONTENT_TYPES = (
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>'
    "</Types>\n"
)
_RELATIONSHIPS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    f'<Relationship Id="model" Target="/{_MODEL}" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>'
    "</Relationships>\n"
)


def render(source: Source) -> list[File]:
    entries = {"[Content_Types].xml": _CONTENT_TYPES, "_rels/.rels": _RELATIONSHIPS, _MODEL: _model(source)}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in entries.items():
            entry = zipfile.ZipInfo(name)  # Dated 1980, whenever it is written.
            entry.create_system = 0
            archive.writestr(entry, _XML + text, zipfile.ZIP_DEFLATED, compresslevel=4)
    return [File("assembly.3mf", stream.getvalue())]


def _model(source: Source) -> str:
    parts = source.made_parts
    lying = {part.name: _on_best_face(source.meshes[part.name]) for part in parts}
    ids = {part.name: index for index, part in enumerate(parts, 2)}
    lines = [
        '<model unit="millimeter" xml:lang="en-US" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">',
        f'<metadata name="Title">{markup(source.mechanism.name)}</metadata>',
        '<metadata name="Application">gearcad</metadata>',
        '<resources>\n<basematerials id="1">',
        *(f'<base name="{markup(part.name)}" displaycolor="{colour_of(part.kind).upper()}"/>' for part in parts),
        "</basematerials>",
    ]
    for index, (name, vertices) in enumerate(lying.items()):
        lines += [
            f'<object id="{ids[name]}" name="{markup(name)}" type="model" pid="1" pindex="{index}">',
            "<mesh>\n<vertices>",
            *(f'<vertex x="{x:.9g}" y="{y:.9g}" z="{z:.9g}"/>' for x, y, z in vertices.tolist()),
            "</vertices>\n<triangles>",
            *(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in source.meshes[name].faces.tolist()),
            "</triangles>\n</mesh>\n</object>",
        ]
    lines.append("</resources>\n<build>")
    instances = [instance for instance in source.mechanism.instances if instance.part in lying]
    sizes = [complex(*np.ptp(lying[instance.part][:, :2], axis=0)) for instance in instances]
    for instance, corner in zip(instances, pack(sizes, _GAP, row_width(sizes, _GAP)), strict=True):
        shift = corner + _GAP * (1 + 1j) - complex(*lying[instance.part][:, :2].min(axis=0))
        transform = f"1 0 0 0 1 0 0 0 1 {number(shift.real)} {number(shift.imag)} 0"
        name = markup(instance.name)
        lines.append(f'<item objectid="{ids[instance.part]}" transform="{transform}" partnumber="{name}"/>')
    return "\n".join([*lines, "</build>\n</model>\n"])


def _on_best_face(mesh: Triangles) -> Reals:
    """The vertices, upright or turned over (never mirrored): whichever needs less support, or else stands firmer."""
    upright = mesh.vertices.astype(np.float64)
    choices: list[Reals] = [vertices - [0, 0, vertices[:, 2].min()] for vertices in (upright, upright * [1, -1, -1])]
    return min(choices, key=lambda vertices: _penalty(vertices[mesh.faces]))


def _penalty(triangles: Reals) -> tuple[float, float]:
    """The volume below the overhangs, and the negated area on the bed."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    shadows = -normals[:, 2] * (-normals[:, 2] > _STEEPEST_OVERHANG * np.linalg.norm(normals, axis=1))
    heights = triangles[:, :, 2].mean(axis=1)
    return round(float((shadows * heights).sum()), 1), -round(float(shadows[heights == 0].sum()), 1)
