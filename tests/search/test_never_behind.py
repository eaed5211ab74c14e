"""At sizes that take a coreset, "best" keeps what is rare, and is behind no simpler design."""

import coverdesign as cd
import numpy as np
import pytest
from oracle import uniform

POINTS = uniform(9000)
RARE = np.where(np.arange(9000) < 12, 3.0, 1.0)
SETTINGS = {
    "rare weights": {"weights": RARE},
    "outliers": {"candidates": np.vstack([POINTS, 30 * uniform(5, seed=1)])},
    "fixed": {"fixed": [[0.5, 0.5], [2, 2]]},
}
CRITERIA = [cd.Coverage(), cd.Minimax(), cd.TotalDistance(), cd.Spread(), cd.Maximin()]


def test_the_few_heavy_rows_survive_thinning():
    points, weights = np.random.default_rng(0).random((50_000, 2)), np.ones(50_000)
    weights[:60] = 3
    out = cd.select(points, 20, "spread", weights=weights, seed=1)
    assert out.best_id.max() < 60
    assert out.opt_crit > 1.277


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("criterion", CRITERIA, ids=repr)
@pytest.mark.parametrize("n", [2, 9])
def test_even_at_hardly_any_effort(setting, criterion, n):
    options = {"candidates": POINTS, "n": n, "criterion": criterion, "seed": 1, **SETTINGS[setting]}
    greedy, best = cd.select(**options, method="greedy"), cd.select(**options, effort=1e-6)
    sign = -1 if criterion.maximised else 1
    assert sign * best.opt_crit <= min(sign * greedy.opt_crit, sign * best.start_crit) + 1e-9


@pytest.mark.parametrize("criterion", CRITERIA[:3], ids=repr)
def test_a_good_start_is_not_lost(criterion):
    options = {"n": 9, "criterion": criterion, "targets": uniform(7000, seed=3) ** 3, "seed": 1}
    good = cd.select(POINTS, **options)
    again = cd.select(POINTS, **options, start=good.best_id, effort=1e-6)
    assert again.opt_crit <= good.opt_crit * (1 + 1e-12)
