"""A part as an OpenCASCADE solid. Its faces share their edges from the start, so only drillings are cut."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.Geom import Geom_Plane
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.TopAbs import TopAbs_REVERSED, TopAbs_SOLID
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Face, TopoDS_Shell, TopoDS_Solid, TopoDS_Vertex, TopoDS_Wire
from OCP.TopTools import TopTools_IndexedMapOfShape, TopTools_ListOfShape

from gearcad.geometry.curves import Reals
from gearcad.geometry.parts import Part
from gearcad.solids import kernel
from gearcad.solids.boundary import boundary_of
from gearcad.solids.skin import Cap, Rim, Side
from gearcad.solids.surfaces import Piece, Sweep


@dataclass(frozen=True)
class _Ring:
    """The edges of a rim, anticlockwise, and the vertex at which each starts."""

    vertices: list[TopoDS_Vertex]
    edges: list[TopoDS_Edge]


@dataclass(frozen=True)
class _Patch:
    """A patch, in the kernel's own geometry."""

    surface: Any
    paths: list[Any]
    inward: bool


def brep_part(part: Part, tolerance: float) -> TopoDS_Solid:
    boundary = boundary_of(part, tolerance)
    maker = _Maker(boundary.slack)
    rings = {rim: maker.ring(rim, pieces) for rim, pieces in boundary.rims.items()}
    faces = [maker.cap(cap, rings) for cap in boundary.caps]
    for side, sweep in boundary.walls:
        faces += maker.wall(side, sweep, rings[side.bottom], rings[side.top])
    solid = maker.solid(faces)
    return _drilled(solid, part) if part.drillings else solid


def _drilled(solid: TopoDS_Solid, part: Part) -> TopoDS_Solid:
    blanks, drills = TopTools_ListOfShape(), TopTools_ListOfShape()
    blanks.Append(solid)
    for hole in part.drillings:
        frame = gp_Ax2(
            gp_Pnt(0, 0, hole.height), gp_Dir(math.cos(hole.angle), math.sin(hole.angle), 0), gp_Dir(0, 0, 1)
        )
        drills.Append(BRepPrimAPI_MakeCylinder(frame, hole.radius, hole.length).Solid())
    cut = BRepAlgoAPI_Cut()
    cut.SetArguments(blanks)
    cut.SetTools(drills)
    cut.SetCheckInverted(False)
    cut.SetToFillHistory(False)
    cut.Build()
    solids = TopTools_IndexedMapOfShape()
    if cut.IsDone():
        TopExp.MapShapes_s(cut.Shape(), TopAbs_SOLID, solids)
    if solids.Extent() != 1:
        raise ValueError(f"The drillings of {part.name} don't leave one solid.")
    return TopoDS.Solid_s(solids.FindKey(1))


def _placements(rim: Rim) -> Iterator[gp_Trsf]:
    """What takes geometry on Z = 0 to each repeat of the rim."""
    axis, lift = gp_Ax1(gp_Pnt(0, 0, 0), gp_Dir(0, 0, 1)), gp_Vec(0, 0, rim.height)
    for index in range(rim.loop.repeat):
        placement = gp_Trsf()
        placement.SetRotation(axis, rim.angle + math.tau * index / rim.loop.repeat)
        placement.SetTranslationPart(lift)
        yield placement


