"""A gear that lacks a tooth collides with nothing, and the teeth beside the gap still engage. So teeth are counted."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from manifold3d import Manifold

from gearcad.checks.sweep.bodies import Body
from gearcad.findings import Finding
from gearcad.geometry.curves import Points, Reals

OFF_PITCH = 0.25
"""How far a tooth may be from its place, in pitches."""


def missing_teeth(part: str, solid: Manifold, body: Body, counts: Sequence[int]) -> Iterator[Finding]:
    """Outlines that have the pitch of one of these counts, but fewer teeth, across the whole of their face.

    Any other outline is left alone, since users add to their parts. So is a face that is whole at some height.
    """
    slices = [
        [_flanks(loop[:, 0] + 1j * loop[:, 1]) for loop in solid.slice(height).to_polygons()]
        for band in body.bands
        for share in ((0.5,) if band.prismatic else (0.1, 0.5, 0.9))
        for height in [band.bottom + share * (band.top - band.bottom)]
    ]
    for count in dict.fromkeys(counts):
        rows = [[flanks for flanks in loops if _has_pitch(flanks, count)] for loops in slices]
        for face in (run for toothed, run in itertools.groupby(rows, bool) if toothed):
            if len(flanks := max(itertools.chain(*face), key=len)) < count:
                place = math.degrees(flanks[_spacings(flanks).argmax()]) + 360 / count
                yield Finding.error(
                    "engagement",
                    f"{part} has {len(flanks)} of its {count} teeth or lobes. One is missing or broken near "
                    f"{round(place) % 360}° from +X in its file. Mend the file, or build the design again.",
                )


def _flanks(loop: Points) -> Reals:
    """The angles, in order, at which a loop runs outward through its median radius."""
    steps = np.roll(loop, -1) - loop
    radii = np.abs(loop)
    ends = np.roll(radii, -1)
    middle = np.quantile((radii + ends) / 2, 0.5, weights=np.abs(steps), method="inverted_cdf")
    rising = (radii <= middle) & (ends > middle)
    return np.sort(np.angle(loop[rising] + steps[rising] * (middle - radii[rising]) / (ends - radii)[rising]))


def _spacings(flanks: Reals) -> Reals:
    return np.diff(flanks, append=flanks[0] + math.tau)


def _has_pitch(flanks: Reals, count: int) -> bool:
    """Whether the flanks stand at more than half of this many equal steps of a turn, and nowhere else."""
    if not max(count / 2, 2) < len(flanks) <= count:
        return False
    pitches = _spacings(flanks) * count / math.tau
    steps = pitches.round()
    return bool(steps.min() == 1 and steps.sum() == count and np.abs(pitches - steps).max() < OFF_PITCH)
