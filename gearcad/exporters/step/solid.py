"""A part's boundary as the vertices, edges and faces of ISO 10303-42. One tooth is worked out, and all are written."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from gearcad.exporters.step.entities import Entities, Numbers, logical, references
from gearcad.exporters.step.shapes import Copies
from gearcad.solids.boundary import Boundary
from gearcad.solids.skin import Cap, Rim, Side
from gearcad.solids.surfaces import Piece, Sweep


@dataclass(frozen=True)
class _Ring:
    """For each piece of a rim, its edge in every repeat, and the vertex at which that starts."""

    copies: Copies
    vertices: list[Numbers]
    edges: list[Numbers]


def add_solid(entities: Entities, boundary: Boundary) -> int:
    rings = {rim: _ring(entities, rim, pieces) for rim, pieces in boundary.rims.items()}
    faces = [_cap(entities, cap, rings) for cap in boundary.caps]
    for side, sweep in boundary.walls:
        faces += _round_the_loop(list(_wall(entities, side, sweep, rings[side.bottom], rings[side.top])))
    shell = entities.add(f"CLOSED_SHELL('',{references(faces)})")
    return entities.add(f"MANIFOLD_SOLID_BREP('',#{shell})")


def _ring(entities: Entities, rim: Rim, pieces: Sequence[Piece]) -> _Ring:
    copies = Copies(entities, rim.angle, rim.height, rim.loop.repeat)
    vertices = [entities.add_each("VERTEX_POINT('',#%d)", copies.point(piece.start)) for piece in pieces]
    curves = [copies.curve(piece.shape) for piece in pieces]
    return _Ring(copies, vertices, _edges(entities, vertices, _following(vertices), curves))


def _wall(entities: Entities, side: Side, sweep: Sweep, bottom: _Ring, top: _Ring) -> Iterator[Numbers]:
    """Each face's loop runs anticlockwise as seen from outside the rims."""
    rails = _edges(entities, bottom.vertices, top.vertices, [bottom.copies.rising_curve(rail) for rail in sweep.rails])
    for patch, *edges in zip(sweep.patches, bottom.edges, _following(rails), top.edges, rails, strict=True):
        border = [_oriented(entities, edge, forward=index < 2) for index, edge in enumerate(edges)]
        loops = entities.add_each("EDGE_LOOP('',(#%d,#%d,#%d,#%d))", *border)
        bounds = entities.add_each(f"FACE_BOUND('',#%d,{logical(side.solid_inside)})", loops)
        form = f"ADVANCED_FACE('',(#%d),#%d,{logical(patch.inward != side.solid_inside)})"
        yield entities.add_each(form, bounds, bottom.copies.surface(patch.surface))


def _cap(entities: Entities, cap: Cap, rings: Mapping[Rim, _Ring]) -> int:
    bounds = []
    for rim in (cap.outline, *cap.holes):
        border = _oriented(entities, _round_the_loop(rings[rim].edges), forward=True)
        loop = entities.add(f"EDGE_LOOP('',{references(border)})")
        bounds.append(entities.add(f"FACE_BOUND('',#{loop},{logical((rim is cap.outline) == cap.faces_up)})"))
    (plane,) = entities.add_each("PLANE('',#%d)", Copies(entities, height=cap.outline.height).frame())
    return entities.add(f"ADVANCED_FACE('',{references(bounds)},#{plane},{logical(cap.faces_up)})")


def _edges(entities: Entities, starts: list[Numbers], ends: list[Numbers], curves: list[Numbers]) -> list[Numbers]:
    columns = zip(starts, ends, curves, strict=True)
    return [entities.add_each("EDGE_CURVE('',#%d,#%d,#%d,.T.)", *each) for each in columns]


def _oriented(entities: Entities, edges: Numbers, *, forward: bool) -> Numbers:
    return entities.add_each(f"ORIENTED_EDGE('',*,*,#%d,{logical(forward)})", edges)


def _following(pieces: list[Numbers]) -> list[Numbers]:
    """The next round the loop. After a repeat's last piece comes the first of the next repeat."""
    return [*pieces[1:], [*pieces[0][1:], pieces[0][0]]]


def _round_the_loop(pieces: list[Numbers]) -> list[int]:
    return [number for repeat in zip(*pieces, strict=True) for number in repeat]
