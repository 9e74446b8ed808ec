"""The STEP text itself. A CAD kernel repairs what it reads, so a valid solid does not show that the text is right."""

import re
from collections import Counter

import numpy as np
import pytest

from gearcad.exporters.step import step_files
from gearcad.solids.cadquery_shapes import to_solid
from tests.exporters.step_readers import part_step
from tests.solids import samples
from tests.solids.test_drilling import DRILLED_PARTS

PARTS = [
    samples.gear("spur", 12),
    samples.gear("herringbone_ring", 40, 1, -20, True, "ring"),
    samples.carrier(),
    samples.disc(),
    samples.cup(),
    samples.filleted(),
    *DRILLED_PARTS,
]
each_part = pytest.mark.parametrize("part", PARTS, ids=lambda part: part.name)


def entities_in(content):
    found = re.findall(r"^#(\d+) ?=([^;]*);", content.decode("ascii"), re.MULTILINE)
    assert len(dict(found)) == len(found)
    return {number: "".join(text.split()) for number, text in found}


def written(part):
    return entities_in(part_step(part))


def links(text):
    return re.findall(r"#(\d+)", text)


def faces(entities):
    return [text for text in entities.values() if text.startswith("ADVANCED_FACE")]


def border(entities, bound):
    """Return each edge of a bound, whether it runs forwards, and the vertices that it runs from and to."""
    forward, steps = entities[bound].endswith(".T.)"), []
    for used in links(entities[links(entities[bound])[0]]):
        (edge,), along = links(entities[used]), entities[used].endswith(".T.)") == forward
        steps.append((edge, along, *links(entities[edge])[:2][:: 1 if along else -1]))
    return steps if forward else steps[::-1]


def test_every_file_holds_all_that_it_refers_to():
    for file in step_files(samples.planetary(20, True)):
        entities = entities_in(file.content)
        assert {link for text in entities.values() for link in links(text)} <= set(entities)
        assert max(map(len, file.content.splitlines())) < 256


@each_part
def test_borders_close_and_each_edge_is_run_once_each_way(part):
    entities, runs = written(part), Counter()
    for face in faces(entities):
        for bound in links(face)[:-1]:
            edges, ways, starts, ends = zip(*border(entities, bound), strict=True)
            assert (*starts[1:], starts[0]) == ends
            runs.update(zip(edges, ways, strict=True))
    edges = [number for number, text in entities.items() if text.startswith("EDGE_CURVE")]
    assert runs == Counter((edge, way) for edge in edges for way in (True, False))


def test_an_end_face_looks_outward_and_has_its_material_on_the_left():
    entities, areas = written(PARTS[0]), {}
    for face in faces(entities):
        if len(steps := border(entities, links(face)[0])) > 4:
            points = (entities[links(entities[start])[0]] for _, _, start, _ in steps)
            x, y, z = np.array([re.findall(r"-?\d+\.\d*", point) for point in points], dtype=float).T
            areas[z[0]] = (np.sign(x @ np.roll(y, -1) - y @ np.roll(x, -1)), face.endswith(".T.)"))
    assert [areas[height] for height in sorted(areas)] == [(-1, False), (1, True)]


@each_part
def test_faces_have_the_surfaces_and_senses_that_opencascade_writes(part, tmp_path):
    def kinds(entities):
        return Counter((entities[links(face)[-1]].partition("(")[0], face[-4:-1]) for face in faces(entities))

    to_solid(part, 0.005).exportStep(str(tmp_path / "kernel.step"), write_pcurves=False)
    assert kinds(written(part)) == kinds(entities_in((tmp_path / "kernel.step").read_bytes()))
