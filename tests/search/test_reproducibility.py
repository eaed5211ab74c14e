"""Neither the number of threads nor the vector instructions change a result."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from coverdesign import _core
from oracle import grid, uniform
from searches import any_search, assert_same_search

# Each is large enough for the engine to start threads.
PROBLEMS = {
    "plane": (uniform(5000), {}),
    "ties": (grid(30), {"nruns": 4}),
    "wide": (uniform(900, 9), {"metric": "manhattan", "fixed": [1, 2]}),
    "odd exponents": (uniform(900, 3), {"p": -4.5, "q": 1.3}),
    "limits": (grid(30), {"p": -np.inf, "q": np.inf}),
    "sphere": (uniform(900) * 80, {"metric": "great_circle"}),
}
every_problem = pytest.mark.parametrize(("points", "options"), PROBLEMS.values(), ids=PROBLEMS)
LEVELS = _core.vector_levels()


@pytest.fixture
def set_vector_level():
    yield _core.set_vector_level
    _core.set_vector_level(LEVELS[0])


@any_search
@every_problem
def test_any_number_of_workers(search, points, options):
    alone = search(points, 12, workers=1, **options)
    for workers in (2, 5):
        assert_same_search(search(points, 12, workers=workers, **options), alone)


@pytest.mark.skipif(len(LEVELS) == 1, reason="this CPU has one vector level")
@any_search
@every_problem
def test_every_vector_level(search, points, options, set_vector_level):
    widest = search(points, 12, **options)
    for level in LEVELS[1:]:
        assert set_vector_level(level)
        assert_same_search(search(points, 12, **options), widest)


@any_search
def test_calls_from_several_threads_do_not_mix(search):
    def solve(seed):
        return search(uniform(900), 12, seed=seed)

    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(solve, range(6)))
    for seed, out in enumerate(together):
        assert_same_search(out, solve(seed))
