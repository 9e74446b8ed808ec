"""The interference check. It sees meshes and motion, and knows nothing of gears."""
