"""Sizes the planets' pins, necks and cams, and the couplings that take a planet's rotation to a flange."""

from __future__ import annotations

import math
from dataclasses import dataclass

from gearcad.assembly.bores import Hole, on_circle, round_hole
from gearcad.assembly.design_rules import DesignRules, UserDimensions
from gearcad.assembly.stack import Stack
from gearcad.assembly.wall_check import WallCheck
from gearcad.elements.bearings import BEARINGS, THIN_BEARINGS, Bearing
from gearcad.elements.sizes import round_down, round_size
from gearcad.gears.forms import ToothForm
from gearcad.kinematics.train import Coupling, TrainGear

MAX_HUB_PER_ROOT = 0.55
"""The largest radius of a disc's bearing or its flange's shaft, over its root radius. The pins need the rest."""
_MAX_PIN_PER_ROOT = 0.13
"""The largest default radius of an output pin, over the root radius of its disc."""


@dataclass(frozen=True)
class PlanetSize:
    """The radii of a planet and of what it turns on."""

    pin: float
    """The radius of the pin or cam that it turns on. It is 0 for a planet that turns in the plate or on cranks."""
    neck: float
    """The radius of its body between and beyond its gears."""
    bore: Hole | None
    cam: float = 0.0
    """The radius of its own cams, if it is a crank."""
    bearing: Bearing | None = None
    """The bearing between the planet and the cam that it turns on."""


@dataclass(frozen=True)
class CouplingSize:
    """A circle of pins, keys or cams, and the holes that they move in. The lengths are radii."""

    count: int
    circle: float
    pin: float
    hole: float

    def centers(self, angle: float = 0.0) -> tuple[complex, ...]:
        return on_circle(self.count, self.circle, angle)


def seat_depth(form: ToothForm, rules: DesignRules) -> float:
    """Return how far the hole allowance takes the seats of rollers past the root circle."""
    return rules.allowance / 2 if form.holds_rollers else 0.0


def _solid_radius(stack: Stack, disc: str, rules: DesignRules) -> float:
    """Return the radius up to which a planet that surrounds the main axis is solid."""
    depth = max(seat_depth(stack.form(gear), rules) for gear in stack.train.gears_on(disc))
    return stack.solution.min_root_radius(disc) - depth


def free_radius(stack: Stack, planet: str, index: int, gap: float) -> float:
    """Return the radius of the thickest cylinder on a planet's axis that clears everything else in this layer."""
    solution, train = stack.solution, stack.train
    carrier, orbit = train.carrier_of(planet), solution.orbit(planet)
    if not 0 <= index < len(stack.layers) or index in (*stack.plate(carrier), *stack.cover_plate(carrier)):
        return math.inf
    if index not in stack.planes:
        return 0.0
    own = {planet, *(coupling.planet for coupling in train.couplings if coupling.cranks == planet)}
    if any(gear.shaft in own for gear in stack.planes[index].gears):
        return math.inf

    def distance_to(gear: TrainGear) -> float:
        tip = stack.form(gear).tip_radius
        if train.shafts[gear.shaft].carrier == carrier:
            return min(abs(axis - solution.geometry.centers[planet]) for axis in solution.axes(gear.shaft)) - tip
        return tip - orbit if gear.internal else abs(orbit - solution.orbit(gear.shaft)) - tip

    return min(map(distance_to, stack.planes[index].gears)) - gap


def pins_pass(stack: Stack, rules: DesignRules) -> bool:
    """Return whether there is room for every pin and neck in the layers that it crosses."""
    planets = (planet for carrier in stack.train.carriers for planet in stack.planets_on_pins(carrier))
    radii = (free_radius(stack, planet, index, rules.gap) for planet in planets for index in stack.pin_layers(planet))
    return all(radius >= rules.min_pin_radius for radius in radii)


