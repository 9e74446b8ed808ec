"""The numbered entities of a STEP file, and the notation of their values in ISO 10303-21."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from gearcad.exporters.text import one_line

Numbers: TypeAlias = Sequence[int]
"""The numbers of several entities."""

_ITEMS_PER_LINE = 10


class Entities:
    """The entities of an export. They are numbered in one series, so that the same text can stand in several files."""

    def __init__(self) -> None:
        self._count = 0
        self._texts: list[bytes] = []

    def add(self, text: str) -> int:
        """Add an entity, and return its number."""
        self._count += 1
        self._texts.append(f"#{self._count}={text};\n".encode("ascii"))
        return self._count

    def add_each(self, form: str, *columns: Sequence[float]) -> Numbers:
        """Add an entity for each row of the columns, which fill the form's % fields. Return their numbers."""
        numbers = range(self._count + 1, self._count + 1 + len(columns[0]))
        self._count += len(numbers)
        fields = tuple(itertools.chain.from_iterable(zip(numbers, *columns, strict=True)))
        self._texts.append(f"#%d={form};\n".encode("ascii") * len(numbers) % fields)
        return numbers

    def take(self) -> bytes:
        """Return the text of the entities that were added since the last call."""
        texts, self._texts = self._texts, []
        return b"".join(texts)


def listed(items: Iterable[object]) -> str:
    """Return a STEP list. It is broken into short lines, because some readers limit the length of a line."""
    texts = list(map(str, items))
    lines = (",".join(texts[start : start + _ITEMS_PER_LINE]) for start in range(0, len(texts), _ITEMS_PER_LINE))
    return "(" + ",\n".join(lines) + ")"


def references(numbers: Iterable[int]) -> str:
    """Return a STEP list of references to these entities."""
    return listed(f"#{number}" for number in numbers)


def real(value: float) -> str:
    return f"{value:.13f}".rstrip("0")


def logical(value: bool) -> str:
    return ".T." if value else ".F."


def string(text: str) -> str:
    """Return a STEP string on one line. Apostrophes, backslashes and letters outside ASCII are escaped."""
    encoded = []
    for width, letters in itertools.groupby(one_line(text), _escape_width):
        digits = "".join(f"{ord(letter):0{2 * width}X}" if width else letter for letter in letters)
        encoded.append(f"\\X{width}\\{digits}\\X0\\" if width else digits)
    return f"'{''.join(encoded)}'"


def _escape_width(letter: str) -> int:
    """Return the number of bytes in the letter's escape. It is 0 for a letter that needs no escape."""
    if letter.isascii() and letter not in "'\\":
        return 0
    return 2 if ord(letter) <= 0xFFFF else 4
