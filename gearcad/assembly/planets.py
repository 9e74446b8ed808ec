"""The sizes of planets' pins, necks and cams, and of the couplings that take their turn to a flange."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from gearcad.assembly.bores import Hole, on_circle, round_hole
from gearcad.assembly.design_rules import DesignRules, UserDimensions, WallCheck
from gearcad.assembly.stack import CoverPlate, Stack
from gearcad.elements.bearings import BEARINGS, THIN_BEARINGS, Bearing
from gearcad.elements.sizes import round_down, round_size
from gearcad.gears.forms import ToothForm
from gearcad.kinematics.mesh_planes import MeshPlane
from gearcad.kinematics.train import Coupling


@dataclass(frozen=True)
class PlanetSize:
    """All are radii."""

    pin: float
    """Of what it turns on: a pin or a cam. 0 if it turns in the plate, or on cranks."""
    neck: float
    """Of its body between and beyond its gears."""
    bore: Hole | None
    cam: float = 0.0
    """Of a crank's cams."""
    bearing: Bearing | None = None
    """Between a cam and the planet that turns on it."""


@dataclass(frozen=True)
class CouplingSize:
    """Pins, keys or cams on a circle, and the holes that they work in."""

    count: int
    circle: float
    pin: float
    hole: float

    def centers(self, angle: float = 0.0) -> tuple[complex, ...]:
        return on_circle(self.count, self.circle, angle)


def seat_depth(form: ToothForm, sizes: DesignRules) -> float:
    """How far the hole allowance takes the seats of rollers past the root circle."""
    return sizes.allowance / 2 if form.holds_rollers else 0.0


def _root(stack: Stack, disc: str, sizes: DesignRules) -> float:
    """The radius to which a planet that surrounds the main axis is solid."""
    forms = [stack.solution.geometry.forms[gear.name] for gear in stack.solution.train.gears_on(disc)]
    return stack.solution.least_root(disc) - max(seat_depth(form, sizes) for form in forms)


def room_in(stack: Stack, planet: str, index: int, gap: float) -> float:
    """The radius of the thickest cylinder on the planet's axis that clears all else in this layer."""
    solution = stack.solution
    train, orbit = solution.train, solution.orbit(planet)
    if not 0 <= index < len(stack.layers):
        return math.inf
    layer = stack.layers[index]
    if not isinstance(layer, MeshPlane):
        return math.inf if layer in (train.carrier_of(planet), CoverPlate(train.carrier_of(planet))) else 0.0
    own = {planet, *(coupling.planet for coupling in train.couplings if coupling.cranks == planet)}
    if any(gear.shaft in own for gear in layer.gears):
        return math.inf

    def clear_of(shaft: str, tip: float, internal: bool) -> float:
        if train.shafts[shaft].carrier == train.carrier_of(planet):
            return min(abs(axis - solution.geometry.centers[planet]) for axis in solution.axes(shaft)) - tip
        return tip - orbit if internal else abs(orbit - solution.orbit(shaft)) - tip

    return min(clear_of(g.shaft, solution.geometry.forms[g.name].tip_radius, g.internal) for g in layer.gears) - gap


def pins_pass(stack: Stack, sizes: DesignRules) -> bool:
    """Whether there is room for every pin and neck in the layers that it crosses."""
    train = stack.solution.train
    pinned = (planet for planet in train.planets if train.carrier_of(planet) not in stack.eccentrics)
    return all(
        room_in(stack, planet, i, sizes.gap) >= sizes.least_pin for planet in pinned for i in stack.reach(planet)
    )


