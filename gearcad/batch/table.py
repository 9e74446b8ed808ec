"""A table's rows, each as a design or as the findings that refuse it."""

from __future__ import annotations

import contextlib
import dataclasses
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gearcad.batch.cells import value_of
from gearcad.batch.delimited import csv_lines
from gearcad.batch.sheets import MAX_COLUMNS, MAX_ROWS, MERGED, Line, column_letters, is_for_notes, key_of, likeness
from gearcad.designs.faults import MAX_FAULTS, Faults, printable
from gearcad.designs.models import KEYS, Design
from gearcad.designs.parsing import parse
from gearcad.designs.values import MAX_TITLE_LENGTH
from gearcad.findings import Finding, InputError, bad_input

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Row:
    """It has either a design or findings."""

    number: int
    name: str
    """Empty, if the row gives none."""
    design: Design | None
    findings: tuple[Finding, ...] = ()


def read_table(path: Path, sheet: str | None = None) -> Iterator[Row]:
    """Every row that holds anything. Raises InputError, perhaps late, if the table as a whole is at fault."""
    name = printable(str(path))
    if _first_bytes(path) != _ZIP:  # Counting a CSV's rows is much quicker than reading their designs.
        deque(_filled_lines(path, sheet, name), maxlen=0)
    for line, keys, filled in _filled_lines(path, sheet, name):
        row = _row(line, keys, filled)
        if row.findings and likeness(line) > 1:  # The rows below it would be read by the wrong keys.
            raise bad_input(f"{name}, row {line.number} is a second header, unlike the first. Make one table of them.")
        yield row


def _filled_lines(path: Path, sheet: str | None, name: str) -> Iterator[tuple[Line, list[str], list[int]]]:
    """Each line that holds a design, the header's keys, and the columns that it fills."""
    lines = _lines(path, sheet, name)
    keys = _keys(next(lines), name)
    first = next(index for index, key in enumerate(keys) if key)
    notes = {index for index, key in enumerate(keys) if is_for_notes(key)}
    count = 0
    for line in lines:
        filled = [index for index, cell in enumerate(line.cells) if cell not in (None, "") and index >= first]
        if len(line.cells) > MAX_COLUMNS and filled and filled[-1] >= MAX_COLUMNS:
            raise bad_input(f"{name}, row {line.number} has more than the limit of {MAX_COLUMNS} columns.")
        filled = [index for index in filled if index not in notes and (keys[index] or line.cells[index] is not MERGED)]
        if not filled or _is_comment(line) or all(key_of(line.cells[index]) == keys[index] for index in filled):
            continue  # The last is the header again, as where two tables were joined.
        if (count := count + 1) > MAX_ROWS:
            raise bad_input(f"{name} has more than the limit of {MAX_ROWS} rows. Split it.")
        yield line, keys, filled
    if not count:
        raise bad_input(f"{name} has no design below its header.")


def _first_bytes(path: Path) -> bytes:
    with contextlib.suppress(OSError, ValueError):  # Reading it as text gives the cause.
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4)
    return b""


def _lines(path: Path, sheet: str | None, name: str) -> Iterator[Line]:
    """By what the file holds, whatever its extension says."""
    start = _first_bytes(path)
    if start == _COMPOUND_FILE:
        raise bad_input(f"{name} is an old .xls workbook, or has a password. Save it as XLSX or CSV, with none.")
    if start == _ZIP:
        from gearcad.batch.workbook import workbook_lines

        return workbook_lines(path, sheet)
    if sheet is not None and start:
        raise bad_input(f"{name} is not a workbook, so it has no sheets. Leave --sheet out.")
    return csv_lines(path)


def _keys(header: Line, name: str) -> list[str]:
    """One for every column that a table may have."""
    keys = [key_of(cell) for cell in header.cells]
    if any(keys[MAX_COLUMNS:]):
        raise bad_input(f"{name} has more than the limit of {MAX_COLUMNS} columns.")
    keys = keys[:MAX_COLUMNS]
    for index, key in enumerate(keys):
        if key and not is_for_notes(key) and keys.index(key) < index:
            columns = f"columns {column_letters(keys.index(key))} and {column_letters(index)}"
            raise bad_input(f"{name}, row {header.number}, {columns}: {printable(key)} is given twice. Keep one.", key)
    return keys + [""] * (MAX_COLUMNS - len(keys))


def _is_comment(line: Line) -> bool:
    cells = [cell for cell in line.cells if cell not in (None, "") and cell is not MERGED]
    return len(cells) == 1 and str(cells[0]).startswith(("#", "```"))


def _row(line: Line, keys: Sequence[str], filled: Sequence[int]) -> Row:
    table: dict[str, Any] = {}
    findings = []
    for index in filled:
        if not keys[index]:
            place = f"Row {line.number}, column {column_letters(index)}"
            hint = "Name the column, or put quotes round a cell that holds the separator."
            findings.append(Finding.error("input", f"{place}: This value has no header above it. {hint}"))
            continue
        try:
            table[keys[index]] = value_of(keys[index], line.cells[index])
        except Faults as faults:
            findings += [_located(finding, line, keys, filled) for finding in faults.to_error().findings]
    if not findings:
        try:
            design = parse(table)
            return Row(line.number, design.name or "", design)
        except InputError as error:
            findings = [_located(finding, line, keys, filled) for finding in error.findings]
    return Row(line.number, table.get("name", "")[: 2 * MAX_TITLE_LENGTH], None, tuple(findings[:MAX_FAULTS]))


def _located(finding: Finding, line: Line, keys: Sequence[str], filled: Sequence[int]) -> Finding:
    """With its row and, if one alone is at fault, its column."""
    key = finding.key or ""
    columns = [index for index in filled if keys[index] and f"{key}.".startswith(f"{keys[index]}.")]
    columns = columns or [index for index, other in enumerate(keys) if key and other == key]
    columns = columns or [index for index in filled if keys[index].startswith(f"{key}.")]
    place = f"Row {line.number}" + (f", column {column_letters(columns[0])}" if len(columns) == 1 else "")
    is_unknown = key and key.partition(".")[0] not in KEYS
    hint = " A column of notes needs a header that starts with #." if is_unknown else ""
    return dataclasses.replace(finding, message=f"{place}: {finding.message}{hint}")
