"""An XLSX workbook's lines, read as a stream."""

from __future__ import annotations

import datetime
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import openpyxl
from openpyxl.worksheet.cell_range import CellRange

from gearcad.batch.archive import Excess, Part, Survey
from gearcad.batch.decimals import with_plain_decimals
from gearcad.batch.sheets import (
    MAX_COLUMNS,
    MAX_MEGABYTES,
    MERGED,
    NO_HEADER,
    Cell,
    Line,
    Unusable,
    failed_formula,
    header_in,
)
from gearcad.designs.faults import listed, printable, shown
from gearcad.designs.keys import folded
from gearcad.designs.text import MEGABYTE
from gearcad.findings import InputError, bad_input

_UNCALCULATED = Unusable("holds a formula with no saved result. Open the workbook in a spreadsheet, and save it.")


def workbook_lines(path: Path, sheet: str | None) -> Iterator[Line]:
    """The header and every line below it, from the named sheet or the one visible sheet that has a header."""
    name = printable(str(path))
    try:
        if path.stat().st_size > MAX_MEGABYTES * MEGABYTE:
            raise Excess(f"is larger than the limit of {MAX_MEGABYTES} MB.")
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # They tell of styles and extensions that it drops.
            book = _Book(file)
            title, header = book.choose(sheet, name)

            def body() -> Iterator[Line]:
                return (line for line in book.lines(title) if line.number > header.number)

            yield header
            yield from with_plain_decimals(header, body, expects_commas=False)
    except Excess as excess:
        raise bad_input(f"{name} {excess}") from None
    except InputError:
        raise
    except Exception as error:  # What zipfile, zlib and openpyxl raise for a damaged file has no common root.
        cause = printable(str(error)[:200])
        raise bad_input(f"{name} can't be read as a workbook ({cause}). Save it as XLSX or CSV.") from None


class _Book:
    def __init__(self, file: BinaryIO) -> None:
        self._survey = Survey(file)
        self._values: Any = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        self._formulas: Any = None
        if any(part.has_formulas for part in self._survey.parts.values()):
            self._formulas = openpyxl.load_workbook(file, read_only=True, keep_links=False)

    def choose(self, wanted: str | None, name: str) -> tuple[str, Line]:
        sheets = self._values.worksheets
        if wanted is None:
            titles = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        elif not (titles := [sheet.title for sheet in sheets if folded(sheet.title) == folded(wanted)]):
            known = listed(shown(sheet.title) for sheet in sheets[:20])
            raise bad_input(f"{name} has no sheet {shown(wanted)}. It has {known}.")
        headers = {}
        for title in titles:
            if header := header_in(self.lines(title)):
                headers[title] = header
        if not headers:
            hint = " Hidden sheets are read only if --sheet names one." * (not wanted and len(titles) < len(sheets))
            raise bad_input(f"{name} {NO_HEADER}{hint}")
        if len(headers) > 1:
            known = listed(map(shown, list(headers)[:20]))
            raise bad_input(f"{name} has tables of designs on the sheets {known}. Choose one with --sheet.")
        ((title, header),) = headers.items()
        if self._part(title).last_column > MAX_COLUMNS:
            raise Excess(f"has more than the limit of {MAX_COLUMNS} columns.")
        return title, header

    def _part(self, title: str) -> Part:
        return self._survey.parts[self._values[title]._worksheet_path]

    def lines(self, title: str) -> Iterator[Line]:
        part = self._part(title)
        if not part.last_row:
            return
        # The size that a sheet declares is often wrong, so the survey's is used.
        size = {"max_row": part.last_row, "max_col": min(part.last_column, MAX_COLUMNS)}
        rows = self._values[title].iter_rows(**size)
        written = self._formulas[title].iter_rows(**size) if part.has_formulas else itertools.repeat(())
        merges = _Merges(part.merged)
        previous = None
        for number, (row, as_written) in enumerate(zip(rows, written, strict=False), 1):
            if row is previous:  # openpyxl gives one tuple for every row that the file leaves out.
                continue
            previous = row
            cells = [_cell(cell) for cell in row]
            for index, formula in enumerate(as_written):
                if formula.data_type == "f" and self._lacks_result(row[index]):
                    cells[index] = _UNCALCULATED
            yield Line(number, merges.filled(number, cells))

    def _lacks_result(self, cell: Any) -> bool:
        """An empty text is a result. Programs that can't calculate save nothing, or 0, and ask for a calculation."""
        if cell.value is None:
            return cell.data_type not in ("s", "str")
        return self._survey.awaits_calculation and type(cell.value) is int and cell.value == 0


class _Merges:
    """A cell that is merged downward gives its value to each row that it spans."""

    def __init__(self, references: list[str]) -> None:
        self._waiting = sorted(map(CellRange, references), key=lambda block: -block.min_row)
        self._open: dict[int, tuple[int, Cell]] = {}

    def filled(self, number: int, cells: list[Cell]) -> list[Cell]:
        while self._waiting and self._waiting[-1].min_row <= number:
            block = self._waiting.pop()
            if block.min_row == number and block.min_col <= len(cells) and cells[block.min_col - 1] is not None:
                for index in range(block.min_col - 1, min(block.max_col, len(cells))):
                    self._open[index] = block.max_row, cells[index] if index == block.min_col - 1 else MERGED
        self._open = {index: span for index, span in self._open.items() if span[0] >= number}
        for index, (_, value) in self._open.items():
            cells[index] = value
        return cells


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return None
    if cell.data_type == "e":
        return failed_formula(printable(str(value)[:20]))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unusable(
            f"holds the date or time {str(value).removesuffix(' 00:00:00')}: the spreadsheet took what was typed for "
            "one. Format the cell as a number or as text, and type it again."
        )
    if isinstance(value, float):
        number = float(f"{value:.15g}")  # As the spreadsheet shows it: a formula may give 28.999999999999996.
        return int(number) if number.is_integer() else number
    return value if isinstance(value, int) else str(value).replace("\xa0", " ").strip()
