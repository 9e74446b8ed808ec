"""The families whose planet or discs orbit on cams, in closed form."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.elements.sizes import round_up
from gearcad.synthesis.families import (
    MAX_TYPICAL_TEETH,
    MIN_TEETH,
    Counts,
    Engaging,
    Family,
    Teeth,
    both_ways,
    chosen,
    grid_of,
    usual_teeth,
)

_MIN_PIN_CIRCLE = 30
"""In modules. A smaller disc has no room for a cam and output pins."""
_CRANK_ROOM = 1.9
"""An RV's pin circle over the circle of its cranks."""


class KHV(Family):
    drives = both_ways(("eccentric", "flange", "ring"), ("eccentric", "ring", "flange"))
    counts = ()
    carrier = "eccentric"

    def sets(self, most: int) -> Teeth:
        grid = grid_of(planet=range(17, most), more=range(1, 13))
        teeth = {"planet": grid["planet"], "ring": grid["planet"] + grid["more"]}
        # The output holes are as much wider than their pins as the ring is than the planet, and must fit in it.
        return chosen(teeth, grid["planet"] >= 12 + 3 * grid["more"])

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return (Engaging("ring", -teeth["ring"], teeth["planet"]),)

    def lever(self, teeth: Teeth) -> Teeth:
        (mesh,) = self.meshes(teeth)
        return {"flange": mesh.planet, "ring": mesh.central, "eccentric": -mesh.planet - mesh.central}


def _pin_circle(modules: float, module: float) -> float:
    return round_up(modules * module, 10 * module)


class Cycloid(KHV):
    """Its module is the pin circle's diameter over the pin count, as a gear's is."""

    lobed = True

    def sets(self, most: int) -> Teeth:
        return grid_of(ring=range(4, 301))

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return (Engaging("ring", -teeth["ring"], teeth["ring"] - 1),)

    def span(self, teeth: Teeth) -> NDArray[Any]:
        return np.asarray(np.maximum(np.max(list(teeth.values()), axis=0), _MIN_PIN_CIRCLE) + 1)

    def parts(self, teeth: Teeth, count: Counts) -> Any:
        return sum(teeth.values()) + 5

    def keys(self, teeth: Mapping[str, int], count: int, module: float) -> dict[str, Any]:
        circle = _pin_circle(max(teeth["ring"], _MIN_PIN_CIRCLE), module)
        return {"pin_count": teeth["ring"], "pin_circle_diameter": circle, "disc_count": 2}


class CompoundCycloid(Cycloid):
    drives = both_ways(("eccentric", "ring2", "ring"))

    def sets(self, most: int) -> Teeth:
        teeth = grid_of(ring=range(5, 301), ring2=range(5, 301))
        fewer, more = np.minimum(*teeth.values()), np.maximum(*teeth.values())
        return chosen(teeth, (fewer < more) & (3 * fewer >= 2 * more))

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return tuple(Engaging(ring, -pins, pins - 1) for ring, pins in teeth.items())

    def lever(self, teeth: Teeth) -> Teeth:
        return Family.lever(self, teeth)

    def keys(self, teeth: Mapping[str, int], count: int, module: float) -> dict[str, Any]:
        pitch = max(1, _MIN_PIN_CIRCLE / max(teeth.values()))
        circles = {ring: _pin_circle(pins * pitch, module) for ring, pins in teeth.items()}
        return {"pin_count": dict(teeth), "pin_circle_diameter": circles}


class RV(Family):
    """`ring` is the pin count. The cranks set the size of the pin circle, and the pins must fit on it."""

    drives = both_ways(("sun", "flange", "ring"), ("sun", "ring", "flange"))
    counts = (3, 2)
    carrier = "flange"
    lobed = True

    def sets(self, most: int) -> Teeth:
        teeth = grid_of(sun=range(MIN_TEETH, 41), planet=usual_teeth(most), ring=range(12, MAX_TYPICAL_TEETH + 1))
        return chosen(teeth, teeth["ring"] <= self.span(teeth))

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return (Engaging("sun", teeth["sun"], teeth["planet"]),)

    def lever(self, teeth: Teeth) -> Teeth:
        sun, ring = teeth["sun"], teeth["ring"] * teeth["planet"]
        return {"sun": sun, "ring": ring, "flange": -sun - ring}

    def span(self, teeth: Teeth) -> NDArray[Any]:
        return np.asarray(_CRANK_ROOM * (teeth["sun"] + teeth["planet"]))

    def assembles(self, teeth: Teeth, count: int) -> NDArray[np.bool_]:
        return np.asarray((teeth["sun"] + teeth["planet"]) % count == 0)

    def parts(self, teeth: Teeth, count: Counts) -> Any:
        return teeth["ring"] + count + 5

    def keys(self, teeth: Mapping[str, int], count: int, module: float) -> dict[str, Any]:
        gears = {"sun": teeth["sun"], "planet": teeth["planet"]}
        circle = _pin_circle(_CRANK_ROOM * sum(gears.values()), module)
        return super().keys(gears, count, module) | {"pin_count": teeth["ring"], "pin_circle_diameter": circle}
