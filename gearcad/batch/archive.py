"""A first pass over a workbook's XML, which holds it to the limits and notes what openpyxl's streaming reader drops."""

from __future__ import annotations

import contextlib
import zipfile
from dataclasses import dataclass, field
from typing import BinaryIO, NoReturn
from xml.parsers import expat

from gearcad.designs.text import MEGABYTE

MAX_UNPACKED_MEGABYTES = 128
MAX_PARTS = 2000
MAX_ELEMENTS = 8_000_000
MAX_KEPT_ELEMENTS = 500_000
"""Outside rows and shared strings. openpyxl holds these in memory together."""
MAX_IN_A_ROW = 50_000
LAST_ROW = 1_048_576
_LARGEST_TAG = MEGABYTE


class Excess(Exception):
    """The workbook is past a limit. The text is a sentence whose subject is the workbook."""


@dataclass
class Part:
    """One XML file of the workbook. Rows and columns count from 1, and reach as far as there are values."""

    last_row: int = 0
    last_column: int = 0
    has_formulas: bool = False
    merged: list[str] = field(default_factory=list)


class Survey:
    """Raises Excess, or whatever zipfile does."""

    def __init__(self, file: BinaryIO) -> None:
        self.parts: dict[str, Part] = {}
        self.awaits_calculation = False
        """Whether the program that wrote the workbook left its formulas for a spreadsheet to work out."""
        self._elements = self._kept = self._rows = 0
        with zipfile.ZipFile(file) as archive:
            members = archive.infolist()
            if len(members) > MAX_PARTS:
                raise Excess(f"holds more than the limit of {MAX_PARTS} files.")
            if sum(member.file_size for member in members) > MAX_UNPACKED_MEGABYTES * MEGABYTE:
                raise Excess(f"unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB.")
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise Excess("is packed in a way that no spreadsheet uses.")
            for member in members:
                self._read(archive, member)

    def _read(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
        self._part = self.parts[member.filename] = Part()
        self._row = self._column = self._in_row = self._depth = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._doctype
        with archive.open(member) as stream, contextlib.suppress(expat.ExpatError):  # Pictures are not XML.
            while chunk := stream.read(MEGABYTE // 16):
                parser.Parse(chunk)
                if stream.tell() - parser.CurrentByteIndex > _LARGEST_TAG:
                    raise Excess("holds a tag of over 1 MB.")

    def _doctype(self, *_: object) -> NoReturn:
        raise Excess("declares XML entities, which no spreadsheet does.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self._elements += 1
        if self._depth:
            self._depth += 1
            self._in_row += 1
            if tag == "c":
                self._column = _column_of(attributes["r"]) if "r" in attributes else self._column + 1
            elif tag in ("v", "is", "f"):
                self._part.last_row = max(self._part.last_row, self._row)
                self._part.last_column = max(self._part.last_column, self._column)
                self._part.has_formulas |= tag == "f"
        elif tag in ("row", "si"):
            self._depth, self._in_row, self._column = 1, 0, 0
            self._rows += 1
            self._row = int(float(attributes.get("r", self._row + 1)))
            if tag == "row" and self._row > LAST_ROW:
                raise Excess(f"has a row past a spreadsheet's last, which is {LAST_ROW}.")
        else:
            self._kept += 1
            if tag == "mergeCell":
                self._part.merged.append(attributes["ref"])
            elif tag == "calcPr":
                self.awaits_calculation = attributes.get("fullCalcOnLoad") in ("1", "true")
        if (
            self._elements > MAX_ELEMENTS
            or self._kept > MAX_KEPT_ELEMENTS
            or self._in_row > MAX_IN_A_ROW
            or self._rows > 2 * LAST_ROW
        ):
            raise Excess("holds more cells or styles than the limit. Copy the table to a new workbook, or save as CSV.")

    def _end(self, name: str) -> None:
        if self._depth:
            self._depth -= 1


def _column_of(reference: str) -> int:
    column = 0
    for letter in reference.rstrip("0123456789").upper().replace("$", "")[:4]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return column
