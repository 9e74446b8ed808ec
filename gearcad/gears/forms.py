"""The protocol that every tooth form implements.

The layout, the builders and the report see a gear only as a `ToothForm`. Work that belongs to one form, such as its
rules and its rating, picks out its own gears with `TrainGeometry.forms_of`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from gearcad.gears.modifications import LeadModification
from gearcad.geometry.curves import Loop


@dataclass(frozen=True)
class Rollers:
    """A circle of rollers that serve as one gear's teeth."""

    circle_radius: float
    radius: float
    first_angle: float
    """The angle of the first roller on the gear that holds them."""


class ToothForm(Protocol):
    """The shape of one gear's teeth. The defaults describe straight teeth that are one piece with their gear."""

    planet_kind: str = "planet"
    """The word that reports use for a planet with these teeth."""
    holds_rollers: bool = False
    """Whether the outline holds seats for `rollers`, which are parts of their own."""

    @property
    def tip_radius(self) -> float:
        """The radius to which the teeth reach: outward on an external gear, and inward on a ring."""

    @property
    def root_radius(self) -> float:
        """The radius at which the gear's solid body begins."""

    @property
    def size_unit(self) -> float:
        """The length that walls, gaps and other default sizes are multiples of: the module, or its equivalent."""

    @property
    def tooth_size(self) -> float:
        """The size of the smallest feature, which the files' tolerance must resolve."""
        return self.size_unit

    @property
    def twist(self) -> float:
        """The angle by which the section turns for each mm along the axis, in radians."""
        return 0.0

    @property
    def clearance(self) -> float | None:
        """The gap all round the teeth, for a form that has one in place of backlash."""
        return None

    @property
    def rollers(self) -> Rollers | None:
        """The rollers that the gear holds or rolls on, if its mesh has any."""
        return None

    def outline(self, hole_allowance: float = 0.0) -> Loop:
        """Return the outline in the middle of the face. Seats for rollers are wider by the hole allowance."""

    def lead_modification(self, face_width: float, angle: float) -> LeadModification | None:
        """Return the outlines across a face, turned by this angle, if they change along it."""
        return None

    def angular_play(self, backlash: float) -> float:
        """Estimate how far the gear can turn from the middle of its backlash to one side, in radians."""

    def triangle_count(self, face_width: float, tolerance: float) -> float:
        """Estimate how many triangles the teeth need. A chord's length grows with the square root of the tolerance."""

    def dimensions(self) -> dict[str, float]:
        """Return the sizes that a report lists before the tip and root diameters."""
        return {}

    def resolved_keys(self) -> dict[str, float]:
        """Return the design keys whose defaults were chosen for this form."""
        return {}
