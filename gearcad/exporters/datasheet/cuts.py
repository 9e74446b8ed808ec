"""The moving sections across the axis, and the still one along it."""

from __future__ import annotations

import cmath
import math

import numpy as np
from manifold3d import Manifold, Mesh

from gearcad.exporters.datasheet.figures import FINENESS, pair, path_of, picture, shade
from gearcad.exporters.files import Source
from gearcad.exporters.glb import input_speed
from gearcad.exporters.regions import contours, polygon_of, swept_box
from gearcad.exporters.text import markup, number
from gearcad.geometry.mechanism import Instance, Mechanism
from gearcad.solids.sections import Section, mesh_plane_heights, section_at

_PANEL, _MARGIN, _DIMENSION = 420, 6, 30
_SLOWER = 3
"""Than the GLB, so that the eye can follow a tooth through its mesh."""


def moving_sections(mechanism: Mechanism) -> dict[float, str]:
    """By height. Each turn of a part's motion is a group that the style sheet spins at its own steady rate."""
    parts = {part.name: part for part in mechanism.parts}
    levels = mesh_plane_heights(mechanism)
    shown = [
        each for each in mechanism.instances if any(section_at(parts[each.part], z - each.frame.height) for z in levels)
    ]
    low, high = swept_box(mechanism, shown)
    scale = (_PANEL - 2 * _MARGIN) / max((high - low).real, (high - low).imag)
    origin = _PANEL / 2 * (1 + 1j) - ((low + high) / 2 * scale).conjugate()
    speed = input_speed(turn.rate for each in mechanism.instances for turn in each.motion) / _SLOWER

    pictures = {}
    for index, level in enumerate(levels):
        ids: dict[Section, str] = {}
        uses = []
        for instance in shown:
            part = parts[instance.part]
            if section := section_at(part, level - instance.frame.height):
                name = ids.setdefault(section, f"cut{index}-{len(ids)}")
                use = f'<use href="#{name}" fill="{shade(part.kind, 1)}"><title>{markup(instance.name)}</title></use>'
                uses.append(_moved(instance, use, scale, speed))
        paths = (
            f'<path id="{name}" d="{path_of((polygon_of(o, FINENESS / scale) * scale).conj() for o in section)}"/>'
            for section, name in ids.items()
        )
        body = ["<defs>", *paths, "</defs>", f'<g transform="translate({pair(origin)})">', *uses, "</g>"]
        pictures[level] = picture(_PANEL * (1 + 1j), f"Section at Z = {number(level, 2)} mm", body)
    return pictures


def _moved(instance: Instance, element: str, scale: float, speed: float) -> str:
    place, turn_by = instance.frame.center, f" rotate({number(-math.degrees(instance.frame.angle), 4)})"
    for turn in (turn for turn in instance.motion if turn.rate):
        element = (
            f'<g transform="translate({pair(((place - turn.center) * scale).conjugate())}){turn_by}">{element}</g>'
        )
        way, seconds = "left" if turn.rate > 0 else "right", 360 / speed / abs(turn.rate)
        element = f'<g class="turn {way}" style="animation-duration:{number(seconds, 9)}s">{element}</g>'
        place, turn_by = turn.center, ""
    return f'<g transform="translate({pair((place * scale).conjugate())}){turn_by}">{element}</g>'


def axial_section(source: Source) -> str:
    """The meshes, cut by the plane through the main axis and the first planet, with the overall size."""
    mechanism = source.mechanism
    kinds = {part.name: part.kind for part in mechanism.parts}
    solids = {name: Manifold(Mesh(mesh.vertices.copy(), mesh.faces.copy())) for name, mesh in source.meshes.items()}
    orbiting = (
        each.frame.center for each in mechanism.instances if each.role == "moving" and abs(each.frame.center) > 1e-6
    )
    toward = cmath.rect(1, cmath.phase(next(orbiting, 1)))
    view = np.array([[toward.real, toward.imag, 0, 0], [0, 0, 1, 0], [toward.imag, -toward.real, 0, 0]])
    placed = [(each, solids[each.part].transform(view @ each.pose())) for each in mechanism.instances]
    boxes = np.array([solid.bounding_box() for _, solid in placed])
    low, high = complex(*boxes[:, :2].min(axis=0)), complex(*boxes[:, 3:5].max(axis=0))
    scale = (_PANEL - 2 * _MARGIN - _DIMENSION) / max((high - low).real, (high - low).imag)
    size = (high - low) * scale
    corner = complex((_PANEL - _DIMENSION - size.real) / 2, _MARGIN)
    origin = corner - complex(low.real, -high.imag) * scale
    body = [
        f'<path d="{path_of(origin + scale * each.conj() for each in polygons)}" '
        f'fill="{shade(kinds[instance.part], 1)}"><title>{markup(instance.name)}</title></path>'
        for instance, solid in placed
        if (polygons := contours(solid.slice(1e-4).simplify(FINENESS / scale)))
    ]
    body.append(f'<path class="axis" d="M{pair(complex(origin.real, corner.imag - 5))}v{number(size.imag + 10, 2)}"/>')
    body.append(_dimension(corner + 1j * (size.imag + 22), size.real, 0, size.real / scale))
    body.append(_dimension(corner + size + 22, size.imag, -90, size.imag / scale))
    return picture(complex(_PANEL, size.imag + 2 * _MARGIN + _DIMENSION), "Section along the axis", body)


def _dimension(start: complex, pixels: float, angle: int, length: float) -> str:
    return (
        f'<g class="dimension" transform="translate({pair(start)}) rotate({angle})">'
        f'<path d="M0-5v10m0-5h{number(pixels, 2)}m0-5v10"/>'
        f'<text x="{number(pixels / 2, 2)}" y="-4">{number(length, 1)}</text></g>'
    )
