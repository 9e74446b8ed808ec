"""Which gears lie in one plane."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from gearcad.kinematics.train import GearTrain, Mesh, TrainGear


@dataclass(frozen=True)
class MeshPlane:
    """Meshes that share a plane. A gear that is in several levels is a long one."""

    meshes: tuple[Mesh, ...]

    @cached_property
    def gears(self) -> tuple[TrainGear, ...]:
        return tuple({gear.name: gear for mesh in self.meshes for gear in mesh.gears}.values())

    @property
    def carrier(self) -> str:
        return self.meshes[0].carrier


def planes_of(train: GearTrain) -> tuple[MeshPlane, ...]:
    """Each mesh joins a level that has one of its gears, where it can."""
    planes: list[MeshPlane] = []
    waiting = list(train.meshes)
    while waiting:
        plane = MeshPlane((waiting.pop(0),))
        while mesh := next((mesh for mesh in waiting if _may_join(train, plane, mesh)), None):
            waiting.remove(mesh)
            plane = MeshPlane((*plane.meshes, mesh))
        planes.append(plane)
    return tuple(planes)


def _may_join(train: GearTrain, plane: MeshPlane, mesh: Mesh) -> bool:
    """A plane holds one step of each planet, and all its planets share one sun and one ring."""
    if mesh.carrier != plane.carrier or not any(gear in plane.gears for gear in mesh.gears):
        return False
    gears = MeshPlane((*plane.meshes, mesh)).gears
    planets = [gear for gear in gears if not train.is_central(gear)]
    if len({gear.shaft for gear in planets}) < len(planets):
        return False
    for internal in (False, True):
        here = [gear for gear in gears if train.is_central(gear) and gear.internal == internal]
        if len(here) > 1:
            return False
        for planet in planets if here else ():
            mates = [each.mate(planet) for each in train.meshes_of(planet)]
            rivals = [mate for mate in mates if train.is_central(mate) and mate.internal == internal]
            if rivals and here[0] not in rivals:
                return False
    return True
