"""Readers for the files that `gearcad check` measures, with a module for each format."""
