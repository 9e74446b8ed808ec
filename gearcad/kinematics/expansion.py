"""Turns a design into a `GearTrain`, and fills in the defaults that need no geometry."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping

from gearcad.designs import models
from gearcad.designs.faults import listed, suggestion
from gearcad.designs.making import process_of
from gearcad.designs.values import MAX_TEETH, MIN_TEETH
from gearcad.elements.sizes import round_size
from gearcad.findings import DesignError, Finding, bad_input
from gearcad.gears.cycloid import CycloidParameters, Lobes, PinCircle
from gearcad.gears.flanks import ToothParameters
from gearcad.gears.forms import ToothForm
from gearcad.gears.modifications import modifications_of
from gearcad.kinematics.schemes import Scheme, scheme_of
from gearcad.kinematics.train import GearTrain, Mesh, Shaft, TrainGear

DEFAULT_BACKLASH = 0.05
"""The backlash of a mesh, in modules, if neither the design nor its process gives one."""
DEFAULT_FACE_WIDTH = 10
"""The default face width of involute gears, in modules."""
DEFAULT_CLEARANCE = 0.02
"""The gap between lobes and pins, in mm, if neither the design nor its process gives one."""
_DEFAULT_SHORTENING = 0.6
"""The shortening coefficient K = EN/R that gives a cycloid its default eccentricity. Cusps form at 1."""
_MM_PER_INCH = 25.4


def expand(design: models.AnyStage) -> GearTrain:
    """Return the train that a stage's design describes.

    It raises DesignError for gears that cannot mesh at all, and InputError for the speed of an unknown shaft.
    """
    scheme = scheme_of(design)
    gears, forms, distances = _involute_gears(design, scheme), dict[str, ToothForm](), {}
    for (disc, ring), cycloid in _cycloids(design, scheme).items():
        teeth, distances[ring] = min(cycloid.pin_count, cycloid.lobe_count), cycloid.eccentricity
        gears[disc] = TrainGear(disc, scheme.shaft_of(disc), teeth, False)
        gears[ring] = TrainGear(ring, ring, teeth + 1, True)
        lobed, pinned = (ring, disc) if cycloid.hypocycloid else (disc, ring)
        forms |= {lobed: Lobes(cycloid), pinned: PinCircle(cycloid)}
    gears = {name: gears[name] for name in scheme.gears}
    names = [*(gear.shaft for gear in gears.values()), *scheme.carriers, *(c.member for c in scheme.couplings)]
    shafts = {name: Shaft(name, scheme.carrier_of(name)) for name in names}
    pairs = [(gears[first], gears[second]) for first, second in scheme.meshes]
    if faults := [fault for first, second in pairs for fault in _mesh_faults(first, second, shafts)]:
        raise DesignError(faults)
    driven, output, fixed = _input_output_fixed(design, scheme)
    modules = {name: gear.parameters.module for name, gear in gears.items() if gear.parameters}
    unit = min([*modules.values(), *(form.size_unit for form in forms.values())])
    involute = design if isinstance(design, models.ToothKeys) else None
    face_width = design.face_width or (DEFAULT_FACE_WIDTH * unit if involute else round_size(5 * unit))
    train = GearTrain(
        shafts=shafts,
        gears=gears,
        meshes=tuple(
            Mesh(a, b, shafts[a.shaft].carrier or shafts[b.shaft].carrier or "", distances.get(b.name))
            for a, b in pairs
        ),
        carriers=scheme.carriers,
        input=driven,
        output=output,
        fixed=fixed,
        face_width=face_width,
        size_unit=unit,
        given_forms=forms,
        backlash=backlash_of(involute, unit) if involute else 0.0,
        herringbone=bool(involute and involute.herringbone),
        nearest_spacing=getattr(design, "spacing", None) == "nearest",
        couplings=scheme.couplings,
        joined=scheme.joined,
        modifications=modifications_of(involute, modules, face_width) if involute else {},
    )
    _check_speed_names(design.speeds or {}, [name for name in shafts if name not in train.orbits])
    return train


def _check_speed_names(speeds: Mapping[str, float], shafts: list[str]) -> None:
    """Raise InputError if a speed is given for a shaft that the train does not have."""
    for name in speeds:
        if name not in shafts:
            message = f"speeds.{name} is not one of the members or planets: {listed(shafts)}.{suggestion(name, shafts)}"
            raise bad_input(message, f"speeds.{name}")


def backlash_of(design: models.ToothKeys, module: float) -> float:
    """Return the backlash in mm: the design's own, or else its process's, or else the default for this module."""
    process = process_of(design)
    default = process.backlash if process else round(DEFAULT_BACKLASH * module, 9)
    return default if design.backlash is None else design.backlash


def module_of(design: models.ToothKeys, module: float | None) -> float:
    """Return this module if it is given, or else the module of the design's diametral pitch, or else 1 mm."""
    return module or (_MM_PER_INCH / design.diametral_pitch if design.diametral_pitch else 1.0)


