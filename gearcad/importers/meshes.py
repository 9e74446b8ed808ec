"""Loose triangles, as files hold them, made into solids."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold, Mesh64
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from gearcad.checks.sweep.outline import Indices
from gearcad.findings import bad_input
from gearcad.geometry.curves import Reals


@dataclass(frozen=True)
class Solids:
    bodies: tuple[Manifold, ...]
    mended: bool


def solids_from(facets: Reals, name: str, tolerance: float) -> Solids:
    """The bodies that facets (n×3×3) enclose, facing outward, with their cavities. An InputError if they are open."""
    vertices, faces = _welded(facets)
    shells, mended = [], False
    for run in _closed_runs(faces):
        if not _is_closed(run):
            run, mended = _mended(vertices, run, name, tolerance), True
        labels = _components(_edges(run), len(vertices))[run[:, 0]]
        order = np.argsort(labels, kind="stable")
        shells += np.split(run[order], np.flatnonzero(np.diff(labels[order])) + 1)
    signed = [(shell, volume) for shell in shells if abs(volume := _volume(vertices[shell])) > tolerance**3]
    if not signed:
        raise bad_input(f"{name} encloses no volume. Export it as a closed solid.")

    solids = [_solid(vertices, shell if volume > 0 else shell[:, ::-1], name) for shell, volume in signed]
    bodies: dict[int, Manifold] = {}
    for index in sorted(range(len(solids)), key=lambda index: -abs(signed[index][1])):
        facing_away = (each for each in reversed(bodies) if signed[each][1] * signed[index][1] < 0)
        around = next((each for each in facing_away if (solids[index] - bodies[each]).is_empty()), None)
        if around is None:
            bodies[index] = solids[index]
        else:
            bodies[around] -= solids[index]
    return Solids(tuple(bodies[index] for index in sorted(bodies)), mended)


def _welded(facets: Reals) -> tuple[Reals, Indices]:
    corners = facets.reshape(-1, 3)
    order = np.lexsort(corners.T)
    is_new = np.append(True, np.diff(corners[order], axis=0).any(axis=1))
    numbers = np.empty(len(corners), dtype=np.intp)
    numbers[order] = np.cumsum(is_new) - 1
    return corners[order[is_new]], _proper(numbers.reshape(-1, 3))


def _proper(faces: Indices) -> Indices:
    return np.asarray(faces[(faces != faces[:, [1, 2, 0]]).all(axis=1)])


def _edges(faces: Indices) -> Indices:
    return np.column_stack([faces.ravel(), faces[:, [1, 2, 0]].ravel()])


def _components(links: Indices, count: int) -> Indices:
    graph = coo_array((np.ones(len(links), dtype=bool), (links[:, 0], links[:, 1])), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.intp)


def _boundary_sums(faces: Indices) -> NDArray[np.uint64]:
    """After each face, a checksum of the edges so far that have not yet been run both ways."""
    first, second = np.random.default_rng(0).integers(2**64, size=(2, faces.max(initial=0) + 1), dtype=np.uint64)
    following = faces[:, [1, 2, 0]]
    return np.cumsum((first[faces] * second[following] - first[following] * second[faces]).sum(axis=1))


def _is_closed(faces: Indices) -> bool:
    return bool(_boundary_sums(faces)[-1] == 0)


def _closed_runs(faces: Indices) -> list[Indices]:
    """Files list one body after another. Cutting where a body closes keeps apart those that share vertices."""
    return [run for run in np.split(faces, np.flatnonzero(_boundary_sums(faces) == 0) + 1) if len(run)]


def _volume(facets: Reals) -> float:
    return float(np.linalg.det(facets - facets[0, 0]).sum() / 6)


def _solid(vertices: Reals, faces: Indices, name: str) -> Manifold:
    used, numbers = np.unique(faces, return_inverse=True)
    mesh = Mesh64(vertices[used], np.ascontiguousarray(numbers.reshape(-1, 3), dtype=np.uint64))
    if (solid := Manifold(mesh)).is_empty():
        raise bad_input(f"{name} is not the surface of a solid. Repair it, or export it again.")
    return solid


def _mended(vertices: Reals, faces: Indices, name: str, tolerance: float) -> Indices:
    """Only what has one right answer: hairline cracks, facets that are repeated or flipped, and a lost facet or two."""
    loose = np.unique(_open_edges(faces))
    close = cKDTree(vertices[loose]).query_pairs(tolerance / 5, output_type="ndarray")
    labels = _components(loose[close], len(vertices))
    faces = _proper(np.unique(labels, return_index=True)[1][labels][faces])
    if len(faces) and not _is_closed(faces):
        faces = _oriented(faces[np.sort(np.unique(np.sort(faces, axis=1), axis=0, return_index=True)[1])])
        faces = np.concatenate([faces, _patches(vertices, _open_edges(faces), tolerance)])
    if not len(faces) or not _is_closed(faces):
        edges = _open_edges(faces)
        place = ", ".join(f"{value:.6g}" for value in vertices[edges[0, 0] if len(edges) else 0])
        raise bad_input(
            f"{name} is an open mesh, with {len(edges)} loose edges, one at ({place}), so it has no inside. "
            "Close it in a mesh editor, or export it again as a solid."
        )
    return faces


def _edge_keys(edges: Indices) -> Indices:
    return np.asarray(edges.min(axis=1) * (edges.max(initial=0) + 1) + edges.max(axis=1))


def _open_edges(faces: Indices) -> Indices:
    edges = _edges(faces)
    numbers = np.unique(_edge_keys(edges), return_inverse=True)[1]
    return np.asarray(edges[np.bincount(numbers, np.sign(edges[:, 1] - edges[:, 0]))[numbers] != 0])


def _oriented(faces: Indices) -> Indices:
    """Link each face, as it is and flipped, to the versions of its neighbours that agree with it; keep the majority."""
    edges, count = _edges(faces), len(faces)
    _, numbers, uses = np.unique(_edge_keys(edges), return_inverse=True, return_counts=True)
    shared = np.flatnonzero(uses[numbers] == 2)
    first, second = shared[np.argsort(numbers[shared], kind="stable")].reshape(-1, 2).T
    links = np.column_stack([first // 3, second // 3 + count * (edges[first, 0] == edges[second, 0])])
    kept, flipped = _components(np.concatenate([links, (links + count) % (2 * count)]), 2 * count).reshape(2, -1)
    votes = np.bincount(kept, minlength=2 * count)
    flip = (votes[flipped] > votes[kept]) | ((votes[flipped] == votes[kept]) & (flipped < kept))
    return np.where(flip[:, None], faces[:, ::-1], faces)


def _patches(vertices: Reals, edges: Indices, tolerance: float) -> Indices:
    """Faces for the holes that have three sides, or four in one plane."""
    before = dict(edges[:, ::-1].tolist())
    patches = []
    while before:
        start, corner = before.popitem()
        hole = [start]
        while corner in before:
            hole.append(corner)
            corner = before.pop(corner)
        if corner == start and len(hole) == 3:
            patches.append(hole)
        elif corner == start and len(hole) == 4:
            for a, b, c, d in hole, [*hole[1:], hole[0]]:
                sides = vertices[[b, c, d]] - vertices[a]
                first, second = np.cross(sides[:2], sides[1:])
                if first @ second > 0 and abs(first @ sides[2]) <= tolerance * np.linalg.norm(first):
                    patches += [[a, b, c], [a, c, d]]
                    break
    return np.array(patches, dtype=np.intp).reshape(-1, 3)
