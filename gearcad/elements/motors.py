"""The mounting faces and shafts of standard motors, in mm."""

from typing import Any

_KEYS = ("bolt_spacing", "screw", "pilot_diameter", "shaft_length", "shaft", "tapped")
_ROWS = {
    "nema11": (23, 2.5, 22, 20, {"shape": "d", "diameter": 5}, None),
    "nema14": (26, 3, 22, 24, {"shape": "d", "diameter": 5}, None),
    "nema17": (31, 3, 22, 24, {"shape": "d", "diameter": 5}, None),
    "nema23": (47.14, 5, 38.1, 21, {"shape": "d", "diameter": 6.35, "flat": 0.55}, True),
    "nema34": (69.6, 6, 73, 37, {"shape": "key", "diameter": 14}, True),
}
"""The values of those keys for each frame. None leaves a key at its default."""

NEMA_FRAMES: dict[str, dict[str, Any]] = {name: dict(zip(_KEYS, row, strict=True)) for name, row in _ROWS.items()}
"""The motor keys of each NEMA frame, with the shaft that stepper motors of its size most often have."""
