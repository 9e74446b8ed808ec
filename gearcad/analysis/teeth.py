"""The stresses in involute teeth, by ISO 6336:2019 parts 2 and 3 (method B), with every load factor taken as 1."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import cast

from gearcad.analysis.losses import base_helix_angle
from gearcad.elements.materials import MaterialProperties
from gearcad.gears.flanks import Flanks
from gearcad.gears.involute import Involute
from gearcad.gears.pair_geometry import PairGeometry

_UNMODIFIED_FLANKS = 1.2
"""f_ZCa, for helical teeth whose flanks have no modifications."""


def elasticity_factor(material: MaterialProperties) -> float:
    """Z_E, for two bodies of one material. Hertz's stress on a line is Z_E √(force × relative curvature / length)."""
    return math.sqrt(material.elastic_modulus / (math.tau * (1 - material.poisson_ratio**2)))


@dataclass(frozen=True)
class RootSection:
    """A tooth's critical section in the normal plane: at the 30° tangents, or at a ring's 60° tangents."""

    chord: float
    fillet_radius: float
    radius: float
    """Where the chord crosses the tooth's centre line."""


def root_section(flanks: Flanks) -> RootSection:
    """Of a spur gear, with the root that is built: ISO 6336-3, 6.2, for a rack cutter, and the arc of a ring."""
    teeth, module = flanks.teeth, flanks.module
    if flanks.internal:
        arc = flanks.ring_root
        aside, fillet = math.pi / teeth - arc.center_angle, arc.fillet_radius
        chord = 2 * arc.center_radius * math.sin(aside) - fillet
        return RootSection(chord, fillet, arc.center_radius * math.cos(aside) + fillet * math.sqrt(3) / 2)
    root = flanks.rack_root
    cutter = root.cutter_radius / module
    height = cutter + (root.radius - flanks.pitch_radius) / module  # The standard's G and H.
    lead = 2 / teeth * (math.pi / 2 - root.cutter_land / module) - math.pi / 3
    angle = math.pi / 6
    for _ in range(8):
        slope = 2 * height / teeth / math.cos(angle) ** 2 - 1
        angle = min(max(angle - (2 * height / teeth * math.tan(angle) - lead - angle) / min(slope, -0.05), 0), 1.5)
    cosine = math.cos(angle)
    return RootSection(
        module * (teeth * math.sin(math.pi / 3 - angle) + math.sqrt(3) * (height / cosine - cutter)),
        module * (cutter + 2 * height**2 / (cosine * (teeth * cosine**2 - 2 * height))),
        module / 2 * (teeth * math.cos(math.pi / 3 - angle) + height / cosine - cutter),
    )


def _virtual(gear: Involute) -> Involute:
    """The spur gear that stands for a helical one in the normal plane, up to its chamfer. Its teeth aren't whole."""
    flanks, tip_radius = gear.flanks, gear.flanks.radius(gear.contact_roll)
    if not flanks.helix_angle:
        return Involute(flanks, tip_radius)
    cosine = math.cos(base_helix_angle(flanks))
    teeth = cast(int, flanks.teeth / cosine**2 / math.cos(flanks.helix_angle))
    spur = Flanks(
        teeth,
        flanks.module,
        flanks.pressure_angle,
        0,
        flanks.shift,
        flanks.internal,
        flanks.thickness_allowance * cosine,
    )
    return Involute(spur, spur.pitch_radius + tip_radius - flanks.pitch_radius)


@dataclass(frozen=True)
class LoadedTeeth:
    pair: PairGeometry
    face_width: float
    overlap_ratio: float
    """Of one helix, for a herringbone."""
    force: float
    """Tangential at the reference circle, in N."""

    def nominal_contact_stress(self, material: MaterialProperties) -> float:
        """σH0 = Z_H Z_E Z_ε Z_β √(Ft (u ± 1)/(d₁ b u))."""
        pair, inner, outer = self.pair, self.pair.inner.flanks, self.pair.outer.flanks
        contact, overlap = min(pair.contact_ratio, 2.5), min(self.overlap_ratio, 1)
        zone = 2 * math.cos(base_helix_angle(inner)) / math.tan(pair.working_pressure_angle)
        zone /= math.cos(inner.transverse_pressure_angle) ** 2
        sharing = (4 - max(contact, 1)) / 3 * (1 - overlap) + overlap / contact
        curvature = (1 / inner.pitch_radius + (-1 if pair.internal else 1) / outer.pitch_radius) / 2
        squared = zone * sharing / math.cos(inner.helix_angle) * self.force * curvature
        squared /= pair.contact_width(self.face_width)
        return elasticity_factor(material) * math.sqrt(squared)

    @property
    def single_pair_factor(self) -> float:
        """The greater of Z_B and Z_D, which carry the stress from the pitch point to the ends of single contact."""
        pair, flanks = self.pair, self.pair.inner.flanks
        start, end = pair.path_of_contact

        def radii(roll: float) -> float:
            return max(roll * pair.outer_roll(roll), (0.01 * flanks.module) ** 2)

        rolls = [max(end - flanks.base_pitch, start)]
        rolls += [] if pair.internal else [min(start + flanks.base_pitch, end)]
        at_pitch_point = radii(flanks.base_radius * math.tan(pair.working_pressure_angle))
        spur = max(1.0, *(math.sqrt(at_pitch_point / radii(roll)) for roll in rolls))
        return spur + min(self.overlap_ratio, 1) * (math.sqrt(_UNMODIFIED_FLANKS) - spur)

    def root_stress(self, gear: Involute) -> float | None:
        """σF0 = Ft/(b mn) Y_F Y_S Y_β, loaded at the outer point of single contact. None if the tooth has no root."""
        virtual = _virtual(gear)
        flanks, section = virtual.flanks, root_section(virtual.flanks)
        contact = self.pair.contact_ratio / math.cos(base_helix_angle(gear.flanks)) ** 2
        outward = -1 if flanks.internal else 1
        roll = max(virtual.tip_roll - outward * flanks.base_pitch * max(contact - 1, 0), 0)
        radius = flanks.radius(roll)
        load_angle = math.atan(roll / flanks.base_radius) - outward * flanks.thickness(radius) / radius / 2
        arm = outward * (flanks.base_radius / math.cos(load_angle) - section.radius)
        if min(section.chord, section.fillet_radius, math.cos(load_angle)) <= 0:
            return None
        arm = max(arm, 0.1 * flanks.module)  # A stub tooth's load can pass through its root, which it still shears.
        form = 6 * arm * flanks.module * math.cos(load_angle) / (section.chord**2 * math.cos(flanks.pressure_angle))
        slender, notch = section.chord / arm, section.chord / (2 * section.fillet_radius)
        correction = (1.2 + 0.13 * slender) * math.pow(notch, 1 / (1.21 + 2.3 / slender))
        overlap, helix = min(self.overlap_ratio, 1), min(abs(gear.flanks.helix_angle), math.radians(30))
        helix_factor = (1 - overlap * math.degrees(helix) / 120) / math.cos(helix) ** 3
        nominal = self.force / (self.face_width * flanks.module)
        return nominal * form * _load_distribution(contact, overlap) * correction * helix_factor


def _load_distribution(contact_ratio: float, overlap_ratio: float) -> float:
    """f_ε, of the virtual gears."""
    if not overlap_ratio:
        return 1.0 if contact_ratio < 2 else 0.7
    return math.sqrt((1 - overlap_ratio) / (1 if contact_ratio < 2 else 2) + overlap_ratio / contact_ratio)
