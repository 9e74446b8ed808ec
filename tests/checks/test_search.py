"""The search's lower bound, against distances that shapely measures at closely spaced times."""

import math

import numpy as np
import pytest
import shapely

from gearcad.checks.slices.mesh import SlicedMesh
from gearcad.checks.slices.radial import RadialProfile
from gearcad.checks.sweep.search import GapGoal, PointPaths, _BranchAndBound, _TimeIntervals, find_nearest
from tests.checks.shapes import TOLERANCE, prism, triangles


def lobed(random, min_radius, max_radius):
    count = random.integers(5, 30)
    return random.uniform(min_radius, max_radius, count) * np.exp(1j * math.tau * np.arange(count) / count)


def random_target(random):
    """Return a lobed disc, with or without a bore, as the search sees it and as a function for its exact distance."""
    loops = [lobed(random, 4, 7), lobed(random, 1, 2)][: random.integers(1, 3)]
    pivot = complex(*random.uniform(-0.5, 0.5, 2))
    mesh = SlicedMesh(triangles(prism(loops)), TOLERANCE)
    shell, *holes = (np.column_stack([loop.real, loop.imag]).astype(np.float32) for loop in loops)
    polygon = shapely.Polygon(shell, holes)

    def distance(positions):
        x, y = (positions + pivot).real, (positions + pivot).imag
        return shapely.distance(polygon.boundary, shapely.points(x, y)) * (1 - 2 * shapely.contains_xy(polygon, x, y))

    return RadialProfile(mesh.outline(mesh.bands[0], 0), pivot), distance


def random_paths(random, count, max_radius, arms):
    """Return points on a sum of circles. The rates are whole numbers, so the paths close after one turn."""
    rates = random.choice([-3.0, -2.0, -1.0, 1.0, 2.0, 3.0], len(arms) + 1, replace=False)
    points = random.uniform(0, max_radius, count) * np.exp(1j * random.uniform(0, math.tau, count))
    orbits = tuple((rate, arm * np.exp(1j * random.uniform(0, 6))) for rate, arm in zip(rates, arms, strict=False))
    return PointPaths(points, orbits, rates[-1], math.tau)


def positions_at(paths, times):
    turning = paths.points * np.exp(1j * paths.rate * times)
    return turning + sum(arm * np.exp(1j * rate * times) for rate, arm in paths.orbits)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_never_exceeds_the_distance_at_any_time_in_its_interval(seed):
    random, count = np.random.default_rng(seed), 60
    target, distance = random_target(random)
    paths = random_paths(random, count, 9, random.uniform(0.2, 6, seed % 3))
    search = _BranchAndBound(paths, target, GapGoal(1), math.inf)
    for width in 6, 1, 0.3, 0.1, 0.01, 1e-4:
        starts = random.uniform(0, math.tau, count)
        positions = positions_at(paths, starts + np.linspace(0, width, 33)[:, None])
        distances, ends = distance(positions), positions[[0, -1]]
        smallest = distances.min(axis=0)
        # The search may know only a lower bound on the distance at either end.
        for understated in random.uniform(0, 1, (2, count)), 0:
            intervals = _TimeIntervals(width, np.arange(count), starts, ends, distances[[0, -1]] - understated)
            bounds = search._bounds(intervals)
            assert (bounds <= smallest + 1e-9).all()
        # A bound that is valid but loose would make the search endless.
        assert (bounds >= smallest - 60 * width).all()


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_the_smallest_distance_to_within_its_stated_accuracy(seed):
    random = np.random.default_rng(seed)
    target, distance = random_target(random)
    paths = random_paths(random, 2, 1, [7.5, 0.5][: 1 + seed % 2])
    smallest = distance(positions_at(paths, np.linspace(0, math.tau, 4000)[:, None])).min()
    nearest, finished = find_nearest(paths, target, GapGoal(5))
    assert finished
    assert nearest.gap <= smallest + max(TOLERANCE / 2, 0.05 * abs(nearest.gap))
    assert nearest.position == pytest.approx(positions_at(paths, nearest.time)[nearest.index])
    assert nearest.gap == pytest.approx(distance(np.array(nearest.position)), abs=TOLERANCE)
