"""The pieces of SVG that the preview, the stick diagram and the datasheet's drawings share.

Points are complex numbers in pixels, with y downward.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from gearcad.exporters.regions import bounding_box
from gearcad.exporters.text import markup
from gearcad.geometry.curves import Points
from gearcad.solids.colours import channels_of

INK, GREY = "#1f2933", "#616e7c"
PIXEL_TOLERANCE = 0.08
"""How far a drawn polygon may be from the true outline, in pixels."""
LETTER_WIDTH = 6.2
"""The average width of a letter on a `Canvas`, in pixels."""


def number(value: float) -> str:
    """Format a coordinate to a hundredth, with no negative zero."""
    return f"{round(float(value), 2) + 0.0:g}"


def xy(point: complex) -> str:
    """Format a point as its two coordinates."""
    return f"{number(point.real)} {number(point.imag)}"


def path_data(polygons: Iterable[Points]) -> str:
    """Return the `d` attribute of a path that draws these closed polygons."""
    commands = []
    for polygon in polygons:
        steps = np.diff(polygon.round(2), prepend=0).round(2) + 0j
        first, *rest = (f"{step.real:g} {step.imag:g}" for step in steps.tolist())
        commands.append(f"M{first}l{' '.join(rest)}z".replace(" -", "-"))
    return "".join(commands)


def shade(kind: str, brightness: float = 1) -> str:
    """Return the colour of a kind of part, multiplied by a brightness."""
    return "#" + "".join(f"{round(255 * min(1, channel * brightness)):02x}" for channel in channels_of(kind))


def shortened(words: str, length: int) -> str:
    return words if len(words) <= length else words[: length - 1] + "…"


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{number(x)}" y="{number(y)}"{" " if attributes else ""}{attributes}>{markup(words)}</text>'


def translated(offset: complex, *elements: str, then: str = "") -> str:
    """Return a group of elements that is moved by an offset. `then` continues the group's list of transforms."""
    return f'<g transform="translate({xy(offset)}){then}">' + "\n".join(elements) + "</g>"


def inline(size: complex, description: str, body: Iterable[str]) -> str:
    """Return an <svg> element for the datasheet, whose style sheet gives its strokes and fonts."""
    head = f'<svg class="drawing" viewBox="0 0 {xy(size)}" role="img" aria-label="{markup(description)}">'
    return "\n".join([head, *body, "</svg>"])


def document(width: int, height: int, title: str, body: Iterable[str]) -> str:
    """Return a whole SVG file with a white background."""
    head = (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
        f' width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
        f' font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">'
    )
    background = f'<rect width="{width}" height="{height}" fill="#fff"/>'
    return "\n".join([head, f"<title>{markup(title)}</title>", background, *body, "</svg>\n"])


class Canvas:
    """A line drawing that grows to hold what is drawn. Its points are measured from `origin`, with y upward."""

    def __init__(self) -> None:
        self.origin = 0j
        self._elements: list[str] = []
        self._points: list[complex] = []

    def _place(self, *points: complex) -> list[complex]:
        """Convert points to SVG's coordinates, and make room for them."""
        placed = [(self.origin + point).conjugate() for point in points]
        self._points += placed
        return placed

    def line(self, attributes: str, *points: complex) -> None:
        path = " ".join(f"{number(point.real)},{number(point.imag)}" for point in self._place(*points))
        self._elements.append(f'<polyline points="{path}" fill="none" {attributes}/>')

    def box(self, attributes: str, low: complex, high: complex) -> None:
        self.line(attributes, low, complex(high.real, low.imag), high, complex(low.real, high.imag), low)

    def label(self, at: complex, words: str, *, centred: bool = False, colour: str = INK) -> None:
        width = LETTER_WIDTH * len(words)
        anchor, *_ = self._place(at, at + 10j - width / 2 * centred, at + width / (1 + centred))
        attributes = f'fill="{colour}"' + ' text-anchor="middle"' * centred
        self._elements.append(text(anchor.real, anchor.imag, words, attributes))

    def render(self, margin: int) -> tuple[int, int, str]:
        """Return the drawing's width and height with a margin around it, and an SVG group that fills that box."""
        low, high = bounding_box(self._points)
        corner = xy(margin * (1 + 1j) - low)
        head = f'<g class="diagram" transform="translate({corner})" font-size="11" stroke-linecap="round">'
        width, height = (math.ceil(length) + 2 * margin for length in ((high - low).real, (high - low).imag))
        return width, height, "\n".join([head, *self._elements, "</g>"])
