"""The designs that are no drive: one gear, and the test coupon."""

from __future__ import annotations

from gearcad.assembly.coupon import PIN_DIAMETER, CouponSizes
from gearcad.assembly.layout import Span
from gearcad.assembly.single_gear import SingleGear
from gearcad.builders.bodies import bolt_holes, set_screw
from gearcad.builders.prisms import Prism, stacked, teeth
from gearcad.geometry.curves import circle, polygon
from gearcad.geometry.frames import Frame
from gearcad.geometry.mechanism import Instance, Mechanism


def single_gear(name: str, tolerance: float, gear: SingleGear) -> Mechanism:
    """With a set screw it has a hub on top."""
    face, sizes = Span(0.0, gear.face_width), gear.wall_check.design_rules
    prisms, top, hub = teeth(gear.form, 0.0, [face], gear.herringbone), face.top, 0.0
    if bore := gear.bore:
        top, hub = (
            round(top + bore.collar, 9),
            min(gear.form.root_radius - sizes.shoulder, bore.reach + max(sizes.wall, bore.collar / 2)),
        )
        prisms += [
            Prism(bore.outline, Span(0.0, top)),
            *([Prism(circle(hub), Span(face.top, top))] if bore.collar else []),
        ]
    if rim := gear.rim:
        prisms += [Prism(circle(rim.outer), face), *bolt_holes(rim.bolts, face)]
    holes = set_screw(bore, hub, top, -1)
    part, _ = stacked("gear", "ring" if rim else "gear", prisms, [gear.form.flanks.teeth], drillings=holes)
    return Mechanism(name, tolerance, (part,), (Instance("gear", "gear", "fixed"),))


def coupon(name: str, tolerance: float, sizes: CouponSizes) -> Mechanism:
    """A flat strip with a row of holes and a comb of fins, both growing from its cut corner, and a pin."""
    pitch, span = PIN_DIAMETER + 5, Span(0.0, sizes.thickness)
    length, half = pitch * len(sizes.holes) + 3, pitch / 2
    middles = [3 + pitch * (index + 0.5) - length / 2 for index in range(len(sizes.holes))]
    corners = [
        complex(-length / 2, 3 - half),
        complex(3 - length / 2, -half),
        complex(length / 2, -half),
        complex(length / 2, half),
    ]
    for middle, fin in reversed(list(zip(middles, sizes.fins, strict=True))):
        corners += [complex(middle + side * fin / 2, half + rise) for side, rise in ((1, 0), (1, 6), (-1, 6), (-1, 0))]
    loops = [polygon([*corners, complex(-length / 2, half)])]
    loops += [
        circle((PIN_DIAMETER + more) / 2, complex(middle)) for middle, more in zip(middles, sizes.holes, strict=True)
    ]
    strip, _ = stacked("coupon", "coupon", [Prism(loop, span) for loop in loops])
    pin, _ = stacked("pin", "coupon", [Prism(circle(PIN_DIAMETER / 2), span)])
    instances = Instance("coupon", "coupon", "fixed"), Instance("pin", "pin", "fixed", Frame(complex(0, -pitch)))
    return Mechanism(name, tolerance, (strip, pin), instances)
