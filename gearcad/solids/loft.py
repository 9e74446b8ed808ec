"""Curves and surfaces for a wall whose section changes with height."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from gearcad.geometry.curves import Arc, Curve, Line, Loop, Points, Reals, Segment
from gearcad.geometry.parts import LoopRange
from gearcad.solids import surfaces as surfaces
from gearcad.solids.splines import Spline, fit_columns, shared_knots, spread
from gearcad.solids.surfaces import HELIX_ACCURACY, Net, Patch, Piece, Sweep

_MAX_POLES = 60


@dataclass(frozen=True, eq=False)
class _Basis:
    """The splines in which one segment is drawn at every height, in the segment's own parameter."""

    degree: int
    knots: Reals

    def poles(self, segments: Sequence[Segment]) -> Points:
        """A column for each segment."""
        shares = spread(self.knots)
        return fit_columns(self.degree, self.knots, np.column_stack([each.at(shares) for each in segments]))[0]


class Loft:
    """Draws all the outlines of one family alike, so that a surface between two of them ends exactly on both."""

    def __init__(self, samples: Sequence[Loop], accuracy: float) -> None:
        self._accuracy = accuracy
        self._bases = [_basis(alike, accuracy) for alike in zip(*(loop.segments for loop in samples), strict=True)]

    def pieces(self, loop: Loop) -> list[Piece]:
        return [
            surfaces.spline_piece(Spline(basis.degree, basis.knots, basis.poles([segment])[:, 0]))
            if isinstance(segment, Curve)
            else surfaces.exact_piece(segment)
            for segment, basis in zip(loop.segments, self._bases, strict=True)
        ]

    def sweep(self, loop_range: LoopRange, height: float, twist: float, ends: Sequence[Sequence[Piece]]) -> Sweep:
        """`ends` are the pieces at the bottom and the top. An arc that keeps its radius gives a true cylinder."""
        cylinders = [_keeps_radius(low.shape, high.shape) for low, high in zip(*ends, strict=True)]

        @cache
        def nets(spans: int) -> list[Points]:
            """For each segment, a row of poles at each height. A cylinder has its two ends, and then their angles."""
            shares = spread(np.linspace(0, 1, spans + 1))
            columns = zip(*(loop_range.at(float(share)).segments for share in shares), strict=True)
            return [
                _cylinder_net(alike, twist * shares)
                if cylinder
                else (basis.poles(alike) * np.exp(1j * twist * shares)).T
                for alike, basis, cylinder in zip(columns, self._bases, cylinders, strict=True)
            ]

        for size in range(1, _MAX_POLES):
            degree = min(size, 7)
            knots = np.linspace(0, height, size - degree + 2)
            fits = [fit_columns(degree, knots, net) for net in nets(len(knots) - 1)]
            limits = (HELIX_ACCURACY if cylinder else self._accuracy for cylinder in cylinders)
            if all(errors.max() <= limit for (_, errors), limit in zip(fits, limits, strict=True)):
                break
        else:
            raise ValueError(f"No spline follows the wall to within {self._accuracy:g} mm.")

        rails = [Spline(degree, knots, poles[:, 0]) for poles, _ in fits]
        patches: list[Patch] = []
        for (poles, _), rail, basis, cylinder, low, high in zip(
            fits, rails, self._bases, cylinders, *ends, strict=True
        ):
            if cylinder and isinstance(low.shape, Arc):
                angles = poles[:, 2:].real / low.shape.radius
                patches.append(surfaces.cylinder_between(low.shape, high.span, rail, angles))
            else:
                section = Spline(basis.degree, basis.knots, poles[0])
                patches.append(surfaces.lofted(Net(section, rail, poles.T), low.span, high.span))
        return Sweep(tuple(patches), tuple(rails))


def _basis(alike: Sequence[Segment], accuracy: float) -> _Basis:
    """An arc stays exact on a rim, so a surface that ends on it must follow it as closely as a helix does."""
    if isinstance(alike[0], Line):
        return _Basis(1, np.array([0.0, 1.0]))
    degree, accuracy = (5, HELIX_ACCURACY) if isinstance(alike[0], Arc) else (3, accuracy)
    return _Basis(degree, shared_knots(alike, degree, accuracy))


def _keeps_radius(low: object, high: object) -> bool:
    return isinstance(low, Arc) and isinstance(high, Arc) and low.radius == high.radius and not low.center


def _cylinder_net(alike: Sequence[Segment], turns: Reals) -> Points:
    """The angles are measured from the lowest arc's start, and as lengths, so that their errors are lengths too."""
    arcs = [arc for arc in alike if isinstance(arc, Arc)]
    angles = np.array([[arc.start_angle, arc.start_angle + arc.sweep] for arc in arcs]) + turns[:, None]
    return np.asarray(arcs[0].radius * np.column_stack([np.exp(1j * angles), angles - angles[0, 0]]))
