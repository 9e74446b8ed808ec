"""A part as a triangle mesh, as a boundary representation (B-rep), and as plane sections."""
