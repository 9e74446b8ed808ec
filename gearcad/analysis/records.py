"""What a stage at work tells of its gears, meshes, couplings and lobes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearcad.analysis import accuracy
from gearcad.analysis.inspection import gear_data, specific_sliding
from gearcad.analysis.pins import Contacts, has_outline
from gearcad.analysis.results import CouplingData, CycloidData, GearData, MeshData, PinLoads
from gearcad.analysis.running import Run
from gearcad.analysis.strength import loaded_pins, overlap_ratio, pin_stresses
from gearcad.designs.duty import CycloidErrorKeys
from gearcad.gears.cycloid import CycloidParameters
from gearcad.kinematics.train import Coupling, Mesh

WATTS = math.tau / 60
"""For 1 N·m at 1 rpm."""


def _names(run: Run, mesh: Mesh) -> tuple[str, str]:
    return run.stage.prefix + mesh.first.name, run.stage.prefix + mesh.second.name


def _watts(run: Run, index: int) -> list[float]:
    """What each of a link's shafts puts into it, seen from its carrier."""
    if run.flow is None or run.motion is None:
        return []
    return [power * run.motion.scale * WATTS for power in run.flow.rolling_powers(index)]


def _loss(run: Run, index: int) -> float | None:
    powers = _watts(run, index)
    return max(powers) * (1 - run.stage.links[index].efficiency) if powers else None


def gears(run: Run) -> Iterator[tuple[str, GearData]]:
    loads = [load for load in run.loads.meshes if load] if run.loads else []
    for name, gear in run.stage.train.gears.items():
        data = gear_data(gear.teeth, run.stage.solved.solution.geometry.forms[name])
        if roots := [load.roots[name] for load in loads if name in load.roots]:
            root = max(roots, key=lambda stress: stress.value)
            data = replace(data, root_stress=root.value, root_safety=root.safety)
        yield run.stage.prefix + name, data


def meshes(run: Run) -> Iterator[MeshData]:
    train, geometry = run.stage.train, run.stage.solved.solution.geometry
    for index, mesh in enumerate(train.meshes):
        data = MeshData(
            gears=_names(run, mesh),
            center_distance=geometry.distance(mesh),
            efficiency=run.stage.mesh_efficiencies[index],
            power=max(_watts(run, index), default=None),
            power_loss=_loss(run, index),
        )
        if pair := geometry.pair_geometries.get(mesh):
            names = (run.stage.prefix + gear.name for gear in mesh.inner_first)
            data = replace(
                data,
                center_distance=pair.center_distance,
                working_pressure_angle=math.degrees(pair.working_pressure_angle),
                contact_ratio=max(pair.contact_ratio, 0.0),
                overlap_ratio=overlap_ratio(train, pair),
                specific_sliding=dict(zip(names, specific_sliding(pair), strict=True)),
            )
        if (load := run.loads and run.loads.meshes[index]) and load.contact:
            data = replace(
                data,
                tangential_force=load.force if pair else abs(load.push.imag),
                nominal_contact_stress=load.nominal_contact_stress,
                contact_stress=load.contact.value,
                contact_safety=load.contact.safety,
            )
        yield data


def couplings(run: Run) -> Iterator[CouplingData]:
    stage = run.stage
    for number, coupling in enumerate(stage.train.couplings):
        index, load = len(stage.train.meshes) + number, run.loads.couplings[number] if run.loads else None
        yield CouplingData(
            planet=stage.prefix + coupling.planet,
            member=stage.prefix + coupling.member,
            kind=coupling.kind,
            efficiency=stage.coupling_efficiencies[number],
            torque=abs(run.flow.ends[index][0]) if run.flow else None,
            power_loss=_loss(run, index),
            force=load.force if load else None,
            contact_stress=load.contact.value if load and load.contact else None,
            contact_safety=load.contact.safety if load and load.contact else None,
        )


def _to_output(run: Run, index: int) -> float | None:
    """By virtual work, how far the output turns for a unit of slip in a link, with the other ports held."""
    if run.ideal is None or run.output is None:
        return None
    return abs(run.ideal.ends[index][0] / run.ideal.torques[run.output])


