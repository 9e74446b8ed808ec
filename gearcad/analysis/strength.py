"""The forces and stresses in a stage under load. Torques come in N·m; forces are in N and stresses in MPa."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from gearcad.analysis.balance import Flow
from gearcad.analysis.conditions import WorkingStage
from gearcad.analysis.pins import Contacts, has_outline, places_through_a_pitch
from gearcad.analysis.teeth import LoadedTeeth, elasticity_factor
from gearcad.gears.cycloid import CycloidParameters
from gearcad.gears.pair_geometry import PairGeometry
from gearcad.geometry.curves import Reals
from gearcad.kinematics.train import Coupling, GearTrain, Mesh, TrainGear

_TEST_GEAR = 2.0
"""Y_ST: the stress correction factor of the gears on which σF lim is measured."""
_REVERSED_BENDING = 0.7
"""Y_M, for a planet or idler whose teeth are bent both ways."""
_STEPS = 12
_MM = 1000.0


@dataclass(frozen=True)
class Stress:
    place: str
    kind: str
    """Contact stress grows with the square root of the torque, and root stress with the torque."""
    value: float
    limit: float

    @property
    def safety(self) -> float:
        return self.limit / self.value if self.value else math.inf

    @property
    def torque_reserve(self) -> float:
        return self.safety**2 if self.kind == "contact" else self.safety


@dataclass(frozen=True)
class Load:
    """On one planet's or disc's mesh or coupling."""

    force: float
    """Tangential for teeth; for pins, the greatest on any one."""
    push: complex = 0j
    """The whole force on the planet: outward along its throw, and across that."""
    nominal_contact_stress: float | None = None
    contact: Stress | None = None
    roots: Mapping[str, Stress] = field(default_factory=dict)


@dataclass(frozen=True)
class StageLoads:
    meshes: tuple[Load | None, ...]
    """None where the teeth or lobes are too faulty to rate."""
    couplings: tuple[Load | None, ...]
    bearings: Mapping[str, float]
    """The greatest load on a cam's bearing, by the name of the planet or disc that it carries."""

    def stresses(self) -> Iterator[Stress]:
        for load in (*self.meshes, *self.couplings):
            if load:
                yield from filter(None, (load.contact, *load.roots.values()))


def loads_of(stage: WorkingStage, flow: Flow) -> StageLoads:
    """The planets, and the discs, share the load equally."""
    train, counts = stage.train, stage.solved.solution.counts
    torques = [
        # Friction lies between a link's two torques. The driver's is the greater, and is taken for both.
        _MM * max(first / link.arms[0], second / link.arms[1], key=abs) / counts.get(link.carrier, 1)
        for link, (first, second) in zip(flow.links, flow.ends, strict=True)
    ]
    meshes = [_mesh(stage, mesh, torque) for mesh, torque in zip(train.meshes, torques, strict=False)]
    couplings = [_coupling(stage, *pair) for pair in zip(train.couplings, torques[len(meshes) :], strict=False)]
    bearings = {}
    for planet in (name for name in train.planets if train.carriers[train.carrier_of(name)].stacked):
        loads = [load for mesh, load in zip(train.meshes, meshes, strict=True) if mesh.inner_first[0].shaft == planet]
        held = [(each, load) for each, load in zip(train.couplings, couplings, strict=True) if each.planet == planet]
        loads += [load for _, load in held]
        if all(loads):
            bearings[planet] = abs(sum(load.push for load in loads if load))
            for coupling, load in held:
                if coupling.cranks and load:  # They share the push, and each has its part of the torque besides.
                    bearings[planet] = bearings[planet] / counts[coupling.member] + load.force
    return StageLoads(tuple(meshes), tuple(couplings), bearings)


