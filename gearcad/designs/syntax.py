"""Parse TOML, JSON and YAML text into tables, and find the line of every key."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from gearcad.designs.faults import dotted, printable, shown
from gearcad.designs.keys import MAX_DEPTH, MAX_VALUES, Entries, folded

Lines = dict[str, list[int]]
"""The lines on which each dotted key is given."""

_TOO_DEEP = f"The design is nested more than {MAX_DEPTH} deep."
_TOO_MANY = f"The design holds more than {MAX_VALUES} values."
_TOKEN = re.compile(
    r'''\#[^\n]*|"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)|\'\'\'.*?(?:'{3,5}|\Z)|"(?:\\.|[^"\\\n])*+"?|'[^'\n]*'?'''
    r"""|[\[\]{},=:\n]|[^\s\[\]{},=:#"']+""",
    re.DOTALL,
)
_HINTS = (
    ("TOML JSON YAML", "^```", " Remove the lines of backticks."),
    ("TOML JSON YAML", "[“”‘’]", " Quotes must be straight."),
    ("TOML JSON", r"[=:] *-?[\d.]+(,\d| *(mm|in|°))", " Write a decimal with a point, and a unit in quotes."),
    ("TOML", r"= *(True|False)\b", " Write true and false in lower case."),
    ("TOML", r"= *[A-Za-z][\w-]* *$", " Write text in quotes."),
    ("JSON", r"^\s*(//|/\*|#)", " JSON has no comments; TOML and YAML do."),
    ("JSON", r"(^|,)\s*[}\]]", " Is there a comma after the last item?"),
    ("YAML", r"^ *\t", " Indent with spaces, not tabs."),
    ("YAML", r"^ *[\w.]+(:[^ ]| *[=：])", " Write it as `key: value`, with a space after the colon."),
)
"""Common mistakes. Each has the languages that it occurs in, a pattern for its line, and advice."""


class Unreadable(Exception):
    """The text can't be parsed as a design's table. `line` is the line of the cause, if that is known."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@dataclass(frozen=True)
class Document:
    """The content of a file, and a function that finds the lines of its keys."""

    content: Any
    lines: Callable[[], Lines]


def read_toml(text: str) -> Document:
    """Parse TOML text. It raises Unreadable with the cause and the line."""
    lines = _key_lines(text)  # This applies the limits first, because tomllib's time is quadratic in a key's depth.
    try:
        return Document(tomllib.loads(text), lambda: lines)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rpartition(" (at ")
        line = int(place.split()[1].rstrip(",")) if place.startswith("line") else text.rstrip().count("\n") + 1
        for key, given in lines.items():
            if line in given[1:] and re.search("overwrite|twice|Duplicate", cause):
                message = f"{printable(key)} is given twice, first on line {given[0]}. Keep one."
                raise Unreadable(message, line) from None
        raise _invalid("TOML", cause, text, line) from None
    except ValueError:
        raise Unreadable("A number has too many digits.") from None


def read_json(text: str) -> Document:
    """Parse JSON text into `Entries`, which keep repeated keys. It raises Unreadable with the cause and the line."""
    try:
        return Document(json.loads(text, object_pairs_hook=Entries), lambda: _key_lines(text))
    except json.JSONDecodeError as error:
        raise _invalid("JSON", error.msg, text, error.lineno) from None
    except RecursionError:
        raise Unreadable(_TOO_DEEP) from None
    except ValueError:
        raise Unreadable("A number has too many digits.") from None


def read_yaml(text: str) -> Document:
    """Parse YAML text. It raises Unreadable with the cause and the line.

    Every scalar stays text until its key reads it, so that YAML 1.1 can't turn `no` into false or `1:30` into ninety.
    """
    import yaml

    composer = _YamlComposer(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    try:
        return Document(composer.document(), lambda: composer.lines)
    except yaml.MarkedYAMLError as error:
        # The parser notices a missing colon or closing quote only on a later line, so report where it began.
        mark = error.context_mark if "scanning" in (error.context or "") else error.problem_mark
        raise _invalid("YAML", str(error.problem), text, mark.line + 1 if mark else 1) from None
    except (yaml.YAMLError, UnicodeEncodeError):
        control = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, control.start() if control else 0) + 1
        raise _invalid("YAML", "control characters are not allowed", text, line) from None


def _invalid(language: str, cause: str, text: str, line: int) -> Unreadable:
    """Return the exception for a syntax error. It quotes the line, and adds advice for a common mistake."""
    whole_line = "".join(text.split("\n")[line - 1 : line])
    written = whole_line.strip()
    place = f", in {shown(written)}" if written else ""
    hints = (
        hint for languages, pattern, hint in _HINTS if language in languages and re.search(pattern, whole_line[:1000])
    )
    hint = next(hints, "")
    return Unreadable(f"This is not valid {language}: {printable(cause[:200])}{place}.{hint}", line)


@dataclass
class _Container:
    """A table or list that the scan has entered and not yet left."""

    path: str
    index: int | None = None
    """The index of a list's current item. It is None in a table."""
    key: str = ""
    """A table's current key. It is empty between two entries."""

    @property
    def current_key(self) -> str:
        return dotted(self.path, self.key if self.index is None else self.index)


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    """Yield each token of TOML or JSON text with its line. It raises Unreadable if there are too many."""
    line, count = 1, 0
    for match in _TOKEN.finditer(text):
        token = match.group()
        count += token != "\n" and token[0] != "#"
        if count > 10 * MAX_VALUES:
            raise Unreadable(_TOO_MANY, line)
        yield token, line
        line += token.count("\n")