def cycloids(run: Run, later_ratio: float | None) -> Iterator[CycloidData]:
    """Angles are those of the whole drive's output, which later stages divide by their ratio."""
    stage, design = run.stage, run.stage.design
    for index, mesh in enumerate(stage.train.meshes):
        form = stage.cycloid(mesh)
        if not (form and isinstance(design, CycloidErrorKeys) and has_outline(form)):
            continue
        discs, to_output = stage.solved.solution.counts[mesh.carrier], _to_output(run, index)
        to_output = to_output / later_ratio if to_output and later_ratio else None
        load = run.loads.meshes[index] if run.loads else None
        pins = run.loads.couplings if run.loads else ()
        held = [each for each, how in zip(pins, stage.train.couplings, strict=False) if each and how.kind == "pins"]
        errors, tolerances = design.errors, design.tolerances
        yield CycloidData(
            gears=_names(run, mesh),
            least_convex_radius=form.least_convex_radius - abs(form.offset),
            least_concave_radius=accuracy.least_concave_radius(form),
            pin_force=load.force if load else None,
            contact_stress=load.nominal_contact_stress if load else None,
            output_pin_force=held[0].force if held else None,
            bearing_load=run.loads.bearings.get(mesh.first.shaft) if run.loads else None,
            pin_loads=_pin_loads(run, form, load.force) if load else None,
            linkage=accuracy.linkage(form, to_output),
            output_error=accuracy.output_error(form, errors, to_output) if errors and to_output else None,
            transmission=accuracy.transmission(form, discs, errors, to_output) if to_output else None,
            monte_carlo=(
                accuracy.monte_carlo(form, discs, errors, tolerances, to_output) if tolerances and to_output else None
            ),
        )


def _pin_loads(run: Run, cycloid: CycloidParameters, greatest: float) -> PinLoads:
    every = loaded_pins(cycloid)
    contacts = Contacts(cycloid, every.places[every.forces.max(axis=1).argmax()])
    torque = greatest / float(contacts.forces.max())
    return PinLoads(
        pin_angle=accuracy.series(np.degrees(contacts.places)),
        force=accuracy.series(torque * contacts.forces),
        contact_stress=accuracy.series(pin_stresses(run.stage, contacts, torque)),
    )


def backlash(run: Run) -> float | None:
    """At the stage's output, in radians: the play of each mesh and coupling, weighted by the torque that it carries."""
    train, total = run.stage.train, 0.0
    plays = [*(_mesh_play(run, mesh) for mesh in train.meshes), *(_coupling_play(run, c) for c in train.couplings)]
    for index, play in enumerate(plays):
        if play is None or (to_output := _to_output(run, index)) is None:
            return None
        total += play * to_output
    return total


def _mesh_play(run: Run, mesh: Mesh) -> float | None:
    """How far the first gear turns with the second held."""
    solution, form = run.stage.solved.solution, run.stage.cycloid(mesh)
    if form:
        turn = accuracy.transmission(form, solution.counts[mesh.carrier], None, 1) if has_outline(form) else None
        return turn.lost_motion_arcsec / accuracy.ARCSEC if turn else None
    pair = solution.geometry.pair_geometries[mesh]
    first = pair.outer if mesh.first.internal else pair.inner
    return solution.train.backlash * math.cos(pair.working_pressure_angle) / first.flanks.base_radius


def _coupling_play(run: Run, coupling: Coupling) -> float | None:
    solved = run.stage.solved
    if coupling.cranks:
        return 0.0
    size = solved.layout.couplings[coupling.planet] if solved.layout else None
    if size is None or size.circle <= 0:
        return None
    gap = max(size.hole - size.pin - solved.solution.orbit(coupling.planet), 0.0)
    if coupling.kind == "oldham":  # Two slides, each with a gap on either side of its keys.
        return 4 * gap / size.circle
    # Each way, the pin with the longest arm touches first. The sum is greatest with one of them half a pitch off.
    shortest = math.cos(math.pi / size.count)
    opposite = shortest if size.count % 2 == 0 else 1.0
    return gap / size.circle * (1 / shortest + 1 / opposite)


def circulating_power(run: Run) -> float | None:
    """By how much the greatest power inside exceeds the input's, in W: in a mesh, or along a central gear's shaft."""
    flow, train = run.flow, run.stage.train
    if flow is None or run.motion is None:
        return None
    powers = [max(flow.rolling_powers(index)) for index in range(len(train.meshes))]
    through = dict.fromkeys(train.gears, 0.0)
    for mesh, ends in zip(train.meshes, flow.ends, strict=False):
        for gear, torque in zip(mesh.gears, ends, strict=True):
            through[gear.name] += torque * flow.speeds[gear.shaft] * train.is_central(gear)
    excess = max(*powers, *map(abs, through.values())) - flow.supplied
    return excess * run.motion.scale * WATTS if excess > 1e-9 * flow.supplied else 0.0
