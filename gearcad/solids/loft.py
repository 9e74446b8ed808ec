"""Curves and surfaces for a wall whose section changes with height."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from gearcad.geometry.curves import Arc, Curve, Line, Loop, Points, Reals, Segment
from gearcad.geometry.parts import LoopRange
from gearcad.solids import surfaces
from gearcad.solids.splines import Spline, fit_points, fit_segments, refine, sample_parameters
from gearcad.solids.surfaces import HELIX_ACCURACY, EdgeCurve, PlaneCurve, SplineSurface, WallSurfaces, edge_curve

_MAX_POLES = 60
"""The greatest number of poles from the bottom of a surface to its top."""


class Loft:
    """The splines of one family of outlines.

    A segment has the same degree and knots in every outline, so a surface between two outlines ends exactly on both.
    """

    def __init__(self, samples: Sequence[Loop], accuracy: float) -> None:
        self._accuracy = accuracy
        columns = zip(*(loop.segments for loop in samples), strict=True)
        self._templates = [_template(column, accuracy) for column in columns]

    def edge_curves(self, loop: Loop) -> list[EdgeCurve]:
        """Return the edges of one repeat of an outline of the family."""
        return [
            edge_curve(replace(template, poles=_poles(template, [each])[0]) if isinstance(each, Curve) else each)
            for each, template in zip(loop.segments, self._templates, strict=True)
        ]

    def wall(self, loop_range: LoopRange, height: float, twist: float) -> WallSurfaces:
        """Return the surfaces through a range of the family. An arc that keeps its radius gives a cylinder."""
        bottom, top = (self.edge_curves(loop_range.at(share)) for share in (0, 1))
        cylinders = [_keeps_radius(low.curve, high.curve) for low, high in zip(bottom, top, strict=True)]

        @cache
        def sections(span_count: int) -> list[Points]:
            """Return, for each segment, a row of poles at each sampled height."""
            shares = sample_parameters(np.linspace(0, 1, span_count + 1))
            columns = zip(*(loop_range.at(float(share)).segments for share in shares), strict=True)
            turns = twist * shares
            return [
                _arc_ends(column, turns) if cylinder else _poles(template, column) * np.exp(1j * turns)[:, None]
                for column, template, cylinder in zip(columns, self._templates, cylinders, strict=True)
            ]

        limits = [HELIX_ACCURACY if cylinder else self._accuracy for cylinder in cylinders]
        for size in range(1, _MAX_POLES):
            degree = min(size, 7)
            heights = sample_parameters(np.linspace(0, height, size - degree + 2))
            fits = [fit_points(degree, heights, rows) for rows in sections(size - degree + 1)]
            if all(errors.max() <= limit for (_, errors), limit in zip(fits, limits, strict=True)):
                break
        else:
            raise ValueError(f"No spline follows the wall to within {self._accuracy:g} mm.")

        faces, rising_curves = [], []
        for (fit, _), template, cylinder, low, high in zip(fits, self._templates, cylinders, bottom, top, strict=True):
            rising_curves.append(rising := replace(fit, poles=fit.poles[:, 0]))
            if cylinder and isinstance(low.curve, Arc):
                angles = fit.poles[:, 2:].real / low.curve.radius
                faces.append(surfaces.lofted_cylinder(low.curve, high.span, rising, angles))
            else:
                faces.append(surfaces.lofted_face(SplineSurface(template, rising, fit.poles.T), low.span, high.span))
        return WallSurfaces(faces, rising_curves)


def _template(segments: Sequence[Segment], accuracy: float) -> Spline:
    """Return a spline whose degree and knots can follow each of the segments.

    An arc stays exact as an edge, so a surface that ends on it must follow it as closely as a helix does.
    """
    degree, limit = {Line: (1, accuracy), Arc: (5, HELIX_ACCURACY), Curve: (3, accuracy)}[type(segments[0])]
    return refine(partial(fit_segments, segments, degree), limit)


def _poles(template: Spline, segments: Sequence[Segment]) -> Points:
    """Return a row of poles for each segment, on the template's knots."""
    return fit_segments(segments, template.degree, template.knots)[0].poles.T


def _keeps_radius(low: PlaneCurve, high: PlaneCurve) -> bool:
    return isinstance(low, Arc) and isinstance(high, Arc) and low.radius == high.radius and not low.center


def _arc_ends(segments: Sequence[Segment], turns: Reals) -> Points:
    """Return a row for each arc of a cylinder, with its two end points and then their two angles.

    The angles are measured from the lowest arc's start. They are given as arc lengths, so that their errors are in mm.
    """
    arcs = [arc for arc in segments if isinstance(arc, Arc)]
    angles = np.array([[arc.start_angle, arc.start_angle + arc.sweep] for arc in arcs]) + turns[:, None]
    return np.asarray(arcs[0].radius * np.column_stack([np.exp(1j * angles), angles - angles[0, 0]]))
