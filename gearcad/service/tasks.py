"""The functions that the service runs in its worker processes."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import gearcad
from gearcad.designs.models import Design
from gearcad.designs.series import keys_given
from gearcad.findings import DesignError
from gearcad.service.bodies import RequestBody
from gearcad.service.folders import BuildFolder
from gearcad.version import VERSION

TableInput: TypeAlias = Mapping[str, Any] | RequestBody
DesignInput: TypeAlias = Design | TableInput

DEFAULT_FORMATS = ("step", "dxf", "stl")


@dataclass(frozen=True)
class BuildSpec:
    """The specification of a build: the keys that its design gives, and the formats to export."""

    design: Mapping[str, Any]
    formats: tuple[str, ...]
    digest: str
    """A hash that is equal for specifications that give the same files."""


def validate(source: DesignInput) -> dict[str, Any]:
    return gearcad.validate(_design(source)).to_dict()


def analyze(source: DesignInput) -> dict[str, Any]:
    return gearcad.analyze(_design(source)).to_dict()


def search(source: TableInput) -> dict[str, Any]:
    from gearcad.synthesis.finder import answer
    from gearcad.synthesis.request import Request

    return answer(Request(**_table(source))).to_dict()


def prepare_build(source: DesignInput, formats: Sequence[str]) -> BuildSpec:
    """Validate a design and its formats, and return the build's specification.

    It raises InputError or DesignError if the build is certain to fail.
    """
    from gearcad.exporters.export import check_formats

    design, chosen = _design(source), check_formats(formats)
    if not (validation := gearcad.validate(design)).ok:
        raise DesignError(validation.findings)
    identity = json.dumps([VERSION, chosen, _with_sorted_keys(design.to_dict())])
    return BuildSpec(keys_given(design), chosen, hashlib.sha256(identity.encode()).hexdigest())


def build(design: Mapping[str, Any], formats: Sequence[str], folder: BuildFolder) -> dict[str, Any]:
    """Build and export a design, and return the export's report.

    If the design fails a check, return its validation with the findings and contacts of that failure.
    """
    parsed = gearcad.parse(design)
    with folder.recording_progress() as progress:
        try:
            return gearcad.build(parsed, progress=progress).export(folder.export, formats, progress=progress)
        except DesignError as error:
            return gearcad.validate(parsed).to_dict() | {
                "ok": False,
                "findings": [finding.to_dict() for finding in error.findings],
                "contacts": [contact.to_dict() for contact in error.contacts],
            }


def _table(source: TableInput) -> Mapping[str, Any]:
    return source.table() if isinstance(source, RequestBody) else source


def _design(source: DesignInput) -> Design:
    return source if isinstance(source, Design) else gearcad.parse(_table(source))


def _with_sorted_keys(value: Any) -> Any:
    """Return a value with the keys of each table sorted, except in a free train, where the order of gears matters."""
    if isinstance(value, dict) and value.get("type") != "train":
        return {key: _with_sorted_keys(value[key]) for key in sorted(value)}
    return [_with_sorted_keys(item) for item in value] if isinstance(value, list) else value
