"""Reading the stages of a drive, each with the keys that the drive hands down to it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from gearcad.designs.faults import Fault, Faults, dotted, refusal, wrong
from gearcad.designs.keys import folded, nested
from gearcad.designs.record import Record, faults_in

MAX_STAGES = 8
NEVER_IN_A_STAGE = ("housing", "motor", "through_hole", "kerf")
RIVALS = {"module": "diametral_pitch", "diametral_pitch": "module"}
"""Keys that say the same thing, so that one displaces the other."""


def keys_given(record: Record) -> dict[str, Any]:
    """The table that a design was made from, without the defaults."""
    table = record.model_dump(exclude_unset=True, exclude_none=True, exclude={"stages"})
    if stages := getattr(record, "stages", None):
        table["stages"] = [keys_given(stage) for stage in stages]
    return table | record.model_dump(include={"type"})


def read_stages(
    drive: dict[str, Any], own_keys: Collection[str], class_for: Callable[[Mapping[str, Any]], type[Record]]
) -> Iterator[Fault]:
    """Replaces the drive's stages with designs, and takes from it the keys that they use."""
    given = drive.pop("stages", None)
    if given is None:
        return
    if not isinstance(given, list) or not 1 <= len(given) <= MAX_STAGES:
        raise wrong(given, f"a list of 1 to {MAX_STAGES} designs", "stages")
    tables, classes, faults = [], [], list[Fault]()
    for index, stage in enumerate(given):
        try:
            tables.append(_stage_table(stage))
            classes.append(class_for(tables[-1]))
        except Faults as error:
            faults += [fault.under(dotted("stages", index)) for fault in error.faults]
    if faults:
        raise Faults(faults)
    shared = {key: drive.pop(key) for key in list(drive) if key not in own_keys and _taken(key, classes)}
    shared |= {key: drive[key] for key in ("tolerance", "process") if drive.get(key) is not None}
    stages = []
    for index, (table, stage_class) in enumerate(zip(tables, classes, strict=True)):
        handed = {
            key: value
            for key, value in shared.items()
            if key in stage_class.model_fields and table.get(key) is None and table.get(RIVALS.get(key, key)) is None
        }
        try:
            stages.append(stage_class.model_validate(table | handed))
        except ValidationError as error:
            for fault in faults_in(error):
                yield fault if fault.key.partition(".")[0] in handed else fault.under(dotted("stages", index))
    if len(stages) == len(given):
        drive["stages"] = stages


def _taken(key: str, classes: list[type[Record]]) -> bool:
    return any(key in stage_class.model_fields for stage_class in classes)


def _stage_table(stage: object) -> dict[str, Any]:
    table = nested(keys_given(stage)) if isinstance(stage, Record) else stage
    if not isinstance(table, dict):
        raise wrong(stage, "a design")
    kind = folded(table["type"]) if isinstance(table.get("type"), str) else ""
    if kind == "stages":
        raise refusal("can't be stages: stages don't nest. List them all in one.", "type")
    if kind in ("gear", "coupon"):
        raise refusal(f"can't be {kind}: one {kind} is no stage. Try pair.", "type")
    return table
