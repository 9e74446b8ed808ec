"""Gear reducers, from numbers to checked STEP, DXF and STL. Only the names here, and gearcad.plugin, are public."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from gearcad.version import VERSION as __version__

if TYPE_CHECKING:
    from gearcad.analysis.analyzer import Analysis
    from gearcad.checks.results import AssemblyStep, Check, Contact
    from gearcad.designs.files import load
    from gearcad.designs.making import Bore, Motor
    from gearcad.designs.models import (
        KHV,
        RV,
        CompoundCycloid,
        Coupon,
        Cycloid,
        Design,
        Gear,
        Pair,
        Planetary,
        Stages,
        Train,
    )
    from gearcad.designs.parsing import parse
    from gearcad.file_check import check
    from gearcad.findings import DesignError, Finding, GearcadError, InputError, OutputError
    from gearcad.gearbox import Gearbox, build
    from gearcad.pipeline import analyze, validate
    from gearcad.synthesis.finder import Candidate, Search, search
    from gearcad.validation.result import Validation

_HOMES = {
    "analysis.analyzer": ("Analysis",),
    "checks.results": ("AssemblyStep", "Check", "Contact"),
    "file_check": ("check",),
    "designs.files": ("load",),
    "designs.making": ("Bore", "Motor"),
    "designs.models": (
        "KHV",
        "RV",
        "CompoundCycloid",
        "Coupon",
        "Cycloid",
        "Design",
        "Gear",
        "Pair",
        "Planetary",
        "Stages",
        "Train",
    ),
    "designs.parsing": ("parse",),
    "findings": ("DesignError", "Finding", "GearcadError", "InputError", "OutputError"),
    "gearbox": ("Gearbox", "build"),
    "pipeline": ("analyze", "validate"),
    "synthesis.finder": ("Candidate", "Search", "search"),
    "validation.result": ("Validation",),
}
"""Each name is imported when it is first used, so that a command loads only what it needs."""

__all__ = [
    "KHV",
    "RV",
    "Analysis",
    "AssemblyStep",
    "Bore",
    "Candidate",
    "Check",
    "CompoundCycloid",
    "Contact",
    "Coupon",
    "Cycloid",
    "Design",
    "DesignError",
    "Finding",
    "Gear",
    "Gearbox",
    "GearcadError",
    "InputError",
    "Motor",
    "OutputError",
    "Pair",
    "Planetary",
    "Search",
    "Stages",
    "Train",
    "Validation",
    "__version__",
    "analyze",
    "build",
    "check",
    "load",
    "parse",
    "search",
    "validate",
]

if not TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"gearcad.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'gearcad' has no attribute {name!r}")

    def __dir__():
        return __all__
