"""The page's basic elements. Its controls are native HTML ones, which work with every keyboard and screen reader."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement
from nicegui.elements.scene import Scene

__all__ = ["Browser", "Scene", "Viewer", "button", "tag"]
"""`Scene` is imported because that puts NiceGUI's copy of three.js in the page's import map."""


def tag(name: str, classes: str = "", text: str = "", attributes: Mapping[str, Any] | None = None) -> TextElement:
    """Add an HTML element and return it. Its text and attributes are never read as markup."""
    element = TextElement(tag=name, text=text).classes(classes)
    element.props.update(attributes or {})
    return element


def button(
    text: str, action: Callable[[], Any], classes: str = "", attributes: Mapping[str, Any] | None = None
) -> TextElement:
    return tag("button", classes, text, {"type": "button", **(attributes or {})}).on("click", lambda: action(), [])


class Browser(ui.element, component="static/browser.js"):
    """The header's buttons, and access to the browser's address, clipboard, files and focus."""


class Viewer(
    ui.element,
    component="static/viewer.js",
    dependencies=["static/motion.js", "static/section.js", "static/solid.js"],
):
    """The moving section and the 3D view, with their controls. The browser animates them without the server."""
