"""The twist of a mesh's walls: how fast they turn about its axis as they rise. It is measured on the facets."""

from __future__ import annotations

import numpy as np

from gearcad.checks.slices.outline import merge_intervals
from gearcad.geometry.curves import Points, Reals

MIN_SLOPE = 0.002
"""A wall is not twisted if it moves less than this many mm along its circle for each mm of height."""
SAME_TWIST = 0.05
"""Two layers have the same twist if their rates differ by less than this fraction."""
MIN_FIT = 0.1
"""The fraction of a layer's lean that a twist must explain (the fit's R²)."""
LAYERS = 8
"""The number of layers of equal height that are fitted separately."""


def facet_normals(corners: Points, heights: Reals) -> tuple[Points, Reals]:
    """Return the XY and Z parts of each facet's normal, scaled to twice its area. Each column is one facet."""
    first, second = corners[1] - corners[0], corners[2] - corners[0]
    return -1j * (first * (heights[2] - heights[0]) - second * (heights[1] - heights[0])), (first.conj() * second).imag


def fit_twists(corners: Points, heights: Reals) -> list[float]:
    """Return the twists of leaning facets, in radians for each mm: two for a herringbone gear, and none for a cone.

    Each column holds one facet's corners. If a screw motion of rate k leaves a surface in place, then its normal has
    n_z = −k·(r × n) everywhere. This is fitted by least squares in each layer of each range of radii. Crowning or a
    chamfer adds to one flank's lean what it takes from the other's, so it cancels in the fit.
    """
    if not heights.size:
        return []
    sideways, upward = facet_normals(corners, heights)
    areas, moments = np.abs(sideways), (corners.mean(axis=0).conj() * sideways).imag
    radii = np.abs(corners)
    inner, outer = merge_intervals(radii.min(axis=0), radii.max(axis=0))
    zone_of = np.searchsorted(inner, radii[0], side="right") - 1
    layer_ends = np.linspace(heights.min(), heights.max(), LAYERS + 1)[:, None]
    twists = []
    for zone, radius in enumerate(outer.tolist()):
        chosen = (zone_of == zone) & (areas > 0)
        moment, rise, area = moments[chosen], upward[chosen], areas[chosen]
        lows, highs = heights[:, chosen].min(axis=0), heights[:, chosen].max(axis=0)
        in_layer = np.diff(np.clip((layer_ends - lows) / (highs - lows), 0, 1), axis=0)
        weights, products, leans = (in_layer @ (np.stack([moment**2, -rise * moment, rise**2]) / area).T).T
        # The facets of a cone have only the small moment that faceting gives them.
        toothed = weights > 1e-3 * radius**2 * (in_layer @ area)
        weights, products, leans = weights[toothed], products[toothed], leans[toothed]
        rates = np.where(products**2 > MIN_FIT * weights * leans, products / weights, 0.0)
        for hand in 1, -1:
            twisted = hand * rates * radius > MIN_SLOPE
            if weights[twisted].sum() > 0.1 * weights.sum():
                twists.append(_typical_rate(rates[twisted], weights[twisted]))
    return twists


def _typical_rate(rates: Reals, weights: Reals) -> float:
    """Return the mean of the rates that are near the median. This leaves out the layers at a chamfer or a hole."""
    median = np.quantile(rates, 0.5, weights=weights, method="inverted_cdf")
    near = np.abs(rates - median) <= SAME_TWIST * abs(median)
    return float(np.average(rates[near], weights=weights[near]))
