"""What a stage works under: its material, its friction, and the efficiency of each of its links."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from gearcad.analysis import losses
from gearcad.analysis.balance import Flow, Link, balance, links_of
from gearcad.assembly.stages import stages_of
from gearcad.designs import models
from gearcad.designs.duty import Material
from gearcad.elements.materials import MATERIALS, MaterialProperties
from gearcad.gears.cycloid import CycloidForm, CycloidParameters
from gearcad.kinematics.train import Coupling, GearTrain, Mesh
from gearcad.validation.solved_design import SolvedDesign, SolvedStage

_MIN_EFFICIENCY = 0.1
_DEFAULT_PIN_CIRCLE = 0.65
"""Over the planet's root radius. It stands in where a stage has no layout."""
_PROCESS_MATERIALS = {"fdm": "pla", "sls": "nylon", "sla": "resin"}
"""A printed drive that is rated as steel would look far stronger than it is."""


def properties_of(material: Material | None) -> MaterialProperties:
    if material is None:
        return MATERIALS["steel"]
    named = MATERIALS[material.name] if material.name else replace(MATERIALS["steel"], name="custom")
    return replace(named, **material.model_dump(exclude_none=True))


@dataclass(frozen=True)
class WorkingStage:
    """A stage's own value of a key wins over the whole drive's."""

    drive: models.Drive
    design: models.AnyStage
    solved: SolvedStage
    prefix: str
    """What its names start with in the results."""

    @property
    def train(self) -> GearTrain:
        return self.solved.solution.train

    @cached_property
    def material(self) -> MaterialProperties:
        given = self.design.material or self.drive.material
        usual = _PROCESS_MATERIALS.get(self.design.process or "")
        return MATERIALS[usual] if usual and not given else properties_of(given)

    @cached_property
    def friction(self) -> float:
        given = (self.design.friction, self.drive.friction)
        return next((friction for friction in given if friction is not None), self.material.friction)

    @property
    def given_mesh_efficiency(self) -> float | None:
        return self.design.mesh_efficiency or self.drive.mesh_efficiency

    @property
    def given_coupling_efficiency(self) -> float | None:
        return self.design.coupling_efficiency or self.drive.coupling_efficiency

    @cached_property
    def mesh_efficiencies(self) -> list[float]:
        return [self.given_mesh_efficiency or self._after(self._mesh_loss(mesh)) for mesh in self.train.meshes]

    @cached_property
    def coupling_efficiencies(self) -> list[float]:
        given = self.given_coupling_efficiency
        return [given or self._after(self._coupling_loss(coupling)) for coupling in self.train.couplings]

    @cached_property
    def links(self) -> tuple[Link, ...]:
        return links_of(self.train, self.mesh_efficiencies, self.coupling_efficiencies)

    def cycloid(self, mesh: Mesh) -> CycloidParameters | None:
        form = self.solved.solution.geometry.forms[mesh.first.name]
        return form.cycloid if isinstance(form, CycloidForm) else None

    def _after(self, loss_factor: float) -> float:
        return max(1 - self.friction * loss_factor, _MIN_EFFICIENCY)

    def _mesh_loss(self, mesh: Mesh) -> float:
        if cycloid := self.cycloid(mesh):
            return losses.lobe_loss_factor(cycloid)
        return losses.tooth_loss_factor(self.solved.solution.geometry.pair_geometries[mesh])

    def _coupling_loss(self, coupling: Coupling) -> float:
        if coupling.cranks:  # They turn in bearings, and no bearing's loss is counted.
            return 0.0
        solution, layout = self.solved.solution, self.solved.layout
        usual = _DEFAULT_PIN_CIRCLE * abs(solution.least_root(coupling.planet))
        circle = layout.couplings[coupling.planet].circle if layout else usual
        return losses.coupling_loss_factor(solution.orbit(coupling.planet), circle if circle > 0 else usual)

    @cached_property
    def _speeds(self) -> dict[str, float]:
        return {name: float(speed) for name, speed in (self.solved.speeds or {}).items()}

    def driven(self, *, backward: bool = False) -> Flow | None:
        """The balance of the drive that the validator solved, for a unit torque. None if it can't run that way."""
        train = self.train
        if not self._speeds:
            return None
        ports = (train.input, train.output, *train.fixed)
        flow = balance(self.links, self._speeds, ports, train.output if backward else train.input)
        return flow if flow and flow.followers else None


def working_stages(solved_design: SolvedDesign) -> list[WorkingStage | None]:
    """None for a stage whose gears have no geometry."""
    drive = solved_design.design
    if not isinstance(drive, models.Drive):
        return []
    several = len(solved_design.stages) > 1
    return [
        WorkingStage(drive, design, solved, f"stage{number}_" * several) if solved else None
        for number, (design, solved) in enumerate(zip(stages_of(drive), solved_design.stages, strict=True), 1)
    ]
