import numpy as np
import pytest

import gearcad
from gearcad.analysis.losses import ohlendorf_factor
from gearcad.kinematics.phases import assembly_positions
from gearcad.kinematics.speeds import equation_between
from gearcad.synthesis.estimates import estimate, tips_clear
from gearcad.synthesis.families import FAMILIES, select
from gearcad.synthesis.prefilter import UnsizedStage
from gearcad.synthesis.request import FAMILY_OF, Request
from gearcad.validation.solved_design import solve_design

ONE_STAGE = [name for name in FAMILIES if name != "stages"]


def samples(name, count):
    """Return random sets of a family, as one array for each gear."""
    teeth = FAMILIES[name].sets(150)
    return select(teeth, np.random.default_rng(1).choice(len(next(iter(teeth.values()))), count))


def design_of(name, teeth, row, count, roles):
    stage = UnsizedStage(name, {gear: int(counts[row]) for gear, counts in teeth.items()}, count, roles)
    return gearcad.parse(stage.keys(1))


def test_each_type_that_can_be_requested_has_a_family():
    assert set(FAMILY_OF.values()) == set(FAMILIES)


@pytest.mark.parametrize("name", ONE_STAGE)
def test_the_equation_of_many_sets_gives_the_validators_ratio_for_each(name):
    family = FAMILIES[name]
    teeth = samples(name, len(family.drives))
    equation = equation_between(family.scheme.train_with(teeth), family.drives[0])
    assert not sum(equation.values()).any()
    for row, roles in enumerate(family.drives):
        ratio = solve_design(design_of(name, teeth, row, 2, roles)).ratio
        assert ratio * int(equation[roles[0]][row]) == -int(equation[roles[1]][row])


@pytest.mark.parametrize("name", ONE_STAGE)
def test_no_set_locks_its_train_or_leaves_a_member_standing(name):
    family = FAMILIES[name]
    equation = equation_between(family.scheme.train_with(family.sets(150)), family.drives[0])
    assert all(coefficients.all() for coefficients in equation.values())


@pytest.mark.parametrize("name", ["planetary", "stepped", "2k-h-d", "2k-h-e", "wolfrom", "3k-3", "rv"])
def test_adjacency_and_assembly_agree_with_the_validator(name):
    family, teeth, verdicts = FAMILIES[name], samples(name, 25), set()
    train = family.scheme.train_with(teeth)
    clear, positions = tips_clear(train, 4), assembly_positions(train, train.meshes[0].carrier, identical=True)
    for row in range(25):
        findings = solve_design(design_of(name, teeth, row, 4, family.drives[0])).findings
        crowded = any(each.code == "adjacency" and each.severity == "error" for each in findings)
        unlike = any(each.code == "assembly" or "every planet" in each.message for each in findings)
        assert crowded != clear[row]
        assert crowded or unlike != (positions[row] % 4 == 0)
        verdicts.add("crowded" if crowded else unlike)
    assert verdicts == {"crowded", True, False}


@pytest.mark.parametrize(
    ("name", "teeth"),
    [
        ("planetary", {"sun": 30, "planet": 30, "ring": 90}),
        ("wolfrom", {"sun": 24, "planet": 30, "planet2": 27, "ring": 84, "ring2": 81}),
        ("compound-cycloid", {"ring": 30, "ring2": 40}),
        ("rv", {"sun": 18, "planet": 18, "ring": 49}),
    ],
)
def test_the_estimated_loss_is_near_that_of_the_analysis(name, teeth):
    family, teeth = FAMILIES[name], {gear: np.array([count]) for gear, count in teeth.items()}
    estimated = estimate(family, teeth, family.drives[0], Request(ratio=1))
    analysis = gearcad.analyze(design_of(name, teeth, 0, 3, family.drives[0]))
    assert 1 - estimated.efficiency[0] == pytest.approx(1 - analysis.efficiency, rel=0.15)


def test_the_loss_factor_of_many_meshes_is_ohlendorfs_closed_form():
    pinions, mates, before, after = np.array([20, 31]), np.array([40, -90]), 0.7, 0.9
    closed_form = np.pi * (1 / pinions + 1 / mates) * (1 - (before + after) + before**2 + after**2)
    assert ohlendorf_factor(pinions, mates, -before, after) == pytest.approx(closed_form)
