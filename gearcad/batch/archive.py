"""A first pass over a workbook's XML, made before openpyxl reads any of it.

It does two things that openpyxl's streaming reader does not. It limits what the reader would hold in memory: one whole
row, all the styles, and an empty element for each row that it has passed. And it notes what the reader drops: merged
cells, how far the values really reach, and whether the workbook asks to be calculated.
"""

from __future__ import annotations

import contextlib
import zipfile
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from openpyxl.utils import coordinate_to_tuple
from openpyxl.xml.constants import MAX_ROW

from gearcad.designs.text import MEBIBYTE

MAX_UNPACKED_MEGABYTES = 128
MAX_PARTS = 2000
MAX_ELEMENTS = 8_000_000
MAX_KEPT_ELEMENTS = 500_000
"""The limit on elements outside rows and shared strings, which openpyxl holds in memory all at once."""
MAX_ROW_ELEMENTS = 50_000
"""The limit on elements in one row or one shared string."""


class WorkbookLimitError(Exception):
    """The workbook is past a limit. The message is the rest of a sentence that starts with the workbook's name."""


@dataclass
class WorkbookPart:
    """What the scan found in one XML file. The last row and column are those that hold a value, counted from 1."""

    last_row: int = 0
    last_column: int = 0
    has_formulas: bool = False
    merged_ranges: list[str] = field(default_factory=list)


class WorkbookScan:
    """The scan of a whole workbook. Creating it raises WorkbookLimitError, or any error that zipfile raises."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.parts: dict[str, WorkbookPart] = {}
        self.needs_calculation = False
        """Whether the program that wrote the workbook left its formulas for a spreadsheet to calculate.

        openpyxl cannot tell, because it reads a missing `fullCalcOnLoad` as true.
        """
        self._elements = self._kept_elements = self._rows = 0
        members = archive.infolist()
        if len(members) > MAX_PARTS:
            raise WorkbookLimitError(f"holds more than the limit of {MAX_PARTS} files.")
        if sum(member.file_size for member in members) > MAX_UNPACKED_MEGABYTES * MEBIBYTE:
            raise WorkbookLimitError(f"unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB.")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise WorkbookLimitError("is packed in a way that no spreadsheet uses.")
        for member in members:
            self._part = self.parts[member.filename] = WorkbookPart()
            self._row = self._column = self._row_elements = self._depth = 0
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
            parser.StartDoctypeDeclHandler = self._refuse_doctype
            with archive.open(member) as stream, contextlib.suppress(expat.ExpatError):  # Pictures are not XML.
                while chunk := stream.read(MEBIBYTE // 16):
                    parser.Parse(chunk)
                    if stream.tell() - parser.CurrentByteIndex > MEBIBYTE:
                        raise WorkbookLimitError("holds a tag of over 1 MB.")

    def _refuse_doctype(self, *_: object) -> NoReturn:
        raise WorkbookLimitError("declares XML entities, which no spreadsheet does.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        """Count an element and note what it says. The depth is 0 outside a row or a shared string (`si`)."""
        tag, reference = name.rpartition(":")[2], attributes.get("r")
        self._elements += 1
        if self._depth:
            self._depth += 1
            self._row_elements += 1
            if tag == "c":
                self._column = coordinate_to_tuple(reference)[1] if reference else self._column + 1
            elif tag in ("v", "is", "f"):  # These hold a value, an inline string and a formula.
                self._part.last_row = max(self._part.last_row, self._row)
                self._part.last_column = max(self._part.last_column, self._column)
                self._part.has_formulas |= tag == "f"
        elif tag in ("row", "si"):
            self._depth, self._row_elements, self._column = 1, 0, 0
            self._rows += 1
            self._row = int(float(reference or self._row + 1))
            if tag == "row" and self._row > MAX_ROW:
                raise WorkbookLimitError(f"has a row past a spreadsheet's last, which is {MAX_ROW}.")
        else:
            self._kept_elements += 1
            if tag == "mergeCell":
                self._part.merged_ranges.append(attributes["ref"])
            elif tag == "calcPr":
                self.needs_calculation = attributes.get("fullCalcOnLoad") in ("1", "true")
        too_large = self._kept_elements > MAX_KEPT_ELEMENTS or self._row_elements > MAX_ROW_ELEMENTS
        if too_large or self._elements > MAX_ELEMENTS or self._rows > 2 * MAX_ROW:
            advice = "Copy the table to a new workbook, or save as CSV."
            raise WorkbookLimitError(f"holds more cells or styles than the limit. {advice}")

    def _end(self, name: str) -> None:
        self._depth = max(self._depth - 1, 0)
