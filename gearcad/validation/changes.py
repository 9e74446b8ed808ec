"""The changes to a design that are worth trying for each kind of finding, the smallest first."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import Any, TypeAlias

from gearcad.assembly.stages import stages_of
from gearcad.designs import models
from gearcad.elements.motors import NEMA_FRAMES
from gearcad.findings import Finding
from gearcad.gears.cycloid import CycloidParameters
from gearcad.gears.involute import Involute
from gearcad.gears.rules.teeth import shift_against_undercut
from gearcad.kinematics.expansion import module_of
from gearcad.kinematics.solution import Solution
from gearcad.kinematics.train import ToothParameters
from gearcad.validation.solved_design import WHOLE_DRIVE, SolvedDesign

Change: TypeAlias = dict[str, Any]
Run: TypeAlias = list[Change]
"""Ever greater changes of one size: once one clears the finding, those after it are taken to do so too."""

_NEAREST_COUNTS = 12
"""So many changes of the teeth are tried before given shifts are called into question."""
_OF_THE_MOTION = ("mesh", "module", "locked", "freewheel", "standstill")
_OF_THE_TRAIN = ("input", "meshes")
_OF_THE_GEARS = ("teeth", "shift", "planet_count")
"""Codes, and then keys, whose findings no change of a size mends."""
_ENLARGEMENTS = (1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_HAVE_DEFAULTS = ("shift", "addendum", "backlash", "eccentricity", "pin_diameter", "min_wall")


def stage_index(key: str | None) -> int:
    """Of the stage that a key belongs to; 0 for a key of the whole design."""
    path = (key or "").split(".")
    return int(path[1]) if path[0] == "stages" else 0


def _prefix(key: str) -> str:
    return f"stages.{stage_index(key)}." if key.startswith("stages.") else ""


def last_resorts(finding: Finding, solved_design: SolvedDesign, resolved: models.Design) -> Iterator[Change]:
    """A few blunt changes for an error, which are tried even when the others have taken all their work."""
    assert finding.key is not None
    prefix, index = _prefix(finding.key), stage_index(finding.key)
    key = finding.key.removeprefix(prefix)
    if finding.code == "layout" and key != "housing":  # In a housing the idle members needn't be reached.
        yield {"housing": True}
    if finding.code in _OF_THE_MOTION or key in _OF_THE_TRAIN:
        return
    if not key.startswith(_OF_THE_GEARS):
        yield {finding.key: None}
    if solved_design.stages and (key not in WHOLE_DRIVE or (finding.code == "wall" and len(solved_design.stages) == 1)):
        stage, solved = stages_of(solved_design.design)[index], solved_design.stages[index]
        values = stages_of(resolved)[index].to_dict()
        for change in _blunt_changes(finding.code, stage, values, solved.solution if solved else None):
            yield _under(prefix, change)


def _blunt_changes(code: str, design: models.AnyStage, values: Change, solution: Solution | None) -> Iterator[Change]:
    teeth: dict[str, int] = values.get("teeth", {})
    if code == "assembly":
        yield {"spacing": "nearest"}
    if code == "wall":
        yield from _enlargements(design, values)[2::3]
    given = [name for name in _HAVE_DEFAULTS if getattr(design, name, None)]
    yield from ({name: None} for name in given)
    if solution and teeth and code in ("adjacency", "wall"):
        central = [name for name in teeth if solution.train.is_central(solution.train.gears[name])]
        yield from ({f"teeth.{name}": teeth[name] + more for name in central} for more in (12, 36))
    if teeth and code in ("contact-ratio", "no-flank", "internal-interference", "wall"):
        yield {f"teeth.{name}": 2 * count for name, count in teeth.items()}
    if code == "wall" and isinstance(design, models.KHV):  # A smaller difference is a smaller eccentricity.
        yield from ({"teeth.planet": teeth["ring"] - fewer} for fewer in (4, 2))
    if code in ("adjacency", "assembly", "wall"):
        yield {"planet_count": 1}
    if len(given) > 1:
        yield dict.fromkeys(given)


def changes_for(finding: Finding, solved_design: SolvedDesign, resolved: models.Design) -> Iterator[Change | Run]:
    assert finding.key is not None
    prefix, index = _prefix(finding.key), stage_index(finding.key)
    key = finding.key.removeprefix(prefix)
    if solved_design.gear:
        yield from _lone_changes(finding, solved_design.gear.form, resolved.to_dict())
    elif key == "motor":
        yield from ({"motor": frame} for frame in reversed(NEMA_FRAMES))
        if shaft := resolved.to_dict().get("motor", {}).get("shaft"):
            yield [{"bore.diameter": size} for size in _scaled(shaft["diameter"], shrink=True)]
        yield {"motor": None}
    elif key in WHOLE_DRIVE:
        yield from _size_changes(key, resolved.to_dict())
    else:
        stage, solved = stages_of(solved_design.design)[index], solved_design.stages[index]
        values = stages_of(resolved)[index].to_dict()
        for change in _stage_changes(finding.code, key, stage, values, solved.solution if solved else None):
            yield [_under(prefix, each) for each in change] if isinstance(change, list) else _under(prefix, change)


def _under(prefix: str, change: Change) -> Change:
    return {prefix + name: value for name, value in change.items()}


def _scaled(value: float, shrink: bool) -> Iterator[float]:
    """Ever smaller or greater values, in steps of the second significant digit."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    last = round(value / step) * step if abs(value / step - round(value / step)) < 1e-9 else None
    current = last or (math.ceil if shrink else math.floor)(value / step) * step
    for _ in range(270):
        step = 10.0 ** (math.floor(math.log10(current) - (1e-9 if shrink else -1e-9)) - 1)
        current = round(current + step * (-1 if shrink else 1), 9)
        yield current


