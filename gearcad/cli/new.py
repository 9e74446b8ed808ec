"""`gearcad new`, which prints a design to start from."""

from typing import Annotated

import typer

from gearcad.cli.arguments import AsJson
from gearcad.cli.result import CommandResult
from gearcad.designs.faults import listed
from gearcad.designs.models import TYPES
from gearcad.designs.starters import starter, starter_text


def new(
    type_name: Annotated[str, typer.Argument(metavar="TYPE", help=f"One of {listed(TYPES, 'or')}.")],
    as_json: AsJson = False,
) -> CommandResult:
    """Print a commented design to start from.

    Examples:
      gearcad new planetary > reducer.toml
      gearcad new cycloid
    """
    text = starter_text(type_name)
    return CommandResult({"ok": True, "findings": [], "design": starter(type_name), "toml": text}, text=text)