def size_pinned(stack: Stack, planet: str, given: UserDimensions, wall_check: WallCheck) -> PlanetSize:
    """A planet beside the main axis: on a pin, or with a shaft of its own in the plate."""
    solution, sizes = stack.solution, wall_check.design_rules
    root, orbit = solution.least_root(planet), solution.orbit(planet)
    crank = next((coupling for coupling in solution.train.couplings if coupling.cranks == planet), None)
    throw = solution.orbit(crank.planet) + cam_margin(stack, planet, wall_check) if crank else 0.0
    thickest = min(root - sizes.shoulder, *(room_in(stack, planet, i, sizes.gap) for i in stack.body(planet)))
    usual = 0.8 * root
    if crank:
        thickest = min(thickest, _cam_room(stack, crank, sizes.min_wall + sizes.fit / 2, sizes) - throw)
        usual = min(usual, 0.75 * _cam_room(stack, crank, sizes.wall, sizes) - throw)
    if not solution.train.carriers[solution.train.carrier_of(planet)].frame:
        usual = min(usual, 0.9 * orbit)
    usual_pin = round_size(max(usual, 2 * sizes.least_pin)) / 2
    if stack.journaled(planet):
        journal = _size_journal(
            stack, planet, min(thickest, math.inf if planet in stack.interfaces else 0.6 * orbit), given, wall_check
        )
        return replace(journal, cam=journal.neck + throw) if crank else journal

    crossed = min(room_in(stack, planet, index, sizes.gap) for index in stack.reach(planet))
    around = root if len(stack.body(planet)) == 1 else thickest
    if given.planet_bore:
        pin, key = given.planet_bore / 2, "planet_bore"
        if pin > crossed:
            message = (
                f"The pin of {planet} is {2 * pin:g} mm thick, and only {2 * crossed:.2f} mm pass the other gears."
            )
            wall_check.refuse(message, key)
    else:
        collar = sizes.min_wall if stack.constraints.housed and crossed > 2 * (sizes.least_pin + sizes.min_wall) else 0
        fitting, key = min(crossed - collar, around - sizes.min_wall - sizes.fit / 2), "teeth"
        pin = min(usual_pin, round_size(2 * fitting) / 2) if fitting > 0 else fitting
        wall_check.require(f"The pin of {planet}", 2 * pin, key, 2 * sizes.least_pin)
    bore = pin + sizes.fit / 2
    wall_check.require(f"The wall around the bore of {planet}", around - bore, key)
    neck = round_down(min(thickest, max(usual, bore + sizes.wall)), sizes.unit)
    neck = neck if neck >= bore + sizes.min_wall else thickest
    return PlanetSize(pin, neck, round_hole(bore), neck + throw if crank else 0.0)


def _size_journal(
    stack: Stack, planet: str, thickest: float, given: UserDimensions, wall_check: WallCheck
) -> PlanetSize:
    key, bore = given.bores.get(planet, ("teeth", None))
    neck, bore = size_hub(
        planet, thickest, bore, key, wall_check, hollow=planet in stack.interfaces and not stack.is_joint(planet)
    )
    return PlanetSize(0.0, neck, bore)


def size_hub(
    shaft: str,
    thickest: float,
    bore: Hole | None,
    key: str,
    wall_check: WallCheck,
    *,
    hollow: bool,
    usual: float | None = None,
) -> tuple[float, Hole | None]:
    """A hub's radius and its bore. Without a given bore, a hollow hub gets a round one if there is room."""
    sizes = wall_check.design_rules
    if bore is not None:
        wall_check.require(f"The wall around the bore of {shaft}", thickest - bore.reach, key)
        hole = bore.reach
    else:
        wall_check.require(f"The shaft of {shaft}", 2 * thickest, key, 2 * sizes.least_pin)
        hole = round_size(max(0.7 * thickest if usual is None else usual, sizes.least_pin)) / 2
    wanted = max(hole + sizes.wall, min(1.75 * hole, hole + 2.5 * sizes.wall), usual or 0)
    hub = round_down(min(thickest, wanted), sizes.unit)
    if bore is not None:
        return (hub if hub >= hole + sizes.min_wall else thickest), bore
    return hub, round_hole(hole) if hollow and hole + sizes.min_wall <= hub else None


def cam_margin(stack: Stack, shaft: str, wall_check: WallCheck) -> float:
    """How far a cam stands out from its shaft on its thin side."""
    sizes = wall_check.design_rules
    return max(sizes.shoulder, sizes.min_wall + sizes.allowance / 2 if stack.loose_cams(shaft) else 0)


def _cam_room(stack: Stack, crank: Coupling, wall: float, sizes: DesignRules) -> float:
    """The radius of the largest cams that leave these walls in the discs."""
    solution = stack.solution
    assert crank.cranks is not None
    orbit, count = solution.orbit(crank.cranks), solution.counts[crank.member]
    return min(_root(stack, crank.planet, sizes) - orbit - wall, orbit * math.sin(math.pi / count) - wall / 2)


def size_cranked(stack: Stack, crank: Coupling, cam: float, wall_check: WallCheck) -> tuple[PlanetSize, CouplingSize]:
    """A disc that cranks carry, with a hole in its middle if there is room."""
    solution, sizes = stack.solution, wall_check.design_rules
    assert crank.cranks is not None
    orbit, hole = solution.orbit(crank.cranks), cam + sizes.fit / 2
    middle = round_down(orbit - hole - 2 * sizes.wall, sizes.unit)
    bore = round_hole(middle) if middle > sizes.wall else None
    return PlanetSize(0.0, 0.0, bore), CouplingSize(solution.counts[crank.member], orbit, cam, hole)


