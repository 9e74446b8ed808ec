"""The `gearcad` command. Each subcommand has a module and returns a `CommandResult`, which `main` prints."""

from gearcad.cli.app import main

__all__ = ["main"]
