"""Exact ratios, from the papers."""

from fractions import Fraction

import pytest

from gearcad.designs.catalog import CHAINS
from tests.measuring import error_codes, errors, hsu, planetary, validated

LIN_TABLE_5 = [
    (41, 16, 73, "114/41"), (47, 19, 85, "132/47"), (29, 16, 61, "90/29"), (32, 19, 70, "51/16"),
    (29, 22, 73, "102/29"), (37, 29, 95, "132/37"), (23, 22, 67, "90/23"), (29, 28, 85, "114/29"),
    (19, 23, 65, "84/19"), (41, 52, 145, "186/41"), (19, 29, 77, "96/19"), (31, 47, 125, "156/31"),
    (13, 23, 59, "72/13"), (29, 52, 133, "162/29"), (13, 29, 71, "84/13"), (23, 49, 121, "144/23"),
    (13, 32, 77, "90/13"), (13, 38, 89, "102/13"), (17, 58, 133, "150/17"), (13, 53, 119, "132/13"),
    (17, 76, 169, "186/17"),
]  # fmt: skip


def ratio_of(**keys):
    validation = validated(**keys)
    assert errors(validation) == []
    return validation.ratio


def roles_of(text):
    return dict(zip(("input", "output", "fixed"), text.split(), strict=False))


@pytest.mark.parametrize(("sun", "planet", "ring", "ratio"), LIN_TABLE_5)
def test_lins_table_5(sun, planet, ring, ratio):
    assert ratio_of(**planetary(sun, planet, ring)) == Fraction(ratio)


def test_lins_last_row_breaks_his_own_adjacency_condition():
    validation = validated(**planetary(13, 71, 155))
    assert error_codes(validation) == {"adjacency"}
    assert "overlap by 0.25 mm" in errors(validation)[0].message


@pytest.mark.parametrize(
    ("roles", "ratio"),
    [
        ("sun carrier ring", "102/29"),
        ("ring carrier sun", "102/73"),
        ("carrier sun ring", "29/102"),
        ("carrier ring sun", "73/102"),
        ("sun ring carrier", "-73/29"),
        ("ring sun carrier", "-29/73"),
    ],
)
def test_a_simple_set_with_each_choice_of_input_output_and_fixed_member(roles, ratio):
    assert ratio_of(**planetary(29, 22, 73, **roles_of(roles))) == Fraction(ratio)


@pytest.mark.parametrize(
    ("number", "teeth", "ratio"),
    [
        (1, (21, 15, 51), "24/7"),
        (2, (21, 15, 20, 56), "3"),
        (3, (21, 15, 20, 16), "3/7"),
        (4, (54, 21, 18, 51), "-11/108"),
        (5, (21, 15, 21, 93), "-24/7"),
        (6, (21, 15, 21, 20, 97), "-338/147"),
        (7, (21, 15, 21, 20, 92), "-18/5"),
        (8, (21, 15, 21, 20, 23, 100), "-6619/3381"),
        (9, (21, 15, 21, 34, 38), "36/17"),
        (10, (54, 21, 19, 23, 98), "514/171"),
        (11, (21, 15, 21, 20, 23, 54), "2927/1127"),
        (12, (54, 21, 19, 23, 34, 109), "29177/11628"),
    ],
)
def test_shins_examples_of_levais_trains(number, teeth, ratio):
    kind = f"levai-{number}"
    counts = dict(zip(CHAINS[kind].gears, teeth, strict=True))
    assert ratio_of(type=kind, module=5, teeth=counts, planet_count=1, face_width=10) == Fraction(ratio)


