"""Meshes as stacks of plane outlines in planar motion. Both the sweep and assembly planning measure these.

A point in the XY plane is a complex number, so a rotation is a multiplication. Lengths are in mm, angles in radians.
"""
