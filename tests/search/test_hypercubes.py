"""Latin hypercubes too large for a matrix of all pairs."""

import math

import coverdesign as cd
import numpy as np
import pytest
from coverdesign import _core
from scipy.spatial import KDTree


def least_distance(points):
    return KDTree(points).query(points, 2)[0][:, 1].min()


def assert_latin(points):
    n, d = points.shape
    np.testing.assert_allclose(np.sort(points, axis=0).T, [np.linspace(0, 1, n)] * d, atol=1e-15)


@pytest.mark.parametrize(("n", "d", "floor"), [(300, 10, 0.85), (1000, 10, 0.66), (2000, 5, 0.19)])
def test_a_large_hypercube_is_wide(n, d, floor):
    points = cd.latin_hypercube(n, d, effort=0.1, seed=1)
    assert_latin(points)
    assert least_distance(points) >= floor


def test_a_huge_hypercube_is_near_the_hexagonal_packing():
    n = 200_000
    points = cd.latin_hypercube(n, 2, effort=0.05, seed=1)
    assert_latin(points)
    assert least_distance(points) > 0.95 * math.sqrt(2 / math.sqrt(3) / n)


def test_a_criterion_that_needs_all_pairs_is_refused_them(monkeypatch):
    monkeypatch.setenv("COVERDESIGN_MEMORY_GB", "1")
    with pytest.raises((MemoryError, ValueError), match="memory"):
        cd.latin_hypercube(200_000, 2, "maxpro")


@pytest.mark.parametrize("options", [{"effort": 1e-9}, {"effort": math.inf, "time_limit": 1e-6}])
@pytest.mark.parametrize("criterion", ["maximin", "spread", "maxpro"])
def test_the_least_budget_gives_a_hypercube(criterion, options):
    assert_latin(cd.latin_hypercube(150, 4, criterion, seed=1, **options))


def test_a_large_hypercube_repeats_for_any_workers_and_vector_level():
    expected = cd.latin_hypercube(200, 5, effort=0.05, seed=2, workers=1)
    levels = _core.vector_levels()
    try:
        for level in levels:
            assert _core.set_vector_level(level)
            ours = cd.latin_hypercube(200, 5, effort=0.05, seed=2, workers=2)
            np.testing.assert_array_equal(ours, expected)
    finally:
        _core.set_vector_level(levels[0])


@pytest.mark.parametrize(("n", "d"), [(5, 2), (3000, 8), (100_000, 3)])
def test_an_endless_search_can_be_interrupted(n, d):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cd.latin_hypercube(n, d, effort=1e9, progress=interrupt)
