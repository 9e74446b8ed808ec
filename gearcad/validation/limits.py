"""The limits of a design as a whole, which keep a build's time and memory in bounds and its files true."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping

from gearcad.designs import models
from gearcad.findings import bad_input, errors_in
from gearcad.gears.forms import ToothForm
from gearcad.validation.solved_design import SolvedDesign, StageMemory, solve_design

MAX_TRIANGLES = 5_000_000
"""In the whole assembly, as estimated before any is made."""
MAX_TOLERANCES = 1_000_000
"""How far a drive may reach from its origin: beyond it, an STL file's single precision uses up the tolerance."""
MIN_TOLERANCES = 4
"""How small a given size may be: the sweep forgives two tolerances, and chords take one from each side."""

_SIZES = (
    "face_width", "thickness", "pin_diameter", "output_pin_diameter", "planet_bore", "through_hole", "min_wall",
    "rim_thickness", "bore.diameter", "bore.flat", "output_bore.diameter", "output_bore.flat", "motor.shaft.diameter",
    "motor.shaft.flat", "motor.pilot_diameter", "pin_circle_diameter", "eccentricity",
)  # fmt: skip


def solve_within_limits(
    design: models.Design, *, first_errors: bool = False, memory: StageMemory | None = None
) -> SolvedDesign:
    """As `examine`, but raises InputError for a design that is past a limit."""
    if not isinstance(design, models.Gear | models.Coupon | models.Stages | models.AnyStage):
        raise bad_input(f"A design is needed, such as gearcad.load gives, not a {type(design).__name__}.")
    _check_sizes(_given_sizes(design), design.tolerance)
    solved_design = solve_design(design, first_errors=first_errors, memory=memory)
    if solved_design.buildable:
        _check_extent(solved_design)
    if not errors_in(solved_design.findings):  # The resolved design gives these walls, and it must build too.
        _check_sizes(_least_walls(solved_design), design.tolerance)
    return solved_design


def _check_sizes(sizes: Iterable[tuple[str, float]], tolerance: float) -> None:
    """Raises InputError for a size that the tolerance would hide."""
    least = MIN_TOLERANCES * tolerance
    for key, size in sizes:
        if size < least - 1e-12:
            message = (
                f"{key} is {size:g} mm, and must be at least {MIN_TOLERANCES} times the tolerance, "
                f"{least:g} mm. Make it larger, or the tolerance smaller."
            )
            raise bad_input(message, key)


def _given_sizes(design: models.Design) -> Iterator[tuple[str, float]]:
    for key in _SIZES:
        size: object = design
        for name in key.split("."):
            size = getattr(size, name, None)
        if isinstance(size, Mapping):
            yield from ((f"{key}.{name}", each) for name, each in size.items())
        elif isinstance(size, float):
            yield key, size
    for index, stage in enumerate(design.stages if isinstance(design, models.Stages) else ()):
        yield from ((f"stages.{index}.{key}", each) for key, each in _given_sizes(stage))


def _least_walls(solved_design: SolvedDesign) -> Iterator[tuple[str, float]]:
    """A process may set them."""
    if gear := solved_design.gear:
        yield "min_wall", gear.wall_check.design_rules.min_wall
    for _, stage in solved_design.named_stages():
        if stage.layout:
            yield "min_wall", stage.layout.design_rules.min_wall


def _check_extent(solved_design: SolvedDesign) -> None:
    """Raises InputError for a drive that is too large, or too finely drawn, to build."""
    tolerance = solved_design.design.tolerance
    if (extent := _extent(solved_design)) > MAX_TOLERANCES * tolerance:
        step = 10.0 ** (math.floor(math.log10(extent / MAX_TOLERANCES)) - 1)
        enough = math.ceil(extent / MAX_TOLERANCES / step) * step
        message = (
            f"tolerance is {tolerance:g} mm, but the drive reaches {extent:.0f} mm from its origin, and an STL file "
            f"holds a millionth of that at best. Make it at least {enough:.2g}, or the drive smaller."
        )
        raise bad_input(message, "tolerance")
    triangles = sum(count * form.triangle_count(width, tolerance) for form, width, count in _gears(solved_design))
    if triangles > MAX_TRIANGLES:
        message = (
            f"tolerance is {tolerance:g} mm, at which the teeth need about {triangles / 1e6:.3g} million triangles; "
            f"the limit is {MAX_TRIANGLES / 1e6:g} million. Raise it, or lower face_width or helix_angle."
        )
        raise bad_input(message, "tolerance")


def _extent(solved_design: SolvedDesign) -> float:
    if gear := solved_design.gear:
        return max(gear.rim.outer if gear.rim else gear.form.tip_radius, gear.face_width)
    if coupon := solved_design.coupon:
        return coupon.thickness
    layouts = solved_design.layouts
    sizes = [sum(layout.layer_spans[-1][-1].top for layout in layouts), *(layout.outer_radius for layout in layouts)]
    if housing := solved_design.housing:
        sizes += [housing.bottom_radius, housing.top_cover.top - housing.bottom_cover.bottom]
    return max(sizes)


def _gears(solved_design: SolvedDesign) -> Iterator[tuple[ToothForm, float, int]]:
    """Each form, its face width, and how often it occurs."""
    if gear := solved_design.gear:
        yield gear.form, gear.face_width, 1
    for _, stage in solved_design.named_stages():
        solution = stage.solution
        for plane in solution.planes:
            for each in plane.gears:
                count = 1 if solution.train.is_central(each) else solution.counts[plane.carrier]
                yield solution.geometry.forms[each.name], solution.train.face_width, count
