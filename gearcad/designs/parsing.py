"""From a table of keys to a design, and from one design to a changed one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gearcad.designs.faults import Faults, dotted, printable, refusal, shown, wrong
from gearcad.designs.keys import MAX_DEPTH, folded, in_full, is_index, is_key, nested
from gearcad.designs.models import Design, class_for
from gearcad.designs.series import NEVER_IN_A_STAGE, RIVALS, keys_given

_REMOVED = object()
"""Holds the place of a list's removed item, so that later overrides count the items as the first did."""


def parse(mapping: Mapping[str, Any]) -> Design:
    """The design that a table of keys describes. Raises InputError, with a finding for each fault."""
    try:
        if not isinstance(mapping, Mapping):
            raise wrong(mapping, "a table of keys and values")
        table = nested(mapping)
        return class_for(table)(**table)
    except Faults as faults:
        raise faults.to_error() from None


def with_overrides(design: Design, overrides: Mapping[str, Any]) -> Design:
    """The design with these dotted keys set (`stages.0.teeth.sun`). A value of None removes its key."""
    return parse(overridden(keys_given(design), overrides))


def overridden(mapping: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a design's table with these dotted keys set. A key beside `stages` replaces the stages' own."""
    try:
        table = nested(mapping)
        changes = _changes(overrides)
        for path in [path for path in changes if path[0] != "stages"]:
            changes = _in_stages(table, path, changes[path]) | changes
        for path, value in sorted(changes.items(), key=lambda change: len(change[0])):
            if value is not None and path[-1] in RIVALS and (rival := (*path[:-1], RIVALS[path[-1]])) not in changes:
                _remove(table, rival)
            _set(table, path, value)
    except Faults as faults:
        raise faults.to_error() from None
    return dict(_without_removed(table))


def _changes(overrides: Mapping[str, Any]) -> dict[tuple[str, ...], Any]:
    changes: dict[tuple[str, ...], Any] = {}
    for key, value in overrides.items():
        if not is_key(key) or key.count(".") > MAX_DEPTH:
            raise refusal(f"has a key that is not a name: {shown(key)}.")
        path = tuple(folded(part) for part in key.split("."))
        if path in changes:
            raise refusal("is given twice. Keep one.", dotted(*path))
        changes[path] = nested({path[-1]: value})[path[-1]]
    return changes


def _in_stages(table: dict[str, Any], path: tuple[str, ...], value: Any) -> dict[tuple[str, ...], Any]:
    """The same change for each stage that has its own value for the key."""
    stages, key = table.get("stages"), path[0]
    if not isinstance(stages, list) or key in ("type", "name", "stages", *NEVER_IN_A_STAGE):
        return {}
    return {
        ("stages", str(index), *path): value
        for index, stage in enumerate(stages)
        if isinstance(stage, dict) and (key in stage or RIVALS.get(key) in stage)
    }


def _remove(node: Any, path: tuple[str, ...]) -> None:
    for key in path[:-1]:
        node = _child(node, key)
    if isinstance(node, dict):
        node.pop(path[-1], None)


def _child(node: Any, key: str) -> Any:
    if isinstance(node, list):
        return node[int(key)] if is_index(key) and int(key) < len(node) else None
    return node.get(key) if isinstance(node, dict) else None


def _set(node: Any, path: tuple[str, ...], value: Any) -> None:
    for depth, key in enumerate(path):
        child = _child(node, key)
        if depth == len(path) - 1:
            child = _REMOVED if value is None and isinstance(node, list) else value
        elif not isinstance(child := in_full(key, child), dict | list):
            if value is None:
                return
            if child is not None and child is not _REMOVED:
                raise _not_a_table(dotted(*path[: depth + 1]), child, dotted(*path))
            child = {}
        if isinstance(node, dict):
            node[key] = child
        elif is_index(key) and int(key) <= len(node):
            node[int(key) : int(key) + 1] = [child]
        else:
            raise refusal(
                f"is not in the list, which has {len(node)} items, counted from 0.", dotted(*path[: depth + 1])
            )
        node = child


def _not_a_table(key: str, value: object, under: str) -> Faults:
    """Replacing the value would change, unasked, every gear that the new table doesn't name."""
    advice = f"Give {key} as a whole table, or add `{key}=` to remove that value first."
    return refusal(f"can't be set alone: {printable(key)} is one value, {shown(value)}. {printable(advice)}", under)


def _without_removed(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _without_removed(value) for key, value in node.items()}
    return [_without_removed(item) for item in node if item is not _REMOVED] if isinstance(node, list) else node
