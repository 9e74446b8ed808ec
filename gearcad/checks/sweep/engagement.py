"""Parts that never touch never collide. So each mate is turned out of step, and then it must."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping

from gearcad.checks.sweep.pairs import Placed, layers
from gearcad.checks.sweep.planar import approach_at
from gearcad.checks.sweep.search import GOLDEN
from gearcad.geometry.mechanism import Mate

POSES = 3


def slipping_angle(mate: Mate, parts: Mapping[str, Placed], tolerance: float) -> float | None:
    """An input angle in degrees at which the mate turns by its play, one way or the other, and meets nothing."""
    part, others = parts[mate.instance], [parts[name] for name in mate.others]
    play = math.radians(mate.play)
    depth = min(2 * tolerance, abs(play) * part.body.radius / 10)
    motions = [part.motion.seen_from(other.motion) for other in others[:1]]
    rates = [abs(rate) for motion in motions for rate in (motion.rate, *dict(motion.orbits)) if rate]
    for pose in range(POSES):
        angle = math.tau / min(rates, default=1.0) * (pose * GOLDEN % 1)
        for turn in play, -play:
            # A thin tooth may have passed right through its mate by the end of the turn.
            if not any(_meets(part, other, angle, turn * share, depth) for share in (1, 0.5) for other in others):
                return math.degrees(angle)
    return None


def _meets(part: Placed, other: Placed, angle: float, turn: float, depth: float) -> bool:
    back = other.motion.heading_at(angle).conjugate()
    shift = (part.motion.place(0j, angle) - other.motion.place(0j, angle)) * back
    heading = part.motion.heading_at(angle) * cmath.rect(1, turn) * back
    for layer in layers(part, other, -depth):
        height = (layer.bottom + layer.top) / 2
        first, second = part.outline(layer.bands[0], height), other.outline(layer.bands[1], height)
        if first is None or second is None:
            continue
        poses = [(first, second, shift, heading), (second, first, -shift / heading, 1 / heading)]
        if any(approach_at(*pose, -depth) for pose in sorted(poses, key=lambda pose: pose[1].radius)):
            return True
    return False
