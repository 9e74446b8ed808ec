"""The curves and surfaces of one repeat of a loop, standing on Z = 0. They are plain numbers, for any back end."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from gearcad.geometry.curves import Arc, Curve, Line, Loop, Points, Reals, Segment, ends
from gearcad.solids.splines import Spline, fit_curve, fit_turn

HELIX_ACCURACY = 2e-8
"""In mm: under a CAD kernel's least distance, or its strictest check finds helical edges off their cylinders."""

Shape: TypeAlias = Line | Arc | Spline
"""A curve on Z = 0. An arc's frame has its X axis through the start, and its Z axis down if it runs clockwise."""
Rail: TypeAlias = complex | Spline
"""A rising curve whose parameter is Z: the vertical line through a point, or a spline as it is seen from above."""


@dataclass(frozen=True, eq=False)
class Piece:
    """A segment as an edge's curve, whose parameter runs from 0 to `span`."""

    start: complex
    end: complex
    span: float
    shape: Shape


@dataclass(frozen=True, eq=False)
class Net:
    """A B-spline surface on the knots of a section and of a rail, with a column of poles at each of the rail's."""

    section: Spline
    rail: Spline
    poles: Points


@dataclass(frozen=True, eq=False)
class Patch:
    """The surface of one face of a wall, with the paths of the face's edges in its parameters u + iv."""

    surface: Shape | Net
    """A shape stands for the vertical plane, cylinder or extrusion through it."""
    paths: tuple[Spline, ...] = ()
    """Bottom, right, top and left, seen from outside the loop. A plane needs none."""

    @property
    def inward(self) -> bool:
        """Whether the surface's own normal points into the loop."""
        return isinstance(self.surface, Arc) and self.surface.sweep < 0


@dataclass(frozen=True, eq=False)
class Sweep:
    """One repeat of a wall: a patch above each piece, and a rail above each piece's start."""

    patches: tuple[Patch, ...]
    rails: tuple[Rail, ...]


def pieces_of(loop: Loop, accuracy: float, twisted: bool) -> list[Piece]:
    """Lines and arcs stay exact, except for the arcs of a twisted loop that don't sweep a cylinder."""
    along = np.linspace(0, 1, 5)
    segments = [part for part in loop.segments if np.abs(np.diff(part.at(along))).sum() > accuracy / 20]
    exact = [isinstance(part, Line) or (isinstance(part, Arc) and not (twisted and part.center)) for part in segments]
    if len(segments) == 1 and loop.repeat == 1 and not exact[0]:
        whole = segments[0].at
        segments, exact = [Curve(lambda t: whole(t / 2)), Curve(lambda t: whole((1 + t) / 2))], [False, False]
    return [_piece(segment, None if kept else accuracy) for segment, kept in zip(segments, exact, strict=True)]


def extrusion(pieces: Sequence[Piece], height: float) -> Sweep:
    patches = []
    for piece in pieces:
        match piece.shape:
            case Line():
                patches.append(Patch(piece.shape))
            case Arc() as arc:
                patches.append(_cylinder(arc, height, 0.0))
            case Spline():
                patches.append(Patch(piece.shape, _paths(piece.span, height, complex(0, height))))
    return Sweep(tuple(patches), tuple(piece.start for piece in pieces))


def helicoid(pieces: Sequence[Piece], height: float, twist: float) -> Sweep:
    """Turning is a complex product, so the surface's poles are the products of a piece's poles and the turn's."""
    turn = fit_turn(twist, height, HELIX_ACCURACY / max(abs(piece.start) for piece in pieces))
    patches = []
    for piece in pieces:
        if isinstance(piece.shape, Arc):
            patches.append(_cylinder(piece.shape, height, twist))
            continue
        section = piece.shape if isinstance(piece.shape, Spline) else _straight(piece.start, piece.end, piece.span)
        surface = Net(section, turn, np.outer(section.poles, turn.poles))
        patches.append(Patch(surface, _paths(piece.span, height, complex(0, height))))
    return Sweep(tuple(patches), tuple(replace(turn, poles=piece.start * turn.poles) for piece in pieces))


def lofted(net: Net, bottom_span: float, top_span: float) -> Patch:
    """The section's knots run from 0 to 1. The spans are those of the edges on the two rims."""
    height = float(net.rail.knots[-1])
    rise = complex(0, height)
    sides = (0j, 1, bottom_span), (1, 1 + rise, height), (rise, 1 + rise, top_span), (0j, rise, height)
    return Patch(net, tuple(_straight(*side) for side in sides))


def cylinder_between(arc: Arc, top_span: float, rail: Spline, angles: Reals) -> Patch:
    """Above an anticlockwise arc. The columns of `angles` are the poles of its left and right edges, as the rail's."""
    left, right = (replace(rail, poles=column + 1j * heights_of(rail)) for column in angles.T)
    corner = complex(angles[-1, 0], rail.knots[-1])
    return Patch(
        arc, (_straight(0j, arc.sweep, arc.sweep), right, _straight(corner, corner + top_span, top_span), left)
    )


def heights_of(rail: Spline) -> Reals:
    """The Z of each pole. Poles at Greville's abscissae make Z equal to the parameter."""
    padded = np.pad(rail.knots, rail.degree - 1, mode="edge")
    return np.convolve(padded, np.full(rail.degree, 1 / rail.degree), mode="valid")


def spline_piece(spline: Spline) -> Piece:
    return Piece(complex(spline.poles[0]), complex(spline.poles[-1]), float(spline.knots[-1]), spline)


def exact_piece(segment: Segment) -> Piece:
    """For a line or an arc."""
    start, end = ends(segment)
    if isinstance(segment, Arc):
        return Piece(start, end, abs(segment.sweep), segment)
    return Piece(start, end, abs(end - start), Line(start, end))


def _piece(segment: Segment, accuracy: float | None) -> Piece:
    if accuracy is None:
        return exact_piece(segment)
    start, end = ends(segment)
    return replace(spline_piece(fit_curve(segment, accuracy)), start=start, end=end)


def _cylinder(arc: Arc, height: float, twist: float) -> Patch:
    return Patch(arc, _paths(abs(arc.sweep), height, math.copysign(1, arc.sweep) * complex(twist, height)))


def _paths(span: float, height: float, rise: complex) -> tuple[Spline, ...]:
    """The sides of the parallelogram of parameters that has the sides `span` and `rise`."""
    sides = (0j, span, span), (span, span + rise, height), (rise, rise + span, span), (0j, rise, height)
    return tuple(_straight(*side) for side in sides)


def _straight(start: complex, end: complex, span: float) -> Spline:
    """Its parameter runs from 0 to `span`."""
    return Spline(1, np.array([0, span]), np.array([start, end], dtype=np.complex128))
