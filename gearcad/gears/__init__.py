"""Tooth forms, their exact outlines and their rules. Points are complex numbers, and angles are in radians."""
