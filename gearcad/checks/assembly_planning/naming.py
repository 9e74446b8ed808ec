"""Many instances in few words."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable

from gearcad.designs.faults import listed

_NUMBERED = re.compile(r"(.*)_(\d+)(_.*|)")


def stem(name: str) -> str:
    """What like instances' names share."""
    return match[1] + match[3] if (match := _NUMBERED.fullmatch(name)) else name


def named(names: Iterable[str]) -> str:
    """Such as "sun, roller_1 to roller_16 and ring"."""
    runs: dict[str, list[list[str]]] = defaultdict(list)
    for name in names:
        like = runs[stem(name)]
        if like and _follows(like[-1][-1], name):
            like[-1].append(name)
        else:
            like.append([name])
    return listed(
        word for like in runs.values() for run in like for word in (run if len(run) < 3 else [f"{run[0]} to {run[-1]}"])
    )


def _follows(first: str, second: str) -> bool:
    match = _NUMBERED.fullmatch(first)
    return match is not None and second == f"{match[1]}_{int(match[2]) + 1}{match[3]}"
