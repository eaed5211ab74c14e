"""However odd the input, a search gives a valid design or a ValueError, and ends."""

import faulthandler

import coverdesign as cd
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from searches import every_search

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=400)

coordinates = st.one_of(
    st.integers(-3, 3),
    st.sampled_from([5e-324, 1e-300, 1e-160, 1 + 2e-16, 90, 180, -180, 1e160, 1.7e308, -1.7e308]),
    st.floats(allow_nan=False, allow_infinity=False),
)
tables = arrays(
    float, st.tuples(st.integers(1, 14), st.integers(1, 3)), elements=coordinates, fill=st.nothing()
)
exponents = st.sampled_from([-20, 20, -1, 2, -0.01, 1e-300, -1e300, np.inf, -np.inf]) | st.floats()
metrics = st.sampled_from(
    ["euclidean", "manhattan", "chebyshev", "hamming", cd.rdist_earth, cd.Minkowski(700.5)]
)
counts = st.integers(-1, 5) | st.floats()
rows = st.none() | st.lists(st.integers(-1, 14), max_size=3)


@pytest.fixture(autouse=True)
def end_the_process_if_hung():
    faulthandler.dump_traceback_later(300, exit=True, file=2)
    yield
    faulthandler.cancel_dump_traceback_later()


def assert_design_or_refusal(search, points, *arguments, **options):
    try:
        out = search(points, *arguments, **options)
    except ValueError:
        return
    assert len(set(out.best_id)) == len(out) > 0
    np.testing.assert_array_equal(out.design, points[out.best_id])
    assert out.opt_crit >= 0
    assert out.summary().startswith(f"Design of {len(out)}")


@every_search
@seeded
@given(tables, st.integers(1, 4), exponents, exponents, metrics)
def test_odd_points_and_exponents(search, points, n, p, q, metric):
    assert_design_or_refusal(search, points, n, p=p, q=q, metric=metric)


@every_search
@seeded
@given(st.integers(2, 7).flatmap(lambda n: arrays(float, (n, n), elements=coordinates)), exponents)
def test_odd_distance_matrices(search, matrix, q):
    matrix = np.abs(matrix)
    np.fill_diagonal(matrix, 0)
    assert_design_or_refusal(search, matrix, 2, q=q, metric="precomputed")


@seeded
@given(
    tables,
    st.fixed_dictionaries(
        {"nd": st.integers(1, 3) | counts},
        optional={
            "nruns": st.sampled_from([0, 2, 2.5, 1e30, np.inf, np.nan]),
            "fixed": rows,
            "start": rows,
            "nn": counts,
            "num_nn": counts,
            "max_loop": counts,
            "scale_type": st.sampled_from(["range", "unit.sd", "user"]),
            "method": st.just("swap"),
        },
    ),
)
def test_odd_arguments_of_cover_design(points, options):
    assert_design_or_refusal(cd.cover_design, points, seed=1, **options)
