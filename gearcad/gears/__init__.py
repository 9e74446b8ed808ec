"""Exact 2D outlines and the mathematics of teeth and lobes. A point is a complex number, an angle is in radians."""