class _Maker:
    """Makes vertices, edges and faces that all have one tolerance."""

    def __init__(self, slack: float) -> None:
        self._builder = BRep_Builder()
        self._slack = slack

    def ring(self, rim: Rim, pieces: Sequence[Piece]) -> _Ring:
        curves = [(piece, kernel.curve(piece.shape)) for piece in pieces]
        placed = [(piece, curve, placement) for placement in _placements(rim) for piece, curve in curves]
        vertices = [TopoDS_Vertex() for _ in placed]
        for vertex, (piece, _, placement) in zip(vertices, placed, strict=True):
            self._builder.MakeVertex(vertex, kernel.point(piece.start).Transformed(placement), self._slack)
        following = [*vertices[1:], vertices[0]]
        edges = [
            self._edge(curve.Transformed(placement), piece.span, start, end)
            for (piece, curve, placement), start, end in zip(placed, vertices, following, strict=True)
        ]
        return _Ring(vertices, edges)

    def wall(self, side: Side, sweep: Sweep, bottom: _Ring, top: _Ring) -> list[TopoDS_Face]:
        """The faces between two rings. The sweep alone says what shape they have."""
        height = side.top.height - side.bottom.height
        columns = [
            (_Patch(kernel.surface(patch.surface), [*map(kernel.path, patch.paths)], patch.inward), rail)
            for patch, rail in zip(sweep.patches, map(kernel.rising_curve, sweep.rails), strict=True)
        ]
        placed = [(patch, rail, placement) for placement in _placements(side.bottom) for patch, rail in columns]
        rails = [
            self._edge(rail.Transformed(placement), height, foot, head)
            for (_, rail, placement), foot, head in zip(placed, bottom.vertices, top.vertices, strict=True)
        ]
        borders = zip(bottom.edges, [*rails[1:], rails[0]], top.edges, rails, strict=True)
        return [
            self._side_face(patch, placement, edges, side.solid_inside)
            for (patch, _, placement), edges in zip(placed, borders, strict=True)
        ]

    def cap(self, cap: Cap, rings: dict[Rim, _Ring]) -> TopoDS_Face:
        face = TopoDS_Face()
        self._builder.MakeFace(face, Geom_Plane(gp_Pnt(0, 0, cap.outline.height), gp_Dir(0, 0, 1)), self._slack)
        self._builder.Add(face, self._wire(rings[cap.outline].edges))
        for hole in cap.holes:
            self._builder.Add(face, self._wire(rings[hole].edges).Reversed())
        if not cap.faces_up:
            face.Reverse()
        return face

    def solid(self, faces: Iterable[TopoDS_Face]) -> TopoDS_Solid:
        shell, solid = TopoDS_Shell(), TopoDS_Solid()
        self._builder.MakeShell(shell)
        for face in faces:
            self._builder.Add(shell, face)
        shell.Closed(True)
        self._builder.MakeSolid(solid)
        self._builder.Add(solid, shell)
        return solid

    def _side_face(
        self, patch: _Patch, placement: gp_Trsf, edges: Sequence[TopoDS_Edge], solid_inside: bool
    ) -> TopoDS_Face:
        bottom, right, top, left = edges
        face = TopoDS_Face()
        self._builder.MakeFace(face, patch.surface.Transformed(placement), self._slack)
        if right is left:  # A whole cylinder, which meets itself at a seam.
            self._builder.UpdateEdge(bottom, patch.paths[0], face, self._slack)
            self._builder.UpdateEdge(top, patch.paths[2], face, self._slack)
            self._builder.UpdateEdge(right, patch.paths[1], patch.paths[3], face, self._slack)
        else:
            for edge, path in zip(edges, patch.paths, strict=False):
                self._builder.UpdateEdge(edge, path, face, self._slack)
        wire = self._wire([bottom, right, top.Reversed(), left.Reversed()])
        self._builder.Add(face, wire.Reversed() if patch.inward else wire)
        if patch.inward == solid_inside:
            face.Reverse()
        return face

    def _edge(self, curve: Any, span: float, start: TopoDS_Vertex, end: TopoDS_Vertex) -> TopoDS_Edge:
        edge = TopoDS_Edge()
        self._builder.MakeEdge(edge, curve, self._slack)
        self._builder.Add(edge, start)
        self._builder.Add(edge, end.Oriented(TopAbs_REVERSED))
        self._builder.Range(edge, 0.0, span)
        return edge

    def _wire(self, edges: Iterable[TopoDS_Edge]) -> TopoDS_Wire:
        wire = TopoDS_Wire()
        self._builder.MakeWire(wire)
        for edge in edges:
            self._builder.Add(wire, edge)
        wire.Closed(True)
        return wire


def location_of(pose: Reals) -> TopLoc_Location:
    """A 4×4 matrix that turns about Z and moves, as OpenCASCADE's own."""
    placement = gp_Trsf()
    placement.SetRotation(gp_Ax1(gp_Pnt(0, 0, 0), gp_Dir(0, 0, 1)), math.atan2(pose[1, 0], pose[0, 0]))
    placement.SetTranslationPart(gp_Vec(*pose[:3, 3]))
    return TopLoc_Location(placement)
