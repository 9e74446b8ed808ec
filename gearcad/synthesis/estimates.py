"""Rough merits of many sets at once. They only choose which sets are examined; none is ever reported.

`analysis/` has the exact figures, at a few milliseconds a train. These follow its formulas with their usual factors.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.analysis.conditions import properties_of
from gearcad.elements.materials import MaterialProperties
from gearcad.kinematics.rules.adjacency import CLOSE_TIPS
from gearcad.synthesis.families import Engaging, Family, Roles, Teeth
from gearcad.synthesis.ranking import SAFETY, UNDERCUT_BELOW, WIDEST_FACE, Goal, load_sharing, penalty

_SLIDING = 2.3
"""A mesh loses this share of the power that it rolls, times the friction and 1/z₁ ± 1/z₂, or 1/z for pins."""
_BARELY_MESHING = 10
"""With fewer teeth, a gear's contact ratio is low or fails."""


@dataclass(frozen=True)
class Estimate:
    """An entry for each set."""

    ratio: NDArray[Any]
    span: NDArray[Any]
    teeth: NDArray[Any]
    efficiency: NDArray[Any]
    self_locking: NDArray[Any]
    parts: NDArray[Any]
    warnings: NDArray[Any]
    penalty: NDArray[Any]
    bulk: NDArray[Any]
    """The cube of the module that one N·m at the output needs."""
    count: NDArray[Any]
    """Of the planets; 0 where none of the counts fits."""

    def __getitem__(self, rows: NDArray[Any]) -> Estimate:
        return Estimate(**{name: values[rows] for name, values in vars(self).items()})


def most_teeth(teeth: Teeth) -> NDArray[Any]:
    return np.asarray(np.max(list(teeth.values()), axis=0))


def estimate(family: Family, teeth: Teeth, roles: Roles, goal: Goal) -> Estimate:
    driven, output, fixed = roles
    lever, meshes = family.lever(teeth), family.meshes(teeth)
    ratio = -lever[output] / lever[driven]
    speeds = {driven: 1.0, output: 1 / ratio, fixed: 0.0}
    carrier = family.carrier_speed(teeth, speeds)
    material = properties_of(goal.request.material)
    loss = (_SLIDING * material.friction) * sum(
        (-1 / mesh.central if family.lobed and mesh.member != "sun" else _curvature(mesh))
        * np.abs(lever[mesh.member] / lever[driven] * (speeds[mesh.member] - carrier))
        for mesh in meshes
    )
    count, crowded = _planet_count(family, teeth, goal)
    span, (contact, root) = family.span(teeth), _stress_coefficients(material)
    bulks = [
        np.abs(lever[mesh.member] / lever[output] / mesh.central)
        * np.maximum(contact * _curvature(mesh), root)
        / np.maximum(count, 1)
        for mesh in meshes
        if mesh.member == "sun" or not family.lobed
    ]
    if family.lobed:
        bulks.append(np.abs(lever["ring"] / lever[output]) * contact / span**2)
    return Estimate(
        ratio=ratio,
        span=span,
        teeth=most_teeth(teeth),
        efficiency=np.where(np.abs(ratio) > 1, 1 / (1 + loss), 1 - loss),
        self_locking=np.asarray(loss > 1),
        parts=family.parts(teeth, count),
        warnings=crowded + sum(_undercut(mesh) for mesh in meshes if family.counts),
        penalty=penalty(teeth, count, fixed),
        bulk=np.max(bulks, axis=0),
        count=count,
    )


def _stress_coefficients(material: MaterialProperties) -> tuple[float, float]:
    """Module³ × teeth for each N·m on a gear, by ISO 6336's contact and root stress with their usual factors."""
    contact = 0.175 * material.elastic_modulus * (2.5 * 0.9 * SAFETY / material.contact_limit) ** 2
    root = 4.3 * SAFETY / (2 * material.root_limit)
    return 2000 / WIDEST_FACE * contact, 2000 / WIDEST_FACE * root


def _curvature(mesh: Engaging) -> Any:
    return np.abs(1 / mesh.central + 1 / mesh.planet)


def _undercut(mesh: Engaging) -> Any:
    """Opposite shifts mend a small gear's undercut if its mate has the teeth to spare."""
    central = np.abs(mesh.central)
    fewer = np.minimum(central, mesh.planet)
    return ((fewer < UNDERCUT_BELOW) & (central + mesh.planet <= 2 * UNDERCUT_BELOW)) + 1 * (fewer < _BARELY_MESHING)


def _planet_count(family: Family, teeth: Teeth, goal: Goal) -> tuple[NDArray[Any], NDArray[Any]]:
    """The best count that passes adjacency and assembly, and whether its tips are close."""
    rows, request = len(next(iter(teeth.values()))), goal.request
    if not family.counts:
        return np.ones(rows, int), np.zeros(rows, int)
    counts = [request.planets] if request.planets else list(family.counts)
    # The diameter goes with the cube root of each planet's load.
    counts.sort(key=lambda count: load_sharing(count) - np.log(count) / 6 * bool(request.torque))
    best, crowded = np.zeros(rows, int), np.zeros(rows, int)
    for close, least_gap in enumerate((CLOSE_TIPS, 0)):
        for count in counts:
            fits = (best == 0) & (family.tip_gap(teeth, count) > least_gap - 1e-9) & family.assembles(teeth, count)
            best[fits], crowded[fits] = count, close
    return best, crowded
