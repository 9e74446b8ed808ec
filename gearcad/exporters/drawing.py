"""A DXF drawing of closed paths and labels, in millimetres."""

from __future__ import annotations

import cmath
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from ezdxf.lldxf.validator import fix_one_line_text
from numpy.typing import ArrayLike

from gearcad.exporters.dxf_frame import framed
from gearcad.geometry.arcs import ArcPath
from gearcad.geometry.curves import Arc, Points

Path: TypeAlias = ArcPath | Arc
"""A closed polyline, or a circle."""

LABELS = "LABELS"
_DIGITS = 8
_LAYER_COLOURS = (1, 5, 3, 6, 4, 30, 8)
"""Indices into AutoCAD's palette that show on both black and white."""
_LABEL_COLOUR = 7


@dataclass(frozen=True)
class Label:
    text: str
    start: complex
    """The left end of its baseline."""
    height: float


def placed(path: Path, angle: float, center: complex = 0j) -> Path:
    turn = cmath.rect(1, angle)
    if isinstance(path, Arc):
        return Arc(path.center * turn + center, path.radius, path.start_angle + angle, path.sweep)
    return ArcPath(path.corners * turn + center, path.bulges)


def points_on(paths: Iterable[Path]) -> Points:
    """Enough points of the paths to give their bounds, to a thousandth of an arc's radius."""
    shares, rows = np.arange(40) / 40, []
    for path in paths:
        if isinstance(path, Arc):
            rows.append(path.center + path.radius * np.exp(2j * np.pi * shares))
        else:
            sweeps = 4 * np.arctan(path.bulges)[:, None] + 1e-12
            chords = (np.roll(path.corners, -1) - path.corners)[:, None]
            rows.append(path.corners[:, None] + chords * np.expm1(1j * sweeps * shares) / np.expm1(1j * sweeps))
    return np.concatenate([row.ravel() for row in rows] or [np.zeros(1, dtype=np.complex128)])


def drawing(layers: Mapping[str, Sequence[Path]], labels: Sequence[Label] = ()) -> bytes:
    colours = {layer: _LAYER_COLOURS[index % len(_LAYER_COLOURS)] for index, layer in enumerate(layers)}
    entities, corners = [], []
    for layer, paths in layers.items():
        for path in paths:
            if isinstance(path, Arc):
                entities.append(("CIRCLE", layer, _circle(path)))
                corners.append(path.center + path.radius * np.array([-1 - 1j, 1 + 1j]))
            else:
                entities.append(("LWPOLYLINE", layer, _polyline(path)))
                corners.append(path.corners)
    if labels:
        colours[LABELS] = _LABEL_COLOUR
        entities += [("TEXT", LABELS, _text(label)) for label in labels]
        corners.append(np.array([label.start for label in labels]))

    points = np.concatenate(corners) if corners else np.array([-1, 1])
    middle = complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2
    x, y, size = _rounded([middle.real, middle.imag, 2.2 * np.abs(points - middle).max()], 3)
    return framed(colours, entities, complex(x, y), size)


def _circle(circle: Arc) -> str:
    x, y, radius = _rounded([circle.center.real, circle.center.imag, circle.radius], _DIGITS)
    return f"100\nAcDbCircle\n 10\n{x}\n 20\n{y}\n 30\n0.0\n 40\n{radius}\n"


def _polyline(path: ArcPath) -> str:
    columns = (_rounded(column, _DIGITS) for column in (path.corners.real, path.corners.imag, path.bulges))
    vertices = [
        f" 10\n{x:.8f}\n 20\n{y:.8f}\n 42\n{bulge:.8f}\n" if bulge else f" 10\n{x:.8f}\n 20\n{y:.8f}\n"
        for x, y, bulge in zip(*columns, strict=True)
    ]
    return f"100\nAcDbPolyline\n 90\n{len(vertices)}\n 70\n1\n{''.join(vertices)}"


def _text(label: Label) -> str:
    x, y, height = _rounded([label.start.real, label.start.imag, label.height], 3)
    text = fix_one_line_text(label.text)
    return f"100\nAcDbText\n 10\n{x}\n 20\n{y}\n 30\n0.0\n 40\n{height}\n  1\n{text}\n100\nAcDbText\n"


def _rounded(values: ArrayLike, digits: int) -> list[float]:
    """With no negative zero."""
    rounded: list[float] = (np.asarray(values, dtype=np.float64).round(digits) + 0.0).tolist()
    return rounded
