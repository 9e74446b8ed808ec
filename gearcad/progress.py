"""The callback through which long work reports its progress."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, int, int], None]
"""A function that is called with the name of a step, the number of its items that are done, and their total."""


def silent(step: str, done: int, total: int) -> None:
    """Ignore the progress. This is the default callback."""
