"""From a design's finishing keys to each gear's finish."""

from __future__ import annotations

from collections.abc import Collection

from gearcad.designs.finishing import ToothFinishKeys
from gearcad.gears.modifications import FlankModification


def modifications_of(
    design: ToothFinishKeys, gears: Collection[str], face_width: float
) -> dict[str, FlankModification]:
    """A gear that a table leaves out doesn't get that finish."""
    given = {key: value for key in ToothFinishKeys.model_fields if (value := getattr(design, key)) is not None}

    def modification(gear: str) -> FlankModification:
        tabled = {key: value[gear] for key, value in given.items() if isinstance(value, dict) and gear in value}
        values = {key: value for key, value in given.items() if not isinstance(value, dict)} | tabled
        return FlankModification(**values, face_width=face_width, keys={key: f"{key}.{gear}" for key in tabled})

    return {gear: modification(gear) if given else FlankModification() for gear in gears}
