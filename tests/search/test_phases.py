"""The first points of a design in phases, or of a greedy one, are good designs too."""

import itertools

import coverdesign as cd
import numpy as np
import pytest
from cases import CRITERIA
from oracle import uniform
from scipy.spatial.distance import cdist, pdist

POINTS = uniform(700, 2, seed=8)


@pytest.mark.parametrize(
    ("name", "most"), [("minimax", 1.2), ("coverage", 1.15), ("total_distance", 1.05)]
)
def test_each_phase_is_near_the_best_of_its_size(name, most):
    options = {"fixed": np.flatnonzero(POINTS[:, 0] < 0.3)[:5], "seed": 1, "effort": 0.3}
    out = cd.select(POINTS, 18, name, phases=[6, 12], **options)
    for size in (6, 12, 18):
        value = cd.score(POINTS, [*out.best_id[:size], *options["fixed"]], name)
        assert value <= most * cd.select(POINTS, size, name, **options).opt_crit
    assert out.opt_crit == pytest.approx(value)


@pytest.mark.parametrize("seed", range(3))
def test_the_worst_phase_is_as_good_as_brute_force_finds(seed):
    distances = cdist(*[uniform(14, 2, seed)] * 2)

    def total(rows):
        return distances[:, list(rows)].min(axis=1).sum()

    best = {size: min(map(total, itertools.combinations(range(14), size))) for size in (2, 4)}
    least = min(
        max(total(whole) / best[4], min(map(total, itertools.combinations(whole, 2))) / best[2])
        for whole in itertools.combinations(range(14), 4)
    )
    rows = cd.select(uniform(14, 2, seed), 4, "total_distance", phases=[2], seed=1).best_id
    # The search lowers a smooth maximum, which is within log(2) / 30 of the true one.
    assert max(total(rows[:size]) / best[size] for size in best) <= least * 2 ** (1 / 30)


@pytest.mark.parametrize("method", ["best", "swap", "greedy"])
@pytest.mark.parametrize("criterion", CRITERIA, ids=lambda one: repr(one)[:17])
def test_every_criterion_keeps_the_rules_in_phases(criterion, method):
    points, groups = POINTS[:90], np.arange(90) % 2
    rules = [cd.Separation(0.08), cd.Quotas(groups, {0: 5})]
    options = {"method": method, "constraints": rules, "effort": 0.05, "seed": 2, "phases": [4, 6]}
    out = cd.select(points, 9, criterion, **options)
    assert pdist(out.design).min() >= 0.08
    assert (groups[out.best_id] == 0).sum() == 5
    assert out.opt_crit == pytest.approx(cd.score(points, out.best_id, criterion))
    again = cd.select(points, 9, criterion, workers=1, **options)
    assert again.best_id.tolist() == out.best_id.tolist()
    random, sign = np.random.default_rng(0), -1 if criterion.maximised else 1
    chance = [cd.score(points, random.choice(90, 4, False), criterion) for _ in range(15)]
    assert sign * cd.score(points, out.best_id[:4], criterion) <= sign * np.median(chance)


def test_phases_on_a_coreset_and_of_one_point():
    points = uniform(9000, 2, seed=2)
    out = cd.select(points, 12, phases=[1, 4, 12], effort=0.05, seed=1)
    assert "all phases together" in out.summary()
    assert np.abs(out.design[0] - 0.5).max() < 0.3
    assert cdist(points, out.design[:4]).min(axis=1).max() < 0.55


@pytest.mark.parametrize("phases", [[4, 4], [5, 3], [0], [9], [2.5], "2", np.array(2.5)])
def test_bad_phases_are_refused(phases):
    with pytest.raises((ValueError, TypeError), match="phases"):
        cd.select(POINTS, 8, phases=phases)


@pytest.mark.parametrize("name", ["minimax", "total_distance", "coverage", "maximin", "spread"])
def test_greedy_gives_its_order_when_every_row_is_chosen(name):
    whole, most = (cd.select(POINTS[:25], n, name, method="greedy").best_id for n in (25, 24))
    assert whole[:24].tolist() == most.tolist()
    assert sorted(whole) == list(range(25))


def test_repeated_rows_come_last_in_that_order():
    rows = cd.select([0, 0, 1, 2, 10, 5], 6, "total_distance", method="greedy").best_id
    assert rows[1:2].tolist() + rows[-1:].tolist() == [4, 1]
