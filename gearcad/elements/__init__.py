"""Catalogues of machine elements, materials, processes and stock sizes."""
