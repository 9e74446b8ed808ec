"""The datasheet's sections, in order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import resources

import numpy as np

from gearcad.analysis.analyzer import Analysis, analysis_of
from gearcad.exporters.bom import Item, items_of
from gearcad.exporters.datasheet import tables
from gearcad.exporters.datasheet.blocks import Content, Html, facts, figure, image, joined, section, table, tag
from gearcad.exporters.datasheet.cuts import axial_section, moving_sections
from gearcad.exporters.datasheet.exploded import exploded_view
from gearcad.exporters.datasheet.margins import gap_measures, trials, wall_measures
from gearcad.exporters.datasheet.performance import performance, strength_measures
from gearcad.exporters.diagram import diagram_svg
from gearcad.exporters.files import File, Source
from gearcad.exporters.preview import section_svg
from gearcad.exporters.text import number
from gearcad.validation.result import solved_design_of
from gearcad.validation.solved_design import SolvedDesign
from gearcad.version import VERSION

_HEAD = Html(
    '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">\n'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">"
)
_OF_THE_DUTY = {"overload", "binding", "superposition"}
"""The findings that only the analysis gives."""
_PAUSE = Html('<input type="checkbox" id="pause"><label for="pause"> Pause the motion</label>')
_FOOT = (
    f"Written by gearcad {VERSION}. Lengths are in millimetres. Every figure is calculated from the design: "
    "none was measured on a made drive."
)


def render(source: Source) -> list[File]:
    assert source.validation is not None
    solved_design, items, analysis = (
        solved_design_of(source.validation),
        items_of(source),
        analysis_of(source.validation),
    )
    known = {(finding["code"], finding["message"]) for finding in source.summary["findings"]}
    more = [
        each.to_dict()
        for each in analysis.findings
        if each.code in _OF_THE_DUTY and (each.code, each.message) not in known
    ]
    source = replace(source, summary={**source.summary, "findings": [*source.summary["findings"], *more]})
    body = [
        _header(source, solved_design, analysis),
        _sections(source),
        _assembly(source, items),
        section("Bill of materials", tables.bill_table(items, source.mechanism.instances), style="whole"),
        section("Gear data", tables.gear_tables(analysis), style="whole"),
        performance(analysis),
        _checks(source, solved_design, analysis),
        section("Design", tag("p", "With every default filled in.", style="aside"), tables.design_keys(source.design)),
        tag("footer", _FOOT),
    ]
    style = Html(resources.files(__package__).joinpath("style.css").read_text(encoding="utf-8"))
    head = tag("head", _HEAD, tag("title", f"{source.mechanism.name}: datasheet"), tag("style", style))
    page = f'<!DOCTYPE html>\n<html lang="en">\n{joined([head, tag("body", *body)]).source}\n</html>\n'
    return [File("datasheet.html", page.encode())]


def _header(source: Source, solved_design: SolvedDesign, analysis: Analysis) -> Html:
    drives = []
    for prefix, stage in solved_design.named_stages():
        train = stage.solution.train
        held = f", with {' and '.join(train.fixed)} held" if train.fixed else ""
        drives.append(f"{prefix.replace('_', ': ')}{train.input} → {train.output}{held}")
    return tag(
        "header",
        tag("p", f"Datasheet · {source.design['type']}", style="kicker"),
        tag("h1", source.mechanism.name),
        tag("p", "; ".join(drives)),
        facts(_headline(source, analysis), "headline"),
    )


def _headline(source: Source, analysis: Analysis) -> Iterator[tuple[str, str]]:
    summary, instances = source.summary, source.mechanism.instances
    if (ratio := summary["ratio"]) is not None:
        exact = f" ({summary['ratio_exact']})" if "/" in summary["ratio_exact"] else ""
        yield tables.signed(f"Ratio{exact}"), tables.signed(f"{number(ratio)} : 1")
    if analysis.efficiency is not None:
        yield "Efficiency, estimated", f"{100 * analysis.efficiency:.1f} %"
    placed = ((source.meshes[each.part].vertices, each.pose()) for each in instances)
    size = np.ptp(np.concatenate([vertices @ pose[:3, :3].T + pose[:3, 3] for vertices, pose in placed]), axis=0)
    yield "Size, mm", " × ".join(number(length, 1) for length in size)
    made = sum(source.quantities[part.name] for part in source.made_parts)
    yield "Parts", f"{made} made" + (f", {len(instances) - made} bought" if made < len(instances) else "")
    if process := source.setting("process"):
        yield "Process", "Laser" if process == "laser" else process.upper()
    counts = Counter(finding["severity"] for finding in summary["findings"])
    faults = [f"{counts[kind]} {kind}{'s' * (counts[kind] > 1)}" for kind in ("error", "warning") if counts[kind]]
    yield "Findings", ", ".join(faults) or "No faults"


def _sections(source: Source) -> Html:
    mechanism = source.mechanism
    panels = [
        figure(Html(picture), f"At Z = {tables.signed(number(level, 2))}, seen from +Z")
        for level, picture in moving_sections(mechanism).items()
    ]
    still = [figure(Html(axial_section(source)), "Along the axis, with +Z upward")]
    if source.layouts:
        still.append(figure(image(diagram_svg(source.layouts, "The train"), "Diagram of the train"), "The train"))
    rows = [
        tag("div", *panels, style="panels many" if len(panels) > 2 else "panels"),
        tag("div", *still, style="panels"),
    ]
    if len(panels) == 1:
        rows = [tag("div", *panels, tag("div", *still), style="panels")]
    moves = any(turn.rate for instance in mechanism.instances for turn in instance.motion)
    return section("Sections", *[_PAUSE] * moves, *rows)


def _assembly(source: Source, items: Sequence[Item]) -> Html:
    numbers = {part: index for index, item in enumerate(items, 1) for part in item.parts}
    view = figure(Html(exploded_view(source, numbers)), "+Z is to the right. The numbers are the bill's items.")
    steps = [tag("li", step["text"]) for step in source.summary.get("assembly_order") or ()]
    return section("Assembly", view, *([tag("h3", "Order of assembly"), tag("ol", *steps)] if steps else []))


def _checks(source: Source, solved_design: SolvedDesign, analysis: Analysis) -> Html:
    mechanism = source.mechanism
    blocks = [tables.finding_table(source.summary["findings"])]
    if rules := [*solved_design.check_results, *wall_measures(source, solved_design), *strength_measures(analysis)]:
        about = "Past its limit a value is an error, and past what is advised a warning."
        blocks += [tag("h3", "Rules"), tag("p", about, style="aside"), tables.check_table(rules)]
    if gaps := list(gap_measures(source)):
        about = (
            "Measured on the meshes of the STL files, all through the motion. A negative gap is an overlap; "
            "one within the limit is only the facets of two curves that touch."
        )
        blocks += [tag("h3", "Sweep"), tag("p", about, style="aside"), tables.check_table(gaps)]
    outcomes: list[list[Content]] = [[each.name, each.demand, tables.badge(each.verdict)] for each in trials(source)]
    blocks.append(table(["Check", "Demand", "Result"], outcomes, words=(0, 1)))
    if any(gap.verdict == "error" for gap in gaps):
        collisions = image(section_svg(mechanism, source.contacts, source.layouts), "Sections through the collisions")
        blocks.append(figure(collisions, "Where the parts collide"))
    return section("Checks", *blocks)
