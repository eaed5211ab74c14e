"""A Python function as the metric."""

import threading

import numpy as np
import pytest
from oracle import coverage, uniform
from scipy.spatial.distance import cdist
from searches import SEARCHES, any_search, assert_same_search

# Up to about 7,100 rows the engine may keep all distances; above, it asks as it goes.
SMALL, LARGE = 150, 7_200
both_sizes = pytest.mark.parametrize("rows", [SMALL, LARGE])


class Recorded:
    """Euclidean distance that notes the size and the thread of each call."""

    def __init__(self):
        self.sizes, self.threads = [], set()

    def __call__(self, x1, x2):
        self.sizes.append(len(x1) * len(x2))
        self.threads.add(threading.get_ident())
        return cdist(x1, x2)


@any_search
@both_sizes
def test_function_is_called_on_blocks_and_gives_the_native_design(search, rows):
    points, function = uniform(rows), Recorded()
    out = search(points, 3, metric=function, workers=2)
    native = search(points, 3)
    if rows == LARGE and search not in SEARCHES.values():
        # select plans its work by the cost of a distance, and so takes another path.
        assert out.opt_crit == pytest.approx(native.opt_crit, rel=0.05)
    else:
        assert_same_search(out, native, rtol=1e-9)
    assert np.mean(function.sizes) > 1000
    assert max(function.sizes) < 1e6
    assert function.threads == {threading.get_ident()}


@any_search
def test_a_small_problem_asks_for_each_distance_once(search):
    function = Recorded()
    search(uniform(SMALL), 5, metric=function, nruns=3)
    assert sum(function.sizes) == SMALL**2


@any_search
def test_first_argument_is_the_row_and_second_the_design_point(search):
    def uphill(x1, x2):
        return cdist(x1, x2) + 3 * np.maximum(x2[:, 0] - x1[:, :1], 0)

    points = uniform(SMALL)
    out = search(points, 4, metric=uphill)
    assert out.opt_crit == pytest.approx(coverage(uphill(points, points), out.best_id))


@any_search
@pytest.mark.parametrize(("rows", "good_calls"), [(SMALL, 0), (SMALL, 1), (LARGE, 0), (LARGE, 9)])
def test_its_exception_reaches_the_caller_and_ends_the_calls(search, rows, good_calls):
    failure, calls = LookupError("no road"), []

    def failing(x1, x2):
        calls.append(None)
        if len(calls) > good_calls:
            raise failure
        return cdist(x1, x2)

    with pytest.raises(LookupError) as caught:
        search(uniform(rows), 3, metric=failing, workers=2)
    assert caught.value is failure
    assert len(calls) == good_calls + 1


@any_search
@both_sizes
@pytest.mark.parametrize(
    ("spoil", "error", "message"),
    [
        (np.transpose, ValueError, "shape .* must return the .* matrix"),
        (np.ravel, ValueError, "shape .* must return the .* matrix"),
        (np.sum, ValueError, "shape .* must return the .* matrix"),
        (np.negative, ValueError, r"from \[.*\] to \[.*\] is negative"),
        (lambda d: np.where(d > 0.5, np.nan, d), ValueError, "is NaN"),
        (lambda d: np.where(d > 0.5, np.inf, d), ValueError, "is infinite"),
        (lambda d: None, TypeError, "real numbers, not None"),
    ],
    ids=["transposed", "flat", "scalar", "negative", "nan", "infinite", "none"],
)
def test_a_bad_answer_gets_a_clear_error(search, rows, spoil, error, message):
    with pytest.raises(error, match=message):
        search(uniform(rows), 3, metric=lambda x1, x2: spoil(cdist(x1, x2)))


@any_search
@pytest.mark.parametrize(
    "recast",
    [np.ndarray.tolist, np.asfortranarray, lambda d: np.where(d == 0, np.nan, d)],
    ids=["lists", "fortran order", "nan from a point to itself"],
)
def test_harmless_answers_are_accepted(search, recast):
    points = uniform(SMALL)
    out = search(points, 3, metric=lambda x1, x2: recast(cdist(x1, x2)))
    assert_same_search(out, search(points, 3, metric=cdist))
