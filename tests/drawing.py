"""Generate random designs of every type. Most are close enough to valid ones to be worth building."""

import math

from gearcad.designs.catalog import CANONICAL, CHAINS

PLANETARY_TYPES = sorted(set(CANONICAL.values()))
TYPES = [*PLANETARY_TYPES, "gear", "pair", "k-h-v", "cycloid", "compound-cycloid", "rv", "train", "stages"]


def draw(random, kind, module=None):
    """Return the keys of a random design of this type. `random` is a random.Random."""
    module = module or random.choice([0.1, 0.3, 0.5, 1, 1, 1, 1.5, 2, 5, 20, 50])
    if kind == "stages":
        kinds = [random.choice(["planetary", "planetary", *TYPES[:-1]]) for _ in range(random.choice([2, 2, 3]))]
        stages = [_stage(random, kind if kind != "gear" else "pair", module) for kind in kinds]
        design = {"type": "stages", "stages": stages}
    else:
        design = _stage(random, kind, module)
    return design | {"tolerance": 0.005 * min(max(module / 2, 1), module * 2)}


def _stage(random, kind, module):
    maker = _planetary if kind in CHAINS else globals()["_" + kind.replace("-", "_")]
    return {"type": kind, "face_width": module * random.choice([2, 6, 10, 15]), **maker(random, kind, module)}


def _tooth_form(random, module):
    keys = {"module": module, "pressure_angle": random.choice([14.5, 17.5, 20, 20, 20, 25, 28, 32])}
    if random.random() < 0.3:
        keys |= {"helix_angle": random.choice([-30, -12, 8, 20, 35]), "herringbone": random.random() < 0.5}
    if random.random() < 0.5:
        keys["backlash"] = module * random.choice([0, 0, 0.02, 0.1, 0.25])
    return keys


def _drive(random, members):
    return (
        dict(zip(("input", "output", "fixed"), random.sample(members, 3), strict=True)) if random.random() < 0.6 else {}
    )


