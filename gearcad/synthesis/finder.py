"""The entry points of the search."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

from gearcad.synthesis.candidate import Candidate, Search
from gearcad.synthesis.nearest_infeasible import nearest_infeasible
from gearcad.synthesis.ranking import Objective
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

    Args:
        ratio: The input speed over the output speed, such as 50, "102/29" or "1:4". A negative ratio asks for an
            output that turns against the input.
        within: How far the ratio's magnitude may be off, in percent.
        type: The type or types to search. By default, all that can be searched are.
        planets: The number of planets or cranks. By default, the best of 2 to 5 is chosen.
        module: The module of every gear, in mm. By default it is what the torque needs, or else at most 1.
        max_diameter: The greatest outside diameter without a housing, in mm.
        max_teeth: The most teeth or pins on any one part.
        torque: The torque at the output in N·m, for which the module and the face width are sized.
        material: A material's name, or a table of its properties. The default is steel.
        direction: Whether the output turns the same way as the input, the opposite way, or either.
        limit: The most designs to list.

    Returns:
        The designs, each of which has passed the validator. If nothing fits, the findings name the limit that is in
        the way.

    Raises:
        InputError: A value is bad.

    Examples:
        >>> best = gearcad.search(4, within=0, type="planetary", planets=3, limit=1)[0]
        >>> dict(best.design.teeth), best.ratio
        ({'sun': 18, 'planet': 18, 'ring': 54}, Fraction(4, 1))
    """
    keys: dict[str, Any] = dict(locals())
    return answer(Request(**keys))


def answer(request: Request) -> Search:
    """Run the search for a request whose values have been read and checked."""
    if found := shortlist(Objective(request)):
        return Search(tuple(each.candidate for each in found), (), None, request)
    infeasible = nearest_infeasible(request)
    if infeasible.nearest and not infeasible.findings:
        return Search((infeasible.nearest,), (), None, request)
    return Search((), infeasible.findings, infeasible.nearest, request)
