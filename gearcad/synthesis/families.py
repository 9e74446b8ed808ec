"""Each family of trains in closed form, for whole arrays of tooth counts at once.

The validator works out the same for one train of any shape. This second form is here for speed alone, as a search
sieves millions of sets; a test holds the two together, and the validator examines every set that is listed.

Every train here has three members, and one equation Σ aᵢ ωᵢ = 0 between their speeds. Its coefficients are the arms
of the lever: they sum to 0, and without losses the members' torques stand as they do.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gearcad.gears.flanks import DEDENDUM
from gearcad.synthesis.ranking import SLIM_RIM

Counts: TypeAlias = NDArray[np.int64]
Teeth: TypeAlias = Mapping[str, Counts]
Roles: TypeAlias = tuple[str, str, str]
"""The input, the output and the held member."""

MIN_TEETH, MAX_TYPICAL_TEETH = 12, 100
"""On a sun or a planet, in every family but the simple sets and the K-H-V."""


@dataclass(frozen=True)
class Engaging:
    """A member's gear and the planet's step that it meshes with. A ring's count is negative."""

    member: str
    central: Counts
    planet: Counts


def grid_of(**ranges: Iterable[int]) -> dict[str, Counts]:
    axes = np.meshgrid(*(np.fromiter(each, np.int64) for each in ranges.values()), indexing="ij")
    return {name: axis.ravel() for name, axis in zip(ranges, axes, strict=True)}


def chosen(teeth: Teeth, rows: NDArray[Any]) -> dict[str, Counts]:
    return {name: counts[rows] for name, counts in teeth.items()}


def usual_teeth(most: int) -> range:
    return range(MIN_TEETH, min(most, MAX_TYPICAL_TEETH) + 1)


def both_ways(*drives: Roles) -> tuple[Roles, ...]:
    return (*drives, *((output, driven, fixed) for driven, output, fixed in drives))


class Family:
    """Planets on a carrier between two central gears. Other families say how they differ."""

    drives: tuple[Roles, ...]
    counts: tuple[int, ...] = (3, 4, 5, 2)
    """The numbers of planets to choose from; none, for a disc on an eccentric."""
    carrier = "carrier"
    lobed = False
    """Whether its rings hold pins, on a circle about as wide as its span."""

    def sets(self, most: int) -> Teeth:
        """The tooth counts to try. Some may be above `most`."""
        raise NotImplementedError

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        raise NotImplementedError

    def lever(self, teeth: Teeth) -> Teeth:
        first, last = self.meshes(teeth)
        arms = {first.member: first.central * last.planet, last.member: -last.central * first.planet}
        return {**arms, self.carrier: -arms[first.member] - arms[last.member]}

    def carrier_speed(self, teeth: Teeth, speeds: Mapping[str, Any]) -> Any:
        return speeds[self.carrier]

    def span(self, teeth: Teeth) -> NDArray[Any]:
        """In modules, the least diameter that the gears leave: over the planets' tips, or a ring's roots."""
        spans = [
            np.where(m.central < 0, 2 * DEDENDUM - m.central, m.central + 2 * m.planet + 2) for m in self.meshes(teeth)
        ]
        return np.asarray(np.max(spans, axis=0))

    def slimmest(self, teeth: Teeth) -> NDArray[Any]:
        """In modules, a diameter that the stage is no smaller than. A rim round pins can be slimmer than others."""
        rims = [2 * DEDENDUM - mesh.central + 2 * SLIM_RIM for mesh in self.meshes(teeth)]
        return np.asarray(np.max([self.span(teeth), *([] if self.lobed else rims)], axis=0))

    def tip_gap(self, teeth: Teeth, count: int) -> NDArray[Any]:
        """Between neighbouring planets, in modules."""
        meshes = self.meshes(teeth)
        chord = np.abs(meshes[0].central + meshes[0].planet) * (math.sin(math.pi / count) if count > 1 else math.inf)
        return np.asarray(chord - np.max([mesh.planet for mesh in meshes], axis=0) - 2)

    def assembles(self, teeth: Teeth, count: int) -> NDArray[np.bool_]:
        """Whether this many identical planets can stand at equal angles."""
        places = [
            (one.central * other.planet - other.central * one.planet) // np.gcd(one.planet, other.planet)
            for one, other in itertools.pairwise(self.meshes(teeth))
        ]
        return np.asarray(np.all([each % count == 0 for each in places], axis=0))

    def parts(self, teeth: Teeth, count: Counts) -> Any:
        return count + 3

    def keys(self, teeth: Mapping[str, int], count: int, module: float) -> dict[str, Any]:
        """The keys of one set's design."""
        return {"module": module, "teeth": dict(teeth), **({"planet_count": count} if self.counts else {})}