def size_on_pin(stack: Stack, planet: str, user: UserDimensions, wall_check: WallCheck) -> PlanetSize:
    """Size a planet or a crank beside the main axis. It turns on a pin, or has a shaft of its own in the plate."""
    solution, train, rules = stack.solution, stack.train, wall_check.design_rules
    root, orbit = solution.min_root_radius(planet), solution.orbit(planet)
    crank = next((coupling for coupling in train.couplings if coupling.cranks == planet), None)
    cam_rise = solution.orbit(crank.planet) + cam_margin(stack, planet, rules) if crank else 0.0
    max_neck = min(
        root - rules.shoulder, *(free_radius(stack, planet, i, rules.gap) for i in stack.body_layers(planet))
    )
    # This length is the default for both the neck's radius and the pin's diameter.
    default_size = 0.8 * root
    if crank:
        max_neck = min(max_neck, _max_crank_cam(stack, crank, rules.min_wall + rules.fit / 2, rules) - cam_rise)
        default_size = min(default_size, 0.75 * _max_crank_cam(stack, crank, rules.wall, rules) - cam_rise)
    if not train.carriers[train.carrier_of(planet)].frame:
        default_size = min(default_size, 0.9 * orbit)
    if stack.has_own_shaft(planet):
        has_interface = planet in stack.interfaces
        max_neck = max_neck if has_interface else min(max_neck, 0.6 * orbit)
        key, bore = user.bores.get(planet, ("teeth", None))
        hollow = has_interface and not stack.is_joint(planet)
        neck, bore = size_shaft(planet, max_neck, bore, key, wall_check, hollow=hollow)
        return PlanetSize(0.0, neck, bore, neck + cam_rise if crank else 0.0)

    max_pin = min(free_radius(stack, planet, index, rules.gap) for index in stack.pin_layers(planet))
    outside = root if len(stack.body_layers(planet)) == 1 else max_neck
    if user.planet_bore:
        pin, key = user.planet_bore / 2, "planet_bore"
        if pin > max_pin:
            limit = f"Only {2 * max_pin:.2f} mm" if max_pin > 0 else "No pin"
            wall_check.refuse(f"The pin of {planet} is {2 * pin:g} mm thick. {limit} can pass the other gears.", key)
    else:
        has_collar_room = stack.constraints.housed and max_pin > 2 * (rules.min_pin_radius + rules.min_wall)
        collar = rules.min_wall if has_collar_room else 0
        room, key = min(max_pin - collar, outside - rules.min_wall - rules.fit / 2), "teeth"
        default_pin = round_size(max(default_size, 2 * rules.min_pin_radius)) / 2
        pin = min(default_pin, round_size(2 * room) / 2) if room > 0 else room
        wall_check.require(f"The pin of {planet}", 2 * pin, key, 2 * rules.min_pin_radius)
    hole = pin + rules.fit / 2
    wall_check.require(f"The wall around the bore of {planet}", outside - hole, key)
    neck = round_down(min(max_neck, max(default_size, hole + rules.wall)), rules.unit)
    neck = neck if neck >= hole + rules.min_wall else max_neck
    return PlanetSize(pin, neck, round_hole(hole), neck + cam_rise if crank else 0.0)


def size_shaft(
    name: str,
    limit: float,
    bore: Hole | None,
    key: str,
    wall_check: WallCheck,
    *,
    hollow: bool,
    default: float | None = None,
) -> tuple[float, Hole | None]:
    """Return a shaft's radius, which is at most `limit`, and its bore.

    A `hollow` shaft that has no given bore gets a round one of a stock size, if there is room. `default` is the radius
    that the shaft should have if it can.
    """
    rules = wall_check.design_rules
    if bore is not None:
        wall_check.require(f"The wall around the bore of {name}", limit - bore.max_radius, key)
        hole = bore.max_radius
    else:
        wall_check.require(f"The shaft of {name}", 2 * limit, key, 2 * rules.min_pin_radius)
        hole = round_size(max(0.7 * limit if default is None else default, rules.min_pin_radius)) / 2
    preferred = max(hole + rules.wall, min(1.75 * hole, hole + 2.5 * rules.wall), default or 0)
    radius = round_down(min(limit, preferred), rules.unit)
    if bore is not None:
        return (radius if radius >= hole + rules.min_wall else limit), bore
    return radius, round_hole(hole) if hollow and hole + rules.min_wall <= radius else None


def cam_margin(stack: Stack, shaft: str, rules: DesignRules) -> float:
    """Return how far a cam stands out from its shaft on its thin side."""
    return max(rules.shoulder, rules.min_wall + rules.allowance / 2 if stack.separate_cams(shaft) else 0)


def _max_crank_cam(stack: Stack, crank: Coupling, wall: float, rules: DesignRules) -> float:
    """Return the radius of the largest cams on the cranks that leave walls of this thickness in the discs."""
    assert crank.cranks is not None
    orbit, count = stack.solution.orbit(crank.cranks), stack.solution.counts[crank.member]
    return min(_solid_radius(stack, crank.planet, rules) - orbit - wall, orbit * math.sin(math.pi / count) - wall / 2)


def size_on_cranks(stack: Stack, crank: Coupling, cam: float, rules: DesignRules) -> tuple[PlanetSize, CouplingSize]:
    """Size a disc that cranks carry on cams of this radius. It gets a hole in its middle if there is room."""
    assert crank.cranks is not None
    orbit, hole = stack.solution.orbit(crank.cranks), cam + rules.fit / 2
    middle = round_down(orbit - hole - 2 * rules.wall, rules.unit)
    bore = round_hole(middle) if middle > rules.wall else None
    return PlanetSize(0.0, 0.0, bore), CouplingSize(stack.solution.counts[crank.member], orbit, cam, hole)


def _hole_clearance(stack: Stack, planet: str, rules: DesignRules) -> float:
    """Return how much wider an output hole is than the circle that its pin sweeps. A cycloid's clearance sets it."""
    clearance = stack.form(stack.train.gears_on(planet)[0]).clearance
    return rules.fit if clearance is None else clearance + rules.allowance


