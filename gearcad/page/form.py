"""The form: a design's type, its main keys, the rest in folded groups, and its stages."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

from gearcad.designs.catalog import CANONICAL, CHAINS
from gearcad.designs.models import TYPES
from gearcad.designs.series import MAX_STAGES, RIVALS
from gearcad.designs.starters import starter
from gearcad.findings import GearcadError
from gearcad.page.controls import CHECKED, VALUE, Controls
from gearcad.page.draft import NO_STAGES, Table, changed, editable, value_at
from gearcad.page.elements import Browser, button, tag
from gearcad.page.fields import Field, fields_of, grouped, members_of, rows_of, title_of, type_titles

_OF_THE_DRIVE = ("name", "housing", "motor", "through_hole", "kerf", "tolerance", "bore", "output_bore")
"""A stage shows these only if it has them."""
_NAMED_FREELY = {"teeth": "gear", "shafts": "shaft", "carriers": "carrier", "speeds": "member"}
_HINTS = {"pairs": " Such as: sun - planet, planet - ring.", "names": " Put commas between them."}


class Form:
    def __init__(
        self,
        browser: Browser,
        table: Table,
        on_change: Callable[[bool], None],
        on_refusal: Callable[[GearcadError], None],
    ) -> None:
        """`on_change` is told whether the design was replaced, and not just edited."""
        self.table = table
        self.controls = Controls("key", self._edit)
        self._browser, self._on_change, self._on_refusal = browser, on_change, on_refusal
        self._open: dict[str, bool] = {}
        self._by_name: set[str] = set()
        self._new_rows: dict[str, list[str]] = {}
        self._body = tag("div", "form")

    def load(self, table: Table, is_new: bool = True) -> None:
        """Replaces the design. One that isn't new is in the browser's history already."""
        self._by_name.clear()
        self._new_rows.clear()
        self.table = table
        self._draw()
        self._on_change(is_new)

    def apply(self, changes: Mapping[str, Any]) -> None:
        """Sets dotted keys, and shows their new values."""
        self.table = changed(self.table, changes)
        self._draw()
        self._on_change(False)

    def point_at(self, key: str | None) -> None:
        if found := self.controls.key_for(key):
            self._browser.run_method("focus", self.controls.id_of(found))

    def _edit(self, key: str, value: Any) -> None:
        """Leaves the form as it is, since more may have been typed by now."""
        parts = key.split(".")
        depth = 2 if len(parts) > 2 and parts[0] == "stages" else 0
        changes = {key: value}
        if len(parts) > depth + 1 and not isinstance(value_at(self.table, above := key.rpartition(".")[0]), dict):
            changes[above] = None
        if value is not None and parts[depth] in RIVALS:
            rival = ".".join([*parts[:depth], RIVALS[parts[depth]]])
            if value_at(self.table, rival) is not None:
                changes[rival] = None
                self._browser.run_method("empty", self.controls.id_of(rival))
        try:
            self.table = changed(self.table, changes)
        except GearcadError as error:
            self._draw()
            self._on_refusal(error)
        else:
            self._on_change(False)

    def _draw(self) -> None:
        self._body.clear()
        self.controls.clear()
        with self._body:
            self._design("", self.table)
        self._browser.run_method("refocus")

    def _design(self, prefix: str, table: Table) -> None:
        self._type(prefix, table["type"])
        fields = fields_of(TYPES[table["type"]])
        shown = {key: each for key, each in fields.items() if not prefix or key not in _OF_THE_DRIVE or key in table}
        for key in [key for key in table if key not in fields]:
            self._stranger(prefix + key, table[key])
        for title, group in grouped(shown).items():
            if title:
                with self._folded(prefix + title, title, "group"):
                    self._fields(prefix, table, group)
            else:
                self._fields(prefix, table, group)
                if table["type"] == "stages":
                    self._stages(table["stages"])

    def _stranger(self, key: str, value: Any) -> None:
        self.controls.row(key, Field(key.rpartition(".")[2], "text", "Not a known key. Empty it to remove it."), value)

    def _type(self, prefix: str, name: str) -> None:
        identity = self.controls.id_of(f"{prefix}type")
        with tag("div", "field"):
            tag("label", "", "Type", {"for": identity})
            with (
                tag("div", "control"),
                tag("select", "", "", {"id": identity, "aria-describedby": f"{identity}-help"}) as select,
            ):
                for each, title in type_titles().items():
                    if not (prefix and each in NO_STAGES):
                        tag("option", "", title, {"value": each, "defaultSelected": each == CANONICAL.get(name, name)})
            summary = f"Train: {CHAINS[name].text}." if name in CHAINS else inspect.getdoc(TYPES[name]) or ""
            self.controls.help(f"{prefix}type", summary.replace("`", ""))
        select.on("change", lambda event: self._retype(prefix, event.args), js_handler=VALUE)

    def _retype(self, prefix: str, name: str) -> None:
        fresh = starter(name)
        self.load(changed(self.table, {prefix.rstrip("."): fresh}) if prefix else editable(fresh))

    def _stages(self, stages: list[Table]) -> None:
        def arrange(order: list[Table], focus: int) -> None:
            self.load(editable(self.table | {"stages": order}))
            self._browser.run_method("focus", self.controls.id_of(f"stages.{focus}.type"))

        def move(index: int) -> None:
            now = self.table["stages"]
            arrange([*now[: index - 1], now[index], now[index - 1], *now[index + 1 :]], index - 1)

        def remove(index: int) -> None:
            arrange([*self.table["stages"][:index], *self.table["stages"][index + 1 :]], 0)

        def add() -> None:
            last = {key: value for key, value in self.table["stages"][-1].items() if key not in _OF_THE_DRIVE}
            arrange([*self.table["stages"], last], len(stages))

        for index, stage in enumerate(stages):
            with self._folded(f"stage {index}", f"Stage {index + 1}: {title_of(stage['type'])}", "stage", opened=True):
                self._design(f"stages.{index}.", stage)
                with tag("div", "actions"):
                    if index:
                        button(f"Move stage {index + 1} up", partial(move, index), "small")
                    if len(stages) > 1:
                        button(f"Remove stage {index + 1}", partial(remove, index), "small")
        if len(stages) < MAX_STAGES:
            with tag("div", "actions"):
                button("Add a stage", add, "small")

    @contextmanager
    def _folded(self, name: str, title: str, classes: str, opened: bool = False) -> Iterator[None]:
        with tag("details", classes, "", {"open": self._open.get(name, opened)}) as details:
            tag("summary", "", title)
            yield
        details.on(
            "toggle",
            lambda event: self._open.update({name: bool(event.args)}),
            js_handler="(event) => emit(event.target.open)",
        )

    def _fields(self, prefix: str, table: Table, fields: list[Field]) -> None:
        for field in fields:
            key, value = prefix + field.key, table.get(field.key)
            field = replace(field, help=field.help + _HINTS.get(field.kind, ""))
            if field.kind == "record":
                self._record(key, field, value)
            elif field.table and (not field.single or isinstance(value, dict) or key in self._by_name):
                self._table(key, field, table)
            elif field.kind == "members" and (members := members_of(table)):
                both = [", ".join(two) for two in combinations(members, 2)] if field.key == "input" else []
                self.controls.row(key, field, value, [*members, *both * (table["type"] != "pair")])
            else:
                with self.controls.row(key, field, value):
                    if field.table:
                        self._switch(key, field, table, by_name=False)

    def _record(self, key: str, field: Field, value: Any) -> None:
        held = value if isinstance(value, dict) else {}
        with tag("fieldset", "record"):
            tag("legend", "", field.label)
            tag("p", "help", field.help)
            for each in field.fields:
                if each.kind == "record":
                    self._record(f"{key}.{each.key}", each, held.get(each.key))
                else:
                    self.controls.row(f"{key}.{each.key}", each, held.get(each.key))
            for name in held.keys() - {each.key for each in field.fields}:
                self._stranger(f"{key}.{name}", held[name])

    def _table(self, key: str, field: Field, table: Table) -> None:
        with tag("fieldset", "field table"):
            tag("legend", "", field.label)
            cells = tag("div", f"cells {field.kind}")
            note = self.controls.help(key, field.help)
            for name in dict.fromkeys([*rows_of(table, field.key), *self._new_rows.get(key, ())]):
                with cells, tag("div", "cell"):
                    tag("label", "", name, {"for": self.controls.id_of(f"{key}.{name}")})
                    with tag("div", "control"):
                        self.controls.control(f"{key}.{name}", field, value_at(self.table, f"{key}.{name}"), key, note)
            if field.single:
                self._switch(key, field, table, by_name=True)
            if table["type"] == "train" and field.key in _NAMED_FREELY:
                self._adder(key, _NAMED_FREELY[field.key])

    def _switch(self, key: str, field: Field, table: Table, by_name: bool) -> None:
        """Between one value and a table of them."""

        def switch() -> None:
            value, rows = value_at(self.table, key), rows_of(table, field.key)
            if by_name:
                self._by_name.discard(key)
                self.apply({key: next(iter(value.values())) if isinstance(value, dict) else value})
            else:
                self._by_name.add(key)
                steps = [name for name in rows if field.key == "module" and name.startswith("planet")]
                self.apply({key: dict.fromkeys(steps or rows, value)})

        noun = "carrier" if field.key == "planet_count" else "gear"
        with tag("label", "switch"):
            attributes = {"id": f"by-{key}", "type": "checkbox", "aria-label": f"{field.label} by {noun}"}
            box = tag("input", "", "", attributes | {"defaultChecked": by_name})
            box.on("change", switch, js_handler=CHECKED)
            tag("span", "", f"by {noun}")

    def _adder(self, key: str, noun: str) -> None:
        def add(text: str) -> None:
            if name := re.sub("[^a-z0-9_-]+", "_", text.strip().lower()).lstrip("0123456789_-")[:32]:
                self._new_rows.setdefault(key, []).append(name)
                self.apply({})
                self.point_at(f"{key}.{name}")

        with tag("form", "adder") as form:
            tag("input", "", "", {"type": "text", "placeholder": "Name", "aria-label": f"Name of a new {noun}"})
            tag("button", "small", f"Add a {noun}", {"type": "submit"})
        form.on("submit.prevent", lambda event: add(str(event.args)), js_handler="(e) => emit(e.target[0].value)")
