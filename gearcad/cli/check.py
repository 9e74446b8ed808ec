"""`gearcad check`, which finds interference between the parts in files."""

from __future__ import annotations

from typing import Annotated

import typer

import gearcad
from gearcad.cli.arguments import AsJson
from gearcad.cli.result import CommandResult
from gearcad.cli.streams import progress_bar
from gearcad.designs.faults import Faults
from gearcad.designs.values import TOLERANCE


def check(
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="An export folder, or STL and STEP files.")],
    tolerance: Annotated[
        str | None,
        typer.Option(
            "--tolerance",
            metavar="MM",
            help="How far the meshes may be from the true surfaces. An overlap above twice this is an error.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> CommandResult:
    """Find interference in an export folder, or in STL and STEP files.

    The part STLs of an export folder, with any edits made to them, are swept through their motion. Other files are
    checked in the positions that they have, without motion.

    Examples:
      gearcad check exports/reducer
      gearcad check shaft.stl hub.stl --tolerance 0.02
      gearcad check assembly.step
    """
    try:
        millimetres = None if tolerance is None else TOLERANCE.read(tolerance)
    except Faults as error:
        raise Faults(fault.under("--tolerance") for fault in error.faults).to_error() from None
    with progress_bar() as progress:
        result = gearcad.check(*paths, tolerance=millimetres, progress=progress)
    return CommandResult.from_record(result.to_dict(), "No parts interfere.", "The check fails.")
