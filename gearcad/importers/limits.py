"""The limits on the size of a file and of its coordinates, which apply to every format."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from gearcad.findings import bad_input
from gearcad.geometry.curves import Reals

MAX_BYTES = 500_000_000
MAX_COORDINATE = 1e7
"""The largest distance from the origin along any axis, in mm."""


def read_bytes(path: Path) -> bytes:
    """Return a file's content. Raise InputError if it is missing, unreadable or too large."""
    try:
        if not path.is_file():
            raise bad_input(f"{path} is not a file." if path.exists() else f"{path} doesn't exist.")
        if path.stat().st_size > MAX_BYTES:
            raise bad_input(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB.")
        return path.read_bytes()
    except OSError as error:
        raise bad_input(f"{path} can't be read: {error.strerror}.") from error


def check_coordinates(facets: Reals, name: str) -> None:
    """Raise InputError if any coordinate is too large or is not a number."""
    if not (np.abs(facets) <= MAX_COORDINATE).all():
        raise bad_input(f"{name} has a coordinate that is not a number within ±{MAX_COORDINATE:g} mm.")