def cam_range(stack: Stack, planet: str, rules: DesignRules) -> tuple[float, float]:
    """Return the default and the maximum radius of the cam under a planet that surrounds the main axis."""
    root, eccentricity = _solid_radius(stack, planet, rules), stack.solution.orbit(planet)
    maximum = root - rules.min_wall - rules.fit / 2 - (rules.shoulder if len(stack.body_layers(planet)) > 1 else 0)
    for coupling in stack.train.couplings:
        if coupling.planet == planet:
            output_hole = 2 * (rules.min_pin_radius + eccentricity) + _hole_clearance(stack, planet, rules)
            maximum -= output_hole + rules.min_wall
    minimum = eccentricity + cam_margin(stack, stack.train.carrier_of(planet), rules) + 2.5 * rules.unit
    return min(max((0.22 if stack.constraints.housed else 0.3) * root, minimum), maximum), maximum


def _default_cam(stack: Stack, planet: str, shaft: float, rules: DesignRules) -> tuple[float, Bearing | None]:
    """Return the radius of a cam that stands out all round a shaft of this radius, and its bearing.

    In a housing the cam takes the smallest bearing that fits over it and leaves enough of the planet. Otherwise it has
    a stock size, if one is near.
    """
    minimum = shaft + stack.solution.orbit(planet) + cam_margin(stack, stack.train.carrier_of(planet), rules)
    _, maximum = cam_range(stack, planet, rules)
    if stack.constraints.housed:
        max_outside = min(maximum, MAX_HUB_PER_ROOT * stack.solution.min_root_radius(planet))
        narrow = (bearing for bearing in (*BEARINGS, *THIN_BEARINGS) if bearing.width <= stack.train.face_width)
        fitting = (each for each in narrow if each.bore / 2 >= minimum - 1e-9 and each.outside / 2 <= max_outside)
        if bearing := min(fitting, key=lambda each: each.bore, default=None):
            return bearing.bore / 2, bearing
    stock = round_size(max(2.2 * minimum, 1e-6)) / 2
    return stock if minimum <= stock <= maximum else round(minimum, 9), None


def size_on_cam(stack: Stack, planet: str, shaft: float, user: UserDimensions, wall_check: WallCheck) -> PlanetSize:
    """Size a planet that surrounds the main axis, and its cam, which stands on a shaft of this radius."""
    rules, key = wall_check.design_rules, "planet_bore" if user.planet_bore else "teeth"
    cam, bearing = (user.planet_bore / 2, None) if user.planet_bore else _default_cam(stack, planet, shaft, rules)
    hole = (bearing.outside + rules.allowance) / 2 if bearing else cam + rules.fit / 2
    neck = _solid_radius(stack, planet, rules) - rules.shoulder
    outside = neck if len(stack.body_layers(planet)) > 1 else neck + rules.shoulder
    wall_check.require(f"The wall around the bore of {planet}", outside - hole, key)
    return PlanetSize(cam, neck, round_hole(hole), bearing=bearing)


def size_coupling(
    stack: Stack, coupling: Coupling, inner: float, user: UserDimensions, wall_check: WallCheck
) -> CouplingSize:
    """Size output pins midway between the planet's bore, of radius `inner`, and its roots.

    The keys of an Oldham coupling take the room of four pins.
    """
    rules, planet = wall_check.design_rules, coupling.planet
    outer = _solid_radius(stack, planet, rules)
    count = 4 if coupling.kind == "oldham" else user.output_pin_count or _default_pin_count(stack, planet)
    circle = round_down((inner + outer) / 2, rules.unit / 10)
    radial_room, half_pitch = circle - inner, circle * math.sin(math.pi / count)
    travel = stack.solution.orbit(planet) + _hole_clearance(stack, planet, rules) / 2
    if user.output_pin_diameter:
        pin, key = user.output_pin_diameter / 2, "output_pin_diameter"
    else:
        key = "output_pin_count" if user.output_pin_count and half_pitch < radial_room else "eccentricity"
        walls = rules.wall, rules.min_wall
        preferred, maximum = (min(radial_room - wall, half_pitch - wall / 2) - travel for wall in walls)
        pin = min(max(preferred, 1.5 * rules.unit), _MAX_PIN_PER_ROOT * outer, maximum)
        pin = max(round_size(2 * pin) / 2 if pin > 0 else 0, rules.min_pin_radius * 0.99)
    wall_check.require(f"The wall beside the output holes of {planet}", radial_room - pin - travel, key)
    wall_check.require(f"The wall between the output holes of {planet}", 2 * (half_pitch - pin - travel), key)
    return CouplingSize(count, circle, pin, pin + travel)


def _default_pin_count(stack: Stack, planet: str) -> int:
    """Return six output pins, or a few more if that makes all the discs the same part.

    With n pins, k discs of z lobes are the same part if k divides n / gcd(n, z).
    """
    discs, lobes = stack.solution.counts[stack.train.carrier_of(planet)], stack.train.gears_on(planet)[0].teeth
    return next((count for count in (6, 8, 9) if count // math.gcd(count, lobes) % discs == 0), 6)
