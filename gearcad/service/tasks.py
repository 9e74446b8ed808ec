"""What the workers run."""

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
from gearcad.service.bodies import Body
from gearcad.service.folders import BuildFolder
from gearcad.version import VERSION

Table: TypeAlias = Mapping[str, Any] | Body
Given: TypeAlias = Design | Table

DEFAULT_FORMATS = ("step", "dxf", "stl")


@dataclass(frozen=True)
class Order:
    """What to build."""

    design: Mapping[str, Any]
    formats: tuple[str, ...]
    digest: str
    """Equal for orders that give the same files."""


def validate(given: Given) -> dict[str, Any]:
    return gearcad.validate(_design(given)).to_dict()


def analyze(given: Given) -> dict[str, Any]:
    return gearcad.analyze(_design(given)).to_dict()


def search(given: Table) -> dict[str, Any]:
    from gearcad.synthesis.finder import answer
    from gearcad.synthesis.request import Request

    return answer(Request(**_table(given))).to_dict()


def order(given: Given, formats: Sequence[str]) -> Order:
    """Raises InputError or DesignError for what is sure to fail."""
    from gearcad.exporters.export import check_formats

    design, chosen = _design(given), check_formats(formats)
    if not (validation := gearcad.validate(design)).ok:
        raise DesignError(validation.findings)
    identity = json.dumps([VERSION, chosen, _in_one_order(design.to_dict())])
    return Order(keys_given(design), chosen, hashlib.sha256(identity.encode()).hexdigest())


def build(design: Mapping[str, Any], formats: Sequence[str], folder: BuildFolder) -> dict[str, Any]:
    """Writes the export and gives its report. If the design fails, the report is the validator's, with the sweep's."""
    parsed = gearcad.parse(design)
    with folder.recording() as progress:
        try:
            return gearcad.build(parsed, progress=progress).export(folder.export, formats, progress=progress)
        except DesignError as error:
            return gearcad.validate(parsed).to_dict() | {
                "ok": False,
                "findings": [finding.to_dict() for finding in error.findings],
                "contacts": [contact.to_dict() for contact in error.contacts],
            }


def _table(given: Table) -> Mapping[str, Any]:
    return given.table() if isinstance(given, Body) else given


def _design(given: Given) -> Design:
    return given if isinstance(given, Design) else gearcad.parse(_table(given))


def _in_one_order(value: Any) -> Any:
    """With each table sorted. A free train is left as it is, since the order of its gears counts."""
    if isinstance(value, dict) and value.get("type") != "train":
        return {key: _in_one_order(value[key]) for key in sorted(value)}
    return [_in_one_order(item) for item in value] if isinstance(value, list) else value