def _input_output_fixed(design: models.AnyStage, scheme: Scheme) -> tuple[str, str, tuple[str, ...]]:
    """Return the input, the output and the fixed members.

    A role that the design leaves out keeps its default member. If another role has taken that member, it gets one that
    is left over.
    """
    fixed = (design.fixed,) if isinstance(design.fixed, str) else design.fixed
    defaults = [scheme.drive[0], scheme.drive[1], *scheme.drive[2]]
    driven = design.input[0] if isinstance(design.input, tuple) else design.input
    taken = {driven, design.output, *(fixed or ())}
    given = [driven, design.output, fixed][: len(defaults)]
    spare = (name for name, role in zip(defaults, given, strict=True) if role is not None and name not in taken)

    def member_for(role: int) -> str:
        return defaults[role] if defaults[role] not in taken else next(spare, defaults[role])

    driven, output = driven or member_for(0), design.output or member_for(1)
    return driven, output, fixed if fixed is not None else tuple(map(member_for, range(2, len(defaults))))


def _propagate(meshes: list[tuple[str, str]], known: dict[str, float], signs: list[int]) -> None:
    """Pass each known value on to the mating gears, multiplied by each mesh's sign. It adds them to `known`."""
    for _ in meshes:
        for (first, second), sign in zip(meshes, signs, strict=True):
            if first in known:
                known.setdefault(second, sign * known[first])
            elif second in known:
                known[first] = sign * known[second]


def _involute_gears(design: models.AnyStage, scheme: Scheme) -> dict[str, TrainGear]:
    """Return the involute gears by name, each with its tooth count, its module and the hand of its helix."""
    if not isinstance(design, models.MeshKeys):
        return {}
    meshes = [mesh for mesh in scheme.meshes if mesh[1] not in scheme.lobed]
    names = list(dict.fromkeys(name for mesh in meshes for name in mesh))

    modules = dict(design.module) if isinstance(design.module, dict) else {}
    first = next((modules[name] for name in names if name in modules), None)  # JSON keeps no order of keys.
    default = module_of(design, first if isinstance(design.module, dict) else design.module)
    _propagate(meshes, modules, [1] * len(meshes))
    modules = {name: modules.get(name, default) for name in names}

    # The steps of one shaft have one hand, so that their thrusts oppose each other.
    hands: dict[str, float] = {}
    for name in names:
        siblings = (hand for other, hand in hands.items() if scheme.shaft_of(other) == scheme.shaft_of(name))
        hands.setdefault(name, next(siblings, 1))
        _propagate(meshes, hands, [1 if set(mesh) & set(scheme.rings) else -1 for mesh in meshes])

    teeth, gears = dict(design.teeth), {}
    pressure_angle, helix_angle = math.radians(design.pressure_angle), math.radians(design.helix_angle)
    for name in names:
        if name not in teeth:
            teeth[name] = _concentric_teeth(name, scheme, teeth, modules)
        shift, addendum = design.shift.get(name), design.addendum.get(name)
        parameters = ToothParameters(modules[name], pressure_angle, hands[name] * helix_angle, shift, addendum)
        gears[name] = TrainGear(name, scheme.shaft_of(name), teeth[name], name in scheme.rings, parameters)
    return gears


def _concentric_teeth(name: str, scheme: Scheme, teeth: Mapping[str, int], modules: Mapping[str, float]) -> int:
    """Return the tooth count that puts one planet at the same distance from two central gears."""

    def distance(mesh: tuple[str, str], count: int) -> float:
        """Return twice a mesh's standard centre distance, if the gear with no tooth count has this one."""
        signs = [-1 if other in scheme.rings else 1 for other in mesh[::-1]]
        return sum(sign * modules[gear] * teeth.get(gear, count) for sign, gear in zip(signs, mesh, strict=True))

    def planets(mesh: tuple[str, str]) -> list[str]:
        return [shaft for shaft in map(scheme.shaft_of, mesh) if scheme.carrier_of(shaft)]

    central = [mesh for mesh in scheme.meshes if len(planets(mesh)) == 1 and {*mesh} <= {*teeth, name}]
    for one, other in itertools.combinations(central, 2):
        at_zero, at_one = (distance(one, count) - distance(other, count) for count in (0, 1))
        if planets(one) == planets(other) and abs(at_one - at_zero) > 1e-9:
            count = math.floor(at_zero / (at_zero - at_one) + 1e-6)
            if MIN_TEETH <= count <= MAX_TEETH:
                return count
            message = (
                f"To be concentric, {name} needs {count} teeth, but a gear must have {MIN_TEETH} to {MAX_TEETH}. "
                "Change the other tooth counts."
            )
            raise DesignError([Finding.error("concentricity", message, "teeth")])
    raise bad_input(f"teeth.{name} is missing, and the other tooth counts do not determine it.", f"teeth.{name}")


