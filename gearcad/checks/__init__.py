"""The checks on a mechanism's meshes. They see only meshes and motion, and know nothing of gears."""
