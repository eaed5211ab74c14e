"""The same seed gives the same design as a running fields."""

import coverdesign as cd
import numpy as np
import pytest
from coverdesign_compat import evaluate, standard_suite

pytestmark = pytest.mark.live_r


@pytest.mark.parametrize("case", standard_suite(), ids=lambda case: case.name)
def test_case_matches_fields(case):
    comparison = case.compare()
    assert comparison.matches, str(comparison)


@pytest.mark.parametrize("sample_kind", ["Rejection", "Rounding"])
def test_one_stream_replays_a_whole_script(sample_kind):
    in_r = evaluate(f"""
        set.seed(7, sample.kind = "{sample_kind}")
        points <- matrix(runif(450), ncol = 3)
        first <- fields::cover.design(points, 6, nruns = 2)
        second <- fields::cover.design(points, 4, fixed = first$best.id)
        third <- fields::cover.design(points, 10, start = second$best.id)
        c(third$best.id - 1, runif(1))
    """)

    stream = cd.RRandom(7, sample_kind=sample_kind)
    points = stream.runif(450).reshape(150, 3, order="F")
    first = cd.cover_design(points, 6, nruns=2, seed=stream)
    second = cd.cover_design(points, 4, fixed=first.best_id, seed=stream)
    third = cd.cover_design(points, 10, start=second.best_id, seed=stream)

    np.testing.assert_array_equal([*third.best_id, *stream.runif(1)], in_r)


def test_an_int_seed_is_set_seed():
    in_r = evaluate("set.seed(123); fields::cover.design(fields::ChicagoO3$x, 5)$best.id")
    ours = cd.cover_design(evaluate("fields::ChicagoO3$x"), 5, seed=123)
    np.testing.assert_array_equal(ours.best_id + 1, in_r)