def _cycloids(design: models.AnyStage, scheme: Scheme) -> dict[tuple[str, str], CycloidParameters]:
    """Return the parameters of each cycloid mesh, by the names of its disc and its ring."""
    if isinstance(design, models.CompoundCycloid):
        circles = {ring: (design.pin_count[ring], design.pin_circle_diameter[ring] / 2) for ring in scheme.lobed}
    elif isinstance(design, models.PinCircleKeys):
        circles = dict.fromkeys(scheme.lobed, (design.pin_count, design.pin_circle_diameter / 2))
    else:
        return {}
    hypocycloid = design.profile == "hypocycloid"
    default = process.clearance if (process := process_of(design)) else DEFAULT_CLEARANCE
    clearance = default if design.clearance is None else design.clearance
    eccentricity = design.eccentricity or round_size(_DEFAULT_SHORTENING * min(r / n for n, r in circles.values()))
    relief = design.pin_circle_relief or 0.0
    paths = [CycloidParameters(*circle, 0, eccentricity, 0, hypocycloid, relief) for circle in circles.values()]
    diameter = design.pin_diameter or round_size(min(map(_default_pin_diameter, paths)))
    return {
        (disc, ring): CycloidParameters(*circles[ring], diameter / 2, eccentricity, clearance, hypocycloid, relief)
        for disc, ring in scheme.meshes
        if ring in circles
    }


def _default_pin_diameter(path: CycloidParameters) -> float:
    """Return a pin diameter that leaves room between the pins, and stays well short of undercutting the lobes."""
    spaced = min(0.5 * path.pin_spacing, 0.25 * path.pin_circle_radius)
    return spaced if path.has_cusps else min(spaced, 1.4 * path.min_convex_radius)


def _mesh_faults(first: TrainGear, second: TrainGear, shafts: Mapping[str, Shaft]) -> Iterator[Finding]:
    """Yield an error if two gears cannot mesh because of their shafts, their tooth counts or their modules."""
    both = f"{first.name} and {second.name}"
    carriers = {shafts[gear.shaft].carrier for gear in (first, second)}
    inner, ring = (second, first) if first.internal else (first, second)
    if first.shaft == second.shaft:
        yield Finding.error(
            "mesh", f"{both} are on one shaft, so they can't mesh. Move one to another shaft.", "shafts"
        )
    elif carriers == {None}:
        message = f"{both} both turn about the main axis, so they can't mesh. Put one on a carrier."
        yield Finding.error("mesh", message, "carriers")
    elif len(carriers - {None}) > 1:
        message = f"{both} ride on different carriers, so they can't stay in mesh. Put them on the same carrier."
        yield Finding.error("mesh", message, "carriers")
    elif inner.internal:
        yield Finding.error("mesh", f"{both} are both rings, so they can't mesh. Make one external.", "rings")
    elif ring.internal and shafts[ring.shaft].carrier:
        message = f"{ring.name} rides on a carrier, but a ring must turn about the main axis. Take it off the carrier."
        yield Finding.error("mesh", message, "carriers")
    elif ring.internal and ring.teeth <= inner.teeth:
        message = (
            f"{ring.name} has {ring.teeth} teeth, so {inner.name} with {inner.teeth} doesn't fit in it. "
            f"The ring needs at least {inner.teeth + 1} teeth."
        )
        yield Finding.error("concentricity", message, f"teeth.{ring.name}")
    modules = [gear.parameters.module for gear in (first, second) if gear.parameters]
    if modules and not math.isclose(*modules):
        message = (
            f"{both} mesh, but their modules are {modules[0]:g} and {modules[1]:g}. "
            "Give the module of only one of them, because mating gears use the same value."
        )
        yield Finding.error("module", message, "module")
