"""The design that a visitor is editing: a table of keys, which need not be a valid design yet."""

from __future__ import annotations

import base64
import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from gearcad.designs.faults import Faults, refusal, wrong
from gearcad.designs.keys import SHORTHANDS, folded, nested
from gearcad.designs.models import TYPES, Stages, class_for
from gearcad.designs.parsing import overridden
from gearcad.designs.series import MAX_STAGES, RIVALS
from gearcad.findings import bad_input

NO_STAGES = ("stages", "gear", "coupon")
LINK = "#design="
_LONGEST_LINK = 100_000
_MAX_ROWS = 64

Table = dict[str, Any]


def editable(given: Any) -> Table:
    """The same design as the form holds it: no shorthand, and each stage with its own keys.

    Faulty values are kept, to be mended in the form. Raises InputError if there is no form to show them in.
    """
    try:
        if not isinstance(given, Mapping):
            raise wrong(given, "a table of keys and values")
        table: Table = _plain(nested(given))
        if _typed(table) == "stages":
            _hand_down(table)
    except Faults as faults:
        raise faults.to_error() from None
    return {"type": table["type"], **table}


def _typed(table: Table) -> str:
    class_for(table)
    table["type"] = folded(table["type"])
    return str(table["type"])


def _plain(value: Any, key: str = "") -> Any:
    if key in SHORTHANDS and isinstance(value, str | int | float):
        return {SHORTHANDS[key]: _plain(value)}
    if isinstance(value, dict | list) and len(value) > _MAX_ROWS:
        raise refusal(f"holds more than {_MAX_ROWS} values.", key)
    if isinstance(value, dict):
        is_by_name = key not in ("", "motor")
        items = ((name, _plain(each, name if not is_by_name else "-")) for name, each in value.items())
        return {_plain(name): each for name, each in items if each is not None and each != {}}
    if isinstance(value, list):
        return [_plain(each) for each in value if each is not None]
    if value is None or (isinstance(value, int | float) and abs(value) < 2**53 and math.isfinite(value)):
        return value
    return "too large" if isinstance(value, int) else str(value).encode(errors="replace").decode()


def _hand_down(drive: Table) -> None:
    stages = drive.get("stages")
    if not isinstance(stages, list) or not 1 <= len(stages) <= MAX_STAGES:
        raise wrong(stages, f"a list of 1 to {MAX_STAGES} designs", "stages")
    for index, stage in enumerate(stages):
        if not isinstance(stage, dict) or _typed(stage) in NO_STAGES:
            raise wrong(stage, "a train of gears", f"stages.{index}")
    for key in [key for key in drive if key not in Stages.model_fields]:
        if takers := [stage for stage in stages if key in TYPES[stage["type"]].model_fields]:
            value = drive.pop(key)
            for stage in takers:
                if key not in stage and RIVALS.get(key) not in stage:
                    stage[key] = value


def changed(table: Table, changes: Mapping[str, Any]) -> Table:
    """A copy with these dotted keys set, or removed by None."""
    return editable(overridden(table, changes))


def value_at(table: Any, key: str) -> Any:
    for part in key.split("."):
        if isinstance(table, list | tuple):
            table = table[int(part)] if part.isdecimal() and int(part) < len(table) else None
        else:
            table = table.get(part) if isinstance(table, Mapping) else None
    return table


def to_link(table: Table) -> str:
    """A URL's fragment, which a browser doesn't send to any server or proxy in its request."""
    text = json.dumps(table, separators=(",", ":"), ensure_ascii=False)
    return LINK + base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def from_link(fragment: str) -> Table:
    """Raises InputError."""
    try:
        given = json.loads(base64.urlsafe_b64decode(fragment[len(LINK) : _LONGEST_LINK] + "=="))
    except (ValueError, RecursionError):
        raise bad_input("The link is damaged or cut short, so its design can't be read.") from None
    return editable(given)


def to_toml(table: Table) -> str:
    def lines(keys: Table) -> Iterator[str]:
        return (f"{_key(key)} = {_toml(value)}" for key, value in keys.items())

    stages = table["stages"] if table["type"] == "stages" else []
    own = {key: value for key, value in table.items() if not (stages and key == "stages")}
    return "\n".join([*lines(own), *(line for stage in stages for line in ("", "[[stages]]", *lines(stage)))]) + "\n"


def _key(key: str) -> str:
    return key if re.fullmatch("[a-z0-9_-]+", key) else _toml(key)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
