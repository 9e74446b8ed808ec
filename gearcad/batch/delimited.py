"""Reads the rows of a CSV file, whichever delimiter and decimal mark it uses."""

from __future__ import annotations

import contextlib
import csv
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from gearcad.batch import sheets
from gearcad.batch.sheets import MAX_MEGABYTES, NO_HEADER, SheetRow, failed_formula, find_header, header_score
from gearcad.designs.faults import printable
from gearcad.designs.text import read_text
from gearcad.findings import InputError, bad_input

MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 1_000_000
_LONG_LINE = re.compile(rf"(?m)^.{{{MAX_LINE_LENGTH + 1}}}")
_DELIMITERS = ",;\t|"
_END = "\0"
"""A marker that is added after the last line. If it is read as part of a cell, that cell's quote was never closed."""
_ERROR = re.compile(r"#(N/A|NV|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|WERT!|BEZUG!)")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
"""The formula that some programs write to stop a spreadsheet from converting a text."""


def csv_rows(path: Path) -> Iterator[SheetRow]:
    """Return the header and every row below it, split at the delimiter that gives the best header.

    It raises InputError if the file has no header or is past a limit.
    """
    name = printable(str(path))
    text = read_text(path, MAX_MEGABYTES)
    if text.count("\n") > MAX_LINES:
        raise bad_input(f"{name} has more than the limit of {MAX_LINES} lines, counting the empty ones.")
    if long := _LONG_LINE.search(text):
        number = text.count("\n", 0, long.start()) + 1
        raise bad_input(f"{name}, line {number} is longer than the limit of {MAX_LINE_LENGTH} characters.")
    readings = {delimiter: _until_unreadable(_split(text, delimiter, name)) for delimiter in _DELIMITERS}
    if not (headers := {delimiter: header for delimiter, rows in readings.items() if (header := find_header(rows))}):
        raise bad_input(f"{name} {NO_HEADER}")
    delimiter, header = max(headers.items(), key=lambda item: header_score(item[1]))
    return sheets.header_and_body(header, lambda: map(_converted, _split(text, delimiter, name)), delimiter == ";")


def _split(text: str, delimiter: str, name: str) -> Iterator[SheetRow]:
    """Yield each row's cells as text. Empty rows are left out, because a spreadsheet may save a million of them."""
    lines = itertools.chain((match[0] + "\n" for match in re.finditer(r"(?m)^.*$", text)), [_END])
    number = 0
    with contextlib.suppress(csv.Error):
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise bad_input(f"{name}, row {number + 1}: A quote opens here and is never closed.")
            number += 1
            if any(cells):
                yield SheetRow(number, [cell.strip() for cell in cells])
    limit = csv.field_size_limit()
    raise bad_input(f"{name}, row {number + 1}: A cell has over {limit} characters. Is a quote never closed?")


def _until_unreadable(rows: Iterator[SheetRow]) -> Iterator[SheetRow]:
    """Yield the rows before the first error, which may only mean that the wrong delimiter is being tried."""
    with contextlib.suppress(InputError):
        yield from rows


def _converted(row: SheetRow) -> SheetRow:
    """Unwrap the row's text formulas, and mark the cells that hold a spreadsheet's error."""
    texts = (match[1] if (match := _TEXT_FORMULA.fullmatch(text)) else text for text in map(str, row.cells))
    return SheetRow(row.number, [failed_formula(text) if _ERROR.fullmatch(text) else text for text in texts])
