"""Reading a design from a TOML, JSON or YAML file."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path, PurePath
from typing import Any

from gearcad.designs.faults import Faults, listed, printable, shown
from gearcad.designs.keys import Entries, folded, nested
from gearcad.designs.models import Design
from gearcad.designs.parsing import overridden, parse
from gearcad.designs.syntax import Document, Lines, Unreadable, read_json, read_toml, read_yaml
from gearcad.designs.text import read_bytes, text_of
from gearcad.designs.values import MAX_TITLE_LENGTH, is_title_character
from gearcad.findings import Finding, InputError, bad_input
from gearcad.version import REPORT_FORMAT

MAX_MEGABYTES = 1
MAX_REPORT_MEGABYTES = 16

_READERS = {".toml": read_toml, ".json": read_json, ".yaml": read_yaml, ".yml": read_yaml}


def load(path: str | os.PathLike[str]) -> Design:
    """The design in a TOML, JSON or YAML file, or in an export's report.json. Raises InputError."""
    return load_with(Path(path), {})


def load_with(path: Path, overrides: Mapping[str, Any]) -> Design:
    """The design in a file with these dotted keys set, which may complete or mend it."""
    return design_in(path, read_bytes(path, _megabytes(path)), overrides)


def design_in(path: PurePath, data: bytes, overrides: Mapping[str, Any]) -> Design:
    """As `load_with`, for a file whose bytes are at hand. The path only names it."""
    document, table = _read(path, data)
    try:
        table = overridden(table, overrides)
        if table.get("name") is None:
            table["name"] = "".join(filter(is_title_character, path.stem)).strip()[:MAX_TITLE_LENGTH] or None
        return parse(table)
    except InputError as error:
        raise _located(error, path, document, [folded(key) for key in overrides]) from None


def table_in(path: PurePath, data: bytes) -> dict[str, Any]:
    """The keys in a design file's bytes, with their values as they were written, right or wrong. Raises InputError."""
    return _read(path, data)[1]


def _megabytes(path: PurePath) -> int:
    return MAX_REPORT_MEGABYTES if path.name.lower() == "report.json" else MAX_MEGABYTES


def _read(path: PurePath, data: bytes) -> tuple[Document, dict[str, Any]]:
    text = text_of(path, data, _megabytes(path))
    try:
        document = _reader_for(path, text)(text)
        return document, nested(_design_part(document.content))
    except Unreadable as error:
        raise bad_input(f"{_place(path, [error.line] if error.line else [])}: {error}") from None
    except Faults as faults:
        raise _located(faults.to_error(), path, document, ()) from None


def _reader_for(path: PurePath, text: str) -> Callable[[str], Document]:
    """By the file's extension or, failing that, by its first line that is no comment."""
    first = next((line for line in map(str.strip, text.split("\n")) if line and not line.startswith("#")), "")
    if first and path.suffix.lower() in _READERS:
        return _READERS[path.suffix.lower()]
    return read_json if first.startswith("{") else read_toml if re.match(r"\[|[^:]*=", first) else read_yaml


def _design_part(content: Any) -> dict[str, Any] | Entries:
    if isinstance(content, Entries) and {"format", "design"} <= (report := dict(content)).keys():
        if report["format"] not in range(1, REPORT_FORMAT + 1):
            raise Unreadable(f"This report's format is {shown(report['format'])}. It needs a newer gearcad.")
        content = report["design"]
    if content in (None, {}, []):
        raise Unreadable("The file holds no design. `gearcad new planetary` prints one to start from.")
    if not isinstance(content, dict | Entries):
        raise Unreadable(f"A design is a table of keys and values, not {shown(content)}.")
    return content


def _located(error: InputError, path: PurePath, document: Document, overridden_keys: Collection[str]) -> InputError:
    """The same findings, each with its file and line unless an override is at fault."""
    lines: Lines = {}
    with contextlib.suppress(Unreadable):
        lines = document.lines()

    def located(finding: Finding) -> Finding:
        key = finding.key or ""
        if any(_within(key, other) or (_within(other, key) and key not in lines) for other in overridden_keys):
            return finding
        return dataclasses.replace(finding, message=f"{_place(path, _lines_of(key, lines))}: {finding.message}")

    return InputError(map(located, error.findings))


def _within(key: str, parent: str) -> bool:
    return f"{key}.".startswith(f"{parent}.")


def _lines_of(key: str, lines: Lines) -> list[int]:
    """Where the key is given; failing that, the first key under it, or the nearest one above it."""
    under = [given[0] for other, given in lines.items() if key and other.startswith(f"{key}.")][:1]
    if key in lines and key:
        return sorted({*lines[key], *(under if under < lines[key][:1] else ())})[:3]
    return under or (_lines_of(key.rpartition(".")[0], lines) if "." in key else [])


def _place(path: PurePath, lines: list[int]) -> str:
    where = f", line{'s' * (len(lines) > 1)} {listed(map(str, lines))}" if lines else ""
    return printable(str(path)) + where
