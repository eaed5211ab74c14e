"""The built-in metrics, against SciPy."""

from functools import partial

import coverdesign as cd
import numpy as np
import pytest
from oracle import best_single_swap, coverage, euclidean, haversine, uniform
from scipy.spatial.distance import cdist
from searches import SOUND_SEARCHES, assert_same_search, every_search, every_sound_search

CUBE = uniform(45, 5)
CODES = np.unique(np.random.default_rng(0).integers(3, size=(45, 6)), axis=0)
GLOBE = uniform(45) * [360, 180] - [180, 90]
KM, MILES = 6378.388, 3963.34
ONE_WAY = euclidean(CUBE) * (1 + uniform(45, 45))

# The metric, its candidates, and their distances.
CASES = {
    "euclidean": ("euclidean", CUBE, euclidean(CUBE)),
    "rdist": (cd.rdist, CUBE, euclidean(CUBE)),
    "manhattan": ("manhattan", CUBE, cdist(CUBE, CUBE, "cityblock")),
    "chebyshev": ("chebyshev", CUBE, cdist(CUBE, CUBE, "chebyshev")),
    **{
        f"minkowski {p}": (cd.Minkowski(p), CUBE, cdist(CUBE, CUBE, "minkowski", p=p))
        for p in (1, 1.5, 3, 50, np.inf)
    },
    # SciPy gives the share of columns that differ; ours is their number.
    "hamming": ("hamming", CODES, 6 * cdist(CODES, CODES, "hamming")),
    "great_circle": ("great_circle", GLOBE, haversine(GLOBE, GLOBE, KM)),
    "rdist_earth": (cd.rdist_earth, GLOBE, haversine(GLOBE, GLOBE, MILES)),
    "unit sphere": (partial(cd.rdist_earth, R=1), GLOBE, haversine(GLOBE, GLOBE, 1)),
    "precomputed": ("precomputed", euclidean(CUBE), euclidean(CUBE)),
    "precomputed one way": ("precomputed", ONE_WAY, ONE_WAY),
}
every_metric = pytest.mark.parametrize(("metric", "points", "distances"), CASES.values(), ids=CASES)


@every_search
@every_metric
def test_criterion_is_that_of_the_distances(search, metric, points, distances):
    out = search(points, 4, metric=metric)
    assert out.opt_crit == pytest.approx(coverage(distances, out.best_id), rel=1e-9)
    # fields, and so its replay, is misled by an asymmetric distance.
    if distances is not ONE_WAY or search in SOUND_SEARCHES.values():
        assert out.opt_crit < out.start_crit


@every_sound_search
@every_metric
def test_no_swap_helps_under_the_distances(search, metric, points, distances):
    out = search(points, 4, metric=metric)
    assert best_single_swap(distances, out.best_id, 4) >= out.opt_crit * (1 - 1e-9)


@every_sound_search
@pytest.mark.parametrize(
    ("metric", "reference"),
    [
        ("euclidean", cdist),
        ("manhattan", partial(cdist, metric="cityblock")),
        (cd.Minkowski(3), partial(cdist, metric="minkowski", p=3)),
        ("great_circle", partial(haversine, radius=KM)),
    ],
)
def test_pruning_by_geometry_changes_nothing(search, metric, reference):
    # A matrix has no geometry, so that search looks at every row.
    points = uniform(900) * 60
    plain = search(reference(points, points), 12, metric="precomputed")
    assert_same_search(search(points, 12, metric=metric), plain, rtol=1e-9)


def test_distance_functions_give_the_matrices():
    np.testing.assert_allclose(cd.rdist(CUBE), euclidean(CUBE))
    np.testing.assert_allclose(cd.rdist(CUBE[:3], CUBE), cdist(CUBE[:3], CUBE))
    first, second = GLOBE[:5], GLOBE[5:]
    np.testing.assert_allclose(cd.rdist_earth(first, second), haversine(first, second, MILES))
    np.testing.assert_allclose(cd.rdist_earth(first, second, False), haversine(first, second, KM))


@every_search
@pytest.mark.parametrize(
    ("metric", "candidates", "message"),
    [
        ("great_circle", CUBE, "two columns.* has 5"),
        ("great_circle", [[10, 20], [40, -105], [0, 0]], "latitude -105 in row 1.* swapped"),
        ("precomputed", CUBE, "square .* 45 x 5"),
        ("precomputed", [[0, 1], [-1, 0]], "row 1, column 0 is negative"),
        ("precomputed", [[1, 0.5], [0.5, 1]], "diagonal must be zero"),
    ],
)
def test_candidates_must_suit_the_metric(search, metric, candidates, message):
    with pytest.raises(ValueError, match=message):
        search(candidates, 1, metric=metric)


@pytest.mark.parametrize("order", [0.5, np.nan])
def test_minkowski_order_is_at_least_one(order):
    with pytest.raises(ValueError, match=f"(?i)at least 1, not {order}"):
        cd.Minkowski(order)
