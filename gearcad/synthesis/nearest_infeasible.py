"""Where nothing fits: which limit is in the way, found by lifting each in turn."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from gearcad.assembly.stages import stages_of
from gearcad.designs.faults import listed
from gearcad.findings import Finding
from gearcad.synthesis.candidate import Candidate
from gearcad.synthesis.prefilter import greatest_torque
from gearcad.synthesis.ranking import Goal
from gearcad.synthesis.request import DEFAULT_TYPES, FAMILY_OF, MIN_TORQUE, WIDEST_TOLERANCE, Request
from gearcad.synthesis.shortlist import Ranked, nearest

_ALSO_NAMED = ("module", "type")
"""Once one limit is found to be in the way, only these are tried besides."""
_BEFORE_THE_TORQUE = ("max_diameter", "module", "planets", "direction")
_MORE_TEETH = 600
_CODES = {"within": "ratio", "max_diameter": "max-diameter", "max_teeth": "max-teeth"}


@dataclass(frozen=True)
class Miss:
    findings: tuple[Finding, ...]
    """None at all where the nearest design keeps every limit: the estimates had passed it over."""
    nearest: Candidate | None


def nearest_miss(request: Request) -> Miss:
    lifts = dict(_lifts(request))
    findings: list[Finding] = []
    first, lighter = None, _lighter(request)
    for limit, change in lifts.items():
        if not findings and limit not in _BEFORE_THE_TORQUE and (miss := next(lighter, None)):
            return miss
        if (not findings or limit in _ALSO_NAMED) and (best := _best(request, change, limit)):
            if not _breaks(limit, request, best):
                return Miss((), best.candidate)
            first = first or best.candidate
            findings.append(_finding(limit, request, best))
    if findings:
        return Miss(tuple(findings), first)
    # No one limit is to blame. The type is the last to go, as what is asked for by name is wanted most.
    of_the_type = {key: value for limit, change in lifts.items() if limit != "type" for key, value in change.items()}
    near = {key: value for key, value in of_the_type.items() if key != "within"}
    for change, chief in ((near, "max_diameter"), (of_the_type, "within")):
        if best := _best(request, change, chief if chief in lifts else "max_teeth"):
            broken = [_finding(limit, request, best) for limit in lifts if _breaks(limit, request, best)]
            fix = {key: value for finding in broken for key, value in (finding.fix or {}).items()}
            return Miss(tuple(replace(finding, fix=fix) for finding in broken), best.candidate)
    load = f" that bears {request.torque:g} N·m" if request.torque else ""
    message = f"No design of the type {listed(request.type, 'or')}{load} comes near a ratio of {request.ratio:.10g}."
    return Miss((Finding.error("torque" if load else "ratio", message, "torque" if load else "ratio"),), None)


def _lifts(request: Request) -> Iterator[tuple[str, dict[str, Any]]]:
    """The limits that the request has, the likeliest to be in the way first, and how each is lifted."""
    if request.max_diameter:
        yield "max_diameter", {"max_diameter": None}
    if request.module:
        yield "module", {"module": None}
    if request.planets:
        yield "planets", {"planets": None}
    if len(request.signs) == 1:
        yield "direction", {"direction": "either", "ratio": abs(request.ratio)}
    if request.max_teeth < _MORE_TEETH:
        yield "max_teeth", {"max_teeth": _MORE_TEETH}
    yield "within", {"within": math.inf}
    if {FAMILY_OF[name] for name in request.type} != set(DEFAULT_TYPES):
        yield "type", {"type": DEFAULT_TYPES}


def _lighter(request: Request) -> Iterator[Miss]:
    """The miss, if a design keeps every limit but the torque. Its estimate is halved until one holds."""
    if not request.torque or not 0 < (estimate := greatest_torque(Goal(request))) < 4 * request.torque:
        return
    for halvings in range(4):
        torque = float(f"{min(estimate, request.torque) / 2**halvings:.2g}")
        if MIN_TORQUE <= torque < request.torque and (best := _best(request, {"torque": torque}, "torque")):
            message = (
                f"The torque of {request.torque:g} N·m is in the way: "
                f"a design of the type {best.candidate.design.type} bears {torque:g} N·m."
            )
            yield Miss((Finding("torque", "error", message, "torque", {"torque": torque}),), best.candidate)
            return


def _best(request: Request, change: Mapping[str, Any], limit: str) -> Ranked | None:
    return nearest(Goal(request.model_copy(update=change), limit))


def _planet_counts(candidate: Candidate) -> set[int]:
    return {count for stage in stages_of(candidate.design) if (count := getattr(stage, "planet_count", None))}


def _breaks(limit: str, request: Request, best: Ranked) -> bool:
    candidate = best.candidate
    return {
        "max_diameter": candidate.outer_diameter > (request.max_diameter or math.inf),
        "module": any(getattr(stage, "module", None) != request.module for stage in stages_of(candidate.design)),
        "planets": bool(_planet_counts(candidate) - {request.planets}),
        "direction": (1 if candidate.ratio > 0 else -1) not in request.signs,
        "max_teeth": best.teeth > request.max_teeth,
        "within": abs(candidate.ratio_error) > request.within + 1e-11,
        "type": FAMILY_OF[candidate.design.type] not in map(FAMILY_OF.get, request.type),
    }[limit]


def _rounded_up(value: float) -> float:
    """To three digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.ceil(value / step - 1e-9) * step:.3g}")


def _finding(limit: str, request: Request, best: Ranked) -> Finding:
    candidate = best.candidate
    miss, error = f"a design of the type {candidate.design.type}", abs(candidate.ratio_error)
    fix: dict[str, Any] | None = {limit: None}
    match limit:
        case "max_diameter":
            what = f"The diameter of at most {request.max_diameter:g} mm"
            found, fix = (
                f"is the smallest, at {candidate.outer_diameter:g} mm",
                {limit: _rounded_up(candidate.outer_diameter)},
            )
        case "module":
            what = f"The module of {request.module:g}"
            found = f"bears {request.torque:g} N·m with another" if request.torque else "fits with another"
        case "planets":
            what, found = (
                f"The planet count of {request.planets}",
                f"has {listed(map(str, sorted(_planet_counts(candidate))))}",
            )
        case "direction":
            what, found = "The direction", f"turns {'with' if candidate.ratio > 0 else 'against'} its input"
            fix = {limit: "either", **({"ratio": -request.ratio} if request.ratio < 0 else {})}
        case "max_teeth":
            what, found, fix = (
                f"The limit of {request.max_teeth} teeth",
                f"needs the fewest, {best.teeth}",
                {limit: best.teeth},
            )
        case "within":
            what = f"The ratio of {request.ratio:.10g} within {request.within:g} %"
            found = f"comes nearest, with {float(candidate.ratio):.10g}, which is {float(f'{error:.3g}'):g} % off"
            fix = {limit: _rounded_up(error)} if 0 < error <= WIDEST_TOLERANCE else {"ratio": str(candidate.ratio)}
        case _:
            what, found, fix = f"The type, {listed(request.type, 'or')},", "fits", {limit: candidate.design.type}
    return Finding(_CODES.get(limit, limit), "error", f"{what} is in the way: {miss} {found}.", limit, fix)
