"""The validator's public face."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from gearcad.designs.models import Design
from gearcad.findings import Finding, errors_in
from gearcad.gears.forms import ToothForm
from gearcad.validation.solved_design import SolvedDesign
from gearcad.version import REPORT_FORMAT


@dataclass(frozen=True)
class Validation:
    """What the kinematic validator makes of a design."""

    design: Design
    """The design with every default resolved."""
    findings: tuple[Finding, ...]
    _solved_design: SolvedDesign = field(repr=False, compare=False)

    @property
    def ok(self) -> bool:
        """Whether there is no error."""
        return not errors_in(self.findings)

    @property
    def ratio(self) -> Fraction | None:
        """Input speed over output speed, with its sign. None for one gear, or a train that can't run."""
        return self._solved_design.ratio

    def to_dict(self) -> dict[str, Any]:
        """The report, without its parts."""
        solved_design, ratio = self._solved_design, self.ratio
        gears = {"gear": _gear_record(gear.form.flanks.teeth, gear.form)} if (gear := solved_design.gear) else {}
        meshes = []
        for prefix, stage in solved_design.named_stages():
            train, geometry = stage.solution.train, stage.solution.geometry
            gears |= {
                prefix + name: _gear_record(train.gears[name].teeth, form) for name, form in geometry.forms.items()
            }
            for mesh in train.meshes:
                record = {
                    "gears": [prefix + gear.name for gear in mesh.gears],
                    "center_distance": round(geometry.distance(mesh), 6),
                }
                if pair := geometry.pair_geometries.get(mesh):
                    record["center_distance"] = round(pair.center_distance, 6)
                    record["working_pressure_angle"] = round(math.degrees(pair.working_pressure_angle), 6)
                    record["contact_ratio"] = round(max(pair.contact_ratio, 0), 6)
                meshes.append(record)
        return {
            "format": REPORT_FORMAT,
            "ok": self.ok,
            "design": self.design.to_dict(),
            "ratio": None if ratio is None else float(ratio),
            "ratio_exact": None if ratio is None else str(ratio),
            "findings": [finding.to_dict() for finding in self.findings],
            "gears": gears,
            "meshes": meshes,
        }


def solved_design_of(validation: Validation) -> SolvedDesign:
    """The geometry behind a validation, for the other packages. Users get no name for it, so it may change."""
    return validation._solved_design


def _gear_record(teeth: int, form: ToothForm) -> dict[str, Any]:
    sizes = {**form.dimensions(), "tip_diameter": 2 * form.tip_radius, "root_diameter": 2 * form.root_radius}
    return {"teeth": teeth, **{name: round(size, 6) for name, size in sizes.items()}}
