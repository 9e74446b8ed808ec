"""A train's finished gears, and where its planets stand."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from gearcad.findings import DesignError, Finding
from gearcad.gears import pair_geometry
from gearcad.gears.flanks import Flanks, inv
from gearcad.gears.forms import ToothForm
from gearcad.gears.involute import Involute
from gearcad.gears.modifications import FlankModification
from gearcad.gears.pair_geometry import PairGeometry, Tip
from gearcad.kinematics.shifts import CONCENTRIC_WITHIN, Shifts, solve_shifts, tip_in_meshes
from gearcad.kinematics.train import GearTrain, Mesh

_Form = TypeVar("_Form", bound=ToothForm)


@dataclass(frozen=True)
class TrainGeometry:
    shifts: Shifts
    forms: Mapping[str, ToothForm]
    tips: Mapping[str, Tip]
    centers: Mapping[str, complex]
    """Each shaft's axis, for the first set of planets at input angle 0."""
    asked: Mapping[Mesh, float]
    """The centre distance that each mesh's teeth and shifts ask for."""
    pair_geometries: Mapping[Mesh, PairGeometry]
    """The involute meshes."""

    def forms_of(self, kind: type[_Form]) -> dict[str, _Form]:
        """Return the forms of one class, for work that belongs to that tooth form alone."""
        return {name: form for name, form in self.forms.items() if isinstance(form, kind)}

    def distance(self, mesh: Mesh) -> float:
        return _distance(self.centers, mesh)


def _distance(centers: Mapping[str, complex], mesh: Mesh) -> float:
    return abs(centers[mesh.first.shaft] - centers[mesh.second.shaft])


def slack(mesh: Mesh) -> float:
    """How far a mesh's centre distance may be from another's that should equal it."""
    return CONCENTRIC_WITHIN * mesh.first.parameters.module if mesh.first.parameters else 1e-9


def solve_geometry(train: GearTrain) -> TrainGeometry:
    """Raises DesignError where the shifts leave a mesh with no centre distance."""
    shifts = solve_shifts(train)
    nominal = {name: train.gears[name].flanks(shift) for name, shift in shifts.shift.items()}
    asked = {mesh: _asked_distance(mesh, nominal) for mesh in train.meshes}
    centers = _place(train, asked)
    # A mesh that isn't concentric is judged where it asks to be, so that its other findings still hold.
    distances = {
        mesh: _distance(centers, mesh) if abs(_distance(centers, mesh) - wanted) <= slack(mesh) else wanted
        for mesh, wanted in asked.items()
        if mesh.first.name in nominal
    }
    thickness_allowance = _thickness_allowances(nominal, distances, train.backlash)
    flanks = {name: train.gears[name].flanks(shift, thickness_allowance[name]) for name, shift in shifts.shift.items()}
    tips = {name: tip_in_meshes(train.gears[name], shifts.addendum[name], flanks, distances) for name in flanks}
    involutes = {
        name: Involute(flanks[name], tips[name].radius, train.modifications.get(name, FlankModification()))
        for name in flanks
    }
    forms = {name: involutes.get(name) or train.given_forms[name] for name in train.gears}
    pair_geometries = {
        mesh: PairGeometry(involutes[mesh.inner_first[0].name], involutes[mesh.inner_first[1].name], distance)
        for mesh, distance in distances.items()
    }
    return TrainGeometry(shifts, forms, tips, centers, asked, pair_geometries)


def _asked_distance(mesh: Mesh, flanks: Mapping[str, Flanks]) -> float:
    if mesh.center_distance is not None:
        return mesh.center_distance
    inner, outer = (flanks[gear.name] for gear in mesh.inner_first)
    distance = pair_geometry.zero_backlash_distance(inner, outer)
    if distance is None:
        missing = -pair_geometry.zero_backlash_involute(inner, outer) * abs(
            outer.teeth + inner.teeth * (-1 if mesh.internal else 1)
        )
        name = mesh.inner_first[1].name
        message = (
            f"The shifts of {mesh} leave them no centre distance: their base circles would have to cross. "
            f"shift.{name} is {outer.shift:g}, and must be above "
            f"{outer.shift + missing / (2 * math.tan(inner.pressure_angle)):.3f}."
        )
        raise DesignError([Finding.error("concentricity", message, f"shift.{name}")])
    return distance


def _thickness_allowances(
    flanks: Mapping[str, Flanks], distances: Mapping[Mesh, float], backlash: float
) -> dict[str, float]:
    """How much to thin each gear so that every mesh has its backlash, shared as evenly as the meshes allow."""
    if not flanks:
        return {}
    shares = np.array([[name in (mesh.first.name, mesh.second.name) for name in flanks] for mesh in distances], float)
    plays = []
    for mesh, distance in distances.items():
        inner, outer = (flanks[gear.name] for gear in mesh.inner_first)
        angle = pair_geometry.working_angle(inner, outer, distance)
        opened = (
            2
            * pair_geometry.base_distance(inner, outer)
            * (inv(angle) - pair_geometry.zero_backlash_involute(inner, outer))
        )
        plays.append(backlash * math.cos(angle) + (opened if mesh.internal else -opened))
    even = np.array([np.mean(np.compress(column, plays)) / 2 for column in shares.T])
    thickness_allowance = even + np.linalg.lstsq(shares, plays - shares @ even)[0]
    return {name: round(float(value), 12) for name, value in zip(flanks, thickness_allowance, strict=True)}


def _place(train: GearTrain, asked: Mapping[Mesh, float]) -> dict[str, complex]:
    """Each planet stands on its circle about the main axis, at the apex of the triangle with a planet before it."""
    centers = {name: 0j for name, shaft in train.shafts.items() if shaft.carrier is None}
    circles: dict[str, list[tuple[complex, float]]] = {planet: [] for planet in train.planets}
    for planet, found in circles.items():
        if radii := [asked[mesh] for mesh in train.central_meshes(planet)]:
            found.append((0j, (min(radii) + max(radii)) / 2))
    while circles:
        planet = max(circles, key=lambda name: min(len(circles[name]), 2))
        found = circles.pop(planet)
        if not found:
            message = f"{planet} meshes with nothing that leads to a sun or a ring. Add such a mesh, or remove it."
            raise DesignError([Finding.error("mesh", message, "meshes")])
        siblings = [centers[other] for other in train.planets_of(train.carrier_of(planet)) if other in centers]
        centers[planet] = _apex(found, siblings, train.carriers[train.carrier_of(planet)].count or 3)
        for gear in train.gears_on(planet):
            for mesh in train.meshes_of(gear):
                circles.get(mesh.mate(gear).shaft, []).append((centers[planet], asked[mesh]))
    return centers


def _apex(circles: list[tuple[complex, float]], siblings: list[complex], sets: int) -> complex:
    center, radius = circles[0]
    others = [circle for circle in circles if abs(circle[0] - center) > 1e-9]
    if not others:  # Straight outward, or midway between the sets of a planet that it has nothing to do with.
        return center + cmath.rect(radius, cmath.phase(center) if center else math.pi / sets * bool(siblings))
    other, reach = others[0]
    base = abs(other - center)
    cosine = (radius**2 + base**2 - reach**2) / (2 * radius * base)
    angle = 0.0 if cosine > 1 - 1e-14 else math.acos(max(cosine, -1))
    return center + cmath.rect(radius, cmath.phase(other - center) + angle)
