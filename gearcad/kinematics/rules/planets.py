"""The conditions of concentricity and assembly, for any train."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from gearcad.findings import Finding
from gearcad.kinematics.phases import assembly_positions, mate_angle
from gearcad.kinematics.solution import Solution
from gearcad.kinematics.train_geometry import slack
from gearcad.rules import Change, Changes, CheckResult, Outcome, Proposals, Rule

_IN_STEP = 1e-4
"""How far the teeth of a loop of meshes may be out of step, in pitches."""


CONCENTRICITY = Rule("concentricity")


def concentricity(solution: Solution) -> Iterator[Outcome]:
    """A planet's meshes with the central gears must all ask for one centre distance."""
    train, asked = solution.train, solution.geometry.asked
    for planet in train.planets:
        if len(meshes := sorted(train.central_meshes(planet), key=asked.__getitem__)) < 2:
            continue
        near, far, limit = meshes[0], meshes[-1], max(map(slack, meshes))
        yield (
            spread := CheckResult(
                "concentricity", "Spread of centre distances", planet, asked[far] - asked[near], "mm", "≤", limit
            )
        )
        if spread.fails:
            message = (
                f"The train is not concentric: {near} need a centre distance of {asked[near]:.3f} mm, and "
                f"{far} {asked[far]:.3f} mm. They differ by {spread.value:.3f} mm, and may by {limit:.3g}."
            )
            yield spread.finding(message, "teeth")


def triangles(solution: Solution) -> Iterator[Outcome]:
    """Two planets in mesh must ask for the distance at which their axes really stand."""
    train, geometry = solution.train, solution.geometry
    for mesh in train.meshes:
        if any(map(train.is_central, mesh.gears)):
            continue
        asked, distance = geometry.asked[mesh], geometry.distance(mesh)
        miss = CheckResult(
            "concentricity", "Error in centre distance", str(mesh), abs(asked - distance), "mm", "≤", slack(mesh)
        )
        yield miss
        if miss.fails:
            radii = " and ".join(f"{solution.orbit(gear.shaft):.3f}" for gear in mesh.gears)
            message = (
                f"The triangle of {mesh} with the main axis can't close: they need a centre distance of "
                f"{asked:.3f} mm, but at {radii} mm from the axis they stand "
                f"at {'least' if distance > asked else 'most'} {distance:.3f} mm apart."
            )
            yield miss.finding(message, "teeth")


def _assembly_remedies(changes: Changes) -> Proposals:
    """Other tooth counts may let the planets in. No change is known for a loop of meshes that is out of step."""
    return () if changes.key == "meshes" else changes.of_key()


def _assembly_last_resorts(changes: Changes) -> Iterable[Change]:
    return () if changes.key == "meshes" else changes.defaults([{"spacing": "nearest"}], [{"planet_count": 1}])


ASSEMBLY = Rule("assembly", _assembly_remedies, _assembly_last_resorts)


def assembly(solution: Solution) -> Iterator[Outcome]:
    """Each set of planets must stand where it meshes with all its central gears at once."""
    for carrier, places in solution.places.items():
        positions, count = assembly_positions(solution.train, carrier), len(places)
        if count == 1 or not positions:
            continue
        degrees = max(abs(place * positions - round(place * positions)) for place in places) * 360 / positions
        subject = f"{count} sets on {carrier}, in steps of 360°/{positions}"
        yield (miss := CheckResult("assembly", "Angle from a place that meshes", subject, float(degrees), "°", "≤", 0))
        if miss.fails:
            message = (
                f"{count} planets can't be assembled on {carrier} at equal angles: the tooth counts let them mesh only "
                f"at multiples of 360°/{positions}, and {positions}/{count} is not a whole number."
            )
            yield miss.finding(message, "planet_count")
        elif positions % count:
            angles = ", ".join(f"{float(place) * 360:.2f}°" for place in places)
            message = f"The planets of {carrier} stand at {angles}, so their forces and masses don't quite balance."
            yield Finding.note("unequal-spacing", message, "spacing")


def closed_loops(solution: Solution) -> Iterator[Outcome]:
    """Where meshes form a loop, the last must fall into step with the others."""
    misses = []
    for mesh in solution.train.meshes:
        wanted = mate_angle(mesh, mesh.first, solution.angles[mesh.first.name], solution.geometry.centers)
        pitches = abs(math.remainder((solution.angles[mesh.second.name] - wanted) * mesh.second.teeth / math.tau, 1))
        misses.append(
            miss := CheckResult("assembly", "Teeth out of step", "worst mesh", pitches, "pitches", "≤", _IN_STEP)
        )
        if miss.fails:
            message = (
                f"{mesh} close a loop of meshes, and are {pitches:.3f} pitches out of step where they must be 0. "
                "Remove a mesh of the loop, or change a tooth count."
            )
            yield miss.finding(message, "meshes")
    yield max(misses, key=lambda miss: miss.value)
