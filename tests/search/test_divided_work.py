"""Problems large enough to be searched by colours, parts and populations."""

import itertools
from functools import partial

import coverdesign as cd
import numpy as np
import pytest
from coverdesign import _core
from oracle import coverage_of_points, designs_along, grid, log_norm, uniform, weighted_coverage
from routes import route
from scipy.spatial.distance import cdist
from searches import assert_same_search

_select = partial(cd.select, seed=1, effort=0.05, progress=False)
PROBLEMS = {
    "colours": (uniform(9000), 300, "coverage", {"fixed": [3, 4]}),
    "colours, ties": (grid(95), 130, "total_distance", {}),
    "levels": (uniform(40_000), 20, "coverage", {"weights": 1 + uniform(40_000, 1, 2)[:, 0]}),
    "targets": (uniform(3000), 30, "minimax", {"targets": uniform(9000, 2, 1)}),
    "population": (uniform(2000, 3), 40, "coverage", {"effort": 1}),
    "packings": (uniform(9000), 130, "spread", {}),
    "repeats": (np.tile(uniform(12_000), (3, 1)), 20, "coverage", {"method": "greedy"}),
}
ROUTES = {
    "colours": "p-median annealing",
    "colours, ties": "p-median annealing",
    "levels": "p-median annealing; on a coreset first",
    "targets": "p-median annealing, then set covering; on a coreset first",
    "population": "p-median annealing",
    "packings": "packing, then annealing",
    "repeats": "sampled greedy",
}
POWERS = {"coverage": (-20, 20), "total_distance": (-np.inf, 1), "minimax": (-np.inf, np.inf)}


def true_value(points, ids, criterion, options):
    """From every distance. `cd.score` would only repeat the search's own last step."""
    if criterion == "spread":
        between = cdist(points[ids], points[ids])[~np.eye(len(ids), dtype=bool)]
        return np.exp(log_norm(np.log(between), -20))
    distances = cdist(options.get("targets", points), points[ids])
    return weighted_coverage(distances, options.get("weights", 1), *POWERS[criterion])


@pytest.mark.parametrize("name", PROBLEMS)
def test_any_number_of_workers(name):
    points, n, criterion, options = PROBLEMS[name]
    alone = _select(points, n, criterion, workers=1, **options)
    assert len(np.unique(points[alone.best_id], axis=0)) == len(alone.best_id)
    assert_same_search(_select(points, n, criterion, workers=5, **options), alone)
    expected = true_value(points, alone.best_id, criterion, options)
    assert alone.opt_crit == pytest.approx(expected, rel=1e-9)
    assert route(alone) == ROUTES[name]


def test_a_history_made_in_legs_holds_true_values_and_progress_only_rises():
    points, shown = uniform(9000), []
    found = _select(points, 300, start=range(300), workers=2, progress=shown.append)
    assert len(found.history) > 257
    designs = [list(ids) for ids in designs_along(found.history, range(300))]
    for step in (0, len(designs) // 3 + 1, 2 * len(designs) // 3, -2):
        expected = coverage_of_points(points, designs[step])
        assert found.history.new_crit.iloc[step] == pytest.approx(expected, rel=1e-9)
    assert all(0 <= a <= b <= 1 for a, b in itertools.pairwise(shown))


@pytest.mark.parametrize("criterion", ["coverage", "total_distance", "spread"])
@pytest.mark.parametrize("time_limit", [0.01, 0.5])
def test_a_time_limit_ends_an_endless_search(criterion, time_limit):
    points = uniform(9000)
    found = _select(points, 300, criterion, effort=np.inf, time_limit=time_limit, workers=3)
    assert len(set(found.best_id)) == 300
    assert found.opt_crit == pytest.approx(true_value(points, found.best_id, criterion, {}))


@pytest.mark.parametrize("share", [0.05, 0.3])
def test_an_interrupt_stops_every_task(share, capfd):
    def interrupt(done):
        if done >= share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        _select(uniform(9000), 300, effort=0.5, workers=3, progress=interrupt)
    assert "panicked" not in capfd.readouterr().err


def test_counting_the_span_changes_no_result():
    points = uniform(40_000)
    call = partial(_select, points, 20, workers=1)
    _core.count_span(True)
    try:
        counted = call()
    finally:
        work, span, _ = _core.count_span(False)
    assert min(work, span) > 0
    assert_same_search(counted, call(workers=2))
    assert counted.opt_crit == pytest.approx(coverage_of_points(points, counted.best_id), rel=1e-9)
    assert route(counted) == ROUTES["levels"]