def _play(stack: Stack, coupling: Coupling, wall_check: WallCheck) -> float:
    """How much wider an output hole is than its pin and the pin's orbit. A cycloid's clearance sets it."""
    solution, sizes = stack.solution, wall_check.design_rules
    clearance = solution.geometry.forms[solution.train.gears_on(coupling.planet)[0].name].clearance
    return sizes.fit if clearance is None else clearance + sizes.allowance


def cam_range(stack: Stack, planet: str, wall_check: WallCheck) -> tuple[float, float]:
    """The usual and the greatest radius of the cam under a planet that surrounds the main axis."""
    solution, sizes = stack.solution, wall_check.design_rules
    root, throw = _root(stack, planet, sizes), solution.orbit(planet)
    greatest = root - sizes.min_wall - sizes.fit / 2 - (sizes.shoulder if len(stack.body(planet)) > 1 else 0)
    for coupling in solution.train.couplings:
        if coupling.planet == planet:
            greatest -= 2 * (sizes.least_pin + throw) + _play(stack, coupling, wall_check) + sizes.min_wall
    least = throw + cam_margin(stack, solution.train.carrier_of(planet), wall_check) + 2.5 * sizes.unit
    return min(max((0.22 if stack.constraints.housed else 0.3) * root, least), greatest), greatest


def cam_bearing(stack: Stack, planet: str, least: float, wall_check: WallCheck) -> Bearing | None:
    """The smallest bearing that goes over a cam of this radius and leaves the planet enough of itself."""
    solution = stack.solution
    greatest = min(cam_range(stack, planet, wall_check)[1], 0.55 * solution.least_root(planet))
    fitting = (
        bearing
        for bearing in (*BEARINGS, *THIN_BEARINGS)
        if bearing.bore / 2 >= least - 1e-9
        and bearing.outside / 2 <= greatest
        and bearing.width <= solution.train.face_width
    )
    return min(fitting, key=lambda bearing: bearing.bore, default=None)


def size_orbiting(
    stack: Stack, planet: str, cam: float, bearing: Bearing | None, key: str, wall_check: WallCheck
) -> PlanetSize:
    """A planet that turns on a cam about the main axis."""
    sizes = wall_check.design_rules
    bore = (bearing.outside + sizes.allowance) / 2 if bearing else cam + sizes.fit / 2
    neck = _root(stack, planet, sizes) - sizes.shoulder
    stepped = len(stack.body(planet)) > 1
    wall_check.require(f"The wall around the bore of {planet}", neck + (0 if stepped else sizes.shoulder) - bore, key)
    return PlanetSize(cam, neck, round_hole(bore), bearing=bearing)


def size_coupling(
    stack: Stack, coupling: Coupling, inner: float, given: UserDimensions, wall_check: WallCheck
) -> CouplingSize:
    """Pins midway between the planet's bore, `inner`, and its roots. Oldham keys take the room of four."""
    solution, sizes, planet = stack.solution, wall_check.design_rules, coupling.planet
    outer = _root(stack, planet, sizes)
    count = 4 if coupling.kind == "oldham" else given.output_pin_count or _usual_pin_count(stack, planet)
    circle = round_down((inner + outer) / 2, sizes.unit / 10)
    across, along = circle - inner, circle * math.sin(math.pi / count)
    swing = solution.orbit(planet) + _play(stack, coupling, wall_check) / 2
    if given.output_pin_diameter:
        pin, key = given.output_pin_diameter / 2, "output_pin_diameter"
    else:
        key = "output_pin_count" if given.output_pin_count and along < across else "eccentricity"
        roomy, tight = (min(across - wall, along - wall / 2) - swing for wall in (sizes.wall, sizes.min_wall))
        pin = min(max(roomy, 1.5 * sizes.unit), 0.13 * outer, tight)
        pin = max(round_size(2 * pin) / 2 if pin > 0 else 0, sizes.least_pin * 0.99)
    wall_check.require(f"The wall beside the output holes of {planet}", across - pin - swing, key)
    wall_check.require(f"The wall between the output holes of {planet}", 2 * (along - pin - swing), key)
    return CouplingSize(count, circle, pin, pin + swing)


def _usual_pin_count(stack: Stack, planet: str) -> int:
    """Six or so, and such that all the discs are one part: k discs with z lobes are, if k divides n/gcd(n, z)."""
    solution = stack.solution
    discs, lobes = solution.counts[solution.train.carrier_of(planet)], solution.train.gears_on(planet)[0].teeth
    return next((count for count in (6, 8, 9) if count // math.gcd(count, lobes) % discs == 0), 6)
