"""Whether the keys of a design agree with each other. Whether the drive can run is the validator's question."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from gearcad.designs.faults import Fault, dotted, listed, suggestion
from gearcad.designs.finishing import ToothFinishKeys
from gearcad.designs.series import NEVER_IN_A_STAGE

if TYPE_CHECKING:
    from gearcad.designs.models import MeshKeys, Pair, Stage, Stages, ToothKeys, Train

MAX_GEARS = 16
MAX_CARRIERS = 4


def tooth_form(design: ToothKeys, module: object, names: Collection[str]) -> Iterator[Fault]:
    if module is not None and design.diametral_pitch is not None:
        yield Fault("diametral_pitch", "and module both set the size of the teeth. Keep one.")
    if design.herringbone and not design.helix_angle:
        yield Fault("herringbone", "needs a helix_angle other than 0. Try helix_angle = 25.")
    if design.tip_relief_length is not None and design.tip_relief is None:
        yield Fault("tip_relief_length", "needs a tip_relief. Give one, or remove the length.")
    for key in ToothFinishKeys.model_fields:
        yield from table(key, getattr(design, key), names, "involute gears")


def table(key: str, given: object, names: Collection[str], kind: str, may_lack: int | None = None) -> Iterator[Fault]:
    """A table holds only these names, and lacks at most `may_lack` of them."""
    if not isinstance(given, Mapping):
        return
    strangers = [name for name in given if name not in names]
    missing = [name for name in names if name not in given]
    for name in strangers:
        yield Fault(dotted(key, name), f"is not one of the {kind}: {listed(names)}.{suggestion(name, missing)}")
    if may_lack is not None and len(missing) - len(strangers) > may_lack:
        yield Fault(key, f"lacks {listed(missing)}.{' Only one may be left out.' if may_lack else ''}")


def gears(design: MeshKeys, names: Collection[str], may_lack: int = 0) -> Iterator[Fault]:
    yield from tooth_form(design, design.module, names)
    yield from table("teeth", design.teeth, names, "gears", may_lack)
    for key in ("module", "shift", "addendum"):
        yield from table(key, getattr(design, key), names, "gears")


def drive(design: Stage, members: Collection[str], held: Collection[str] | None = None) -> Iterator[Fault]:
    """Input, output and fixed name different members. `held` are those that may be fixed, if not all."""
    fixed = (design.fixed,) if isinstance(design.fixed, str) else design.fixed or ()
    roles: dict[str, str] = {}
    driven = (design.input,) if isinstance(design.input, str) else design.input or ()
    if design.input == () or (len(driven) > 1 and not getattr(design, "speeds", None)):
        yield Fault("input", "must name one member. Only beside speeds may it list several.")
    for key, name in [
        *(("input", name) for name in driven),
        ("output", design.output),
        *(("fixed", name) for name in fixed),
    ]:
        choices = held if key == "fixed" and held else members
        if name is None:
            continue
        if name not in choices:
            yield Fault(key, f'must be {listed(choices, "or")}, not "{name}".{suggestion(name, choices)}')
        elif name in roles:
            yield Fault(key, f"names {name}, which {roles[name]} names already. A member has one role.")
        roles[name] = key


def pair(design: Pair) -> Iterator[Fault]:
    if "wheel" in design.teeth and "ring" in design.teeth:
        yield Fault("teeth", "has both wheel and ring. A pinion meshes with one of them.")
    elif list(design.teeth) == ["pinion"]:
        yield Fault("teeth", "lacks wheel, or ring for an internal pair.")
    else:
        names = ("pinion", "ring" if "ring" in design.teeth else "wheel")
        yield from gears(design, names)
        yield from drive(design, names, held=("frame",))


def stages(design: Stages) -> Iterator[Fault]:
    for key, each in [("", design), *((dotted("stages", index), stage) for index, stage in enumerate(design.stages))]:
        if each.speeds:
            message = "belongs to a single train. Give input_speed, or couple the sets in a `train`."
            yield Fault(dotted(key, "speeds"), message)
    for index, stage in enumerate(design.stages):
        for key in ("input_speed", "input_torque"):
            if index and getattr(stage, key) is not None:
                yield Fault(dotted("stages", index, key), "follows from the stage before it. Give it beside stages.")
        for key in NEVER_IN_A_STAGE:
            if getattr(stage, key):
                yield Fault(dotted("stages", index, key), "belongs to the whole drive. Give it beside stages.")
        is_joined = {"tolerance": False, "bore": index > 0, "output_bore": index < len(design.stages) - 1}
        for key, joined in is_joined.items():
            own, whole = getattr(stage, key), getattr(design, key)
            if own is not None and joined:
                yield Fault(dotted("stages", index, key), "is in a member that is joined to another stage. Remove it.")
            elif own is not None and whole is not None and own != whole:
                yield Fault(
                    dotted("stages", index, key), "differs from the whole drive's. Give it once, beside stages."
                )


def train(design: Train) -> Iterator[Fault]:
    """Each step takes for granted that the ones before it found nothing."""
    for step in (_sizes, _shafts, _carriers, _meshes_and_members):
        if faults := list(step(design)):
            yield from faults
            return


def _sizes(design: Train) -> Iterator[Fault]:
    if not 2 <= len(design.teeth) <= MAX_GEARS:
        yield Fault("teeth", f"must list 2 to {MAX_GEARS} gears, not {len(design.teeth)}.")
    if len(design.carriers) > MAX_CARRIERS:
        yield Fault("carriers", f"must list 1 to {MAX_CARRIERS} carriers, not {len(design.carriers)}.")


def _lists(lists: Mapping[str, Iterable[str]], names: Collection[str], kind: str) -> Iterator[Fault]:
    """The lists hold only these names, and no name twice among them all."""
    seen: dict[str, str] = {}
    for key, items in lists.items():
        for name in items:
            if name not in names:
                yield Fault(key, f"names {name}, which is not one of the {kind}: {listed(names)}.")
            elif name in seen:
                yield Fault(key, f"names {name}, which {seen[name]} names already.")
            seen[name] = key


def _shaft_of(design: Train) -> dict[str, str]:
    return {gear: gear for gear in design.teeth} | {
        gear: shaft for shaft, on_it in design.shafts.items() for gear in on_it
    }


def _shafts(design: Train) -> Iterator[Fault]:
    yield from gears(design, design.teeth)
    yield from _lists({"rings": design.rings}, design.teeth, "gears")
    yield from _lists({dotted("shafts", name): on_it for name, on_it in design.shafts.items()}, design.teeth, "gears")
    for name, on_it in design.shafts.items():
        if not on_it:
            yield Fault(dotted("shafts", name), "must list at least one gear.")
        elif name in design.teeth and name not in on_it:
            yield Fault(
                dotted("shafts", name), "has the name of a gear that is not on it. List the gear, or rename it."
            )


def _carriers(design: Train) -> Iterator[Fault]:
    shaft_of = _shaft_of(design)
    lists = {dotted("carriers", name): planets for name, planets in design.carriers.items()}
    yield from _lists(lists, dict.fromkeys(shaft_of.values()), "shafts")
    yield from table("planet_count", design.planet_count, design.carriers, "carriers")
    for name, planets in design.carriers.items():
        key = dotted("carriers", name)
        if not planets:
            yield Fault(key, "must list at least one planet.")
        elif any(name in held for held in design.carriers.values()):
            yield Fault(key, "is itself a planet. A carrier turns about the main axis.")
        elif shaft_of.get(name, name) != name:
            yield Fault(key, f"has the name of a gear on the shaft {shaft_of[name]}. Name the shaft, or rename it.")


def _meshes_and_members(design: Train) -> Iterator[Fault]:
    shaft_of = _shaft_of(design)
    faults = list(_pairs("meshes", design.meshes, design.teeth, "gears"))
    yield from faults
    for index, (first, second) in enumerate(() if faults else design.meshes):
        if shaft_of[first] == shaft_of[second]:
            yield Fault(dotted("meshes", index), f"joins {first} and {second}, which are on one shaft.")
        elif first in design.rings and second in design.rings:
            yield Fault(dotted("meshes", index), f"joins {first} and {second}, but two rings can't mesh.")
    meshed = {gear for mesh in design.meshes for gear in mesh}
    for gear in () if faults else design.teeth:
        if gear not in meshed:
            yield Fault(dotted("teeth", gear), "is in no mesh. Add it to meshes, or remove it.")
    planets = {planet for held in design.carriers.values() for planet in held}
    members = [name for name in dict.fromkeys([*shaft_of.values(), *design.carriers]) if name not in planets]
    yield from _pairs("joined", design.joined, members, "members")
    yield from drive(design, members)


def _pairs(key: str, pairs: Iterable[tuple[str, str]], names: Collection[str], kind: str) -> Iterator[Fault]:
    seen: set[frozenset[str]] = set()
    for index, both in enumerate(pairs):
        if both[0] == both[1]:
            yield Fault(dotted(key, index), f"joins {both[0]} with itself.")
        elif frozenset(both) in seen:
            yield Fault(dotted(key, index), f"joins {listed(both)} a second time. Keep one.")
        else:
            yield from _lists({dotted(key, index): both}, names, kind)
        seen.add(frozenset(both))
