"""The kinematic stick diagram: half a section, with Z to the right, drawn from each stage's train and stack.

It keeps the order of the layers and the nesting of the shafts, but not the scale: planets that mesh with each other
are unfolded into one plane, and a cam's throw is drawn large. Points are complex, in pixels, with y upward.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from gearcad.assembly.layout import Layout
from gearcad.assembly.stack import Stack, overlap
from gearcad.exporters import svg
from gearcad.exporters.text import markup
from gearcad.kinematics.mesh_planes import MeshPlane
from gearcad.kinematics.train import TrainGear
from gearcad.solids.colours import colour_of

_RADIUS, _NESTING, _THROW, _DRUM, _TOOTH, _SLEEVE, _PLAY, _LETTER, _MARGIN = 150, 12, 20, 22, 8, 5, 2.5, 6.2, 10
"""In pixels."""


@dataclass(frozen=True)
class Diagram:
    """SVG elements that fill a box whose corner is the origin."""

    width: int
    height: int
    elements: tuple[str, ...]


def diagram_svg(layouts: Sequence[Layout], title: str) -> str:
    diagram = stick_diagram(layouts)
    return svg.document(diagram.width, diagram.height, title, diagram.elements)


def stick_diagram(layouts: Sequence[Layout]) -> Diagram:
    """The stages from left to right, each one's output running on into the next one's input."""
    sheet, joint = _Sheet(), 0j
    for layout in layouts:
        stage = _Stage(layout.stack, sheet)
        train = layout.solution.train
        sheet.origin = joint - stage.end(train.input, top=False)
        stage.draw()
        joint = sheet.origin + stage.end(train.output, top=True)
    return sheet.finished()


class _Sheet:
    """Collects elements, and the box that holds them."""

    def __init__(self) -> None:
        self.origin = 0j
        self._elements: list[str] = []
        self._points: list[complex] = []

    def _placed(self, *points: complex) -> list[complex]:
        placed = [(self.origin + point).conjugate() for point in points]
        self._points += placed
        return placed

    def line(self, style: str, *points: complex) -> None:
        path = " ".join(f"{svg.number(point.real)},{svg.number(point.imag)}" for point in self._placed(*points))
        self._elements.append(f'<polyline points="{path}" fill="none" {style}/>')

    def box(self, style: str, low: complex, high: complex) -> None:
        self.line(style, low, complex(high.real, low.imag), high, complex(low.real, high.imag), low)

    def label(self, at: complex, words: str, *, centred: bool = False, colour: str = svg.INK) -> None:
        length = _LETTER * len(words)
        spot, *_ = self._placed(at, at + 10j - length / 2 * centred, at + length / (1 + centred))
        style = f'fill="{colour}"' + ' text-anchor="middle"' * centred
        self._elements.append(svg.text(spot.real, spot.imag, words, style))

    def finished(self) -> Diagram:
        xs, ys = [point.real for point in self._points], [point.imag for point in self._points]
        corner = f"{svg.number(_MARGIN - min(xs))} {svg.number(_MARGIN - min(ys))}"
        group = f'<g class="diagram" transform="translate({corner})" font-size="11" stroke-linecap="round">'
        width, height = (math.ceil(max(values) - min(values)) + 2 * _MARGIN for values in (xs, ys))
        return Diagram(width, height, (group, *self._elements, "</g>"))


class _Stage:
    def __init__(self, stack: Stack, sheet: _Sheet) -> None:
        self.stack, self.sheet, self.train = stack, sheet, stack.solution.train
        self.planes = {index: layer for index, layer in enumerate(stack.layers) if isinstance(layer, MeshPlane)}
        widths = (
            _LETTER * max(len(_name(gear)) for gear in layer.gears) + 26 if isinstance(layer, MeshPlane) else 40
            for layer in stack.layers
        )
        self.columns = [0.0, *itertools.accumulate(widths)]
        self.heights: dict[str, float] = {}
        """Of each core, and of each planet's axis."""
        for member in stack.central_shaft_order or ():
            inside = [
                at
                for other, at in self.heights.items()
                if overlap(stack.central_shafts[other], stack.central_shafts[member])
            ]
            self.heights[member] = max(inside, default=0) + _NESTING
        self.radii: dict[str, float] = {}
        """Of each gear of a planet."""
        self._place_planets(max(self.heights.values(), default=0))

    def _place_planets(self, floor: float) -> None:
        solution, train = self.stack.solution, self.train
        forms = solution.geometry.forms
        gears = [gear for gear in train.gears.values() if not train.is_central(gear)]
        radii = {gear.name: (forms[gear.name].tip_radius + forms[gear.name].root_radius) / 2 for gear in gears}
        scale = _RADIUS / max(solution.orbit(gear.shaft) + radii[gear.name] for gear in gears)
        self.radii = {name: max(scale * radius, 26) for name, radius in radii.items()}
        cranks = {coupling.planet: coupling.cranks for coupling in train.couplings if coupling.cranks}
        for planet in sorted(train.planets, key=lambda name: (name in cranks, solution.orbit(name))):
            steps = train.gears_on(planet)
            if self._on_cam(planet):
                self.heights[planet] = (self.heights[cranks[planet]] if planet in cranks else floor) + _THROW
                self.radii |= {g.name: max(floor + self.radii[g.name] - self.heights[planet], 50) for g in steps}
                continue
            least = [floor + scale * solution.orbit(planet), *(floor + 24 + self.radii[gear.name] for gear in steps)]
            for gear in steps:
                mates = (mesh.mate(gear) for mesh in train.meshes_of(gear))
                placed = (mate for mate in mates if not train.is_central(mate) and mate.shaft in self.heights)
                least += [self._edge(mate, 1) + self.radii[gear.name] for mate in placed]
            self.heights[planet] = max(least)

    def _on_cam(self, planet: str) -> bool:
        return self.train.carrier_of(planet) in (*self.stack.eccentrics, *self.train.orbits)

    def _edge(self, gear: TrainGear, side: int) -> float:
        return self.heights[gear.shaft] + side * self.radii[gear.name]

    def _pitch(self, plane: MeshPlane, gear: TrainGear) -> float:
        """Where a sun or a ring meets its planet."""
        mate = next(mesh.mate(gear) for mesh in plane.meshes if gear in mesh.gears)
        return self._edge(mate, 1 if gear.internal else -1)

    def _pen(self, shaft: str, role: str = "shaft") -> str:
        train, kind = self.train, "sun"
        if shaft in train.planets:
            kind = "crank" if any(coupling.cranks == shaft for coupling in train.couplings) else "planet"
        elif train.planets_of(shaft) or any(coupling.member == shaft for coupling in train.couplings):
            kind = "eccentric" if shaft in self.stack.eccentrics else "carrier"
        elif any(gear.internal for gear in train.gears_on(shaft)):
            kind = "ring"
        return f'class="{role}" data-shaft="{markup(shaft)}" stroke="{colour_of(kind)}" stroke-width="2.5"'

    def end(self, shaft: str, top: bool) -> complex:
        """Where a shaft ends. Each stands out from those around it, far enough for their names."""
        way = "top" if top else "bottom"
        beside = [name for name in self.heights if self.stack.interfaces.get(name) == way]
        outer = [name for name in beside if self.heights[name] >= self.heights.get(shaft, 0)]
        length = sum(16 if self.stack.is_joint(name) else max(56, _LETTER * len(_short(name)) + 16) for name in outer)
        return complex(self.columns[-1] - 20 + length if top else -length, self.heights.get(shaft, 0))

    def _ends(self, shaft: str, span: range) -> tuple[float, float]:
        below, above = (self.end(shaft, top).real for top in (False, True))
        places = [below, *self.columns[:-1], above]
        return places[span[0] + 1], places[span[-1] + 1]

    def _run(self, shaft: str, ends: tuple[float, float], height: float, role: str = "shaft") -> None:
        if ends[0] != ends[1]:
            self.sheet.line(self._pen(shaft, role), complex(ends[0], height), complex(ends[1], height))

    def _bar(self, shaft: str, index: int, low: float, high: float) -> None:
        self.sheet.line(self._pen(shaft), complex(self.columns[index], low), complex(self.columns[index], high))

    def _tooth(self, gear: TrainGear, index: int, root: float, pitch: float) -> None:
        """A bar that ends in a tick, just short of the mate's."""
        tip, x = pitch - math.copysign(_PLAY, pitch - root), self.columns[index]
        self._bar(gear.shaft, index, root, tip)
        self._run(gear.shaft, (x - _TOOTH, x + _TOOTH), tip, f"teeth {markup(gear.name)}")

    def draw(self) -> None:
        stack, sheet = self.stack, self.sheet
        runs = [x for member, span in stack.central_shafts.items() for x in self._ends(member, span)]
        style = f'class="axis" stroke="{svg.GREY}" stroke-width="0.7" stroke-dasharray="12 4 1 4"'
        sheet.line(style, min(*runs, -20), max(*runs, self.columns[-1] - 20))
        for member, span in stack.central_shafts.items():
            self._run(member, self._ends(member, span), self.heights[member])
        for planet in self.train.planets:
            self._planet(planet)
        ring_shells = self._drums()
        for index, plane in self.planes.items():
            for gear in filter(self.train.is_central, plane.gears):
                root, pitch = (ring_shells if gear.internal else self.heights)[gear.shaft], self._pitch(plane, gear)
                self._tooth(gear, index, root, pitch)
                height = pitch + 8 if gear.internal else max((root + pitch) / 2 - 4, pitch - 30)
                sheet.label(complex(self.columns[index] + 6, height), _name(gear))
        for shaft, way in stack.interfaces.items():
            if way == "rim":
                self._rim_exit(shaft, ring_shells)
            elif way in ("bottom", "top") and not stack.is_joint(shaft):
                self._terminal(shaft, self.end(shaft, way == "top"), 1 if way == "top" else -1)

    def _planet(self, planet: str) -> None:
        stack, sheet, height = self.stack, self.sheet, self.heights[planet]
        carrier, (left, right) = self.train.carrier_of(planet), self._ends(planet, stack.body(planet))
        hub, journaled = _SLEEVE, stack.journaled(planet)
        if self._on_cam(planet):
            crank = next((c.cranks for c in self.train.couplings if c.planet == planet and c.cranks), None)
            foot = self.heights[crank] + _SLEEVE * (not stack.journaled(crank)) if crank else self.heights[carrier]
            corners = ((left - 16, foot), (left - 16, height), (right + 16, height), (right + 16, foot))
            sheet.line(self._pen(crank or carrier, "cam"), *itertools.starmap(complex, corners))
            self._run(crank or carrier, (left - 16, right + 16), foot)
        elif journaled:
            hub = 0
            self._run(planet, (left, right), height)
            for x in map(self.columns.__getitem__, stack.plate(carrier)):
                sheet.box(
                    self._pen(carrier, "sleeve"), complex(x - 8, height - _SLEEVE), complex(x + 8, height + _SLEEVE)
                )
        else:
            start, end = self._ends(planet, stack.reach(planet))
            self._run(carrier, (start - 16 * (start == left), end + 16 * (end == right)), height, "pin")
        if hub:
            sheet.box(self._pen(planet, "sleeve"), complex(left - 9, height - hub), complex(right + 9, height + hub))
        for index, plane in self.planes.items():
            for gear in (gear for gear in plane.gears if gear.shaft == planet):
                for side in (1,) if self._on_cam(planet) else (1, -1):
                    self._tooth(gear, index, height + side * hub, self._edge(gear, side))
                above = min(self.radii[gear.name] / 2, 26) - 1 if not self._on_cam(planet) else 11
                sheet.label(complex(self.columns[index] + 6, height + above), _name(gear))

    def _couplings(self, member: str) -> list[float]:
        """Draws each pin in its hole, or Oldham disc, and gives its height."""
        heights = []
        for coupling in self.train.couplings:
            if coupling.member == member and not coupling.cranks:
                planet = coupling.planet
                height = self.heights[planet] + 0.55 * self.radii[self.train.gears_on(planet)[0].name]
                disc = self.columns[self.stack.planes_with(planet)[0]]
                for plate in map(self.columns.__getitem__, self.stack.plate(member)):
                    way = math.copysign(1, disc - plate)
                    if coupling.kind == "oldham":
                        middle = complex((disc + plate) / 2, height)
                        self._run(member, (plate, middle.real - 6 * way), height)
                        self._run(planet, (disc, middle.real + 6 * way), height)
                        pen = f'class="oldham" stroke="{colour_of("coupling")}" stroke-width="2.5"'
                        self.sheet.box(pen, middle - 4 - 14j, middle + 4 + 14j)
                    else:
                        cover_plates = map(self.columns.__getitem__, self.stack.cover_plate(member))
                        self._run(member, (plate, next(cover_plates, disc + 12 * way)), height, "pin")
                        hole = complex(disc, height)
                        self.sheet.box(self._pen(planet, "sleeve"), hole - 5 - 9j, hole + 5 + 9j)
                heights.append(height)
        return heights

    def _drums(self) -> dict[str, float]:
        """Draws the plates and drums from the inside out, and gives their heights."""
        stack, train = self.stack, self.train
        ring_shells: dict[str, float] = {}
        for member in stack.ring_shell_order or ():
            span = stack.ring_shells[member]
            pins = [self.heights[planet] for planet in train.planets_of(member) if not self._on_cam(planet)]
            couplings = self._couplings(member)
            height = max([self.heights.get(member, 0), *pins, *couplings])
            if stack.planes_with(member, internal=True) or stack.end_plate(member):
                gears = [gear for index in span if index in self.planes for gear in self.planes[index].gears]
                passed = [self._edge(gear, 1) for gear in gears if not train.is_central(gear)]
                passed += [at for other, at in ring_shells.items() if overlap(stack.ring_shells[other], span)]
                height = max([height, *passed]) + _DRUM
                self._run(member, self._ends(member, span), height)
            for index in stack.plate(member):
                self._bar(member, index, self.heights.get(member, _NESTING), height)
            for index in stack.end_plate(member):
                self._bar(member, index, _NESTING, height)
                self._run(member, (self.columns[index], self.columns[index] + 48), _NESTING)
                self._terminal(member, complex(self.columns[index] + 48, _NESTING), 1)
            for index in stack.cover_plate(member):
                reached = max([*pins, *couplings], default=height)
                self._bar(
                    member,
                    index,
                    max(self.heights[central_shaft] for central_shaft in stack.central_shafts) + _NESTING,
                    reached,
                )
            ring_shells[member] = height
        return ring_shells

    def _rim_exit(self, member: str, ring_shells: dict[str, float]) -> None:
        stack = self.stack
        above = {i for other, at in ring_shells.items() if at > ring_shells[member] for i in stack.ring_shells[other]}
        rims = [*stack.planes_with(member, internal=True), *stack.plate(member)]
        index = next((i for i in (*rims, *stack.ring_shells[member]) if i not in above), rims[0])
        edges = (self._edge(gear, 1) for gear in self.train.gears.values() if not self.train.is_central(gear))
        # The name of a plate stands above those of the rings beside it.
        top = max(*ring_shells.values(), *edges) + (26 if index in self.planes else 54)
        self._bar(member, index, ring_shells[member], top)
        self._terminal(member, complex(self.columns[index], top), 1j)

    def _terminal(self, shaft: str, at: complex, outward: complex) -> None:
        """Ground hatching or an arrow at a member's exit, with its name and its role."""
        train, sheet = self.train, self.sheet
        roles = {name: f"clutch {count}" for count, pair in enumerate(train.joined, 1) for name in pair}
        roles |= {**dict.fromkeys(train.fixed, "fixed"), train.input: "input", train.output: "output"}
        role = roles.get(shaft, "free")
        pen = f'class="{role.split()[0]}" data-shaft="{markup(shaft)}" stroke="{svg.INK}" stroke-width="1.3"'
        across = outward * 1j
        if role == "fixed":
            sheet.line(pen, at - 8 * across, at + 8 * across)
            for step in (-8, -4, 0, 4):
                sheet.line(pen, at + step * across, at + (step + 4) * across + 5 * outward)
        elif role in ("input", "output"):
            point, cover_plate = (at, outward) if role == "output" else (at - 8 * outward, -outward)
            sheet.line(pen, point - 8 * cover_plate + 5 * across, point, point - 8 * cover_plate - 5 * across)
        spot = at + 10j if outward == 1j else at - 20 * outward + 12j
        sheet.label(spot + 12j, _short(shaft), centred=True)
        sheet.label(spot, role, centred=True, colour=svg.GREY)


def _short(name: str) -> str:
    return svg.shortened(name, 14)


def _name(gear: TrainGear) -> str:
    return f"{_short(gear.name)} {gear.teeth}"
