"""Keys as people write them: in any letter case, dotted or nested."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from gearcad.designs.faults import Fault, Faults, dotted, printable, refusal, shown

MAX_DEPTH = 8
MAX_VALUES = 10_000
MAX_KEY_LENGTH = 100
SHORTHANDS = {"bore": "diameter", "output_bore": "diameter", "shaft": "diameter", "motor": "frame", "material": "name"}
"""Tables that may be written as one value, and the key that it stands for: `bore = 5` is `bore.diameter = 5`."""


class Entries(list[tuple[Any, Any]]):
    """A table as it was written, in which a key may stand twice."""


def folded(word: str) -> str:
    return unicodedata.normalize("NFKC", word).strip().lower()


def is_key(key: object) -> bool:
    return isinstance(key, str) and len(key) <= MAX_KEY_LENGTH and all(map(folded, key.split(".")))


def is_index(key: str) -> bool:
    return key.isascii() and key.isdigit()


def in_full(key: str, value: Any) -> Any:
    """The table that a shorthand stands for. Any other value is as it was."""
    is_short = key in SHORTHANDS and value is not None and not isinstance(value, Mapping | list | tuple)
    return {SHORTHANDS[key]: value} if is_short else value


def nested(table: Mapping[Any, Any] | Entries) -> dict[str, Any]:
    """A copy of the table with plain lower-case keys. Tables keyed 0, 1, 2... become lists."""
    nesting = _Nesting()
    result = nesting.table(_entries(table), "", 0)
    if nesting.faults:
        raise Faults(nesting.faults)
    return result


def _entries(value: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(value, Mapping):
        return value.items()
    return value if isinstance(value, Entries) else enumerate(value)


class _Nesting:
    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.count = 0

    def table(self, entries: Iterable[tuple[Any, Any]], path: str, depth: int) -> dict[str, Any]:
        if depth > MAX_DEPTH:
            raise refusal(f"is nested more than {MAX_DEPTH} deep.", path)
        wholes: dict[str, list[Any]] = {}
        parts: dict[str, Entries] = {}
        for key, value in entries:
            self.count += 1
            if self.count > MAX_VALUES:
                raise refusal(f"holds more than {MAX_VALUES} values.")
            text = str(key) if isinstance(key, int) and 0 <= key <= MAX_VALUES else key
            if not is_key(text):
                self.faults.append(Fault(path, f"has a key that is not a name: {shown(key)}."))
                continue
            head, _, rest = text.partition(".")
            given = wholes.setdefault(folded(head), [])
            if rest:
                parts.setdefault(folded(head), Entries()).append((rest, value))
            else:
                given.append(value)
        return {
            key: self.value(given, parts.get(key, Entries()), dotted(path, key), depth + 1)
            for key, given in wholes.items()
        }

    def value(self, given: list[Any], parts: Entries, path: str, depth: int) -> Any:
        """One key's value, from what was given for the key itself and for dotted keys under it."""
        whole = given[0] if given else None
        if parts:
            whole = in_full(path.rpartition(".")[2], whole)
        is_group = isinstance(whole, Mapping | list | tuple)
        if len(given) > 1 or (parts and whole is not None and not is_group):
            how = "" if len(given) > 1 else f": as one value, and in {printable(dotted(path, parts[0][0]))}"
            self.faults.append(Fault(path, f"is given twice{how}. Keep one."))
            return None
        if not parts and not is_group:
            return whole
        table = self.table([*(_entries(whole) if is_group else ()), *parts], path, depth)
        if not table:
            return {} if isinstance(whole, Mapping | Entries) else []
        if not all(map(is_index, table)):
            return table
        if missing := [index for index in range(len(table)) if str(index) not in table]:
            self.faults.append(Fault(dotted(path, missing[0]), "is missing: a list counts from 0, with no gaps."))
            return None
        return [table[str(index)] for index in range(len(table))]
