"""The building blocks of the datasheet's HTML. A plain string is always escaped, and only `Html` is left as it is."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gearcad.exporters.text import markup


@dataclass(frozen=True)
class Html:
    """Markup whose text has already been escaped."""

    source: str


Content: TypeAlias = Html | str


def joined(contents: Iterable[Content]) -> Html:
    """Join the contents with line breaks, and escape those that are plain strings."""
    return Html("\n".join(each.source if isinstance(each, Html) else markup(each) for each in contents))


def tag(name: str, *contents: Content, style: str = "") -> Html:
    """Return an element with these contents. `style` names its classes in the style sheet."""
    attribute = f' class="{markup(style)}"' if style else ""
    return Html(f"<{name}{attribute}>{joined(contents).source}</{name}>")


def optional_tag(name: str, *contents: Content, style: str = "") -> Html:
    """Return an element with these contents, or nothing if there are none."""
    return tag(name, *contents, style=style) if contents else Html("")


def section(title: str, *contents: Content, style: str = "") -> Html:
    """Return a section with a heading, or nothing if its contents are blank."""
    return tag("section", tag("h2", title), *contents, style=style) if joined(contents).source.strip() else Html("")


def figure(content: Html, caption: str) -> Html:
    return tag("figure", content, tag("figcaption", caption))


def image(svg: str, description: str) -> Html:
    """Embed a whole SVG file as an image, so that its ids and styles cannot clash with those of the page."""
    data = base64.b64encode(svg.encode()).decode()
    return Html(f'<img alt="{markup(description)}" src="data:image/svg+xml;base64,{data}">')


def table(headers: Sequence[str], rows: Iterable[Sequence[Content]], text_columns: Sequence[int] = (0,)) -> Html:
    """Return a table without its empty columns. The text columns are aligned left, and the others right."""
    if not (body := list(rows)):
        return Html("")
    filled = [index for index in range(len(headers)) if any(row[index] for row in body)]

    def table_row(cell: str, row: Sequence[Content]) -> Html:
        return tag("tr", *(tag(cell, row[i], style="" if i in text_columns else "figure") for i in filled))

    element = tag(
        "table", tag("thead", table_row("th", headers)), tag("tbody", *(table_row("td", row) for row in body))
    )
    return tag("div", element, style="scroll")


def definition_list(pairs: Iterable[tuple[str, str]], style: str) -> Html:
    """Return a list of names with their values, or nothing if there are none."""
    return optional_tag("dl", *(tag("div", tag("dt", name), tag("dd", value)) for name, value in pairs), style=style)
