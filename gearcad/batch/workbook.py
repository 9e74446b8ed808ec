"""Reads the rows of an XLSX workbook as a stream, with openpyxl."""

from __future__ import annotations

import datetime
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import openpyxl
from openpyxl.worksheet.cell_range import CellRange

from gearcad.batch import sheets
from gearcad.batch.archive import WorkbookLimitError, WorkbookPart, WorkbookScan
from gearcad.batch.sheets import MAX_COLUMNS, MAX_MEGABYTES, MERGED, Cell, SheetRow, UnusableCell
from gearcad.designs.faults import listed, printable, shown
from gearcad.designs.keys import folded
from gearcad.designs.text import MEBIBYTE
from gearcad.findings import InputError, bad_input

_UNCALCULATED = UnusableCell("holds a formula with no saved result. Open the workbook in a spreadsheet, and save it.")


def workbook_rows(path: Path, sheet: str | None) -> Iterator[SheetRow]:
    """Yield the header and every row below it, from the named sheet or the one visible sheet that has a header."""
    name = printable(str(path))
    try:
        if path.stat().st_size > MAX_MEGABYTES * MEBIBYTE:
            raise WorkbookLimitError(f"is larger than the limit of {MAX_MEGABYTES} MB.")
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # It warns of styles and extensions that it drops.
            book = _Workbook(file)
            title, header = book.choose(sheet, name)
            yield from sheets.header_and_body(header, lambda: book.rows(title), commas=False)
    except WorkbookLimitError as error:
        raise bad_input(f"{name} {error}") from None
    except InputError:
        raise
    except Exception as error:  # The errors of zipfile, zlib and openpyxl for a damaged file share no base class.
        cause = printable(str(error)[:200])
        raise bad_input(f"{name} can't be read as a workbook ({cause}). Save it as XLSX or CSV.") from None


class _Workbook:
    """An open workbook. openpyxl gives either formulas or their results, so one with formulas is opened twice."""

    def __init__(self, file: BinaryIO) -> None:
        self._scan = WorkbookScan(zipfile.ZipFile(file))
        self._values: Any = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        has_formulas = any(part.has_formulas for part in self._scan.parts.values())
        self._formulas: Any = openpyxl.load_workbook(file, read_only=True, keep_links=False) if has_formulas else None

    def choose(self, wanted: str | None, name: str) -> tuple[str, SheetRow]:
        """Return the title and the header of the sheet to read. `name` names the workbook in messages."""
        worksheets = self._values.worksheets
        if wanted is None:
            titles = [sheet.title for sheet in worksheets if sheet.sheet_state == "visible"]
        elif not (titles := [sheet.title for sheet in worksheets if folded(sheet.title) == folded(wanted)]):
            known = listed(shown(sheet.title) for sheet in worksheets[:20])
            raise bad_input(f"{name} has no sheet {shown(wanted)}. It has {known}.")
        if not (headers := {title: header for title in titles if (header := sheets.find_header(self.rows(title)))}):
            hint = " Hidden sheets are read only if --sheet names one." * (not wanted and len(titles) < len(worksheets))
            raise bad_input(f"{name} {sheets.NO_HEADER}{hint}")
        if len(headers) > 1:
            known = listed(map(shown, list(headers)[:20]))
            raise bad_input(f"{name} has tables of designs on the sheets {known}. Choose one with --sheet.")
        ((title, header),) = headers.items()
        if self._part(title).last_column > MAX_COLUMNS:
            raise WorkbookLimitError(f"has more than the limit of {MAX_COLUMNS} columns.")
        return title, header

    def _part(self, title: str) -> WorkbookPart:
        """Return what the scan found in a sheet. openpyxl has no public name for the file that holds a sheet."""
        return self._scan.parts[self._values[title]._worksheet_path]

    def rows(self, title: str) -> Iterator[SheetRow]:
        """Yield a sheet's rows, with merged cells filled in and uncalculated formulas marked."""
        part = self._part(title)
        if not part.last_row:
            return
        # The size that a sheet declares is often wrong, so the size that the scan measured is used.
        size = {"max_row": part.last_row, "max_col": min(part.last_column, MAX_COLUMNS)}
        rows = self._values[title].iter_rows(**size)
        written = self._formulas[title].iter_rows(**size) if part.has_formulas else itertools.repeat(())
        merges = _MergedCells(part.merged_ranges)
        previous = None
        for number, (row, as_written) in enumerate(zip(rows, written, strict=False), 1):
            if row is previous:  # openpyxl gives one tuple for every row that the file leaves out.
                continue
            previous = row
            cells = [_cell(cell) for cell in row]
            for index, formula in enumerate(as_written):
                if formula.data_type == "f" and self._lacks_result(row[index]):
                    cells[index] = _UNCALCULATED
            yield SheetRow(number, merges.filled(number, cells))

    def _lacks_result(self, cell: Any) -> bool:
        """Return whether a formula has no saved result. An empty text counts as a result.

        A program that cannot calculate saves either nothing, or 0 together with a request for a calculation.
        """
        if cell.value is None:
            return cell.data_type not in ("s", "str")
        return self._scan.needs_calculation and type(cell.value) is int and cell.value == 0


class _MergedCells:
    """The merged ranges of a sheet. A cell that is merged downward gives its value to each row that it spans."""

    def __init__(self, references: list[str]) -> None:
        self._waiting = sorted(map(CellRange, references), key=lambda block: -block.min_row)
        self._open: dict[int, tuple[int, Cell]] = {}
        """The last row and the value of the range that now covers each column, by the column's index."""

    def filled(self, number: int, cells: list[Cell]) -> list[Cell]:
        """Return a row's cells with the merged ones filled in. The rows must be given in order."""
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
    """Return the value of one of openpyxl's cells. An error or a date makes it unusable."""
    if (value := cell.value) is None:
        return None
    if cell.data_type == "e":
        return sheets.failed_formula(printable(str(value)[:20]))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        cause = f"holds the date or time {str(value).removesuffix(' 00:00:00')}: the spreadsheet converted the entry."
        return UnusableCell(f"{cause} Format the cell as a number or as text, and type it again.")
    if isinstance(value, float):
        number = float(f"{value:.15g}")  # A spreadsheet shows 15 digits. A formula may give 28.999999999999996.
        return int(number) if number.is_integer() else number
    return value if isinstance(value, int) else str(value).replace("\xa0", " ").strip()
