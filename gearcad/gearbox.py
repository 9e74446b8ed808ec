"""The public result of a build: a drive whose parts can be checked, drawn and exported."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gearcad import pipeline
from gearcad.checks.results import Check
from gearcad.designs.models import Design
from gearcad.findings import Finding, bad_input
from gearcad.progress import Progress, silent
from gearcad.validation.result import Validation, solved_design_of

if TYPE_CHECKING:
    import cadquery as cq


class Gearbox:
    """The parts of a design and their motion. `gearcad.build` is the usual way to make one.

    Args:
        validation: A validation, whose parts are then built as `build` does with `force`. `build` itself passes the
            results of its own steps.

    Raises:
        DesignError: The design has no parts to make.

    Examples:
        >>> gearcad.build(gearcad.Planetary(name="winch", teeth={"sun": 18, "planet": 27}))
        <Gearbox 'winch': ratio 5, 6 parts>
    """

    def __init__(self, validation: Validation | pipeline.Build) -> None:
        self._build = pipeline.build(validation, force=True) if isinstance(validation, Validation) else validation

    @property
    def design(self) -> Design:
        """The design with every default resolved."""
        return self._build.validation.design

    @property
    def ratio(self) -> Fraction | None:
        """The input's speed over the output's, with its sign. It is None for a single gear."""
        return self._build.validation.ratio

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The validator's findings. Those of the sweep are in `check()`."""
        return self._build.validation.findings

    def check(self, *, progress: Progress = silent) -> Check:
        """Return what was measured on the meshes that go into the STL files.

        Args:
            progress: A callback as for `build`. It is not called, because the build has already run the checks.

        Returns:
            The least gap between every two parts through their motion, an order of assembly, and the findings.

        Examples:
            >>> check = gearcad.build(gearcad.Planetary(teeth={"sun": 18, "planet": 27})).check()
            >>> check.ok, min(contact.gap for contact in check.contacts) > 0
            (True, True)
        """
        return self._build.check

    def to_cadquery(self, angle: float = 0.0) -> cq.Assembly:
        """Return the drive as a CadQuery assembly.

        Args:
            angle: How far the input is turned, in degrees.

        Returns:
            An assembly with a named, coloured child for each instance.

        Raises:
            InputError: The angle is not a finite number.

        Examples:
            >>> assembly = gearcad.build(gearcad.Planetary(teeth={"sun": 18, "planet": 27})).to_cadquery(angle=30)
            >>> [child.name for child in assembly.children]
            ['sun', 'planet_1', 'planet_2', 'planet_3', 'ring', 'carrier']
        """
        if not math.isfinite(angle):
            raise bad_input(f"angle must be a finite number of degrees, not {angle}.", "angle")
        from gearcad.solids.cadquery_shapes import to_assembly

        return to_assembly(self._build.mechanism, angle)

    def export(
        self,
        folder: str | os.PathLike[str] | None = None,
        formats: Sequence[str] = ("step", "dxf", "stl"),
        *,
        force: bool = False,
        progress: Progress = silent,
    ) -> dict[str, Any]:
        """Write the export folder, whole or not at all.

        Args:
            folder: The folder to write. The default is `exports/<name>`.
            formats: The formats to write, from `step`, `dxf`, `stl`, `3mf`, `glb`, `bom` and `html`.
            force: Whether to write the files of a drive that has errors.
            progress: A callback as for `build`.

        Returns:
            The report, as `report.json` holds it.

        Raises:
            InputError: A format is unknown.
            DesignError: The drive has an error, and `force` is not set.
            OutputError: The files can't be written.

        Examples:
            >>> gearcad.build(gearcad.Gear(teeth=20)).export("exports/gear", formats=["stl"])["files"]
            ['assembly.stl', 'parts/gear.stl', 'preview.svg', 'report.json']
        """
        from gearcad.exporters.export import default_folder

        path = default_folder(self._build.mechanism.name) if folder is None else Path(folder)
        return pipeline.export(self._build, path, formats, force=force, progress=progress)

    def _repr_svg_(self) -> str:
        from gearcad.exporters.preview import preview_svg

        built = self._build
        return preview_svg(built.mechanism, built.check.contacts, solved_design_of(built.validation).layouts)

    def __repr__(self) -> str:
        mechanism = self._build.mechanism
        return f"<Gearbox {mechanism.name!r}: ratio {self.ratio}, {len(mechanism.instances)} parts>"


def build(design: Design, *, force: bool = False, progress: Progress = silent) -> Gearbox:
    """Validate a design, make its parts, and sweep them through their motion.

    Args:
        design: The design, as `load`, `parse` or a design class gives it.
        force: Whether to build a design that has errors, so that you can look at what is wrong.
        progress: A function that is called with the name of a step, the amount that is done, and the total.

    Returns:
        The built drive.

    Raises:
        InputError: The design is past one of gearcad's limits.
        DesignError: A rule fails or parts interfere. With `force`, it is raised only if there are no parts to make.

    Examples:
        >>> gearcad.build(gearcad.Cycloid(pin_count=12, pin_circle_diameter=70)).ratio
        Fraction(-11, 1)
    """
    return Gearbox(pipeline.build(pipeline.validate(design), force=force, progress=progress))
