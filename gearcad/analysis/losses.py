"""Estimates of what sliding friction takes in a mesh or a coupling, with its carrier held."""

from __future__ import annotations

import itertools
import math

from gearcad.analysis.pins import Contacts, places_through_a_pitch
from gearcad.gears.cycloid import CycloidParameters
from gearcad.gears.flanks import Flanks
from gearcad.gears.pair_geometry import PairGeometry


def base_helix_angle(flanks: Flanks) -> float:
    return math.asin(abs(math.sin(flanks.helix_angle)) * math.cos(flanks.pressure_angle))


def tooth_loss_factor(pair: PairGeometry) -> float:
    """The loss over the friction coefficient, with the load shared equally by the pairs of teeth in contact.

    This is Ohlendorf's factor, π (1/z₁ ± 1/z₂)(1 − εα + ε₁² + ε₂²)/cos βb, as the integral that it comes from. So it
    holds too for a contact ratio above 2, and for a path that misses the pitch point, as a K-H-V's may.
    """
    inner, outer = pair.inner.flanks, pair.outer.flanks
    pitch, pitch_point = inner.base_pitch, inner.base_radius * math.tan(pair.working_pressure_angle)
    start, end = (roll - pitch_point for roll in pair.path_of_contact)
    end = max(end, start + 1e-6 * pitch)
    steps = [pitch * pairs for pairs in range(int((end - start) / pitch) + 1)]
    cuts = sorted([*(start + step for step in steps), *(end - step for step in steps)])
    sliding = 0.0
    for low, high in itertools.pairwise(cuts):
        middle = (low + high) / 2
        pairs = 1 + int((middle - start) / pitch) + int((end - middle) / pitch)
        sliding += (high * abs(high) - low * abs(low)) / 2 / pairs
    turning = 1 / inner.base_radius + (-1 if pair.internal else 1) / outer.base_radius
    return turning * sliding / min(pitch, end - start) / math.cos(base_helix_angle(inner))


def lobe_loss_factor(cycloid: CycloidParameters) -> float:
    """The same for pins that don't turn: each slides at the relative speed times its distance from the pitch point."""
    contacts = Contacts(cycloid, places_through_a_pitch(cycloid, 4))
    return float((contacts.forces * contacts.sliding_radii).sum(axis=1).mean()) / (contacts.disc_teeth + 1)


def coupling_loss_factor(eccentricity: float, circle_radius: float) -> float:
    """Output pins carry 4T/(πr) in all and slide at Eω. An Oldham coupling's two slides come to the same."""
    return 4 * eccentricity / (math.pi * circle_radius)
