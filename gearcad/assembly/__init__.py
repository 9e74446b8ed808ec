"""Decides where everything goes: the order of the layers along the axis, and the size of each shaft, pin and rim.

`planner.plan` is the entry point for one stage. It chooses a `Stack`, which is an order without lengths, and sizes it
into a `Layout`. `housing.plan_housing` then puts a housing around the stages. All lengths are in mm.
"""
