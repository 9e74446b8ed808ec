import numpy as np
import pytest

import gearcad
from gearcad.synthesis.families import chosen
from gearcad.synthesis.prefilter import FAMILIES, StageSketch
from gearcad.validation.solved_design import solve_design


def samples(name, count):
    teeth = FAMILIES[name].sets(150)
    for row in np.random.default_rng(1).choice(len(next(iter(teeth.values()))), count):
        yield chosen(teeth, np.array([row]))


def examined(name, teeth, count, roles):
    sketch = StageSketch(name, {gear: int(counts[0]) for gear, counts in teeth.items()}, count, roles, 0, 0)
    return solve_design(gearcad.parse(sketch.keys(1)))


@pytest.mark.parametrize("name", FAMILIES)
def test_the_lever_gives_the_ratio_that_the_mesh_equations_do(name):
    family = FAMILIES[name]
    for teeth, roles in zip(samples(name, len(family.drives)), family.drives, strict=True):
        lever = {member: int(arm[0]) for member, arm in family.lever(teeth).items()}
        assert sum(lever.values()) == 0
        assert examined(name, teeth, 2, roles).ratio * lever[roles[0]] == -lever[roles[1]]


@pytest.mark.parametrize("name", ["planetary", "stepped", "2k-h-d", "2k-h-e", "wolfrom", "3k-3", "rv"])
def test_adjacency_and_assembly_agree_with_the_validator(name):
    family, verdicts = FAMILIES[name], set()
    for teeth in samples(name, 25):
        findings = examined(name, teeth, 4, family.drives[0]).findings
        crowded = any(each.code == "adjacency" and each.severity == "error" for each in findings)
        unlike = any(each.code == "assembly" or "every planet" in each.message for each in findings)
        assert crowded == (family.tip_gap(teeth, 4)[0] <= 0)
        assert crowded or unlike != family.assembles(teeth, 4)[0]
        verdicts.add("crowded" if crowded else unlike)
    assert verdicts == {"crowded", True, False}
