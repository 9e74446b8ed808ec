"""Makes one body of a stage's output and the next stage's input."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from gearcad.builders.bodies import Body
from gearcad.builders.prisms import Prism
from gearcad.geometry.curves import Loop


def joined(below: Body, above: Body) -> Body:
    """The lower body, with the upper one standing on it."""
    turn = above.places[0].angle - below.places[0].angle
    ending = _round(prism for prism in below.prisms if prism.span.top == below.span.top)
    starting = _round(prism for prism in above.prisms if prism.span.bottom == above.span.bottom)
    # Each stage sizes its own shaft and passage. A step that single precision can't hold is no step.
    continued = {
        upper: lower
        for upper, radius in starting.items()
        for lower, other in ending.items()
        if math.isclose(radius, other, rel_tol=2e-6, abs_tol=1e-4)
    }
    added = (replace(prism, loop=continued.get(prism.loop, prism.loop)).turned(turn) for prism in above.prisms)
    return replace(below, prisms=(*below.prisms, *added), teeth=(*below.teeth, *above.teeth))


def _round(prisms: Iterable[Prism]) -> dict[Loop, float]:
    return {prism.loop: radius for prism in prisms if (radius := prism.loop.radius_about_origin)}
