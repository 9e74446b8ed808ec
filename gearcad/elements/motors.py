"""The mounting faces and shafts of standard motors, in mm."""

from typing import Any

NEMA_FRAMES: dict[str, dict[str, Any]] = {
    "nema11": {
        "bolt_spacing": 23,
        "screw": 2.5,
        "pilot_diameter": 22,
        "shaft_length": 20,
        "shaft": {"shape": "d", "diameter": 5},
    },
    "nema14": {
        "bolt_spacing": 26,
        "screw": 3,
        "pilot_diameter": 22,
        "shaft_length": 24,
        "shaft": {"shape": "d", "diameter": 5},
    },
    "nema17": {
        "bolt_spacing": 31,
        "screw": 3,
        "pilot_diameter": 22,
        "shaft_length": 24,
        "shaft": {"shape": "d", "diameter": 5},
    },
    "nema23": {
        "bolt_spacing": 47.14,
        "screw": 5,
        "pilot_diameter": 38.1,
        "shaft_length": 21,
        "shaft": {"shape": "d", "diameter": 6.35, "flat": 0.55},
        "tapped": True,
    },
    "nema34": {
        "bolt_spacing": 69.6,
        "screw": 6,
        "pilot_diameter": 73,
        "shaft_length": 37,
        "shaft": {"shape": "key", "diameter": 14},
        "tapped": True,
    },
}
"""The faces of the NEMA frames, each with the shaft that stepper motors of its size most often have."""
