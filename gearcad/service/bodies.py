"""Reads a request's body in the same way as a design file."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from gearcad.designs.faults import Faults, shown
from gearcad.designs.keys import Entries, nested
from gearcad.designs.syntax import Unreadable, read_json, read_toml, read_yaml
from gearcad.designs.text import MEBIBYTE, text_of
from gearcad.findings import bad_input

_READERS = {"toml": read_toml, "yaml": read_yaml, "yml": read_yaml}
_CONTENT_TYPE_HINT = " For TOML or YAML, send `Content-Type: application/toml` or `application/yaml`."


@dataclass(frozen=True)
class RequestBody:
    """The unparsed body of a request. A worker parses it, so that a slow parse cannot block the server."""

    content: bytes
    media_type: str = ""
    """The Content-Type header. Any type but TOML and YAML is read as JSON, because `curl -d` sends a form's type."""

    def table(self) -> Mapping[str, Any]:
        """Parse the body into a table of keys and values, or raise InputError."""
        megabytes = math.ceil(len(self.content) / MEBIBYTE)  # The server has already applied its own limit.
        text = text_of(PurePath("The body"), self.content, megabytes)
        if not text.strip():
            raise bad_input("The body is empty. Send a JSON object of keys and values.")
        subtype = self.media_type.partition(";")[0].rpartition("/")[2].strip().lower()
        reader = _READERS.get(subtype.removeprefix("x-"), read_json)
        try:
            content = reader(text).content
            if not isinstance(content, dict | Entries):
                raise Unreadable(f"It must be a table of keys and values, not {shown(content)}.")
            return nested(content)
        except Unreadable as error:
            hint = _CONTENT_TYPE_HINT if reader is read_json and error.line and text.lstrip()[0] not in "{[" else ""
            raise bad_input(f"The body{f', line {error.line}' if error.line else ''}: {error}{hint}") from None
        except Faults as faults:
            raise faults.to_error() from None
