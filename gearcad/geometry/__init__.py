"""Curves, frames, parts and their motion, which every back end reads."""
