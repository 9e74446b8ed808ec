"""Read a value that is written on one line, in an override or in a cell of a table."""

from __future__ import annotations

import contextlib
import re
from typing import Any

from gearcad.designs.faults import refusal, shown
from gearcad.designs.syntax import Unreadable, read_toml, read_yaml


def toml_value(text: str) -> Any:
    """Return the TOML value that the text spells, or else the text itself."""
    with contextlib.suppress(Unreadable):
        table = read_toml(f"value = {text}").content
        if len(table) == 1 and ("#" not in text or text[0] in "\"'[{"):
            return table["value"]
    return text


def is_bracketed(text: str) -> bool:
    return text.startswith(("[", "{"))


def bracketed_value(key: str, text: str) -> Any:
    """Read a list or a table that is written in TOML, JSON or YAML. It raises Faults if the text is none of those.

    YAML is accepted because a shell removes quotes. Curly quotes are accepted because a spreadsheet makes them.
    """
    straight = re.sub("[“”]", '"', text)
    if not isinstance(value := toml_value(straight), str):
        return value
    try:
        return read_yaml(straight).content
    except Unreadable:
        wanted = "a list like [sun, ring] or a table like {sun = 29}"
        raise refusal(f"is {shown(text)}, which is not {wanted}.", key) from None
