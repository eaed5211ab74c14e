"""What `select` and `score` promise for every metric with every coverage criterion."""

from itertools import combinations

import numpy as np
import pytest
from cases import CoverageCase, every_coverage, every_metric
from oracle import designs_along

EXTRAS = {"plain": {}, "weights and targets": {"weighted": True, "targets": 25}}
every_extra = pytest.mark.parametrize("extras", EXTRAS.values(), ids=EXTRAS)


@every_metric
@every_coverage
@every_extra
@pytest.mark.parametrize("method", ["best", "swap", "greedy"])
def test_reported_values_are_true(metric, criterion, extras, method):
    case = CoverageCase(metric, criterion, 60, **extras)
    out = case.select(7, fixed=[3, 9], method=method, nruns=2, effort=0.05)
    assert len(set(out.best_id)) == 9
    assert out.best_id[7:].tolist() == [3, 9]
    np.testing.assert_array_equal(out.design, np.asarray(case.candidates)[out.best_id])
    assert out.opt_crit == pytest.approx(case.value(out.best_id), rel=1e-9)
    assert case.score(out.best_id) == pytest.approx(out.opt_crit, rel=1e-9)
    np.testing.assert_allclose(out.other_crit, [*map(case.value, out.other_designs)], rtol=1e-9)
    assert out.opt_crit <= out.other_crit.min() * (1 + 1e-11)


@every_metric
@every_coverage
@every_extra
def test_best_enumerates_a_tiny_problem(metric, criterion, extras):
    case = CoverageCase(metric, criterion, 10, **extras)
    for fixed in ([], [4]):
        free = [row for row in range(10) if row not in fixed]
        optimum = min(case.value([*ids, *fixed]) for ids in combinations(free, 3))
        assert case.select(3, fixed=fixed).opt_crit == pytest.approx(optimum, rel=1e-9)


@every_coverage
@every_extra
@pytest.mark.parametrize("method", ["best", "swap"])
def test_no_single_swap_helps_and_the_history_is_true(criterion, extras, method):
    case, start = CoverageCase("euclidean", criterion, 50, **extras), range(8)
    out = case.select(8, start=start, method=method, effort=0.1)
    values = [case.value(ids) for ids in designs_along(out.history, start)]
    np.testing.assert_allclose(out.history.new_crit, values, rtol=1e-9)
    ids = out.best_id.tolist()
    swapped = ([*ids[:k], row, *ids[k + 1 :]] for k in range(8) for row in set(range(50)) - {*ids})
    assert min(map(case.value, swapped)) >= out.opt_crit * (1 - 1e-9)


@every_coverage
@every_extra
def test_each_greedy_point_is_the_best_addition(criterion, extras):
    case = CoverageCase("euclidean", criterion, 40, **extras)
    ids = case.select(5, method="greedy").best_id.tolist()
    for size in range(5):
        best = min(case.value([*ids[:size], row]) for row in range(40) if row not in ids[:size])
        assert case.value(ids[: size + 1]) == pytest.approx(best, rel=1e-9)
