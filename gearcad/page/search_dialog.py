"""The dialog that searches for a design with a given ratio."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from gearcad.findings import Finding, GearcadError
from gearcad.page.controls import Controls
from gearcad.page.debounce import Debouncer
from gearcad.page.design_table import Table, to_editable
from gearcad.page.elements import Browser, button, tag
from gearcad.page.fields import Field, fields_of, format_ratio, title_of
from gearcad.page.findings import findings_in, list_findings
from gearcad.service.service import Service
from gearcad.synthesis.request import DEFAULT_TYPES, Request

_MAIN_KEYS = ("ratio", "within", "max_diameter", "torque")
_COLUMNS = ("Design", "Ratio", "Diameter", "Efficiency", "Parts", "")


class SearchDialog:
    """The search's form and results. `on_choice` is called with the design that the visitor chooses."""

    def __init__(self, service: Service, browser: Browser, on_choice: Callable[[Table], None]) -> None:
        self._service, self._browser, self._on_choice = service, browser, on_choice
        self._request: Table = {}
        self._controls = Controls("find", self._edit)
        self.searching = Debouncer(self._show, self._show_error)
        with tag("dialog", "", "", {"id": "search", "aria-labelledby": "search-title"}):
            tag("h2", "", "Start from a ratio", {"id": "search-title"})
            with tag("form").on("submit.prevent", self._search, []):
                self._fields = tag("div")
                with tag("div", "actions"):
                    tag("button", "primary", "Search", {"type": "submit"})
                    button("Close", partial(browser.run_method, "dialog", "search", False))
                    self._status = tag("span", "aside", "", {"role": "status"})
            self._results = tag("div", "results")
        self._draw()

    def _draw(self) -> None:
        fields = dict(fields_of(Request))
        fields["ratio"] = replace(fields["ratio"], kind="text")
        fields["type"] = Field("type", "choice", "The one type to search.", default="any", choices=DEFAULT_TYPES)
        fields["material"] = replace(fields["material"].fields[0], key="material", help="It sets the strength.")
        self._fields.clear()
        self._controls.clear()
        with self._fields:
            with tag("div", "columns"):
                for key in _MAIN_KEYS:
                    self._controls.row(key, fields.pop(key), self._request.get(key))
            with tag("details", "group"):
                tag("summary", "", "More limits")
                with tag("div", "columns"):
                    for key, field in fields.items():
                        self._controls.row(key, field, self._request.get(key))

    def _edit(self, key: str, value: Any) -> None:
        self._request = self._request | {key: value}

    def _apply_fix(self, fix: Mapping[str, Any]) -> None:
        """Apply a finding's fix to the request, and search again."""
        self._request = self._request | dict(fix)
        self._draw()
        self._focus_field(next(iter(fix)))
        self._search()

    def _focus_field(self, key: str | None) -> None:
        self._browser.run_method("focus", self._controls.id_of(self._controls.key_for(key) or "ratio"))

    def _search(self) -> None:
        self._status.text = "Searching…"
        self._results.clear()
        self.searching.request(partial(self._service.search, self._request))

    def _show_error(self, error: GearcadError) -> None:
        self._status.text = "The search could not run."
        self._show_findings(error.findings)

    def _show_findings(self, findings: Sequence[Finding]) -> None:
        self._controls.mark(findings)
        with self._results:
            list_findings(findings, self._controls, self._focus_field, self._apply_fix)

    def _show(self, found: Mapping[str, Any]) -> None:
        candidates = found["candidates"]
        self._status.text = f"Found: {len(candidates)}, best first." if candidates else "Nothing fits."
        self._show_findings(findings_in(found))
        if candidates:
            with self._results, tag("div", "scroll"), tag("table"):
                with tag("thead"), tag("tr"):
                    for index, title in enumerate(_COLUMNS):
                        tag("th" if title else "td", "figure" if index else "", title)
                with tag("tbody"):
                    for candidate in candidates:
                        self._row(candidate)

    def _row(self, candidate: Mapping[str, Any]) -> None:
        design = candidate["design"]
        title, counts = title_of(design["type"]), " + ".join(map(_tooth_counts, design.get("stages", [design])))
        with tag("tr"):
            with tag("td", "", title):
                tag("p", "aside", counts + ", self-locking" * candidate["self_locking"])
            tag("td", "figure", format_ratio(Fraction(candidate["ratio_exact"])))
            tag("td", "figure", f"{candidate['outer_diameter']:.1f} mm")
            tag("td", "figure", f"{100 * candidate['efficiency']:.1f} %")
            tag("td", "figure", str(candidate["part_count"]))
            with tag("td", "figure"):
                button("Use", partial(self._use, design), "small", {"aria-label": f"Use {title}, {counts}"})

    def _use(self, design: Table) -> None:
        self._browser.run_method("dialog", "search", False)
        self._on_choice(to_editable(design))


def _tooth_counts(design: Mapping[str, Any]) -> str:
    def joined(value: Any) -> str:
        return "/".join(map(str, value.values())) if isinstance(value, dict) else str(value)

    nouns = {"teeth": "teeth", "pin_count": "pins"}
    return ", ".join(f"{joined(design[key])} {noun}" for key, noun in nouns.items() if key in design)
