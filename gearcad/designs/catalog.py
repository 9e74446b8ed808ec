"""The named planetary trains. catalog.toml holds one entry for each, and everything else is derived from that entry."""

from __future__ import annotations

import itertools
import re
import string
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal


@dataclass(frozen=True)
class Chain:
    """A named train: its gears and meshes, its default drive, and the design that `gearcad new` starts from."""

    text: str
    """The gears, with `-` for a mesh and `+` between the steps of one planet. A comma starts another branch."""
    drive: tuple[str, ...]
    """The input, the output and the fixed member. It is empty if the entry names no drive."""
    starter: Mapping[str, Any] = field(hash=False)
    """The keys of a design that builds with no warning."""

    @property
    def gears(self) -> tuple[str, ...]:
        """The names of the gears, in the order in which the chain first mentions them."""
        return tuple(dict.fromkeys(re.findall(r"\w+", self.text)))

    @property
    def members(self) -> tuple[str, ...]:
        """The members that can be driven or held: the suns, the rings and the carrier."""
        return (*(gear for gear in self.gears if not gear.startswith("planet")), "carrier")

    @property
    def meshes(self) -> tuple[tuple[str, str], ...]:
        """The pairs of gears that mesh."""
        branches = ([shaft.split("+") for shaft in branch.split(" - ")] for branch in self.text.split(", "))
        return tuple((left[-1], right[0]) for branch in branches for left, right in itertools.pairwise(branch))

    @property
    def stepped(self) -> tuple[tuple[str, ...], ...]:
        """The gears of each stepped planet."""
        return tuple(tuple(steps.split("+")) for steps in re.findall(r"\w+(?:\+\w+)+", self.text))

    @property
    def default_drive(self) -> tuple[str, ...]:
        """The input, output and fixed member: those of the entry, or else the first gear, carrier and last gear."""
        return self.drive or (self.gears[0], "carrier", self.gears[-1])


_ENTRIES = tomllib.loads(Path(__file__).with_name("catalog.toml").read_text("utf-8"))
_CHAINS = {name: Chain(each["chain"], tuple(each.get("drive", ())), each["starter"]) for name, each in _ENTRIES.items()}

CANONICAL = {alias: name for name, entry in _ENTRIES.items() for alias in (name, *entry.get("aliases", ()))}
"""The name of a train's entry, for each of the train's names."""
CHAINS = {alias: _CHAINS[name] for alias, name in CANONICAL.items()}
"""The train for each name, aliases included."""

if TYPE_CHECKING:  # A type checker can't read the catalogue, so it accepts any text.
    TrainName = str
else:  # Messages and the schema list plain words first, and then each numbered series in order.
    TrainName = Literal[*sorted(CHAINS, key=lambda name: (not name.isalpha(), name.rstrip(string.digits), len(name)))]
