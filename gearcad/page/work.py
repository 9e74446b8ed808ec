"""What the page has the service's workers do. Each takes a table of keys, and may raise a GearcadError."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from gearcad.builders.mechanism import build_mechanism
from gearcad.designs import files
from gearcad.designs.parsing import parse
from gearcad.designs.values import MAX_TITLE_LENGTH
from gearcad.findings import Finding, InputError
from gearcad.page.draft import Table, editable
from gearcad.page.scene import collisions_in, meshes_of, scene_of
from gearcad.pipeline import build, validate
from gearcad.solids.mesh import mesh_part
from gearcad.validation.result import solved_design_of
from gearcad.validation.solved_design import solve_design


@dataclass(frozen=True)
class Sketch:
    findings: tuple[Finding, ...]
    resolved: Table
    ratio: Fraction | None = None
    scene: dict[str, Any] | None = None
    """None where there are no parts to make, even by force."""


@dataclass(frozen=True)
class Sweep:
    findings: tuple[Finding, ...]
    collisions: list[dict[str, Any]]


def sketch(table: Table) -> Sketch:
    validation = validate(parse(table))
    solved_design = solved_design_of(validation)
    scene = scene_of(build_mechanism(solved_design)) if solved_design.buildable else None
    return Sketch(validation.findings, validation.design.to_dict(), validation.ratio, scene)


def sweep(table: Table) -> Sweep:
    built = build(validate(parse(table)), force=True)
    return Sweep(built.check.findings, collisions_in(built.check.contacts, built.mechanism.tolerance))


def meshes(table: Table) -> dict[str, dict[str, str]]:
    """Of a design whose sketch has a scene."""
    mechanism = build_mechanism(solve_design(parse(table)))
    return meshes_of({part.name: mesh_part(part, mechanism.tolerance) for part in mechanism.parts})


def analysis(table: Table) -> str:
    """As HTML, in which every name is escaped."""
    from gearcad.exporters.datasheet.blocks import figure, image, joined, tag
    from gearcad.exporters.datasheet.performance import performance
    from gearcad.exporters.datasheet.tables import gear_tables
    from gearcad.exporters.diagram import diagram_svg
    from gearcad.pipeline import analyze

    design = parse(table)
    found, solved_design = analyze(design), solve_design(design)
    listed = {(each.code, each.key) for each in solved_design.findings}  # The page shows the validator's already.
    unlisted = [each for each in found.findings if (each.code, each.key) not in listed]
    layouts = solved_design.layouts if solved_design.buildable else ()
    diagram = [figure(image(diagram_svg(layouts, "Stick diagram"), "Stick diagram"), "The train")] if layouts else []
    remarks = [tag("p", each.message, style=f"finding {each.severity}") for each in unlisted]
    return joined([*remarks, performance(found), gear_tables(found), *diagram]).source.strip()


def read_file(name: str, content: bytes) -> Table:
    """A design file's keys. Faulty values are kept, so that they can be mended in the form."""
    path = PurePath(name)
    try:
        table = editable(files.table_in(path, content))
    except InputError:
        files.design_in(path, content, {})  # Its error gives the line.
        raise
    return {"type": table["type"], "name": path.stem.strip()[:MAX_TITLE_LENGTH] or table["type"], **table}
