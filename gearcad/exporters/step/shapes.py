"""Points, curves and surfaces as the entities of ISO 10303-42."""

from __future__ import annotations

import cmath
import math
from functools import cached_property

import numpy as np

from gearcad.exporters.step.entities import Entities, Numbers, listed, real
from gearcad.geometry.curves import Arc, Line, Points, Reals
from gearcad.solids.splines import Spline
from gearcad.solids.surfaces import Net, Rail, Shape, heights_of


class Copies:
    """Writes what stands on Z = 0, lifted to a height and turned to each of several equal steps about the axis.

    Each method gives an entity for each step.
    """

    def __init__(self, entities: Entities, angle: float = 0.0, height: float = 0.0, repeat: int = 1) -> None:
        self._entities, self._height, self._repeat = entities, height, repeat
        self._turns = np.exp(1j * (angle + math.tau / repeat * np.arange(repeat)))
        self._frames: dict[Arc, Numbers] = {}
        self._splines: dict[Spline, Numbers] = {}

    def point(self, place: complex) -> Numbers:
        return self._points(place * self._turns, 0.0)

    def frame(self, origin: complex = 0j, angle: float = 0.0, up: bool = True) -> Numbers:
        axis = self._up if up else self._vertical("-1.")
        return self._placement(self.point(origin), axis, self._direction(cmath.rect(1, angle)))

    def curve(self, shape: Shape) -> Numbers:
        match shape:
            case Line(start, end):
                along = self._entities.add_each("VECTOR('',#%d,1.)", self._direction(end - start))
                return self._entities.add_each("LINE('',#%d,#%d)", self.point(start), along)
            case Arc():
                return self._entities.add_each(f"CIRCLE('',#%d,{real(shape.radius)})", self._frame_of(shape))
            case Spline():
                if shape not in self._splines:
                    poles = self._points(np.outer(shape.poles, self._turns), 0.0)
                    self._splines[shape] = self._spline(shape, self._divided(poles))
                return self._splines[shape]

    def rising_curve(self, rail: Rail) -> Numbers:
        if isinstance(rail, Spline):
            return self._spline(rail, self._net(rail.poles[None], heights_of(rail)))
        return self._entities.add_each("LINE('',#%d,#%d)", self.point(rail), self._rise)

    def surface(self, shape: Shape | Net) -> Numbers:
        add = self._entities.add_each
        match shape:
            case Line(start, end):
                normal, along = self._direction(-1j * (end - start)), self._direction(end - start)
                return add("PLANE('',#%d)", self._placement(self.point(start), normal, along))
            case Arc():
                return add(f"CYLINDRICAL_SURFACE('',#%d,{real(shape.radius)})", self._frame_of(shape))
            case Spline():
                return add("SURFACE_OF_LINEAR_EXTRUSION('',#%d,#%d)", self.curve(shape), self._rise)
            case Net(section, rail, poles):
                rows = ",\n".join([listed(["#%d"] * poles.shape[1])] * poles.shape[0])
                return add(
                    f"B_SPLINE_SURFACE_WITH_KNOTS('',{section.degree},{rail.degree},(\n{rows}),\n"
                    f".UNSPECIFIED.,.F.,.F.,.F.,{listed(section.multiplicities)},{listed(rail.multiplicities)},\n"
                    f"{_knots(section)},{_knots(rail)},.UNSPECIFIED.)",
                    *self._net(poles, heights_of(rail)),
                )

    def _points(self, places: Points, height: float) -> Numbers:
        form = f"CARTESIAN_POINT('',(%.10f,%.10f,{real(self._height + height)}))"
        return self._entities.add_each(form, places.real.ravel().tolist(), places.imag.ravel().tolist())

    def _net(self, poles: Points, heights: Reals) -> list[Numbers]:
        """The points of each pole, row by row."""
        columns = [
            self._divided(self._points(np.outer(column, self._turns), height))
            for column, height in zip(poles.T, heights.tolist(), strict=True)
        ]
        return [points for row in zip(*columns, strict=True) for points in row]

    def _divided(self, points: Numbers) -> list[Numbers]:
        return [points[start : start + self._repeat] for start in range(0, len(points), self._repeat)]

    def _spline(self, spline: Spline, poles: list[Numbers]) -> Numbers:
        return self._entities.add_each(
            f"B_SPLINE_CURVE_WITH_KNOTS('',{spline.degree},{listed(['#%d'] * len(poles))},\n"
            f".UNSPECIFIED.,.F.,.F.,{listed(spline.multiplicities)},{_knots(spline)},.UNSPECIFIED.)",
            *poles,
        )

    def _frame_of(self, arc: Arc) -> Numbers:
        if arc not in self._frames:
            self._frames[arc] = self.frame(arc.center, arc.start_angle, arc.sweep > 0)
        return self._frames[arc]

    def _placement(self, origin: Numbers, axis: Numbers, heading: Numbers) -> Numbers:
        return self._entities.add_each("AXIS2_PLACEMENT_3D('',#%d,#%d,#%d)", origin, axis, heading)

    def _direction(self, vector: complex) -> Numbers:
        units = vector / abs(vector) * self._turns
        return self._entities.add_each("DIRECTION('',(%.13f,%.13f,0.))", units.real.tolist(), units.imag.tolist())

    def _vertical(self, sign: str) -> Numbers:
        return [self._entities.add(f"DIRECTION('',(0.,0.,{sign}))")] * self._repeat

    @cached_property
    def _up(self) -> Numbers:
        return self._vertical("1.")

    @cached_property
    def _rise(self) -> Numbers:
        return [self._entities.add(f"VECTOR('',#{self._up[0]},1.)")] * self._repeat


def _knots(spline: Spline) -> str:
    return listed(map(real, spline.knots.tolist()))
