"""A mechanism as the browser draws it: sections, meshes, motion and collisions, in mm and radians."""

from __future__ import annotations

import base64
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from gearcad.checks.results import Contact
from gearcad.exporters.glb import input_speed
from gearcad.exporters.regions import polygon_of
from gearcad.geometry.mechanism import Instance, Mechanism
from gearcad.solids.colours import colour_of
from gearcad.solids.sections import Section, mesh_plane_heights, reach, section_at
from gearcad.solids.triangles import Triangles

_FINENESS = 1 / 8000
"""How far a drawn outline may be from the true one, as a share of the picture's width."""
_SLOWER = 3
"""Than the GLB, so that the eye can follow a tooth through its mesh."""
_SEE_THROUGH = ("case", "cover", "carrier", "plate", "flange")
"""At first, as they would hide the teeth."""


def scene_of(mechanism: Mechanism) -> dict[str, Any]:
    """Everything but the meshes."""
    parts = {part.name: part for part in mechanism.parts}
    reaches = {part.name: max(map(reach, part.slabs)) for part in mechanism.parts}
    corners = np.array([corner for each in mechanism.instances for corner in _swept_box(each, reaches[each.part])])
    low, high = complex(corners.real.min(), corners.imag.min()), complex(corners.real.max(), corners.imag.max())
    size, lifts = high - low, _lifts(mechanism, reaches, abs(high - low) / 9)
    shapes: dict[Section, int] = {}
    levels = [
        {
            "height": round(level, 2) + 0.0,
            "cuts": [
                {"instance": index, "shape": shapes.setdefault(section, len(shapes))}
                for index, each in enumerate(mechanism.instances)
                if (section := section_at(parts[each.part], level - each.frame.height))
            ],
        }
        for level in mesh_plane_heights(mechanism)
    ]
    quantities = Counter(each.part for each in mechanism.instances)
    return {
        "box": [low.real, low.imag, size.real, size.imag],
        "speed": input_speed(turn.rate for each in mechanism.instances for turn in each.motion) / _SLOWER,
        "levels": levels,
        "shapes": [_path(section, _FINENESS * max(size.real, size.imag)) for section in shapes],
        "parts": {
            part.name: {
                "colour": colour_of(part.kind),
                "clear": part.kind in _SEE_THROUGH and not part.teeth,
                "quantity": quantities[part.name],
                "top": float(part.slabs[-1].top),
            }
            for part in mechanism.parts
        },
        "instances": [
            {
                "name": each.name,
                "part": each.part,
                "center": _point(each.frame.center),
                "height": float(each.frame.height),
                "angle": float(each.frame.angle),
                "lift": lifts[each.part, each.frame.height],
                "motion": [{"center": _point(turn.center), "rate": float(turn.rate)} for turn in each.motion],
            }
            for each in mechanism.instances
        ],
    }


def meshes_of(meshes: Mapping[str, Triangles]) -> dict[str, dict[str, str]]:
    return {
        name: {
            "vertices": base64.b64encode(mesh.vertices.astype("<f4").tobytes()).decode(),
            "faces": base64.b64encode(mesh.faces.astype("<u4").tobytes()).decode(),
        }
        for name, mesh in meshes.items()
    }


def collisions_in(contacts: Iterable[Contact], tolerance: float) -> list[dict[str, Any]]:
    """The deepest first."""
    return [each.to_dict() for each in sorted(contacts, key=lambda each: each.gap) if each.gap < -2 * tolerance]


def _point(point: complex) -> list[float]:
    return [float(point.real), float(point.imag)]


def _swept_box(instance: Instance, radius: float) -> Iterable[complex]:
    center = instance.frame.center
    for turn in (turn for turn in instance.motion if turn.rate):
        center, radius = turn.center, radius + abs(center - turn.center)
    return (center + side * radius * (1 + 1j) for side in (-1, 1))


def _lifts(mechanism: Mechanism, reaches: Mapping[str, float], gap: float) -> dict[tuple[str, float], float]:
    """How far the copies of a part at one height rise in the exploded view, where they have a layer to themselves."""
    lengths = {part.name: part.slabs[-1].top for part in mechanism.parts}
    tiers = dict.fromkeys((each.part, each.frame.height) for each in mechanism.instances)
    lifts, floor = {}, 0.0
    for part, height in sorted(tiers, key=lambda tier: (round(tier[1] + lengths[tier[0]] / 2, 6), -reaches[tier[0]])):
        lifts[part, height] = float(floor - height)
        floor += lengths[part] + gap
    return lifts


def _path(section: Section, tolerance: float) -> str:
    polygons = (polygon_of(outline, tolerance).tolist() for outline in section)
    return "".join("M" + " ".join(f"{at.real:.6g},{at.imag:.6g}" for at in polygon) + "z" for polygon in polygons)
