"""Labelled controls for the fields of a model. Each control is identified by its dotted key."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from nicegui.elements.mixins.text_element import TextElement

from gearcad.findings import Finding
from gearcad.page.design_table import value_at
from gearcad.page.elements import tag
from gearcad.page.fields import Field, format_value

EMIT_VALUE = "(event) => emit(event.target.value)"
EMIT_CHECKED = "(event) => emit(event.target.checked)"
_MAX_TEXT_LENGTH = 1000


@dataclass
class _Control:
    field: Field
    element: TextElement
    note: TextElement
    """The element that repeats the messages of the findings about this control."""
    blank: TextElement | None = None
    """The first option of a drop-down list, which leaves the key unset."""


class Controls:
    """The controls of one form. `on_edit` is called with the key and the new value after each edit.

    The browser holds the text that is typed. A control gets its value once, so it must be recreated to change that.
    """

    def __init__(self, scope: str, on_edit: Callable[[str, Any], None]) -> None:
        self._scope, self._on_edit = scope, on_edit
        self._controls: dict[str, _Control] = {}

    def clear(self) -> None:
        self._controls.clear()

    def id_of(self, key: str) -> str:
        return f"{self._scope}-{key}"

    def key_for(self, key: str | None) -> str | None:
        """Return the key of the control for a key: its own, the first one under it, or that of its list."""
        while key:
            if found := next((each for each in self._controls if f"{each}.".startswith(f"{key}.")), None):
                return found
            key = key.rpartition(".")[0] if key.rpartition(".")[2].isdecimal() else None
        return None

    def row(self, key: str, field: Field, value: Any, choices: Iterable[str] = ()) -> TextElement:
        """Add a row with a label, a control and its help text, and return the row."""
        with tag("div", "field pairs" if field.kind == "pairs" else "field") as row:
            tag("label", "", field.label, {"for": self.id_of(key)})
            place = tag("div", "control")
            note = self.help(key, field.help)
            with place:
                self.control(key, field, value, key, note, choices)
        return row

    def help(self, key: str, text: str) -> TextElement:
        """Add a help text, and return the element under it that shows findings."""
        with tag("div", "help", "", {"id": f"{self.id_of(key)}-help"}):
            tag("p", "", text)
            return tag("p", "note")

    def control(
        self, key: str, field: Field, value: Any, help_key: str, note: TextElement, choices: Iterable[str] = ()
    ) -> None:
        """Add a checkbox, drop-down list or text box, which the help text of `help_key` describes."""
        help_id, blank = f"{self.id_of(help_key)}-help", None
        common = {"id": self.id_of(key), "aria-describedby": help_id}
        if field.kind == "flag":
            checked = str(value).strip().lower() in ("true", "yes", "on")
            element = tag("input", "", "", common | {"type": "checkbox", "defaultChecked": checked})
            element.on("change", lambda event: self._on_edit(key, bool(event.args) or None), js_handler=EMIT_CHECKED)
        else:
            if options := [*choices, *field.choices]:
                with tag("select", "", "", common) as element:
                    blank = tag("option", "", _blank_option_text(field.default), {"value": ""})
                    for option in dict.fromkeys(filter(None, [*options, format_value(value)])):
                        tag("option", "", option, {"value": option, "defaultSelected": option == format_value(value)})
            else:
                element = tag("input", "", "", common | _text_attributes(field, value))
                if field.unit:
                    tag("span", "unit", field.unit, {"id": f"{self.id_of(key)}-unit"})
                    element.props["aria-describedby"] = f"{self.id_of(key)}-unit {help_id}"
            element.on(
                "change" if options else "input",
                lambda event: self._on_edit(key, field.read(str(event.args)[:_MAX_TEXT_LENGTH])),
                js_handler=EMIT_VALUE,
            )
        self._controls[key] = _Control(field, element, note, blank)

    def show_defaults(self, resolved: Mapping[str, Any]) -> None:
        """Show the resolved design's values as the placeholders of the empty controls."""
        for key, control in self._controls.items():
            value = value_at(resolved, key)
            value = control.field.default if value is None or isinstance(value, dict) else value
            if control.blank:
                control.blank.text = _blank_option_text(value)
            elif control.field.kind != "flag":
                rounded = round(value, 4) if isinstance(value, float) else value
                _set_attribute(control.element, "placeholder", format_value(rounded))

    def mark(self, findings: Iterable[Finding]) -> None:
        """Highlight the controls that have errors or warnings, and put the messages beside them."""
        by_key: dict[str | None, list[Finding]] = {}
        for finding in findings:
            if finding.severity != "note":
                by_key.setdefault(self.key_for(finding.key), []).append(finding)
        notes: dict[TextElement, list[str]] = {control.note: [] for control in self._controls.values()}
        for key, control in self._controls.items():
            severities = {finding.severity for finding in by_key.get(key, ())}
            _set_attribute(control.element, "aria-invalid", "true" if "error" in severities else None)
            _set_attribute(control.element, "data-warning", "true" if "warning" in severities else None)
            notes[control.note] += [finding.message for finding in by_key.get(key, ())]
        for note, messages in notes.items():
            note.text = " ".join(messages)


def _set_attribute(element: TextElement, attribute: str, value: str | None) -> None:
    """Set an attribute only if its value changes, which saves a message to the browser."""
    if element.props.get(attribute) != value:
        element.props[attribute] = value


def _blank_option_text(default: Any) -> str:
    return f"Default: {format_value(default)}" if default else "Not set"


def _text_attributes(field: Field, value: Any) -> dict[str, Any]:
    return {
        "type": "text",
        "defaultValue": format_value(value),
        "placeholder": format_value(field.default),
        "maxlength": _MAX_TEXT_LENGTH,
        "inputmode": "decimal" if field.kind == "number" and not field.signed else "text",
        "autocomplete": "off",
        "autocapitalize": "off",
        "spellcheck": False,
    }
