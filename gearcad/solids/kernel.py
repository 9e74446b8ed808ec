"""Curves and surfaces as OpenCASCADE's own."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from OCP.Geom import (
    Geom_BSplineCurve,
    Geom_BSplineSurface,
    Geom_Circle,
    Geom_Curve,
    Geom_CylindricalSurface,
    Geom_Line,
    Geom_Plane,
    Geom_Surface,
    Geom_SurfaceOfLinearExtrusion,
)
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Curve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from gearcad.geometry.curves import Arc, Line, Reals
from gearcad.solids.splines import Spline
from gearcad.solids.surfaces import Net, Rail, Shape, heights_of


def point(place: complex, height: float = 0.0) -> gp_Pnt:
    return gp_Pnt(place.real, place.imag, height)


def curve(shape: Shape) -> Geom_Curve:
    match shape:
        case Line(start, end):
            return Geom_Line(point(start), _direction(end - start))
        case Arc():
            return Geom_Circle(_frame(shape), shape.radius)
        case Spline():
            return _spline_curve(shape, np.zeros(len(shape.poles)))


def rising_curve(rail: Rail) -> Geom_Curve:
    if isinstance(rail, Spline):
        return _spline_curve(rail, heights_of(rail))
    return Geom_Line(point(rail), gp_Dir(0, 0, 1))


def surface(shape: Shape | Net) -> Geom_Surface:
    match shape:
        case Line(start, end):
            return Geom_Plane(gp_Ax3(point(start), _direction(-1j * (end - start)), _direction(end - start)))
        case Arc():
            return Geom_CylindricalSurface(gp_Ax3(_frame(shape)), shape.radius)
        case Spline():
            return Geom_SurfaceOfLinearExtrusion(curve(shape), gp_Dir(0, 0, 1))
        case Net(section, rail, poles):
            heights, net = heights_of(rail), TColgp_Array2OfPnt(1, poles.shape[0], 1, poles.shape[1])
            for (row, column), pole in np.ndenumerate(poles):
                net.SetValue(row + 1, column + 1, point(complex(pole), float(heights[column])))
            (knots_u, repeats_u), (knots_v, repeats_v) = _knots(section), _knots(rail)
            return Geom_BSplineSurface(net, knots_u, knots_v, repeats_u, repeats_v, section.degree, rail.degree)


def path(spline: Spline) -> Geom2d_Curve:
    """A curve in a surface's parameters. One that is straight, and has its length as its parameter, is a line."""
    poles = [gp_Pnt2d(pole.real, pole.imag) for pole in spline.poles]
    step = spline.poles[-1] - spline.poles[0]
    if len(poles) == 2 and math.isclose(abs(step), spline.knots[-1], rel_tol=1e-13):
        return Geom2d_Line(poles[0], gp_Dir2d(step.real, step.imag))
    return Geom2d_BSplineCurve(_filled(TColgp_Array1OfPnt2d, poles), *_knots(spline), spline.degree)


def _direction(vector: complex) -> gp_Dir:
    return gp_Dir(vector.real, vector.imag, 0)


def _frame(arc: Arc) -> gp_Ax2:
    """The frame in which the arc runs anticlockwise from the angle 0."""
    axis = gp_Dir(0, 0, math.copysign(1, arc.sweep))
    return gp_Ax2(point(arc.center), axis, _direction(cmath.rect(1, arc.start_angle)))


def _spline_curve(spline: Spline, heights: Reals) -> Geom_BSplineCurve:
    points = [point(pole, height) for pole, height in zip(spline.poles, heights, strict=True)]
    return Geom_BSplineCurve(_filled(TColgp_Array1OfPnt, points), *_knots(spline), spline.degree)


def _knots(spline: Spline) -> tuple[TColStd_Array1OfReal, TColStd_Array1OfInteger]:
    return _filled(TColStd_Array1OfReal, spline.knots.tolist()), _filled(TColStd_Array1OfInteger, spline.multiplicities)


def _filled(kind: Any, values: Sequence[Any]) -> Any:
    array = kind(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array
