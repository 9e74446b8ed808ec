"""The search's public face."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

from gearcad.synthesis.candidate import Candidate, Search
from gearcad.synthesis.nearest_infeasible import nearest_miss
from gearcad.synthesis.ranking import Goal
from gearcad.synthesis.request import Request
from gearcad.synthesis.shortlist import shortlist

__all__ = ["Candidate", "Search", "answer", "search"]


def search(
    ratio: float | Fraction | str,
    *,
    within: float = 1.0,
    type: str | Sequence[str] | None = None,
    planets: int | None = None,
    module: float | None = None,
    max_diameter: float | None = None,
    max_teeth: int = 200,
    torque: float | None = None,
    material: str | Mapping[str, Any] | None = None,
    direction: Literal["same", "opposite", "either"] | None = None,
    limit: int = 20,
) -> Search:
    """Find designs for a ratio: the best of each type first, and then the others.

    `ratio` is input speed over output speed, and a negative one asks for the opposite direction. `within` is in
    percent, and `torque` is the output's, in N·m. Raises InputError for a bad value. Where nothing fits, the
    result's findings say which limit is in the way.
    """
    keys: dict[str, Any] = dict(locals())
    return answer(Request(**keys))


def answer(request: Request) -> Search:
    if found := shortlist(Goal(request)):
        return Search(tuple(each.candidate for each in found), (), None, request)
    miss = nearest_miss(request)
    if miss.nearest and not miss.findings:
        return Search((miss.nearest,), (), None, request)
    return Search((), miss.findings, miss.nearest, request)