class Simple(Family):
    drives = both_ways(("sun", "carrier", "ring"), ("ring", "carrier", "sun"), ("sun", "ring", "carrier"))

    def sets(self, most: int) -> Teeth:
        """Undercut leaves a gear of 8 teeth or fewer a contact ratio below 1, whatever its mate."""
        teeth = grid_of(sun=range(9, most), planet=range(9, most // 2))
        return {**teeth, "ring": teeth["sun"] + 2 * teeth["planet"]}

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return Engaging("sun", teeth["sun"], teeth["planet"]), Engaging("ring", -teeth["ring"], teeth["planet"])


class Stepped(Family):
    drives = Simple.drives

    def sets(self, most: int) -> Teeth:
        teeth = grid_of(sun=usual_teeth(most), planet=usual_teeth(most), planet2=usual_teeth(most))
        teeth["ring"] = teeth["sun"] + teeth["planet"] + teeth["planet2"]
        return chosen(teeth, teeth["planet"] != teeth["planet2"])

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return Engaging("sun", teeth["sun"], teeth["planet"]), Engaging("ring", -teeth["ring"], teeth["planet2"])


class TwoSuns(Family):
    """Each set's mirror image is a set too, so three of the six drives cover them all."""

    drives = (*both_ways(("carrier", "sun2", "sun")), ("sun", "sun2", "carrier"))

    def sets(self, most: int) -> Teeth:
        teeth = grid_of(sun=usual_teeth(most), planet=usual_teeth(most), planet2=usual_teeth(most))
        teeth["sun2"] = last = teeth["sun"] + teeth["planet"] - teeth["planet2"]
        return chosen(teeth, (last >= MIN_TEETH) & (last <= MAX_TYPICAL_TEETH) & (last != teeth["sun"]))

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return Engaging("sun", teeth["sun"], teeth["planet"]), Engaging("sun2", teeth["sun2"], teeth["planet2"])


class TwoRings(Family):
    """Likewise. From 10 teeth of difference on, the tips clear each other without shifts."""

    drives = (*both_ways(("carrier", "ring2", "ring")), ("ring", "ring2", "carrier"))
    counts = (3, 4, 5, 2, 1)

    def sets(self, most: int) -> Teeth:
        steps = range(17, min(most, MAX_TYPICAL_TEETH) + 1)
        teeth = grid_of(ring=range(10, MAX_TYPICAL_TEETH + 1), planet=steps, planet2=steps)
        teeth |= {"ring": teeth["ring"] + teeth["planet"], "ring2": teeth["ring"] + teeth["planet2"]}
        return chosen(teeth, teeth["planet"] != teeth["planet2"])

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return Engaging("ring", -teeth["ring"], teeth["planet"]), Engaging("ring2", -teeth["ring2"], teeth["planet2"])


class Wolfrom(Family):
    """A sun, and two rings on the steps of its planets."""

    drives = both_ways(("sun", "ring2", "ring"), ("sun", "ring", "ring2"))

    def sets(self, most: int) -> Teeth:
        teeth = grid_of(sun=usual_teeth(most), planet=usual_teeth(most), planet2=usual_teeth(most))
        across = teeth["sun"] + teeth["planet"]
        teeth |= {"ring": across + teeth["planet"], "ring2": across + teeth["planet2"]}
        return chosen(teeth, teeth["planet"] != teeth["planet2"])

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        first, second = teeth["planet"], teeth.get("planet2", teeth["planet"])
        return (
            Engaging("sun", teeth["sun"], first),
            Engaging("ring", -teeth["ring"], first),
            Engaging("ring2", -teeth["ring2"], second),
        )

    def lever(self, teeth: Teeth) -> Teeth:
        sun, ring, last = self.meshes(teeth)
        driven = sun.central * (ring.central * last.planet - last.central * ring.planet)
        output = (sun.central - ring.central) * ring.planet * last.central
        return {sun.member: driven, last.member: output, ring.member: -driven - output}

    def carrier_speed(self, teeth: Teeth, speeds: Mapping[str, Any]) -> Any:
        sun, ring, _ = self.meshes(teeth)
        return (sun.central * speeds["sun"] - ring.central * speeds[ring.member]) / (sun.central - ring.central)

    def parts(self, teeth: Teeth, count: Counts) -> Any:
        return count + 4


class SunOnSecondStep(Wolfrom):
    """3K III: a Wolfrom train whose sun meshes with the step of `ring2`."""

    def sets(self, most: int) -> Teeth:
        teeth = super().sets(most)
        swapped = {"sun": "sun", "planet": "planet2", "planet2": "planet", "ring": "ring2", "ring2": "ring"}
        return {name: teeth[other] for name, other in swapped.items()}

    def meshes(self, teeth: Teeth) -> tuple[Engaging, ...]:
        return (
            Engaging("sun", teeth["sun"], teeth["planet2"]),
            Engaging("ring2", -teeth["ring2"], teeth["planet2"]),
            Engaging("ring", -teeth["ring"], teeth["planet"]),
        )


class PlainWolfrom(Wolfrom):
    """3K II: plain planets. The rings differ by a tooth for each planet, and shifts make them concentric."""

    def sets(self, most: int) -> Teeth:
        grid = grid_of(sun=usual_teeth(most), ring=range(min(most, 3 * MAX_TYPICAL_TEETH) + 1), more=range(2, 6))
        sun, ring = grid["sun"], grid["ring"]
        teeth = {"sun": sun, "planet": (ring - sun + 1) // 2, "ring": ring, "ring2": ring + grid["more"]}
        return chosen(teeth, (teeth["planet"] >= 15) & (teeth["planet"] <= MAX_TYPICAL_TEETH))

    def slimmest(self, teeth: Teeth) -> NDArray[Any]:
        """The shifts draw `ring2` in, to about the size of the other ring."""
        return np.asarray(teeth["ring"] + 2 + 2 * SLIM_RIM)