def _mesh(stage: WorkingStage, mesh: Mesh, torque_per_tooth: float) -> Load | None:
    train, material, inner = stage.train, stage.material, mesh.inner_first[0]
    place = " and ".join(stage.prefix + gear.name for gear in mesh.gears)
    torque, sense = abs(torque_per_tooth) * inner.teeth, math.copysign(1, torque_per_tooth)
    if cycloid := stage.cycloid(mesh):
        if not has_outline(cycloid):
            return None
        contacts = loaded_pins(cycloid)
        forces = torque * contacts.forces
        stress = Stress(place, "contact", float(pin_stresses(stage, contacts, torque).max()), material.contact_limit)
        radial = -float((forces * contacts.normals.real).sum(axis=1).mean())
        push = complex(radial, sense * torque / (cycloid.eccentricity * inner.teeth))
        return Load(float(forces.max()), push, stress.value, stress)
    pair = stage.solved.solution.geometry.pair_geometries[mesh]
    flanks, angle = pair.inner.flanks, pair.working_pressure_angle
    if min(pair.contact_ratio, angle, pair.contact_width(train.face_width)) <= 0:
        return None
    overlap = overlap_ratio(train, pair)
    teeth = LoadedTeeth(pair, train.face_width, overlap, torque / flanks.pitch_radius)
    roots = {}
    for gear, form in zip(mesh.inner_first, (pair.inner, pair.outer), strict=True):
        if (root := teeth.root_stress(form)) is None:
            return None
        roots[gear.name] = Stress(stage.prefix + gear.name, "root", root, _root_limit(stage, gear))
    nominal = teeth.nominal_contact_stress(material)
    contact = Stress(place, "contact", nominal * teeth.single_pair_factor, material.contact_limit)
    push = torque / flanks.base_radius * complex(-math.sin(angle), sense * math.cos(angle))
    return Load(teeth.force, push, nominal, contact, roots)


def overlap_ratio(train: GearTrain, pair: PairGeometry) -> float:
    """Of one helix, for a herringbone."""
    return pair.overlap_ratio(pair.contact_width(train.face_width) / (2 if train.herringbone else 1))


def loaded_pins(cycloid: CycloidParameters) -> Contacts:
    return Contacts(cycloid, places_through_a_pitch(cycloid, max(_STEPS, 240 // cycloid.pin_count)))


def pin_stresses(stage: WorkingStage, contacts: Contacts, torque: float) -> Reals:
    """Hertz's stress at each pin, for a torque on one disc in N·mm."""
    curvatures = np.maximum(1 / contacts.cycloid.pin_radius + contacts.lobe_curvatures, 0)
    pressures = torque * contacts.forces * curvatures / stage.train.face_width
    return np.asarray(elasticity_factor(stage.material) * np.sqrt(pressures))


def _root_limit(stage: WorkingStage, gear: TrainGear) -> float:
    reversed_bending = not stage.train.is_central(gear) and len(stage.train.meshes_of(gear)) > 1
    return stage.material.root_limit * _TEST_GEAR * (_REVERSED_BENDING if reversed_bending else 1)


def _coupling(stage: WorkingStage, coupling: Coupling, signed_torque: float) -> Load | None:
    """The output pins on one side carry the torque, each in proportion to its arm, and all push along the throw."""
    size = stage.solved.layout.couplings[coupling.planet] if stage.solved.layout else None
    if size is None or size.circle <= 0:
        return None
    force = abs(signed_torque) / size.circle
    if coupling.kind != "pins":
        return Load(force / (size.count if coupling.cranks else 2))
    places = math.tau / size.count * (np.arange(size.count) + np.arange(2 * _STEPS)[:, None] / (2 * _STEPS))
    arms = np.maximum(np.sin(places), 0)
    forces = force * arms / (arms**2).sum(axis=1, keepdims=True)
    greatest, curvature = float(forces.max()), 1 / size.pin - 1 / size.hole
    hertz = elasticity_factor(stage.material) * math.sqrt(greatest * curvature / stage.train.face_width)
    place = f"{stage.prefix}{coupling.planet} and the output pins"
    stress = Stress(place, "contact", hertz, stage.material.contact_limit)
    return Load(greatest, complex(-float(forces.sum(axis=1).max())), hertz, stress)
