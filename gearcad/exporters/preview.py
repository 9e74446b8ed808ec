"""preview.svg: a section through each level of teeth, and through each collision, above the stick diagram."""

from __future__ import annotations

import cmath
import hashlib
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.assembly.layout import Layout
from gearcad.checks.results import Contact
from gearcad.exporters import svg
from gearcad.exporters.diagram import stick_diagram
from gearcad.exporters.regions import swept_box
from gearcad.exporters.text import markup
from gearcad.geometry.arcs import arc_path
from gearcad.geometry.mechanism import Instance, Mechanism
from gearcad.solids.colours import colour_of
from gearcad.solids.sections import Outline, Section, has_teeth, mesh_plane_heights, section_at

_PANEL, _MARGIN, _HEADING, _CAPTION, _ROW, _LEGEND_COLUMN = 480, 24, 56, 52, 24, 240
"""In pixels."""
_COLUMNS = 3
_MAX_COLLISION_PANELS = 6
_RED = "#d7191c"


@dataclass(frozen=True)
class _Panel:
    height: float
    angle: float = 0.0
    collisions: tuple[Contact, ...] = ()


def section_svg(mechanism: Mechanism, contacts: Sequence[Contact], layouts: Sequence[Layout] = ()) -> str:
    """The mechanism seen from +Z, cut at each level of teeth. Each collision is cut at its height and input angle."""
    collisions = sorted((c for c in contacts if c.gap < -2 * mechanism.tolerance), key=lambda contact: contact.gap)
    levels = mesh_plane_heights(mechanism)
    drawing = _Drawing(
        mechanism, [each for each in mechanism.instances if collisions or each.frame.height <= levels[-1]]
    )
    panels = [*map(_Panel, levels), *_collision_panels(drawing, collisions)]
    columns = min(len(panels), _COLUMNS)
    width = _MARGIN + columns * (_PANEL + _MARGIN)
    body = [svg.text(_MARGIN, 36, svg.shortened(mechanism.name, width // 12), 'font-size="20" font-weight="600"')]
    for index, panel in enumerate(panels):
        row, column = divmod(index, columns)
        corner = f"{_MARGIN + column * (_PANEL + _MARGIN)} {_HEADING + row * (_PANEL + _CAPTION)}"
        body += [f'<g transform="translate({corner})">', *drawing.panel(panel), "</g>"]

    top = _HEADING + math.ceil(len(panels) / columns) * (_PANEL + _CAPTION) + 8
    across = width // _LEGEND_COLUMN
    quantities = Counter(instance.part for instance in mechanism.instances)
    for index, part in enumerate(mechanism.parts):
        x, y = _MARGIN + index % across * _LEGEND_COLUMN, top + index // across * _ROW
        count = f" × {quantities[part.name]}" if quantities[part.name] > 1 else ""
        noun = "lobes" if part.kind == "disc" else "teeth"
        teeth = f", {' + '.join(map(str, part.teeth))} {noun}" if part.teeth else ""
        body.append(f'<rect x="{x}" y="{y}" width="14" height="14" rx="3" fill="{colour_of(part.kind)}"/>')
        body.append(svg.text(x + 22, y + 12, f"{part.name}{count}{teeth}"))
    bottom = top + math.ceil(len(mechanism.parts) / across) * _ROW
    if layouts:
        diagram = stick_diagram(layouts)
        scale = min(1, (width - 2 * _MARGIN) / diagram.width)
        corner = f"{svg.number((width - scale * diagram.width) / 2)} {bottom}"
        body += [f'<g transform="translate({corner}) scale({scale:.4g})">', *diagram.elements, "</g>"]
        bottom += math.ceil(scale * diagram.height)
    if unmarked := len(collisions) - sum(len(panel.collisions) for panel in panels):
        body.append(svg.text(_MARGIN, bottom + 12, f"Further collisions in report.json: {unmarked}", f'fill="{_RED}"'))
        bottom += _ROW
    definitions = ["<defs>", *dict.fromkeys(drawing.definitions), "</defs>"]
    return svg.document(width, bottom + _MARGIN // 2, mechanism.name, [*definitions, *body])


def _collision_panels(drawing: _Drawing, collisions: Sequence[Contact]) -> list[_Panel]:
    """The worst collision of each pair of parts comes before any of its like between other copies of them."""
    seen: Counter[frozenset[str]] = Counter()
    ranks = []
    for contact in collisions:
        pair = frozenset(drawing.instances[name].part for name in (contact.a, contact.b))
        ranks.append(seen[pair])
        seen[pair] += 1
    views: dict[tuple[float, float], list[Contact]] = {}
    for _, contact in sorted(zip(ranks, collisions, strict=True), key=lambda ranked: ranked[0]):
        views.setdefault((drawing.height_through(contact), contact.angle), []).append(contact)
    return [_Panel(height, angle, tuple(found)) for (height, angle), found in views.items()][:_MAX_COLLISION_PANELS]


class _Drawing:
    """Draws panels to one scale, at which the instances that are shown fit, and defines each section's path once."""

    def __init__(self, mechanism: Mechanism, shown: Sequence[Instance]) -> None:
        self.definitions: list[str] = []
        self.instances = {instance.name: instance for instance in mechanism.instances}
        self._parts = {part.name: part for part in mechanism.parts}
        self._ids: dict[Section, str] = {}
        low, high = swept_box(mechanism, shown)
        self._middle = (low + high) / 2
        self._scale = (_PANEL - 8) / max((high - low).real, (high - low).imag)

    def height_through(self, contact: Contact) -> float:
        """The height of a contact, moved off any end face so that the section cuts both parts."""
        pair = [self.instances[name] for name in (contact.a, contact.b)]
        bottom = max(instance.frame.height for instance in pair)
        top = min(instance.frame.height + self._parts[instance.part].slabs[-1].top for instance in pair)
        inset = min(0.001, (top - bottom) / 2)
        return min(max(contact.point[2], bottom + inset), top - inset)

    def panel(self, panel: _Panel) -> list[str]:
        beyond: list[tuple[float, str]] = []
        cut: list[str] = []
        for instance in self.instances.values():
            part, height = self._parts[instance.part], panel.height - instance.frame.height
            for slab in part.slabs:
                if slab.top <= height and not has_teeth(part, slab):
                    use = self._use(instance, section_at(part, slab.bottom), panel.angle)
                    beyond.append((instance.frame.height + slab.top, use))
            if section := section_at(part, height):
                cut.append(self._use(instance, section, panel.angle))
        caption = f"Section at Z = {round(panel.height, 2) + 0.0:g} mm"
        lines = [
            f'<g fill-rule="evenodd" stroke="{svg.INK}" stroke-width="0.6" stroke-linejoin="round">',
            '<g opacity="0.25">',
            *dict.fromkeys(use for _, use in sorted(beyond, key=lambda layer: layer[0])),
            "</g>",
            *cut,
            "</g>",
        ]
        for contact in panel.collisions:
            spot = self._pixel(complex(*contact.point[:2]))
            lines.append(
                f'<circle class="collision" cx="{svg.number(spot.real)}" cy="{svg.number(spot.imag)}" r="12"'
                f' fill="{_RED}" fill-opacity="0.2" stroke="{_RED}" stroke-width="2.5">'
                f"<title>{markup(_described(contact))}</title></circle>"
            )
        centred = 'text-anchor="middle" fill="{}"'
        if panel.collisions:
            caption += f", input at {round(panel.angle, 2) + 0.0:g}°"
            lines.append(svg.text(_PANEL // 2, _PANEL + 36, _described(panel.collisions[0]), centred.format(_RED)))
        else:
            lines += self._scale_bar()
        return [*lines, svg.text(_PANEL // 2, _PANEL + 18, caption, centred.format(svg.GREY))]

    def _scale_bar(self) -> list[str]:
        decade = 10 ** math.floor(math.log10(80 / self._scale))
        length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade * self._scale <= 80)
        bar = f'<path d="M0 {_PANEL - 4}v4h{svg.number(length * self._scale)}v-4" fill="none" stroke="{svg.GREY}"/>'
        return [bar, svg.text(0, _PANEL + 18, f"{length:g} mm", f'fill="{svg.GREY}"')]

    def _pixel(self, point: complex) -> complex:
        return ((point - self._middle) * self._scale).conjugate() + (1 + 1j) * _PANEL / 2

    def _use(self, instance: Instance, section: Section, angle: float) -> str:
        if section not in self._ids:
            path = "".join(map(self._path, section))
            # Named by its content, since several previews may share one page, as in a notebook.
            self._ids[section] = "s" + hashlib.sha256(path.encode()).hexdigest()[:10]
            self.definitions.append(f'<path id="{self._ids[section]}" d="{path}"/>')
        pose = instance.pose(angle)
        spot, turn = self._pixel(complex(*pose[:2, 3])), -math.degrees(math.atan2(pose[1, 0], pose[0, 0]))
        place = f"translate({svg.number(spot.real)} {svg.number(spot.imag)}) rotate({round(turn, 4) + 0.0:.8g})"
        colour = colour_of(self._parts[instance.part].kind)
        return f'<use xlink:href="#{self._ids[section]}" transform="{place}" fill="{colour}"/>'

    def _path(self, outline: Outline) -> str:
        path = arc_path(outline.loop, 0.05 / self._scale)
        corners = (path.corners * cmath.rect(self._scale, outline.angle)).conj()
        rounded = corners.round(2)
        commands = [f"M{svg.number(rounded[0].real)} {svg.number(rounded[0].imag)}"]
        chords = np.abs(np.roll(corners, -1) - corners)
        for step, chord, bulge in zip(np.roll(rounded, -1) - rounded, chords, path.bulges, strict=True):
            end = f"{svg.number(step.real)} {svg.number(step.imag)}"
            if abs(bulge) * chord < 0.02:
                commands.append(f"l{end}")
            else:
                # A half circle's centre is sensitive to a radius that is too long. One too short is scaled to fit.
                radius = svg.number(chord * (1 + bulge**2) / (4 * abs(bulge)) - 0.02 * (abs(bulge) > 0.999))
                commands.append(f"a{radius} {radius} 0 0 {int(bulge < 0)} {end}")
        return "".join(commands) + "z"


def _described(contact: Contact) -> str:
    return f"{contact.a} cuts {-contact.gap:.3f} mm into {contact.b}"
