"""Among minimax or maximin designs of equal value, the next worst decides."""

import itertools

import coverdesign as cd
import numpy as np
import pytest
from oracle import uniform
from scipy.spatial.distance import cdist, pdist

pytestmark = pytest.mark.filterwarnings("ignore:.*far from every allowed site")


def worst_first(name, points, weights, rows):
    rows = list(rows)
    if name == "minimax":
        costs = weights * cdist(points, points[rows]).min(axis=1)
    else:
        costs = -pdist(points[rows]) * pdist(weights[rows, None], lambda a, b: a[0] * b[0])
    return sorted(costs.round(9).tolist(), reverse=True)


@pytest.mark.parametrize("name", ["minimax", "maximin"])
@pytest.mark.parametrize("seed", range(8))
def test_small_designs_equal_brute_force(name, seed):
    random = np.random.default_rng(seed)
    points = np.array(divmod(random.choice(64, 15, replace=False), 8), float).T
    weights = random.choice([1.0, 2.0], 15) if seed % 2 else np.ones(15)
    fixed, costs = [0] * (seed % 4 > 1), random.integers(1, 5, 15)
    budget = 10 if seed > 3 else 99
    rules = {"constraints": cd.Budget(costs, budget)} if seed > 3 else {}
    out = cd.select(points, 4, name, weights=weights, fixed=fixed or None, seed=1, **rules)
    designs = itertools.combinations(range(len(fixed), 15), 4)
    feasible = ([*new, *fixed] for new in designs if costs[list(new)].sum() <= budget)
    best = min(worst_first(name, points, weights, rows) for rows in feasible)
    assert worst_first(name, points, weights, out.best_id) == best


@pytest.mark.parametrize("name", ["minimax", "maximin"])
@pytest.mark.parametrize("seed", range(2))
def test_no_swap_helps_the_next_worst(name, seed):
    points, weights = uniform(150, 2, seed), np.ones(150)
    rows = cd.select(points, 9, name, seed=1, effort=0.2).best_id
    own = worst_first(name, points, weights, rows)
    for slot, site in itertools.product(range(9), np.setdiff1d(range(150), rows)):
        assert own <= worst_first(name, points, weights, [*np.delete(rows, slot), site])


def test_a_close_pair_that_cannot_part_leaves_the_others_spread():
    points = np.vstack([uniform(600, 2, seed=1), [[3, 3], [3, 3.01]]])
    rule = cd.Quotas(points[:, 0] > 2, {True: 2})
    rows = cd.select(points, 11, "maximin", constraints=rule, seed=1).best_id
    alone = cd.select(points[:600], 9, "maximin", seed=1).opt_crit
    assert pdist(points[rows[rows < 600]]).min() > 0.75 * alone
