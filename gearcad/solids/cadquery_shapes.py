"""Parts and mechanisms as CadQuery's own objects. No other back end imports CadQuery."""

from __future__ import annotations

import cadquery as cq

from gearcad.geometry.mechanism import Mechanism
from gearcad.geometry.parts import Part
from gearcad.solids.brep import brep_part, location_of
from gearcad.solids.colours import channels_of


def to_solid(part: Part, tolerance: float) -> cq.Solid:
    return cq.Solid(brep_part(part, tolerance))


def to_assembly(mechanism: Mechanism, angle_degrees: float = 0.0) -> cq.Assembly:
    """A named, coloured child for each instance, posed at an input angle. Copies of a part share one solid."""
    solids = {part.name: to_solid(part, mechanism.tolerance) for part in mechanism.parts}
    colours = {part.name: cq.Color(*channels_of(part.kind)) for part in mechanism.parts}
    # CadQuery finds children by name and by paths of names, so the root's must be free of slashes and its own.
    name = mechanism.name.replace("/", "_")
    while any(instance.name == name for instance in mechanism.instances):
        name += " assembly"
    assembly = cq.Assembly(name=name)
    for instance in mechanism.instances:
        place = cq.Location(location_of(instance.pose(angle_degrees)))
        assembly.add(solids[instance.part], loc=place, name=instance.name, color=colours[instance.part])
    return assembly
