"""Reading STL files, binary or ASCII."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

import numpy as np

from gearcad.findings import bad_input
from gearcad.geometry.curves import Reals

MAX_BYTES = 500_000_000
MAX_COORDINATE = 1e7
HEADER = 84
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise bad_input(f"{path} is not a file." if path.exists() else f"{path} doesn't exist.")
        if path.stat().st_size > MAX_BYTES:
            raise bad_input(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB.")
        return path.read_bytes()
    except OSError as error:
        raise bad_input(f"{path} can't be read: {error.strerror}.") from error


def read_facets(path: Path) -> Reals:
    """The corners of each facet, n×3×3. Stored normals are ignored, as the order of the corners says the same."""
    data = read_bytes(path)
    count = int.from_bytes(data[HEADER - 4 : HEADER], "little")
    records, odd_bytes = divmod(len(data) - HEADER, FACET.itemsize)
    # Binary files may start with "solid" too, so the length decides. Some writers add a few bytes at the end.
    if count != records and (text := _ascii_text(data)):
        facets = _ascii_facets(text, path)
    else:
        if count == 0 and records > 0 and not odd_bytes:  # Its writer never went back to fill in the count.
            count = records
        is_padded = count < records and not data[HEADER + count * FACET.itemsize :].strip(b"\0\x1a \r\n")
        if count != records and not is_padded:
            raise bad_input(f"{path} is not an STL file, or is cut short.")
        facets = np.frombuffer(data, FACET, count, HEADER)["corners"]
    if not len(facets):
        raise bad_input(f"{path} holds no triangles.")
    check_coordinates(facets, str(path))
    return facets.astype(np.float64)


def check_coordinates(facets: Reals, name: str) -> None:
    if not (np.abs(facets) <= MAX_COORDINATE).all():
        raise bad_input(f"{name} has a coordinate that is not a number within ±{MAX_COORDINATE:g} mm.")


def _ascii_text(data: bytes) -> str | None:
    """In lower case, if it is a whole ASCII file. The solids' names may be in any code page."""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace").lower()
    if not text.lstrip().startswith("solid") or text.rfind("endsolid") < max(text.rfind("endfacet"), 0):
        return None
    return text


def _ascii_facets(text: str, path: Path) -> Reals:
    loops = re.findall(r"outer\s+loop" + r"\s+vertex\s+(\S+)\s+(\S+)\s+(\S+)" * 3 + r"\s+endloop", text)
    if len(loops) != text.count("endloop"):
        raise bad_input(f"{path} has a facet that is not three vertices.")
    try:
        numbers = [float(word.replace(",", ".")) for loop in loops for word in loop]
    except ValueError as error:
        raise bad_input(f"{path} has a vertex that is not three numbers.") from error
    return np.array(numbers).reshape(-1, 3, 3)
