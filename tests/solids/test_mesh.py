import math

import numpy as np
import pytest
import trimesh

from gearcad.gears.cycloid import CycloidParameters, Lobes
from gearcad.geometry.curves import circle, polygon
from gearcad.geometry.parts import Part, Wall
from gearcad.solids.mesh import mesh_part
from tests.solids import samples
from tests.solids.samples import distances, gear, outline, slab

PARTS = [
    gear("spur", 29),
    gear("tiny", 12, 0.1, 30),
    gear("huge", 40, 50),
    gear("herringbone_ring", 73, 1, -20, True, "ring"),
    gear("many", 600, 0.5),
    samples.carrier(),
    samples.stepped(),
    samples.disc(),
    samples.cup(),
    samples.filleted(),
    Part("speck", "frame", (slab(0, 1, polygon([100, 100 + 1e-7j, 100j, -100 - 100j])),)),
]


def merged(part, tolerance=0.005):
    """Return the mesh as an STL reader sees it: loose triangles, joined where their corners are equal."""
    mesh = mesh_part(part, tolerance)
    return trimesh.Trimesh(**trimesh.triangles.to_kwargs(mesh.vertices[mesh.faces]))


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.name)
def test_a_part_is_one_closed_volume_with_no_flat_triangle(part):
    mesh = merged(part)
    assert mesh.is_volume
    assert mesh.body_count == 1
    assert mesh.nondegenerate_faces(height=1e-5).all()


@pytest.mark.parametrize(
    ("part", "volume", "handles"),
    [(samples.carrier(), samples.CARRIER_VOLUME, 0), (samples.cup(), samples.CUP_VOLUME, 1)],
)
def test_steps_pockets_and_pins_give_the_closed_form_volume(part, volume, handles):
    mesh = merged(part, 0.0005)
    assert mesh.volume == pytest.approx(volume, rel=2e-4)
    assert mesh.euler_number == 2 - 2 * handles


def test_corners_that_round_onto_one_line_give_no_flat_triangle():
    lobes = Lobes(CycloidParameters(30, 2000, 40.83161887528703, 21.505249331386278, 1.0, hypocycloid=True)).outline()
    mesh = merged(Part("ring", "ring", (slab(0, 400, lobes, circle(3000)),)), 0.001)
    assert mesh.is_volume
    assert mesh.nondegenerate_faces(height=1e-4).all()


def test_planar_faces_do_not_overlap():
    mesh = merged(samples.disc())
    assert (mesh.face_normals[mesh.triangles_center[:, 2] == 0, 2] < 0).all()


def test_a_straight_wall_through_several_slabs_has_no_vertices_between():
    vertices = mesh_part(samples.stepped(), 0.005).vertices
    assert set(vertices[np.hypot(vertices[:, 0], vertices[:, 1]) < 3.01, 2]) == {0, 11}


@pytest.mark.parametrize("tolerance", [0.02, 0.005, 0.001])
@pytest.mark.parametrize(("count", "helix"), [(9, 45), (22, -20), (73, 8)])
def test_a_twisted_wall_stays_within_the_tolerance_of_the_helicoid(count, helix, tolerance):
    loop, lead = samples.teeth(count), 2 * math.tan(math.radians(helix)) / count
    mesh = merged(Part("gear", "gear", (slab(0, 10, Wall(loop, 0, 10 * lead)),)), tolerance)
    walls = mesh.triangles[np.abs(mesh.face_normals[:, 2]) < 0.99]
    random = np.random.default_rng(0)
    weights = random.dirichlet([0.5] * 3, 20000)
    x, y, z = np.einsum("nk,nkd->dn", weights, walls[random.integers(len(walls), size=len(weights))])
    worst = distances((x + 1j * y) * np.exp(-1j * lead * z), outline(loop, 200)).max()
    assert tolerance / 4 < worst <= tolerance


def test_the_herringbone_set_has_few_triangles():
    mechanism = samples.planetary(20, herringbone=True)
    sizes = {part.name: len(mesh_part(part, 0.005).faces) for part in mechanism.parts}
    assert sum(sizes[instance.part] for instance in mechanism.instances) < 100_000


@pytest.mark.parametrize(
    "slabs",
    [
        (slab(0, 1, circle(4)), slab(1, 2, circle(9), circle(5))),
        (slab(0, 1, circle(9)), slab(1, 2, circle(9), circle(5)), slab(2, 3, circle(9))),
    ],
    ids=["apart", "hollow"],
)
def test_a_part_with_more_than_one_shell_is_refused(slabs):
    with pytest.raises(ValueError, match="2 separate surfaces"):
        mesh_part(Part("bad", "frame", slabs), 0.005)


def test_the_face_of_a_step_lower_than_the_tolerance_does_not_fold_over():
    for radius in np.arange(3, 6, 0.01):  # At some of these the larger circle needs more chords than the smaller.
        step = Part("step", "sun", (slab(0, 1, circle(radius + 0.01)), slab(1, 2, circle(radius))))
        mesh = mesh_part(step, 0.05)
        corners = mesh.vertices[mesh.faces]
        a, b, c = corners[(corners[:, :, 2] == 1).all(axis=1)].swapaxes(0, 1)
        assert np.cross(b - a, c - a)[:, 2].min() > 0, radius


def test_slabs_that_meet_only_along_an_edge_are_refused():
    with pytest.raises(ValueError, match="only along an edge"):
        mesh_part(Part("bad", "frame", (slab(0, 1, circle(5)), slab(1, 2, circle(9), circle(5)))), 0.005)
