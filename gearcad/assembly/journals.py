"""Where a housed drive's input and output run in their bearings, and the face that the load is bolted to."""

from __future__ import annotations

import math
from dataclasses import dataclass

from gearcad.assembly.bores import BoltCircle
from gearcad.assembly.design_rules import WallCheck
from gearcad.assembly.layout import Layout
from gearcad.assembly.stack import CoverPlate
from gearcad.designs.making import Motor
from gearcad.elements.bearings import BEARINGS, THIN_BEARINGS, Bearing
from gearcad.elements.fasteners import THREADS, Thread, thread_up_to


@dataclass(frozen=True)
class Journal:
    bearing: Bearing
    shoulder: float
    """The radius of the step that bears on the bearing's inner ring."""


def _widest(layout: Layout, member: str, upward: bool) -> float:
    """The radius of the thickest journal over which the drive can still be put together."""
    stack = layout.stack
    if stack.end_plate(member):
        return layout.rims[member].inner
    own = stack.hubs(member)
    beyond = range(max(own) + 1, len(stack.layers)) if upward else range(min(own))
    passed = [
        layer
        for layer in map(stack.layers.__getitem__, beyond)
        if not (isinstance(layer, CoverPlate) and layout.cover_plates[layer.member].free)
    ]
    if passed or (member in stack.eccentrics and not stack.plate(member)):
        return layout.central_shafts[member].hub
    if (len(stack.layers) - 1 if upward else 0) not in stack.plate(member):
        return math.inf
    rim, sizes = layout.rims[member], layout.design_rules
    return min([rim.outer - sizes.wall, *(dowels.radius - dowels.hole - sizes.shoulder for dowels in rim.bolts)])


def _journal(
    layout: Layout, member: str, upward: bool, usual: float, largest_outside: float, wall_check: WallCheck
) -> Journal | None:
    """The largest bearing up to the usual radius, or else the smallest that fits."""
    bore, sizes, widest = layout.bore(member), layout.design_rules, _widest(layout, member, upward)
    hub = 0.0 if layout.stack.end_plate(member) else layout.central_shafts[member].hub
    least = bore.reach + sizes.min_wall if bore else sizes.least_pin
    for series in (BEARINGS, THIN_BEARINGS):
        fitting = [
            b for b in series if least - 1e-9 <= b.bore / 2 <= widest + 1e-9 and b.outside / 2 <= largest_outside
        ]
        if fitting:
            bearing = next((b for b in reversed(fitting) if b.bore / 2 <= usual), fitting[0])
            shoulder = min(round((4 * bearing.bore + bearing.outside) / 10, 1), widest)
            return Journal(bearing, hub if abs(shoulder - hub) < 0.2 and hub >= bearing.bore / 2 else shoulder)
    if 2 * widest < BEARINGS[0].bore:
        cause = f"its shaft can be only {2 * widest:.2f} mm thick, and the least bore is {BEARINGS[0].bore:g} mm"
    elif 2 * least > BEARINGS[-1].bore:
        cause = f"it needs a bore of {2 * least:.2f} mm, and the greatest is {BEARINGS[-1].bore:g} mm"
    else:
        cause = (
            f"it needs a bore of at least {2 * least:.2f} mm and at most {min(2 * widest, BEARINGS[-1].bore):.2f} mm"
        )
        if largest_outside < math.inf:
            cause += f", and an outside of at most {max(2 * largest_outside, 0):.2f} mm"
    wall_check.refuse(
        f"No bearing fits {member}: {cause}.", ("output_bore" if upward else "bore") if bore else "housing"
    )
    return None


def input_journal(layout: Layout, motor: Motor | None, wall_check: WallCheck) -> Journal | None:
    member, largest = layout.solution.train.input, math.inf
    if motor:
        largest = motor_circle(motor).radius - motor_thread(motor).counterbore / 2 - layout.design_rules.min_wall
    return _journal(layout, member, False, layout.central_shafts[member].hub - 0.4, largest, wall_check)


def output_journal(layout: Layout, inside: float, wall_check: WallCheck) -> Journal | None:
    """About half as wide as the case's inside, for stiffness and for a bolt circle."""
    member = layout.solution.train.output
    bore = layout.bore(member)
    return _journal(layout, member, True, max(0.55 * inside, (bore.reach if bore else 0) + 7), math.inf, wall_check)


def motor_thread(motor: Motor) -> Thread:
    return thread_up_to(motor.screw)


def motor_circle(motor: Motor) -> BoltCircle:
    thread = motor_thread(motor)
    hole = thread.tap_drill if motor.tapped else thread.clearance
    return BoltCircle(4, motor.bolt_spacing / math.sqrt(2), hole / 2, math.pi / 4)


def output_face(layout: Layout, journal: Journal) -> tuple[BoltCircle, Thread] | None:
    """Holes to tap in the end of the output's journal, if it has room for them."""
    bore, wall = layout.bore(layout.solution.train.output), layout.design_rules.min_wall
    inner, outer = bore.reach if bore else 0.0, journal.bearing.bore / 2
    for thread in reversed(THREADS):
        radius = math.floor(2 * (outer - thread.size / 2 - max(wall, 0.5 * thread.size))) / 2
        if thread.size <= max(0.25 * outer, 3) and radius - thread.size / 2 - wall >= inner:
            count = 6 if radius >= thread.counterbore else 4
            if 2 * radius * math.sin(math.pi / count) >= thread.head + 0.5:
                return BoltCircle(count, radius, thread.tap_drill / 2, math.pi / count), thread
    return None
