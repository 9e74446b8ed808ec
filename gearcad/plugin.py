"""Importing this module adds `gear`, `cycloid_disc` and `gearbox` to cadquery.Workplane.

Like CadQuery's own shapes, each makes one solid (or one set of them) at every point on the stack, standing on the
workplane, and honours `combine` and `clean`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar

import cadquery as cq
from cadquery.cq import CombineMode

from gearcad.designs.making import Bore
from gearcad.designs.models import Design, Gear
from gearcad.designs.parsing import parse, with_overrides
from gearcad.gearbox import Gearbox
from gearcad.pipeline import build, validate
from gearcad.solids.cadquery_shapes import to_solid

__all__ = ["cycloid_disc", "gear", "gearbox"]

AnyWorkplane = TypeVar("AnyWorkplane", bound=cq.Workplane)
_TOUCHING = 1e-6
"""In mm."""


def _at_each_point(workplane: AnyWorkplane, shape: cq.Shape, combine: CombineMode, clean: bool) -> AnyWorkplane:
    return workplane.eachpoint(lambda location: shape.moved(location), True, combine, clean)


def gear(
    self: AnyWorkplane,
    *,
    teeth: int,
    module: float | None = None,
    face_width: float | None = None,
    diametral_pitch: float | None = None,
    internal: bool = False,
    pressure_angle: float = 20,
    helix_angle: float = 0,
    herringbone: bool = False,
    shift: float = 0,
    addendum: float = 1,
    backlash: float | None = None,
    bore: Bore | Mapping[str, Any] | float | None = None,
    rim_thickness: float | None = None,
    tip_relief: float | None = None,
    tip_relief_length: float | None = None,
    tip_chamfer: float | None = None,
    end_chamfer: float | None = None,
    crowning: float | None = None,
    combine: CombineMode = True,
    clean: bool = True,
) -> AnyWorkplane:
    """An involute gear with a tooth on the workplane's X axis, or a ring with a gap there. See gearcad.Gear."""
    design = Gear(
        teeth=teeth,
        module=module,
        face_width=face_width,
        diametral_pitch=diametral_pitch,
        internal=internal,
        pressure_angle=pressure_angle,
        helix_angle=helix_angle,
        herringbone=herringbone,
        shift=shift,
        addendum=addendum,
        backlash=backlash,
        bore=bore,  # type: ignore[arg-type]  # A design reads a number or a table as a bore.
        rim_thickness=rim_thickness,
        tip_relief=tip_relief,
        tip_relief_length=tip_relief_length,
        tip_chamfer=tip_chamfer,
        end_chamfer=end_chamfer,
        crowning=crowning,
        tolerance=0.001,
    )
    return _at_each_point(self, to_solid(build(validate(design)).mechanism.parts[0], design.tolerance), combine, clean)


def cycloid_disc(
    self: AnyWorkplane,
    *,
    pin_count: int,
    pin_circle_diameter: float,
    pin_diameter: float | None = None,
    eccentricity: float | None = None,
    face_width: float | None = None,
    clearance: float | None = None,
    pin_circle_relief: float | None = None,
    profile: Literal["epicycloid", "hypocycloid"] = "epicycloid",
    planet_bore: float | None = None,
    output_pin_count: int | None = None,
    output_pin_diameter: float | None = None,
    combine: CombineMode = True,
    clean: bool = True,
) -> AnyWorkplane:
    """A cycloid's lobed part: the disc with its holes or, for a hypocycloid, the ring. See gearcad.Cycloid."""
    keys = {
        "pin_count": pin_count,
        "pin_circle_diameter": pin_circle_diameter,
        "pin_diameter": pin_diameter,
        "eccentricity": eccentricity,
        "face_width": face_width,
        "clearance": clearance,
        "pin_circle_relief": pin_circle_relief,
        "profile": profile,
        "planet_bore": planet_bore,
        "output_pin_count": output_pin_count,
        "output_pin_diameter": output_pin_diameter,
    }
    mechanism = build(validate(parse({"type": "cycloid", **keys}))).mechanism
    lobed = next(part for part in mechanism.parts if part.teeth)
    return _at_each_point(self, to_solid(lobed, mechanism.tolerance), combine, clean)


def gearbox(
    self: AnyWorkplane,
    design: Design | Mapping[str, Any] | None = None,
    *,
    angle: float = 0,
    combine: CombineMode = True,
    clean: bool = True,
    **keys: Any,
) -> AnyWorkplane:
    """A whole drive, from a design or from its keys, with the input turned by `angle` degrees.

    Its lowest face stands on the workplane. Its parts stay separate solids, but for those that touch a solid that
    they are added to.
    """
    given = design.to_dict() if isinstance(design, Design) else dict(design or {})
    built = build(validate(with_overrides(parse(given), keys) if given else parse(keys)))
    floor = min(instance.frame.height for instance in built.mechanism.instances)
    drive = Gearbox(built).to_cadquery(angle).toCompound().moved(cq.Location(0, 0, -floor))
    if combine not in (True, "a"):
        return _at_each_point(self, drive, combine, clean)
    # CadQuery would fuse the parts with each other too, which welds the rollers to their seats.
    parts = [solid for each in _at_each_point(self, drive, False, False).objects for solid in _solids(each)]
    try:
        base = self.findSolid()
    except ValueError:
        return self.newObject([cq.Compound.makeCompound(parts)])
    touching = [part for part in parts if _touch(part, base)]
    fused = base.fuse(*touching) if touching else base
    loose = [part for part in parts if part not in touching]
    return self.newObject([cq.Compound.makeCompound([*(fused.clean() if clean else fused).Solids(), *loose])])


def _solids(item: object) -> list[cq.Solid]:
    return item.Solids() if isinstance(item, cq.Shape) else []


def _touch(part: cq.Shape, base: cq.Shape) -> bool:
    near = not part.BoundingBox().enlarge(_TOUCHING).wrapped.IsOut(base.BoundingBox().wrapped)
    return near and any(solid.distance(part) < _TOUCHING for solid in base.Solids())


for _shape in (gear, cycloid_disc, gearbox):
    setattr(cq.Workplane, _shape.__name__, _shape)
