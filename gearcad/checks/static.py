"""Overlaps among solids that stand still, whatever their shape, by manifold3d's booleans."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from manifold3d import Manifold
from rtree.index import Index, Property
from scipy.spatial import cKDTree

from gearcad.checks.overlaps import overlap_findings, rounded
from gearcad.checks.results import Check, Contact
from gearcad.geometry.curves import Reals
from gearcad.progress import Progress, silent

STEP = "Checking for overlaps"
BATCH = 64
SHARE = 0.01
"""A depth is found to within this share of itself."""


def overlaps(solids: Mapping[str, Manifold], tolerance: float, *, progress: Progress = silent) -> Check:
    """The pairs that overlap by more than twice the tolerance."""
    names, bodies = list(solids), [solid.as_original() for solid in solids.values()]
    lows, highs = np.array([body.bounding_box() for body in bodies]).reshape(-1, 2, 3).transpose(1, 0, 2)
    pairs = []
    for first in range(len(bodies)):
        shared = np.minimum(highs[first + 1 :] - lows[first], highs[first] - lows[first + 1 :])
        pairs += [(first, first + 1 + int(other)) for other in np.flatnonzero((shared > 2 * tolerance).all(axis=1))]
    contacts = []
    for done, (first, second) in enumerate(pairs):
        progress(STEP, done, len(pairs))
        depth, (x, y, z) = _penetration(bodies[first], bodies[second], 2 * tolerance)
        contact = rounded(Contact(names[first], names[second], -depth, 0.0, (float(x), float(y), float(z))), tolerance)
        if contact.gap < -2 * tolerance:
            contacts.append(contact)
    progress(STEP, len(pairs), len(pairs))
    return Check(tuple(overlap_findings(contacts, tolerance, {}, moving=False)), tuple(contacts))


def _penetration(first: Manifold, second: Manifold, limit: float) -> tuple[float, Reals]:
    """The depth of an overlap that is beyond the limit, and its place.

    The common solid has faces from each body, and the depth is how far those of one get from those of the other.
    Where one body contains the other it has faces of one alone, so its mean thickness, 2V/A, is the floor.
    """
    found = [(0.0, np.zeros(3))]
    common = first ^ second
    if common.is_empty():
        return found[0]
    for piece in common.decompose():
        if (area := piece.surface_area()) > 0:
            found.append((2 * piece.volume() / area, np.reshape(piece.bounding_box(), (2, 3)).mean(axis=0)))
    mesh = common.to_mesh64()
    facets = np.asarray(mesh.vert_properties)[:, :3][np.asarray(mesh.tri_verts)]
    is_first = np.repeat(np.equal(mesh.run_original_id, first.original_id()), np.diff(mesh.run_index).astype(int) // 3)
    if is_first.any() and not is_first.all():
        found += [_furthest(facets[side], facets[~side], limit) for side in (is_first, ~is_first)]
    return max(found, key=lambda each: each[0])


def _furthest(facets: Reals, others: Reals, limit: float) -> tuple[float, Reals]:
    """Of the facets' corners and middles, the one that is furthest from the others, if it is beyond the limit.

    A deep point has many facets within its distance. So each point first gets an upper bound, from a facet that is
    near it, and only those whose bounds could beat the deepest so far are measured against all that are in reach.
    """
    points = np.unique(_marks(facets).reshape(-1, 3), axis=0)
    marks = _marks(others)
    nearest = cKDTree(marks.reshape(-1, 3)).query(points, eps=0.1)[1] // marks.shape[1]
    bounds = _distances(points, others[nearest])
    index = Index((np.arange(len(others)), others.min(axis=1), others.max(axis=1)), properties=Property(dimension=3))

    def distances(chosen: Reals, radii: Reals) -> Reals:
        """Exact where they are within their radii, and otherwise greater."""
        reach = radii[:, None]
        near, counts = index.intersection_v(chosen - reach, chosen + reach)  # type: ignore[no-untyped-call]
        owners = np.repeat(np.arange(len(chosen)), counts.astype(np.intp))
        found = np.full(len(chosen), np.inf)
        np.minimum.at(found, owners, _distances(chosen[owners], others[near]))
        return found

    depth, place, order = 0.0, points[0], np.argsort(-bounds, kind="stable")
    for start in range(0, len(order), BATCH):
        batch, radius = order[start : start + BATCH], limit
        while len(batch := batch[bounds[batch] > max(limit, (1 + SHARE) * depth)]):
            radii = np.minimum(bounds[batch], radius)
            bounds[batch] = np.minimum(bounds[batch], distances(points[batch], radii))
            if len(exact := batch[bounds[batch] <= radius]) and bounds[exact].max() > depth:
                depth, place = float(bounds[exact].max()), points[exact[bounds[exact].argmax()]]
            batch, radius = batch[bounds[batch] > radius], 4 * radius
    return (depth if depth > limit else 0.0), place


def _marks(facets: Reals) -> Reals:
    """Each facet's corners, the middles of its sides, and its own middle."""
    return np.concatenate([facets, (facets + facets[:, [1, 2, 0]]) / 2, facets.mean(axis=1, keepdims=True)], axis=1)


def _distances(points: Reals, facets: Reals) -> Reals:
    """From each point to its facet. Booleans leave facets with no area, for which the edges alone answer."""
    sides, offsets = facets[:, [1, 2, 0]] - facets, points[:, None] - facets
    along = np.clip(np.vecdot(offsets, sides) / np.maximum(np.vecdot(sides, sides), 1e-300), 0, 1)
    to_edges = np.linalg.norm(offsets - along[..., None] * sides, axis=2).min(axis=1)
    normals = np.cross(sides[:, 0], sides[:, 1])
    sizes = np.linalg.norm(normals, axis=1)
    is_over = (np.vecdot(np.cross(sides, offsets), normals[:, None]) > 0).all(axis=1) & (sizes > 1e-12)
    to_plane = np.abs(np.vecdot(offsets[:, 0], normals)) / np.maximum(sizes, 1e-12)
    return np.asarray(np.where(is_over, to_plane, to_edges))
