"""Read a design from a TOML, JSON or YAML file."""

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
    """Read the design in a TOML, JSON or YAML file, or in an export's report.json.

    Args:
        path: The file. Its extension gives the language, or else its first line does.

    Returns:
        The design. If it gives no `name`, it is named after the file.

    Raises:
        InputError: The file can't be read, or its design is invalid. Each finding names the file and, where there is
            one, the line.

    Examples:
        >>> design = gearcad.load("examples/planetary.toml")
        >>> design.name, design.teeth["ring"]
        ('planetary', 73)
    """
    return load_with(Path(path), {})


def load_with(path: Path, overrides: Mapping[str, Any]) -> Design:
    """Read the design in a file with these dotted keys set. They may complete it or fix it."""
    return design_in(path, read_bytes(path, _max_megabytes(path)), overrides)


def design_in(path: PurePath, data: bytes, overrides: Mapping[str, Any]) -> Design:
    """Read a design from a file's bytes, as `load_with` does. The path gives only its name and its language."""
    document, table = _read(path, data)
    try:
        table = overridden(table, overrides)
        if table.get("name") is None:
            table["name"] = "".join(filter(is_title_character, path.stem)).strip()[:MAX_TITLE_LENGTH] or None
        return parse(table)
    except InputError as error:
        raise _with_locations(error, path, document, [folded(key) for key in overrides]) from None


def table_in(path: PurePath, data: bytes) -> dict[str, Any]:
    """Return the keys in a design file's bytes, without checking their values. It raises InputError for bad syntax."""
    return _read(path, data)[1]


def _max_megabytes(path: PurePath) -> int:
    return MAX_REPORT_MEGABYTES if path.name.lower() == "report.json" else MAX_MEGABYTES


def _read(path: PurePath, data: bytes) -> tuple[Document, dict[str, Any]]:
    """Return the parsed file, and the nested table of the design in it."""
    text = text_of(path, data, _max_megabytes(path))
    try:
        document = _reader_for(path, text)(text)
        return document, nested(_design_part(document.content))
    except Unreadable as error:
        raise bad_input(f"{_location(path, [error.line] if error.line else [])}: {error}") from None
    except Faults as faults:
        raise _with_locations(faults.to_error(), path, document, ()) from None


def _reader_for(path: PurePath, text: str) -> Callable[[str], Document]:
    """Choose the reader by the file's extension, or else by its first line that is not a comment."""
    first = next((line for line in map(str.strip, text.split("\n")) if line and not line.startswith("#")), "")
    if first and path.suffix.lower() in _READERS:
        return _READERS[path.suffix.lower()]
    return read_json if first.startswith("{") else read_toml if re.match(r"\[|[^:]*=", first) else read_yaml


def _design_part(content: Any) -> dict[str, Any] | Entries:
    """Return the table of the design: the whole content of a design file, or the `design` of a report."""
    if isinstance(content, Entries) and {"format", "design"} <= (report := dict(content)).keys():
        if report["format"] not in range(1, REPORT_FORMAT + 1):
            raise Unreadable(f"This report's format is {shown(report['format'])}. It needs a newer gearcad.")
        content = report["design"]
    if content in (None, {}, []):
        raise Unreadable("The file holds no design. `gearcad new planetary` prints one to start from.")
    if not isinstance(content, dict | Entries):
        raise Unreadable(f"A design is a table of keys and values, not {shown(content)}.")
    return content


def _with_locations(
    error: InputError, path: PurePath, document: Document, overridden_keys: Collection[str]
) -> InputError:
    """Return the error with the file and line before each message, unless an override caused the finding."""
    lines: Lines = {}
    with contextlib.suppress(Unreadable):
        lines = document.lines()

    def with_location(finding: Finding) -> Finding:
        key = finding.key or ""
        if any(_is_within(key, other) or (_is_within(other, key) and key not in lines) for other in overridden_keys):
            return finding
        return dataclasses.replace(finding, message=f"{_location(path, _lines_of(key, lines))}: {finding.message}")

    return InputError(map(with_location, error.findings))


def _is_within(key: str, parent: str) -> bool:
    return f"{key}.".startswith(f"{parent}.")


def _lines_of(key: str, lines: Lines) -> list[int]:
    """Return the lines that give the key, or else the line of the first key inside it, or else those of its parent."""
    inside = [given[0] for other, given in lines.items() if key and other.startswith(f"{key}.")][:1]
    if key in lines and key:
        return sorted({*lines[key], *(inside if inside < lines[key][:1] else ())})[:3]
    return inside or (_lines_of(key.rpartition(".")[0], lines) if "." in key else [])


def _location(path: PurePath, lines: list[int]) -> str:
    """Return a file's name and line numbers, as a message starts with them."""
    where = f", line{'s' * (len(lines) > 1)} {listed(map(str, lines))}" if lines else ""
    return printable(str(path)) + where
