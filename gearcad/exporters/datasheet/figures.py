"""What the datasheet's drawings share. Points are complex, in pixels, with y downward."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from gearcad.exporters.text import markup, number
from gearcad.geometry.curves import Points
from gearcad.solids.colours import channels_of

FINENESS = 0.08
"""How far a drawn outline may be from the true one, in pixels."""


def path_of(polygons: Iterable[Points]) -> str:
    commands = []
    for polygon in polygons:
        steps = np.diff(polygon.round(2), prepend=0).round(2) + 0j
        first, *rest = (f"{step.real:g} {step.imag:g}" for step in steps.tolist())
        commands.append(f"M{first}l{' '.join(rest)}z".replace(" -", "-"))
    return "".join(commands)


def pair(point: complex) -> str:
    return f"{number(point.real, 2)} {number(point.imag, 2)}"


def shade(kind: str, light: float) -> str:
    """A part's colour, with this share of the light on it."""
    return "#" + "".join(f"{round(255 * min(1, channel * light)):02x}" for channel in channels_of(kind))


def picture(size: complex, description: str, body: Iterable[str]) -> str:
    head = f'<svg class="drawing" viewBox="0 0 {pair(size)}" role="img" aria-label="{markup(description)}">'
    return "\n".join([head, *body, "</svg>"])