def _planetary(random, kind, module):
    chain = CHAINS[kind]
    teeth = {name: random.randint(11, 30) for name in chain.gears if name.startswith("planet")}
    shaft = {step: steps[0] for steps in chain.stepped for step in steps}
    orbits = {}  # The orbit radius of each planet shaft, in half modules.
    for first, second in chain.meshes:
        planets = [name for name in (first, second) if name.startswith("planet")]
        own = shaft.get(planets[0], planets[0])
        if len(planets) == 2:
            apart = teeth[first] + teeth[second]
            orbits[shaft.get(second, second)] = orbits[own] + random.choice([apart, random.randint(apart // 3, apart)])
            continue
        central, count = first if second == planets[0] else second, teeth[planets[0]]
        orbit = orbits.setdefault(own, random.randint(5, 60) if central == "ring" else count + random.randint(10, 45))
        teeth[central] = orbit + (count if central.startswith("ring") else -count) + random.choice([0, 0, 0, 1, -1, 2])
    if kind == "3k-2":
        teeth["ring2"] = teeth["ring"] + random.choice([-2, 1, 2, 3])
    keys = {"teeth": {name: max(count, 5) for name, count in teeth.items()}, **_tooth_form(random, module)}
    if random.random() < 0.2:
        keys["shift"] = {random.choice(chain.gears): random.choice([-0.3, 0.2, 0.5])}
    if random.random() < 0.6:
        keys |= {"planet_count": random.randint(1, 6), "spacing": random.choice(["equal", "nearest"])}
    return keys | _drive(random, ["carrier", *(name for name in chain.gears if not name.startswith("planet"))])


def _gear(random, kind, module):
    keys = {"teeth": random.randint(5, 80), "internal": random.random() < 0.4, "shift": random.uniform(-0.8, 1.2)}
    return keys | _tooth_form(random, module)


def _pair(random, kind, module):
    pinion, other = random.randint(7, 40), random.choice(["wheel", "ring"])
    difference = random.randint(1, random.choice([6, 40]))
    teeth = {"pinion": pinion, other: pinion + difference if other == "ring" else random.randint(7, 70)}
    keys = {"teeth": teeth, **_tooth_form(random, module)}
    if random.random() < 0.6:
        keys["shift"] = {name: round(random.uniform(-0.6, 1.1), 2) for name in teeth}
    return keys | random.choice([{}, {"input": other, "output": "pinion"}])


def _k_h_v(random, kind, module):
    planet = random.randint(20, 70)
    keys = {"teeth": {"planet": planet, "ring": planet + random.randint(1, 8)}, **_tooth_form(random, module)}
    if random.random() < 0.35:
        keys["shift"] = {"planet": 0, "ring": random.choice([0, 0.3, 0.6, 1])}
    return keys | {"coupling": random.choice(["pins", "oldham"])} | _drive(random, ["eccentric", "flange", "ring"])


def _lobes(random, module, pins, diameter):
    return {
        "profile": random.choice(["epicycloid", "hypocycloid"]),
        "eccentricity": round(random.uniform(0.25, 0.97) * diameter / 2 / pins, 4),
        "pin_diameter": round(random.uniform(0.12, 0.9) * diameter * math.sin(math.pi / pins), 4),
        "clearance": module * random.choice([0, 0.02, 0.1]),
    }


def _cycloid(random, kind, module):
    pins, diameter = random.randint(5, 45), module * random.randint(50, 130)
    keys = {"pin_count": pins, "pin_circle_diameter": diameter, "disc_count": random.randint(1, 3)}
    if random.random() < 0.4:
        keys["output_pin_count"] = random.randint(3, 10)
    return keys | _lobes(random, module, pins, diameter) | _drive(random, ["eccentric", "flange", "ring"])


def _compound_cycloid(random, kind, module):
    pins, diameter = random.randint(7, 25), module * random.randint(50, 130)
    keys = {
        "pin_count": {"ring": pins, "ring2": pins + random.choice([-2, -1, 1])},
        "pin_circle_diameter": {"ring": diameter, "ring2": diameter * random.choice([0.9, 1, 1.1])},
    }
    return keys | _lobes(random, module, pins, diameter) | _drive(random, ["eccentric", "ring", "ring2"])


def _rv(random, kind, module):
    teeth = {"sun": random.randint(11, 24), "planet": random.randint(18, 36)}
    pins, diameter = random.randint(16, 44), round(module * sum(teeth.values()) * random.uniform(1.6, 2.3), 3)
    keys = {"teeth": teeth, "pin_count": pins, "pin_circle_diameter": diameter, "planet_count": random.randint(2, 3)}
    keys |= _tooth_form(random, module) | _lobes(random, module, pins, diameter)
    return keys | _drive(random, ["sun", "flange", "ring"])


def _train(random, kind, module):
    sun, planet = random.randint(20, 40), random.randint(14, 22)
    if random.random() < 0.5:
        keys = {
            "teeth": {"sun": sun, "front": planet, "rear": planet, "ring": sun + 2 * planet, "ring2": sun + 2 * planet},
            "rings": ["ring", "ring2"],
            "shafts": {"drum": ["ring2"]},
            "carriers": {"drum": ["front"], "carrier": ["rear"]},
            "meshes": [["sun", "front"], ["front", "ring"], ["sun", "rear"], ["rear", "ring2"]],
        }
        members = ["ring", "drum", "carrier", "sun"]
    else:
        large = sun + random.randint(6, 14)
        keys = {
            "teeth": {"sun": sun, "sun2": large, "short": planet, "long": planet + 1, "ring": large + 2 * planet + 2},
            "rings": ["ring"],
            "carriers": {"carrier": ["short", "long"]},
            "meshes": [["sun", "short"], ["short", "long"], ["long", "ring"], ["sun2", "long"]],
        }
        members = ["sun", "ring", "carrier", "sun2"]
    drive = _drive(random, members) or dict(zip(("input", "output", "fixed"), members, strict=False))
    return keys | drive | _tooth_form(random, module)
