"""What CSV files and workbooks have in common: lines of cells, one of which is the header."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gearcad.designs.keys import folded
from gearcad.designs.models import KEYS, TYPES

MAX_ROWS = 100_000
MAX_COLUMNS = 500
MAX_MEGABYTES = 32
MAX_TITLE_ROWS = 100
NO_HEADER = (
    f"has no header. One of its first {MAX_TITLE_ROWS} rows must name the design keys, and `type` must be among them."
)

_NOTES = re.compile(r"#.*|(note|comment|remark|description)s?", re.DOTALL)


@dataclass(frozen=True)
class Unusable:
    """A cell whose value is lost or in doubt. The reason is a sentence whose subject is the cell."""

    reason: str


Cell: TypeAlias = str | int | float | bool | Unusable | None

MERGED = Unusable("is merged with the cell to its left. Unmerge them.")


@dataclass(frozen=True)
class Line:
    """A row, under the number that a spreadsheet shows for it."""

    number: int
    cells: Sequence[Cell]


def key_of(heading: Cell) -> str:
    """The dotted key that a header's cell names: `Face width` is face_width. Empty, if the cell is."""
    if heading is None or isinstance(heading, Unusable):
        return ""
    return ".".join(re.sub(r"[\s_-]*\s[\s_-]*", "_", part.strip()) for part in folded(str(heading)).split("."))


def is_for_notes(key: str) -> bool:
    """Whether the column is passed over. Any other unknown key may be a misspelt one, and is refused."""
    return bool(_NOTES.fullmatch(key))


def likeness(line: Line) -> int:
    """How much the line looks like a header: the number of design keys in it, if `type` is one."""
    keys = {key_of(cell) for cell in line.cells[:MAX_COLUMNS]}
    return sum(key.partition(".")[0] in KEYS for key in keys) if "type" in keys else 0


def header_in(lines: Iterable[Line]) -> Line | None:
    """The likeliest header above the first design. What stands above it is a title."""
    best, most, column = None, 0, 0
    for line in itertools.islice(lines, MAX_TITLE_ROWS):
        if likeness(line) > most:
            best, most, column = line, likeness(line), [key_of(cell) for cell in line.cells].index("type")
        elif best and column < len(line.cells) and key_of(line.cells[column]) in TYPES:
            break
    return best


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def failed_formula(error: str) -> Unusable:
    return Unusable(f"holds the spreadsheet's error {error}. Mend its formula.")
