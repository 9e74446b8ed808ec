"""How fast a mesh's walls turn about its axis as they rise, measured on its facets."""

from __future__ import annotations

import numpy as np

from gearcad.checks.sweep.outline import merged
from gearcad.geometry.curves import Points, Reals

MIN_SLOPE = 0.002
"""Walls that move less than this along their circle for each mm of height don't turn."""
SAME_TWIST = 0.05
MIN_FIT = 0.1
"""The share of a layer's leaning that a turn must account for."""
LAYERS = 8


def twists(places: Points, heights: Reals) -> list[float]:
    """The steady turns of these leaning facets, in radians for each mm: two for a herringbone, none for a cone.

    Each column is a facet's corners. A surface that a screw motion of rate k leaves in place has n_z = -k·(r × n) all
    over. That is fitted in each layer of each range of radii, so what a crown or a chamfer adds to one flank, it takes
    from the other.
    """
    if not heights.size:
        return []
    first, second = places[1] - places[0], places[2] - places[0]
    upward = (first.conj() * second).imag
    sideways = -1j * (first * (heights[2] - heights[0]) - second * (heights[1] - heights[0]))
    middles, areas = places.mean(axis=0), np.abs(sideways)
    moments = (middles.conj() * sideways).imag
    radii = np.abs(places)
    inner, outer = merged(radii.min(axis=0), radii.max(axis=0))
    rim_of = np.searchsorted(inner, radii[0], side="right") - 1
    levels = np.linspace(heights.min(), heights.max(), LAYERS + 1)[:, None]
    found = []
    for rim, radius in enumerate(outer.tolist()):
        chosen = (rim_of == rim) & (areas > 0)
        moment, rise, area = moments[chosen], upward[chosen], areas[chosen]
        lows, highs = heights[:, chosen].min(axis=0), heights[:, chosen].max(axis=0)
        shares = np.diff(np.clip((levels - lows) / (highs - lows), 0, 1), axis=0)
        weights, turned, leaning = (shares @ (np.stack([moment**2, -rise * moment, rise**2]) / area).T).T
        # The facets of a cone have no moment but their chords' noise.
        toothed = weights > 1e-3 * radius**2 * (shares @ area)
        weights, turned, leaning = weights[toothed], turned[toothed], leaning[toothed]
        rates = np.where(turned**2 > MIN_FIT * weights * leaning, turned / weights, 0.0)
        for hand in 1, -1:
            turning = hand * rates * radius > MIN_SLOPE
            if weights[turning].sum() > 0.1 * weights.sum():
                found.append(_typical(rates[turning], weights[turning]))
    return found


def _typical(rates: Reals, weights: Reals) -> float:
    """The mean of those near the median, which leaves out the layers at a chamfer or a hole."""
    order = np.argsort(rates)
    median = rates[order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]]
    near = np.abs(rates - median) <= SAME_TWIST * abs(median)
    return float(np.average(rates[near], weights=weights[near]))