@pytest.mark.parametrize(
    ("kind", "teeth", "planets", "roles", "ratio"),
    [
        ("levai-5", {"sun": 30, "planet": 18, "planet2": 18, "ring": 90}, 3, "", "-2"),
        ("2k-h-b", {"sun": 18, "planet": 36, "planet2": 18, "ring": 72}, 3, "", "9"),
        ("2k-h-d", {"sun": 30, "planet": 20, "planet2": 21, "sun2": 29}, 3, "carrier sun2 sun", "-58/5"),
        ("2k-h-e", {"ring": 60, "planet": 20, "planet2": 19, "ring2": 59}, 3, "carrier ring2 ring", "59/2"),
        ("2k-h-e", {"ring": 60, "planet": 48, "planet2": 44, "ring2": 56}, 1, "carrier ring2 ring", "56"),
        ("3k-1", {"sun": 18, "planet": 27, "ring": 72, "planet2": 24, "ring2": 69}, 3, "", "69"),
        ("3k-2", {"sun": 24, "planet": 25, "ring": 72, "ring2": 75}, 3, "", "100"),
        ("3k-3", {"sun": 18, "planet": 24, "ring": 69, "planet2": 27, "ring2": 72}, 3, "", "-68"),
    ],
)
def test_lins_2k_h_and_3k_types(kind, teeth, planets, roles, ratio):
    assert ratio_of(type=kind, teeth=teeth, planet_count=planets, **roles_of(roles)) == Fraction(ratio)


RV = {"type": "rv", "module": 1.5, "teeth": {"sun": 15, "planet": 30}, "pin_count": 40}
RV |= {"pin_circle_diameter": 128, "pin_diameter": 6, "eccentricity": 1.3}
BILATERAL = {
    "type": "3k-1",
    "module": {"planet": 0.8, "planet2": 0.8467},
    "teeth": {"sun": 12, "planet": 39, "ring": 90, "planet2": 32, "ring2": 81},
    "shift": {"sun": 0.476, "planet": 0.762, "ring": 2.0, "planet2": 0.536, "ring2": 1.21},
    "planet_count": 3,
}
COMPOUND = {"type": "compound-cycloid", "pin_count": {"ring": 9, "ring2": 8}, "pin_diameter": 8, "eccentricity": 2}
COMPOUND |= {"pin_circle_diameter": {"ring": 80, "ring2": 72}}
CYCLOID = {"type": "cycloid", "pin_count": 16, "pin_circle_diameter": 100, "pin_diameter": 8, "eccentricity": 1.6}
NREL = {"module": 45, "face_width": 491, "tolerance": 0.05, "shift": {"sun": 0.617, "planet": 0.802, "ring": 0.501}}
KHV = {"type": "k-h-v", "module": 2}
RING_OUT = roles_of("eccentric ring flange")
OTHERS = {
    "prius": (planetary(30, 23, 78, planet_count=4), "18/5"),
    "nrel-5-mw": (planetary(19, 17, 56, **NREL), "75/19"),
    "bilateral-drive-gear": (BILATERAL, "5967/62"),
    "k-h-v-one-tooth": (KHV | {"teeth": {"planet": 49, "ring": 50}, "shift": {"planet": 0, "ring": 1}}, "-49"),
    "k-h-v-solved": (KHV | {"teeth": {"planet": 29, "ring": 30}}, "-29"),
    "k-h-v-oldham": (KHV | {"teeth": {"planet": 38, "ring": 40}, "coupling": "oldham"} | RING_OUT, "20"),
    "epicycloid": (hsu(), "-14"),
    "epicycloid-ring": (hsu(**RING_OUT), "15"),
    "hypocycloid": (hsu(profile="hypocycloid"), "-15"),
    "hypocycloid-ring": (hsu(profile="hypocycloid", **RING_OUT), "16"),
    "rv": (RV, "81"),
    "rv-ring": (RV | roles_of("sun ring flange"), "-80"),
    "compound-cycloid": (COMPOUND, "64"),
    "pair": ({"type": "pair", "teeth": {"pinion": 20, "wheel": 40}}, "-2"),
    "internal-pair": ({"type": "pair", "teeth": {"pinion": 20, "ring": 60}}, "3"),
    "stages": ({"type": "stages", "stages": [planetary(19, 23, 65)] * 2}, "7056/361"),
    "stages-mixed": ({"type": "stages", "stages": [planetary(19, 23, 65), CYCLOID]}, "-1260/19"),
}


@pytest.mark.parametrize("name", OTHERS)
def test_every_other_type(name):
    design, ratio = OTHERS[name]
    assert ratio_of(**design) == Fraction(ratio)
