"""Short lists of instance names, for messages."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable

from gearcad.designs.faults import listed

_NUMBERED = re.compile(r"(.*)_(\d+)(_.*|)")


def stem(name: str) -> str:
    """Return an instance's name without its number. Instances of one kind have the same stem."""
    return match[1] + match[3] if (match := _NUMBERED.fullmatch(name)) else name


def name_list(names: Iterable[str]) -> str:
    """Return the names as a phrase that shortens numbered runs, such as "sun, roller_1 to roller_16 and ring"."""
    runs_by_stem: dict[str, list[list[str]]] = defaultdict(list)
    for name in names:
        runs = runs_by_stem[stem(name)]
        if runs and name == _next_name(runs[-1][-1]):
            runs[-1].append(name)
        else:
            runs.append([name])
    all_runs = (run for runs in runs_by_stem.values() for run in runs)
    return listed(word for run in all_runs for word in (run if len(run) < 3 else [f"{run[0]} to {run[-1]}"]))


def _next_name(name: str) -> str | None:
    return f"{match[1]}_{int(match[2]) + 1}{match[3]}" if (match := _NUMBERED.fullmatch(name)) else None
