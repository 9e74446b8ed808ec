"""A CSV file's lines, whatever separates its cells and its decimals."""

from __future__ import annotations

import contextlib
import csv
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from gearcad.batch.decimals import with_plain_decimals
from gearcad.batch.sheets import MAX_MEGABYTES, NO_HEADER, Cell, Line, failed_formula, header_in, likeness
from gearcad.designs.faults import printable
from gearcad.designs.text import read_text
from gearcad.findings import InputError, bad_input

MAX_LINES = 2_000_000
LONGEST_LINE = 1_000_000
_LONG_LINE = re.compile(rf"(?m)^.{{{LONGEST_LINE + 1}}}")
_DELIMITERS = ",;\t|"
_END = "\0"
"""Follows the last line. If it comes out inside a cell, that cell's quote was never closed."""
_ERROR = re.compile(r"#(N/A|NV|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|WERT!|BEZUG!)")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


def csv_lines(path: Path) -> Iterator[Line]:
    """The header, and every line below it. Raises InputError."""
    name = printable(str(path))
    text = read_text(path, MAX_MEGABYTES)
    if text.count("\n") > MAX_LINES:
        raise bad_input(f"{name} has more than the limit of {MAX_LINES} lines, counting the empty ones.")
    if long := _LONG_LINE.search(text):
        number = text.count("\n", 0, long.start()) + 1
        raise bad_input(f"{name}, line {number} is longer than the limit of {LONGEST_LINE} characters.")
    headers = {}
    for delimiter in _DELIMITERS:
        if header := header_in(_until_unreadable(_split(text, delimiter, name))):
            headers[delimiter] = header
    if not headers:
        raise bad_input(f"{name} {NO_HEADER}")
    delimiter, header = max(headers.items(), key=lambda item: likeness(item[1]))

    def body() -> Iterator[Line]:
        for line in _split(text, delimiter, name):
            if line.number > header.number:
                yield Line(line.number, [_cell(str(cell)) for cell in line.cells])

    yield header
    yield from with_plain_decimals(header, body, expects_commas=delimiter == ";")


def _split(text: str, delimiter: str, name: str) -> Iterator[Line]:
    """Without the empty rows, of which a spreadsheet may save a million."""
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
                yield Line(number, [cell.strip() for cell in cells])
    longest = csv.field_size_limit()
    raise bad_input(f"{name}, row {number + 1}: A cell has over {longest} characters. Is a quote never closed?")


def _until_unreadable(lines: Iterator[Line]) -> Iterator[Line]:
    with contextlib.suppress(InputError):
        yield from lines


def _cell(text: str) -> Cell:
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        text = kept[1]
    return failed_formula(text) if _ERROR.fullmatch(text) else text
