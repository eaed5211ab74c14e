"""Method "best" on problems that it cannot enumerate, against optima proven by other means."""

import math
from itertools import combinations

import coverdesign as cd
import numpy as np
import pytest
from oracle import log_norm, uniform
from scipy import sparse
from scipy.optimize import LinearConstraint, milp
from scipy.spatial.distance import cdist

EXACT = {"mip_rel_gap": 0}
ROUNDING = 1e-9
every_seed = pytest.mark.parametrize("seed", range(2))


def best(points, n, criterion, **options):
    # Any fewer designs, and a faster enumeration could come to answer in the annealer's place.
    assert math.comb(len(points), n) > 1e12
    return cd.select(points, n, criterion, seed=1, **options)


def solved(costs, constraints, integrality=1):
    """The least cost of a programme whose variables lie from 0 to 1."""
    found = milp(
        costs, constraints=constraints, integrality=integrality, bounds=(0, 1), options=EXACT
    )
    assert found.success, found.message
    return found.fun


def least_total_distance(distances, n):
    """The p-median programme: which sites are open, then which site serves each target."""
    targets, sites = distances.shape
    each_target, each_site = sparse.eye(targets), sparse.eye(sites)
    is_site = np.r_[np.ones(sites), np.zeros(distances.size)]
    served = [sparse.csr_matrix((targets, sites)), sparse.kron(each_target, np.ones((1, sites)))]
    if_open = [-sparse.kron(np.ones((targets, 1)), each_site), sparse.eye(distances.size)]
    constraints = [
        LinearConstraint(is_site, n, n),
        LinearConstraint(sparse.hstack(served), 1, 1),
        LinearConstraint(sparse.hstack(if_open), ub=0),
    ]
    return solved(np.r_[np.zeros(sites), distances.ravel()], constraints, is_site)


def fewest_that_cover(reaches):
    return round(solved(np.ones(reaches.shape[1]), LinearConstraint(reaches * 1.0, lb=1)))


def most_without_a_clash(clashes):
    first, second = np.nonzero(np.triu(clashes, 1))
    each_site = sparse.eye(len(clashes), format="csr")
    one_of_each_pair = LinearConstraint(each_site[first] + each_site[second], ub=1)
    return round(-solved(-np.ones(len(clashes)), one_of_each_pair))


def weights_or_ones(weighted, rows, seed):
    return np.random.default_rng(seed).choice([1, 2, 3], rows) if weighted else np.ones(rows)


@every_seed
@pytest.mark.parametrize("weighted", [False, True])
def test_total_distance_is_that_of_the_p_median_programme(weighted, seed):
    points, weights = uniform(90, 3, seed), weights_or_ones(weighted, 90, seed)
    distances = weights[:, None] * cdist(points, points)
    out = best(points, 15, cd.TotalDistance(), weights=weights)
    total = distances[:, out.best_id].min(axis=1).sum()
    assert total == pytest.approx(least_total_distance(distances, 15), rel=1e-7)


@every_seed
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("rows", "columns", "n"), [(300, 2, 30), (120, 5, 12)])
def test_a_radius_below_minimax_needs_more_points(rows, columns, n, weighted, seed):
    points, weights = uniform(rows, columns, seed), weights_or_ones(weighted, rows, seed)
    distances = weights[:, None] * cdist(points, points)
    out = best(points, n, cd.Minimax(), weights=weights)
    radius = distances[:, out.best_id].min(axis=1).max()
    assert len(out) == n < fewest_that_cover(distances < radius * (1 - ROUNDING))


@every_seed
@pytest.mark.parametrize(("rows", "columns", "n"), [(70, 2, 14), (60, 3, 14), (80, 5, 16)])
def test_a_gap_above_maximin_leaves_room_for_fewer_points(rows, columns, n, seed):
    points = uniform(rows, columns, seed)
    distances = cdist(points, points)
    out = best(points, n, cd.Maximin())
    gap = min(distances[pair] for pair in combinations(out.best_id, 2))
    assert len(out) == n > most_without_a_clash(distances <= gap * (1 + ROUNDING))


def least_power_sum(island, size, criterion):
    """The least ``criterion ** q`` of any `size` points of an island, by trying them all."""
    designs = np.array(list(combinations(range(len(island)), size)))
    with np.errstate(divide="ignore"):
        logs = np.log(cdist(island, island))
    if criterion.maximised:
        if size == 1:
            return 0.0
        within = logs[designs[:, :, None], designs[:, None, :]]
        logs = within[:, ~np.eye(size, dtype=bool)].reshape(len(designs), size, size - 1)
    else:
        logs = logs[:, designs].transpose(1, 0, 2)
    return np.exp(criterion.q * log_norm(logs, criterion.p)).sum(axis=1).min()


@every_seed
@pytest.mark.parametrize(
    "criterion",
    [cd.Coverage(), cd.Coverage(-5, 1), cd.Coverage(-np.inf, 2), cd.Spread(), cd.Spread(-6, -6)],
    ids=repr,
)
def test_soft_criteria_on_islands_reach_the_best_sharing_of_the_points(criterion, seed):
    # Far apart, islands add their terms independently, so a dynamic programme gives the optimum.
    islands, n = uniform(72, 2, seed).reshape(6, 12, 2), 22
    least = {0: 0.0}
    for island in islands:
        alone = {size: least_power_sum(island, size, criterion) for size in range(1, 13)}
        before, least = least, {}
        for used, total in before.items():
            for size, term in alone.items():
                least[used + size] = min(least.get(used + size, np.inf), total + term)

    points = (islands + 100 * np.arange(6)[:, None, None]).reshape(-1, 2)
    assert best(points, n, criterion).opt_crit == pytest.approx(
        least[n] ** (1 / criterion.q), rel=1e-8
    )
