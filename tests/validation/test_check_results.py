"""The check results, which the datasheet lists, agree with the findings and with closed forms."""

import math
import random

import pytest

import gearcad
from gearcad.validation.solved_design import solve_design

RANKS = {"pass": 0, "note": 0, "warning": 1, "error": 2}


def random_design(rng):
    sun, planet = rng.randint(7, 30), rng.randint(7, 40)
    gears = {"module": 1, "helix_angle": rng.choice([0, 0, 25])}
    gears |= rng.choice([{}, {}, {"tip_chamfer": 0.1}, {"crowning": 0.03, "end_chamfer": 0.2}])
    gears |= rng.choice([{}, {"process": rng.choice(["fdm", "laser", "cnc"])}])
    shifts = [round(rng.uniform(-0.6, 1.1), 2) for _ in range(2)]
    pins = {"pin_count": rng.randint(8, 24), "pin_circle_diameter": 60, "pin_diameter": rng.uniform(3, 12)}
    pins |= {"eccentricity": rng.uniform(0.3, 2.5), "clearance": rng.choice([0.02, 0.3])}
    return rng.choice(
        [
            {
                "type": "planetary",
                "teeth": {"sun": sun, "planet": planet, "ring": sun + 2 * planet + rng.choice([0, 0, 1])},
                "shift": {"sun": 0, "planet": 0, "ring": 0},
                "planet_count": rng.randint(2, 6),
                **gears,
            },
            {
                "type": "pair",
                "teeth": {"pinion": sun, "wheel": planet},
                "shift": {"pinion": shifts[0], "wheel": shifts[1]},
                **gears,
            },
            {
                "type": "pair",
                "teeth": {"pinion": 30, "ring": 30 + sun // 2},
                "shift": {"pinion": 0, "ring": 0},
                **gears,
            },
            {"type": "gear", "teeth": sun, "shift": shifts[0], "module": 1, "tolerance": rng.choice([0.005, 0.2])},
            {"type": "cycloid", "pin_circle_relief": rng.choice([0, 0, 0.1, -0.1]), **pins},
        ]
    )


def worst(pairs, codes):
    pairs = list(pairs)
    return {code: max((RANKS[rank] for each, rank in pairs if each == code), default=0) for code in codes}


def test_a_check_fails_exactly_where_its_rule_does():
    rng, failed = random.Random(5), set()
    for _ in range(250):
        design = random_design(rng)
        if design["type"] == "pair":
            design["addendum"] = dict.fromkeys(design["teeth"], rng.choice([1, 0.6, 0.8]))
        solved_design = solve_design(gearcad.parse(design))
        check_results = solved_design.check_results
        codes = {check.code for check in check_results}
        verdicts = worst(((check.code, check.verdict) for check in check_results), codes)
        assert verdicts == worst(((each.code, each.severity) for each in solved_design.findings), codes), design
        failed |= {code for code, rank in verdicts.items() if rank}
    assert len(failed) >= 12


def test_the_values_are_the_closed_forms():
    design = gearcad.Planetary(module=2, teeth={"sun": 24, "planet": 21, "ring": 66}, planet_count=3)
    found = {(each.quantity, each.subject): each for each in solve_design(design).check_results}
    assert found["Gap between tips", "neighbouring planet gears"].value == pytest.approx(45 * math.sqrt(3) - 46)
    pressure = math.radians(20)
    rolls = sum(math.sqrt((radius + 2) ** 2 - (radius * math.cos(pressure)) ** 2) for radius in (24, 21))
    contact = found["Contact ratio", "sun and planet"]
    assert contact.value == pytest.approx((rolls - 45 * math.sin(pressure)) / (2 * math.pi * math.cos(pressure)))
    assert (contact.limit, contact.verdict) == (1, "pass")
