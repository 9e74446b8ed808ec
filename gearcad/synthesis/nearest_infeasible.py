"""The answer when nothing fits: each limit is relaxed in turn, to find the one that is in the way."""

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
from gearcad.synthesis.ranking import Objective
from gearcad.synthesis.request import DEFAULT_TYPES, FAMILY_OF, MAX_PERCENT_OFF, MIN_TORQUE, Request
from gearcad.synthesis.shortlist import RankedCandidate, nearest

_ALSO_REPORTED = ("module", "type")
"""The only limits that are still tried after one limit has been found to be in the way."""
_BEFORE_THE_TORQUE = ("max_diameter", "module", "planets", "direction")
"""The limits that are relaxed before a smaller torque is tried."""
_MORE_TEETH = 600
_CODES = {"within": "ratio", "max_diameter": "max-diameter", "max_teeth": "max-teeth"}


@dataclass(frozen=True)
class NearestInfeasible:
    """The limits that are in the way, and the design that comes nearest to keeping them."""

    findings: tuple[Finding, ...]
    """An error for each limit. There is none if the design keeps them all, and the estimates had only missed it."""
    nearest: Candidate | None


def nearest_infeasible(request: Request) -> NearestInfeasible:
    """Find out why a request gave no design."""
    relaxations = dict(_relaxations(request))
    findings: list[Finding] = []
    first, less_torque = None, _with_less_torque(request)
    for limit, change in relaxations.items():
        if not findings and limit not in _BEFORE_THE_TORQUE and (weaker := next(less_torque, None)):
            return weaker
        if (not findings or limit in _ALSO_REPORTED) and (best := _best(request, change, limit)):
            if not _exceeds(limit, request, best):
                return NearestInfeasible((), best.candidate)
            first = first or best.candidate
            findings.append(_finding(limit, request, best))
    if findings:
        return NearestInfeasible(tuple(findings), first)
    # No single limit is in the way, so all are relaxed together. The type is kept, as it was asked for by name.
    same_type = {
        key: value for limit, change in relaxations.items() if limit != "type" for key, value in change.items()
    }
    same_ratio = {key: value for key, value in same_type.items() if key != "within"}
    for change, first_limit in ((same_ratio, "max_diameter"), (same_type, "within")):
        if best := _best(request, change, first_limit if first_limit in relaxations else "max_teeth"):
            exceeded = [_finding(limit, request, best) for limit in relaxations if _exceeds(limit, request, best)]
            fix = {key: value for finding in exceeded for key, value in (finding.fix or {}).items()}
            return NearestInfeasible(tuple(replace(finding, fix=fix) for finding in exceeded), best.candidate)
    load = f" that carries {request.torque:g} N·m" if request.torque else ""
    message = f"No design of the type {listed(request.type, 'or')}{load} comes near a ratio of {request.ratio:.10g}."
    return NearestInfeasible(
        (Finding.error("torque" if load else "ratio", message, "torque" if load else "ratio"),), None
    )


def _relaxations(request: Request) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each limit of a request and the change that relaxes it, the likeliest to be in the way first."""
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


def _with_less_torque(request: Request) -> Iterator[NearestInfeasible]:
    """Yield a design that keeps every limit but the torque, if any. The estimated torque is halved until one passes."""
    if not request.torque or not 0 < (estimate := greatest_torque(Objective(request))) < 4 * request.torque:
        return
    for halvings in range(4):
        torque = float(f"{min(estimate, request.torque) / 2**halvings:.2g}")
        if MIN_TORQUE <= torque < request.torque and (best := _best(request, {"torque": torque}, "torque")):
            message = (
                f"The torque of {request.torque:g} N·m is in the way: "
                f"a design of the type {best.candidate.design.type} carries {torque:g} N·m."
            )
            yield NearestInfeasible(
                (Finding("torque", "error", message, "torque", {"torque": torque}),), best.candidate
            )
            return


def _best(request: Request, change: Mapping[str, Any], limit: str) -> RankedCandidate | None:
    return nearest(Objective(request.model_copy(update=change), limit))


def _planet_counts(candidate: Candidate) -> set[int]:
    return {count for stage in stages_of(candidate.design) if (count := getattr(stage, "planet_count", None))}


def _exceeds(limit: str, request: Request, best: RankedCandidate) -> bool:
    """Return whether a design breaks this limit of the request."""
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
    """Round a value up to three significant digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.ceil(value / step - 1e-9) * step:.3g}")


def _finding(limit: str, request: Request, best: RankedCandidate) -> Finding:
    """Return the error that names a limit, with a fix that lets this design through."""
    candidate, error = best.candidate, abs(best.candidate.ratio_error)
    fix: dict[str, Any] = {limit: None}
    match limit:
        case "max_diameter":
            what = f"The diameter of at most {request.max_diameter:g} mm"
            found = f"is the smallest, at {candidate.outer_diameter:g} mm"
            fix = {limit: _rounded_up(candidate.outer_diameter)}
        case "module":
            what = f"The module of {request.module:g}"
            found = f"carries {request.torque:g} N·m with another" if request.torque else "fits with another"
        case "planets":
            what = f"The planet count of {request.planets}"
            found = f"has {listed(map(str, sorted(_planet_counts(candidate))))}"
        case "direction":
            what, found = "The direction", f"turns {'with' if candidate.ratio > 0 else 'against'} its input"
            fix = {limit: "either", **({"ratio": -request.ratio} if request.ratio < 0 else {})}
        case "max_teeth":
            what, found = f"The limit of {request.max_teeth} teeth", f"needs the fewest, {best.teeth}"
            fix = {limit: best.teeth}
        case "within":
            what = f"The ratio of {request.ratio:.10g} within {request.within:g} %"
            found = f"comes nearest, with {float(candidate.ratio):.10g}, which is {float(f'{error:.3g}'):g} % off"
            fix = {limit: _rounded_up(error)} if 0 < error <= MAX_PERCENT_OFF else {"ratio": str(candidate.ratio)}
        case _:
            what, found, fix = f"The type, {listed(request.type, 'or')},", "fits", {limit: candidate.design.type}
    message = f"{what} cannot be met. A design of the type {candidate.design.type} {found}."
    return Finding(_CODES.get(limit, limit), "error", message, limit, fix)
