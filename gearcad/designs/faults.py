"""What is wrong with a design's keys and values, and the words that say so."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from gearcad.findings import Finding, InputError

MAX_FAULTS = 20
"""How many faults one refusal lists."""


@dataclass(frozen=True)
class Fault:
    """A sentence whose subject is a dotted key. With no key, the subject is the design."""

    key: str
    predicate: str

    def under(self, parent: str) -> Fault:
        return Fault(dotted(parent, self.key), self.predicate)

    def to_finding(self) -> Finding:
        subject = printable(self.key if len(self.key) <= 200 else self.key[:197] + "...") or "The design"
        return Finding.error("input", f"{subject} {self.predicate}", self.key or None)


class Faults(ValueError):
    """Carries faults out through pydantic, which adds where in the design they arose."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(dict.fromkeys(faults))[:MAX_FAULTS]
        super().__init__(" ".join(fault.to_finding().message for fault in self.faults))

    def to_error(self) -> InputError:
        return InputError(fault.to_finding() for fault in self.faults)


def refusal(predicate: str, key: str = "") -> Faults:
    return Faults([Fault(key, predicate)])


def wrong(value: object, wanted: str, key: str = "") -> Faults:
    return refusal(f"must be {wanted}, not {shown(value)}.", key)


def dotted(*parts: object) -> str:
    return ".".join(str(part) for part in parts if part != "")


def printable(text: str) -> str:
    """The text with control characters spelt out, so that it stays text wherever it is shown."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if value is None:
        return "empty"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of that size"
    text = str(value)
    text = printable(text if len(text) <= 40 else text[:37] + "...")
    return f'"{text}"' if isinstance(value, str) else text


def listed(words: Iterable[str], joint: str = "and") -> str:
    *first, last = list(words) or ["none"]
    return f"{', '.join(first)} {joint} {last}" if first else last


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    return next(iter(difflib.get_close_matches(word[:100], list(known), 1, likeness)), None)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to add to a message, if one of the known words is near."""
    match = nearest(word, known)
    return f" Did you mean {match}?" if match else ""