def _size_changes(key: str, values: Change) -> Iterator[Change | Run]:
    key = f"{key}.diameter" if key.endswith("bore") and key != "planet_bore" else key
    name, _, inner = key.partition(".")
    value = values.get(name, {}).get(inner) if inner else values.get(name)
    if isinstance(value, int | float) and not isinstance(value, bool) and value > 0:
        for shrink in (False,) if key == "rim_thickness" else (True, False):
            sizes = range(int(value) - 1, 2, -1) if key.endswith("count") else _scaled(value, shrink)
            yield [{key: size} for size in sizes]
    yield {key.removesuffix(".diameter"): None}


def _shift_changes(key: str, form: object) -> Iterator[Change]:
    if isinstance(form, Involute):
        shift = form.flanks.shift
        if (needed := shift_against_undercut(form)) is not None:
            yield {key: needed}
        yield from ({key: round(shift + sign * step / 10, 2)} for step in range(1, 25) for sign in (-1, 1))


def _lone_changes(finding: Finding, form: Involute, values: Change) -> Iterator[Change | Run]:
    if finding.key == "shift":
        yield from _shift_changes("shift", form)
        yield from ({"teeth": form.flanks.teeth + more, "shift": 0.0} for more in range(1, 20))
        yield {"backlash": None}
    else:
        yield from _size_changes(finding.key or "", values)


def _enlargements(design: models.AnyStage, values: Change) -> Run:
    """The same gears at a larger scale: the walls that a process asks for don't grow with them."""
    sizes: Change = {key: values[key] for key in ("module", "pin_circle_diameter") if key in values}
    sizes |= {key: size for key in ("eccentricity", "pin_diameter") if (size := getattr(design, key, None))}
    for key in [key for key, size in sizes.items() if isinstance(size, dict)]:
        sizes |= {f"{key}.{name}": size for name, size in sizes.pop(key).items()}
    if isinstance(design, models.MeshKeys) and design.diametral_pitch:
        sizes["module"] = module_of(design, None)
    return [{key: round(size * factor, 6) for key, size in sizes.items()} for factor in _ENLARGEMENTS]


def _role_changes(code: str, values: Change, solution: Solution | None) -> Iterator[Change]:
    """For a train that can't run: one member more or less is held, or a tooth count differs."""
    fixed = values.get("fixed") or []
    fixed = [fixed] if isinstance(fixed, str) else list(fixed)
    choices = []
    if code == "freewheel" and solution:
        train = solution.train
        choices = [[*fixed, name] for name in train.members if name not in (train.input, train.output, *fixed)]
    elif code == "locked" and len(fixed) > 1:
        choices = [[name for name in fixed if name != freed] for freed in reversed(fixed)]
    yield from ({"fixed": held[0] if len(held) == 1 else held} for held in choices)
    if code in ("locked", "standstill"):
        if values.get("joined"):
            yield {"joined": None}
        for key in ("teeth", "pin_count"):
            counts = values[key] if isinstance(values.get(key), dict) else {}
            for step in (1, 2, 3, 4):
                yield from ({f"{key}.{name}": count + step} for name, count in reversed(counts.items()))


