"""Writes a mechanism as files. Each format has a module, and `export.py` puts their files into one folder."""