def _key_lines(text: str) -> Lines:
    """Find the line of every key in TOML or JSON text, because their parsers give no positions."""
    lines: Lines = {}
    headers: dict[str, int] = {}
    stack, key_text, header_brackets = [_Container("")], "", 0
    for token, line in _tokens(text):
        container = stack[-1]
        if token == "[" and len(stack) == 1 and not container.key:
            header_brackets += 1
        elif token == "]" and header_brackets:
            container.path = _header_path(key_text, headers, is_list=header_brackets > 1)
            lines.setdefault(container.path, []).append(line)
            header_brackets = 0
        elif token in ("=", ":") and container.index is None and not container.key:
            container.key = _normalized_key(key_text)
            lines.setdefault(container.current_key, []).append(line)
        elif token in ("[", "{"):
            stack.append(_Container(container.current_key, 0 if token == "[" else None))
            lines.setdefault(container.current_key, [line])
        elif token in ("]", "}") and len(stack) > 1:
            stack.pop()
        elif token == "," and container.index is not None:
            container.index += 1
        elif token == "," or (token == "\n" and len(stack) == 1):
            container.key = ""
        if token[0] not in "[]{},=:#\n":
            key_text = (key_text + token)[:1000] if container.index is None and not container.key else ""
        elif token != "\n" or len(stack) == 1:
            key_text = ""
        if len(stack) > MAX_DEPTH + 2 or key_text.count(".") > MAX_DEPTH or len(key_text) == 1000:
            raise Unreadable(_TOO_DEEP if len(key_text) < 1000 else "A key is too long.", line)
    return lines


def _normalized_key(key: str) -> str:
    """Return a dotted key in lower case and without quotes."""
    return ".".join(folded(part) for part in re.sub("[\"']", "", key).split("."))


def _header_path(key_text: str, counts: dict[str, int], is_list: bool) -> str:
    """Return the dotted key of a TOML `[table]` or `[[list]]`, with the index of each list's last item inserted."""
    path, parts = "", _normalized_key(key_text).split(".")
    for depth, part in enumerate(parts, 1):
        path = dotted(path, part)
        if is_list and depth == len(parts):
            counts[path] = counts.get(path, -1) + 1
        path = dotted(path, counts.get(path, ""))
    return path


@dataclass
class _YamlComposer:
    """A builder of tables from YAML's events. An alias is shared, not copied; `nested` limits its expanded size."""

    events: Iterator[Any]
    lines: Lines = field(default_factory=dict)
    anchors: dict[str, Any] = field(default_factory=dict)
    count: int = 0

    def document(self) -> Any:
        """Return the content of the only document that has any."""
        content = None
        for event in self.events:
            if hasattr(event, "anchor") and (node := self.node(event, "", 0)) is not None:
                if content is not None:
                    raise Unreadable("A second design starts here. A file holds one.", event.start_mark.line + 1)
                content = node
        return content

    def node(self, event: Any, path: str, depth: int) -> Any:
        """Return the scalar, list or table that starts at this event."""
        import yaml

        line = event.start_mark.line + 1
        self.count += 1
        if depth > MAX_DEPTH + 1 or self.count > 2 * MAX_VALUES:
            raise Unreadable(_TOO_DEEP if depth > MAX_DEPTH else _TOO_MANY, line)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise Unreadable(f"The alias {shown(event.anchor)} has no finished anchor before it.", line)
            return self.anchors[event.anchor]
        if event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:(str|int|float|bool|null|map|seq)", event.tag):
            raise Unreadable(f"The tag {shown(event.tag)} has no meaning in a design.", line)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = None if event.implicit[0] and event.value.lower() in ("", "~", "null") else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                self.lines[dotted(path, len(value))] = [item.start_mark.line + 1]
                value.append(self.node(item, dotted(path, len(value)), depth + 1))
        else:
            value = self.table(path, depth, in_braces=event.flow_style)
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def table(self, path: str, depth: int, in_braces: bool) -> Entries:
        """Return the entries of the table that has just started, with those that `<<` merges into it."""
        entries, merged = Entries(), list[Any]()
        while hasattr(event := next(self.events), "anchor"):
            key, line = self.node(event, path, depth + 1), event.start_mark.line + 1
            if not isinstance(key, str):
                raise Unreadable(f"A key must be a name, not {shown(key)}.", line)
            current_key = dotted(path, _normalized_key(key[:1000]))
            self.lines.setdefault(current_key, []).append(line)
            value = self.node(written := next(self.events), current_key, depth + 1)
            if in_braces and value is None and getattr(written, "value", None) == "":
                # YAML reads {sun:2} as one key with no value, and {sun: 1,5} as sun = 1 followed by the key 5.
                advice = "Write each as `key: value`, with a space after the colon and a point in a decimal."
                raise Unreadable(f"The key {shown(key)} has no value. {advice}", line)
            if key != "<<":
                entries.append((key, value))
                continue
            merged += value if type(value) is list else [value]
            if not all(isinstance(source, Entries) for source in merged):
                raise Unreadable("<< must merge a table, or a list of tables.", line)
            self.count += len(merged) + sum(map(len, merged))
            if self.count > 2 * MAX_VALUES:
                raise Unreadable(_TOO_MANY, line)
        for source in merged:
            given = {folded(key) for key, _ in entries}
            entries += [(key, value) for key, value in source if folded(key) not in given]
        return entries