def _stage_changes(
    code: str, key: str, design: models.AnyStage, values: Change, solution: Solution | None
) -> Iterator[Change | Run]:
    teeth: dict[str, int] = values.get("teeth", {})
    given_shifts = isinstance(design, models.MeshKeys) and design.shift
    if code in _OF_THE_MOTION or key in _OF_THE_TRAIN:
        yield from _role_changes(code, values, solution)
        return
    if not key.startswith(_OF_THE_GEARS):
        yield from _size_changes(key, values)
        if solution and any(isinstance(gear.form, CycloidParameters) for gear in solution.train.gears.values()):
            yield {"eccentricity": None, "pin_diameter": None}
        if code in ("wall", "engagement"):
            yield _enlargements(design, values)
        return
    if code == "wall" and (design.process or design.min_wall):
        yield _enlargements(design, values)
    if code == "adjacency" and isinstance(count := values.get("planet_count"), int):
        for fewer in range(count - 1, 1, -1):
            yield from ({"planet_count": fewer}, {"planet_count": fewer, "spacing": "nearest"})
    if code in ("undercut", "pointed-tip", "no-flank") and solution:
        name = key.removeprefix("shift.")
        yield from (
            _balanced_shifts(name, solution)
            if code != "pointed-tip"
            else ({f"addendum.{name}": a / 10} for a in range(9, 5, -1))
        )
    if code == "internal-interference" and given_shifts:
        yield from ({key: None}, {"shift": None}, {"shift": None, "addendum": None})
    if solution is None:
        yield from _roomier_rings(key, teeth)
        return
    changes = _tooth_changes(solution, teeth, grow=code in ("contact-ratio", "no-flank", "undercut", "wall"))
    yield from itertools.islice(changes, _NEAREST_COUNTS)
    if given_shifts:
        yield {"shift": None}
    for change in changes:
        yield from (change, change | {"shift": None}) if given_shifts else (change,)


def _roomier_rings(key: str, teeth: dict[str, int]) -> Iterator[Change]:
    """For a ring that its planet doesn't fit in: the count that concentricity gives it, or some more than any gear."""
    if (ring := key.removeprefix("teeth.")) in teeth:
        yield {key: None}
        most = max(count for name, count in teeth.items() if name != ring)
        yield from ({key: most + more} for more in (1, 2, 4, 12, 30))


def _balanced_shifts(name: str, solution: Solution) -> Iterator[Change]:
    """More shift on one gear, with its mates' changed so that no centre distance does."""
    train, shifts = solution.train, solution.geometry.shifts.shift
    for change in itertools.islice(_shift_changes(name, solution.geometry.forms[name]), 1):
        more, signs = change[name] - shifts[name], train.shift_signs(train.gears[name])
        yield {f"shift.{gear}": round(shifts[gear] + sign * more, 4) for gear, sign in signs.items()}


def _tooth_changes(solution: Solution, teeth: dict[str, int], grow: bool) -> Iterator[Change]:
    """The nearest tooth counts that are concentric: each free count is changed, and the central gears follow."""
    train = solution.train
    leading = {planet: train.central_meshes(planet) for planet in train.planets}
    following = {
        gear.name: (meshes[0], mesh)
        for meshes in leading.values()
        for mesh in meshes[1:]
        for gear in mesh.gears
        if train.is_central(gear) and isinstance(gear.form, ToothParameters) and gear not in meshes[0].gears
    }
    free = [name for name in teeth if name not in following]

    def concentric(counts: dict[str, int]) -> dict[str, int]:
        for name, (lead, mesh) in following.items():
            (inner, outer), gear = lead.inner_first, train.gears[name]
            mate = mesh.mate(gear)
            assert isinstance(inner.form, ToothParameters)
            assert isinstance(gear.form, ToothParameters)
            across = (
                (counts[outer.name] + counts[inner.name] * (-1 if lead.internal else 1))
                * inner.form.module
                / gear.form.module
            )
            counts[name] = round(across + counts[mate.name] * (1 if gear.internal else -1))
        return counts

    steps: list[dict[str, int]] = [{}]
    steps += [{name: sign * size} for size in range(1, 7) for name in free for sign in ((1,) if grow else (1, -1))]
    steps += [dict.fromkeys(free, size) for size in range(1, 16)]
    pairs = itertools.product(itertools.combinations(free, 2), itertools.product((1, -1, 2, -2, 3), repeat=2))
    steps += [dict(zip(names, sizes, strict=True)) for names, sizes in itertools.islice(pairs, 50)]
    steps += [{name: sign * size} for size in (8, 10, 13, 16, 20, 25, 32, 40) for name in free for sign in (1, -1)]
    for step in sorted(steps, key=lambda step: sum(map(abs, step.values()))):
        counts = concentric({name: count + step.get(name, 0) for name, count in teeth.items()})
        if change := {f"teeth.{name}": count for name, count in counts.items() if count != teeth[name]}:
            yield change
