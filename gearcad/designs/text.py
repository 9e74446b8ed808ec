"""Read a text file in any of the encodings and line ends that people save it with."""

from __future__ import annotations

import codecs
import contextlib
import locale
import re
from pathlib import Path, PurePath

from gearcad.designs.faults import printable
from gearcad.findings import InputError, bad_input

MEBIBYTE = 1 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BEFORE_COMMENT = re.compile(r"""(?:"[^"]*"|'[^']*'|#\d|[^#])*""")
"""The part of a line before its comment. A # in quotes or before a digit, as in Gear #1, starts no comment."""
_NOT_WESTERN = re.compile(r"[^\0-\x7f\xa0À-ÿŒœŠšŽž°µ²³½¼¾–—‘’“”€®™©]|[^\0-\x7f\xa0]{3}|\b[À-ÿ]{2}\b")
"""Characters that suggest that text was decoded as Windows-1252 but written in another code page."""


def read_text(path: Path, megabytes: int) -> str:
    """Return a file's text, with plain line ends and no byte-order mark. It raises InputError if it can't."""
    return text_of(path, read_bytes(path, megabytes), megabytes)


def read_bytes(path: Path, megabytes: int) -> bytes:
    """Read a file up to one byte past the size limit. It raises InputError if the file can't be read."""
    try:
        with path.open("rb") as file:
            return file.read(megabytes * MEBIBYTE + 1)
    except (OSError, ValueError) as error:
        cause = "it is a folder" if isinstance(error, IsADirectoryError) else getattr(error, "strerror", error)
        raise bad_input(f"{printable(str(path))} can't be read: {cause}.") from None


def text_of(path: PurePath, data: bytes, megabytes: int) -> str:
    """Return the text of a file's bytes, as `read_text` does. The path is used only in messages."""
    name = printable(str(path))
    if len(data) > megabytes * MEBIBYTE:
        raise bad_input(f"{name} is larger than the limit of {megabytes} MB.")
    text = _decode(data, name)
    if "\0" in text:
        raise _not_text(name)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return re.sub("[\u00a0\u202f\u3000]", " ", text)  # Web pages and input methods produce these spaces.


def _not_text(name: str) -> InputError:
    return bad_input(f"{name} is not a text file. Save it as plain text, in UTF-8.")


def _decode(data: bytes, name: str) -> str:
    """Decode by the byte-order mark, or else as UTF-8, in the system's code page or as Windows-1252."""
    encoding = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if not encoding and b"\0" in data[:2]:  # This is UTF-16 with no mark, whose first character is ASCII.
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", locale.getencoding()]:
        with contextlib.suppress(UnicodeError, LookupError):
            return data.decode(attempt)
    if encoding or b"\0" in data:
        raise _not_text(name)
    return "\n".join(
        _decode_western(line, f"{name}, line {number}") for number, line in enumerate(data.splitlines(), 1)
    )


def _decode_western(line: bytes, place: str) -> str:
    """Decode a line of UTF-8 or Windows-1252. Other code pages can't be told apart, so only comments may use them."""
    parts = re.split("([\udc80-\udcff]+)", line.decode("utf-8", "surrogateescape"))
    for index in range(1, len(parts), 2):
        parts[index] = parts[index].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
    text = "".join(parts)
    if len(parts) > 1 and _NOT_WESTERN.search(_BEFORE_COMMENT.findall(text)[0]):
        raise bad_input(f"{place}: The text is in a code page that the file doesn't name. Save it as UTF-8.")
    return text
