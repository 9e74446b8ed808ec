"""DXF: closed paths of lines and arcs, in millimetres."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from gearcad.exporters.cutting import cutting_files
from gearcad.exporters.drawing import Path, drawing, placed
from gearcad.exporters.files import File, Source
from gearcad.geometry.arcs import arc_path
from gearcad.geometry.mechanism import Instance, Mechanism
from gearcad.geometry.parts import Part
from gearcad.solids.sections import Outline, distinct_sections, mesh_plane_heights, section_at


def render(source: Source) -> list[File]:
    mechanism = source.mechanism
    fitted = cache(lambda loop: loop.as_circle or arc_path(loop, mechanism.tolerance))
    layers: dict[str, list[Path]] = {part.name: [] for part in mechanism.parts}
    for instance, outline in _assembly_outlines(mechanism):
        layers[instance.part].append(
            placed(fitted(outline.loop), instance.frame.angle + outline.angle, instance.frame.center)
        )
    files = [File("assembly.dxf", drawing(layers))]
    for part in mechanism.parts:
        for number, section in enumerate(distinct_sections(part), 1):
            suffix = f".section{number}" if number > 1 else ""
            paths = [placed(fitted(outline.loop), outline.angle) for outline in section]
            files.append(File(f"parts/{part.name}{suffix}.dxf", drawing({part.name: paths}), part.name))
    return [*files, *cutting_files(source)]


def _assembly_outlines(mechanism: Mechanism) -> Iterator[tuple[Instance, Outline]]:
    parts, levels = {part.name: part for part in mechanism.parts}, mesh_plane_heights(mechanism)
    for instance in mechanism.instances:
        for outline in _outlines(parts[instance.part], [level - instance.frame.height for level in levels]):
            yield instance, outline


def _outlines(part: Part, heights: Sequence[float]) -> Iterable[Outline]:
    """Every outline of a part once. One that reaches a level is cut there, as its mates are."""
    cut = [outline for height in heights for outline in section_at(part, height)]
    loops = {outline.loop for outline in cut}
    others = [outline for section in distinct_sections(part) for outline in section if outline.loop not in loops]
    return dict.fromkeys([*cut, *others])
