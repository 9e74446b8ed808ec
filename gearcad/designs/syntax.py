"""TOML, JSON and YAML text as tables, with the line of every key."""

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
"""From a dotted key to the lines on which it is given."""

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
    ("TOML", r"= *[A-Za-z][\w-]* *$", " Text stands in quotes."),
    ("JSON", r"^\s*(//|/\*|#)", " JSON has no comments; TOML and YAML do."),
    ("JSON", r"(^|,)\s*[}\]]", " Is there a comma after the last item?"),
    ("YAML", r"^ *\t", " Indent with spaces, not tabs."),
    ("YAML", r"^ *[\w.]+(:[^ ]| *[=：])", " Write it as `key: value`, with a space after the colon."),
)
"""The slips that people make: in which languages, how the line shows it, and what to do."""


class Unreadable(Exception):
    """The text is not a design's table."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@dataclass(frozen=True)
class Document:
    """What a file holds, and how to find where."""

    content: Any
    lines: Callable[[], Lines]


def read_toml(text: str) -> Document:
    lines = _key_lines(text)  # First, as it holds the text to the limits: tomllib is quadratic in a key's depth.
    try:
        return Document(tomllib.loads(text), lambda: lines)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rpartition(" (at ")
        line = int(place.split()[1].rstrip(",")) if place.startswith("line") else text.rstrip().count("\n") + 1
        for key, given in lines.items():
            if line in given[1:] and re.search("overwrite|twice|Duplicate", cause):
                raise Unreadable(
                    f"{printable(key)} is given twice, first on line {given[0]}. Keep one.", line
                ) from None
        raise _invalid("TOML", cause, text, line) from None
    except ValueError:
        raise Unreadable("A number has too many digits.") from None


def read_json(text: str) -> Document:
    try:
        return Document(json.loads(text, object_pairs_hook=Entries), lambda: _key_lines(text))
    except json.JSONDecodeError as error:
        raise _invalid("JSON", error.msg, text, error.lineno) from None
    except RecursionError:
        raise Unreadable(_TOO_DEEP) from None
    except ValueError:
        raise Unreadable("A number has too many digits.") from None


def read_yaml(text: str) -> Document:
    """Every scalar stays text, for its key to read, so YAML 1.1 can't make `no` false or `1:30` ninety."""
    import yaml

    composer = _Composer(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    try:
        return Document(composer.document(), lambda: composer.lines)
    except yaml.MarkedYAMLError as error:
        # A missing colon or closing quote shows only further down.
        mark = error.context_mark if "scanning" in (error.context or "") else error.problem_mark
        raise _invalid("YAML", str(error.problem), text, mark.line + 1 if mark else 1) from None
    except (yaml.YAMLError, UnicodeEncodeError):
        stray = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, stray.start() if stray else 0) + 1
        raise _invalid("YAML", "control characters are not allowed", text, line) from None


def _invalid(language: str, cause: str, text: str, line: int) -> Unreadable:
    whole_line = "".join(text.split("\n")[line - 1 : line])
    written = whole_line.strip()
    place = f", in {shown(written)}" if written else ""
    hints = (hint for languages, sign, hint in _HINTS if language in languages and re.search(sign, whole_line[:1000]))
    hint = next(hints, "")
    return Unreadable(f"This is not valid {language}: {printable(cause[:200])}{place}.{hint}", line)


@dataclass
class _Level:
    """An open table or list."""

    path: str
    index: int | None = None
    key: str = ""

    @property
    def here(self) -> str:
        return dotted(self.path, self.key if self.index is None else self.index)


def _key_lines(text: str) -> Lines:
    """Scans TOML or JSON, whose parsers give no positions."""
    lines: Lines = {}
    headers: dict[str, int] = {}
    levels, words, line, in_header, count = [_Level("")], "", 1, 0, 0
    for match in _TOKEN.finditer(text):
        token, level = match.group(), levels[-1]
        count += token != "\n" and token[0] != "#"
        if count > 10 * MAX_VALUES:
            raise Unreadable(_TOO_MANY, line)
        if token == "[" and len(levels) == 1 and not level.key:
            in_header += 1
        elif token == "]" and in_header:
            level.path = _header_path(words, headers, is_list=in_header > 1)
            lines.setdefault(level.path, []).append(line)
            in_header = 0
        elif token in ("=", ":") and level.index is None and not level.key:
            level.key = _plain(words)
            lines.setdefault(level.here, []).append(line)
        elif token in ("[", "{"):
            levels.append(_Level(level.here, 0 if token == "[" else None))
            lines.setdefault(level.here, [line])
        elif token in ("]", "}") and len(levels) > 1:
            levels.pop()
        elif token == "," and level.index is not None:
            level.index += 1
        elif token == "," or (token == "\n" and len(levels) == 1):
            level.key = ""
        if token[0] not in "[]{},=:#\n":
            words = (words + token)[:1000] if level.index is None and not level.key else ""
        elif token != "\n" or len(levels) == 1:
            words = ""
        if len(levels) > MAX_DEPTH + 2 or words.count(".") > MAX_DEPTH or len(words) == 1000:
            raise Unreadable(_TOO_DEEP if len(words) < 1000 else "A key is too long.", line)
        line += token.count("\n")
    return lines


def _plain(key: str) -> str:
    return ".".join(folded(part) for part in re.sub("[\"']", "", key).split("."))


def _header_path(words: str, counts: dict[str, int], is_list: bool) -> str:
    """The dotted key of a TOML `[table]` or `[[list]]`, with the index of each list's last item put in."""
    path, parts = "", _plain(words).split(".")
    for depth, part in enumerate(parts, 1):
        path = dotted(path, part)
        if is_list and depth == len(parts):
            counts[path] = counts.get(path, -1) + 1
        path = dotted(path, counts.get(path, ""))
    return path


@dataclass
class _Composer:
    """Builds tables from YAML's events. An alias is shared, not copied; reading the design limits its size."""

    events: Iterator[Any]
    lines: Lines = field(default_factory=dict)
    anchors: dict[str, Any] = field(default_factory=dict)
    count: int = 0

    def document(self) -> Any:
        content = None
        for event in self.events:
            if hasattr(event, "anchor") and (node := self.node(event, "", 0)) is not None:
                if content is not None:
                    raise Unreadable("A second design starts here. A file holds one.", event.start_mark.line + 1)
                content = node
        return content

    def node(self, event: Any, path: str, depth: int) -> Any:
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
        entries, merged = Entries(), list[Any]()
        while hasattr(event := next(self.events), "anchor"):
            key, line = self.node(event, path, depth + 1), event.start_mark.line + 1
            if not isinstance(key, str):
                raise Unreadable(f"A key must be a name, not {shown(key)}.", line)
            here = dotted(path, _plain(key[:1000]))
            self.lines.setdefault(here, []).append(line)
            value = self.node(written := next(self.events), here, depth + 1)
            if in_braces and value is None and getattr(written, "value", None) == "":
                # YAML takes {sun:2} for one key with no value, and {sun: 1,5} for sun 1 and a key 5.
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
