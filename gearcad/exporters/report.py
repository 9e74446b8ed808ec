"""report.json."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from gearcad.checks.results import Contact
from gearcad.designs.text import text_of
from gearcad.exporters.files import File
from gearcad.findings import InputError
from gearcad.geometry.frames import Z_AXIS
from gearcad.geometry.mechanism import Instance, Mechanism, Turn
from gearcad.geometry.parts import Part

REPORT = "report.json"
_MAX_MEGABYTES = 50


def report_of(
    mechanism: Mechanism, summary: Mapping[str, Any], contacts: Sequence[Contact], files: Sequence[File]
) -> dict[str, Any]:
    quantities = Counter(instance.part for instance in mechanism.instances)
    return {
        **summary,
        "parts": [_part(part, quantities[part.name], files) for part in mechanism.parts],
        "instances": [_instance(instance) for instance in mechanism.instances],
        "mates": [{"instance": m.instance, "others": list(m.others), "play": _tidy(m.play)} for m in mechanism.mates],
        "contacts": [_tidy(contact.to_dict()) for contact in contacts],
        "files": sorted([REPORT, *(file.path for file in files)]),
    }


def report_bytes(report: Mapping[str, Any]) -> bytes:
    """UTF-8. Half a surrogate pair, as from an undecodable file name, is written as its JSON escape."""
    return (json.dumps(report, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode(errors="backslashreplace")


def listed_files(content: bytes) -> set[str]:
    """The files that a report says were written with it. No files, if the content is not an export's report."""
    try:
        report = json.loads(text_of(PurePath(REPORT), content, _MAX_MEGABYTES))
    except (InputError, ValueError, RecursionError):
        return set()
    match report:
        case {"format": int(), "design": dict(), "instances": list(), "files": list(files)}:
            return {path for path in files if isinstance(path, str)}
    return set()


def _part(part: Part, quantity: int, files: Sequence[File]) -> dict[str, Any]:
    paths: dict[str, Any] = {}
    for file in files:
        if file.part == part.name:
            key = "cut" if file.path.startswith("cut/") else file.path.rpartition(".")[2]
            paths[key] = [*paths.get(key, []), file.path] if key in ("dxf", "cut") else file.path
    return {
        "name": part.name,
        "kind": part.kind,
        "quantity": quantity,
        "teeth": list(part.teeth),
        "designation": part.designation,
        "files": paths,
    }


def _instance(instance: Instance) -> dict[str, Any]:
    return {
        "name": instance.name,
        "part": instance.part,
        "role": instance.role,
        "transform": _tidy(instance.pose().tolist()),
        "motion": [_tidy(_line_of(turn)) | {"rate": float(turn.rate)} for turn in instance.motion],
    }


def _line_of(turn: Turn) -> dict[str, list[float]]:
    if turn.axis == Z_AXIS:
        return {"center": [turn.center.real, turn.center.imag]}
    return {"point": list(turn.point), "axis": list(turn.axis)}


def _tidy(value: Any) -> Any:
    """Without the noise in the last bits of each number, and without -0.0."""
    match value:
        case float():
            return round(float(value), 12) + 0.0
        case list():
            return [_tidy(item) for item in value]
        case dict():
            return {key: _tidy(item) for key, item in value.items()}
    return value
