"""The efficiency and the safety factor of a design, which the search needs without the rest of an analysis."""

from __future__ import annotations

import math
from dataclasses import dataclass

from gearcad.analysis.conditions import working_stages
from gearcad.analysis.strength import loads_of
from gearcad.validation.solved_design import SolvedDesign


@dataclass(frozen=True)
class Efficiencies:
    """A drive's efficiency in each direction."""

    forward: float
    """The efficiency from the input to the output. It is 0 if the input cannot drive."""
    backward: float
    """The efficiency from the output to the input. It is 0 if the drive locks itself."""

    @property
    def self_locking(self) -> bool:
        return self.backward == 0


def efficiencies(solved_design: SolvedDesign) -> Efficiencies:
    """Return the efficiencies with the fixed members held. Both are 0 for a drive that cannot run."""
    stages = working_stages(solved_design)

    def through(backward: bool) -> float:
        flows = [stage.driven(backward=backward) if stage else None for stage in stages]
        return math.prod(flow.efficiency if flow else 0.0 for flow in flows) if flows else 0.0

    return Efficiencies(through(backward=False), through(backward=True))


def min_safety(solved_design: SolvedDesign, input_torque: float) -> float:
    """Return the smallest safety factor of all contact and root stresses, at this input torque in N·m.

    It is 0 if any mesh cannot be rated. Output pins count only in a stage that has a layout.
    """
    safeties, torque = [], abs(input_torque)
    for stage in working_stages(solved_design):
        flow = stage.driven() if stage else None
        if stage is None or flow is None:
            return 0.0
        loads = loads_of(stage, flow.scaled(torque))
        if not all(loads.meshes):
            return 0.0
        safeties += [stress.safety for stress in loads.stresses()]
        torque *= abs(flow.torques[stage.train.output])
    return min(safeties, default=0.0)
