"""Checking files: an export folder through its motion, or anyone's STL and STEP files as they stand."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gearcad.checks.results import Check
from gearcad.designs.faults import Faults
from gearcad.designs.values import TOLERANCE
from gearcad.findings import Finding, bad_input
from gearcad.progress import Progress, silent

if TYPE_CHECKING:
    from manifold3d import Manifold

DEFAULT_TOLERANCE = 0.005
SUFFIXES = (".stl", ".step", ".stp")
READING = "Reading"


def check(*paths: str | os.PathLike[str], tolerance: float | None = None, progress: Progress = silent) -> Check:
    """Find the overlaps that are deeper than twice the tolerance, in mm.

    One export folder: its part STLs, as they now are, are swept through the motion in its report, and the tolerance is
    the report's unless one is given. STL and STEP files: their bodies are checked where they stand, to 0.005 mm unless
    a tolerance is given. Raises InputError for what can't be read.
    """
    if not paths:
        raise bad_input("Name an export folder, or STL or STEP files, to check.")
    try:
        tolerance = None if tolerance is None else TOLERANCE.read(tolerance)
    except Faults as error:
        raise Faults(fault.under("tolerance") for fault in error.faults).to_error() from None
    given = [Path(path) for path in paths]
    for path in given:
        if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long or not allowed.)
            raise bad_input(f"{path} doesn't exist, or can't be reached.")
        if path.is_dir() and len(given) > 1:
            raise bad_input(f"{path} is a folder. Check one export folder alone, or any number of files.")
        if path.is_dir():
            return _check_folder(path, tolerance, progress)
        if path.suffix.lower() not in SUFFIXES or not path.is_file():
            raise bad_input(f"{path} is not an export folder, nor a file that ends in .stl, .step or .stp.")
    files = list({path.resolve(): path for path in given}.values())
    return _check_files(files, tolerance or DEFAULT_TOLERANCE, progress)


def _check_folder(folder: Path, tolerance: float | None, progress: Progress) -> Check:
    import numpy as np
    from manifold3d import Manifold, OpType

    from gearcad.checks.sweep.pairs import place
    from gearcad.checks.sweep.sweep import sweep
    from gearcad.checks.tooth_count import missing_teeth
    from gearcad.importers.meshes import solids_from
    from gearcad.importers.report import read_export
    from gearcad.importers.stl import read_facets
    from gearcad.solids.triangles import Triangles

    export = read_export(folder)
    tolerance = tolerance or export.tolerance
    wholes, meshes, notes = {}, {}, []
    for done, (part, path) in enumerate(export.stl_files.items()):
        progress(READING, done, len(export.stl_files))
        solids = solids_from(read_facets(path), str(path), tolerance)
        notes += [_mended_note(str(path))] * solids.mended
        wholes[part] = Manifold.batch_boolean(list(solids.bodies), OpType.Add)
        mesh = wholes[part].to_mesh()
        meshes[part] = Triangles(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, dtype=np.uint32))
    placed = place(meshes, export.instances, tolerance)
    swept = sweep(
        meshes, export.instances, export.mates, tolerance, every_height=True, placed=placed, progress=progress
    )
    gears = {each.part: placed[each.name].body for each in export.instances if export.teeth[each.part]}
    gaps = [gap for part, body in gears.items() for gap in missing_teeth(part, wholes[part], body, export.teeth[part])]
    return Check((*swept.findings, *gaps, *notes), swept.contacts)


def _check_files(files: Sequence[Path], tolerance: float, progress: Progress) -> Check:
    from gearcad.checks.static import overlaps
    from gearcad.importers.meshes import solids_from
    from gearcad.importers.step import read_step_files
    from gearcad.importers.stl import read_facets

    progress(READING, 0, len(files))
    step_files = read_step_files([path for path in files if path.suffix.lower() != ".stl"], tolerance)
    file_names = Counter(path.name for path in files)
    bodies: list[tuple[str, Manifold]] = []
    notes = [finding for file in step_files.values() for finding in file.findings]
    for done, path in enumerate(files):
        progress(READING, done, len(files))
        if path in step_files:
            # The faces of a STEP solid are meshed one by one, so cracks between them are not the file's fault.
            for name, facets in step_files[path].solids:
                bodies += [(name, body) for body in solids_from(facets, f"{name} in {path}", tolerance).bodies]
        else:
            solids = solids_from(read_facets(path), str(path), tolerance)
            bodies += [(path.name if file_names[path.name] == 1 else str(path), body) for body in solids.bodies]
            notes += [_mended_note(str(path))] * solids.mended
    if len(bodies) == 1:
        notes.append(Finding.note("one-body", f"{files[0]} holds one body, so there is nothing for it to overlap."))
    result = overlaps(_numbered(bodies), tolerance, progress=progress)
    return Check((*result.findings, *notes), result.contacts)


def _numbered(bodies: Sequence[tuple[str, Manifold]]) -> dict[str, Manifold]:
    """Bodies that share a name are numbered in their files' order."""
    counts = Counter(name for name, _ in bodies)
    numbers: Counter[str] = Counter()
    named = {}
    for name, body in bodies:
        unique = name
        while unique in named or counts[unique] > (unique == name):
            numbers[name] += 1
            unique = f"{name} #{numbers[name]}"
        named[unique] = body
    return named


def _mended_note(name: str) -> Finding:
    return Finding.note("mended", f"{name} is not a closed mesh. It was mended for the check; the file is unchanged.")
