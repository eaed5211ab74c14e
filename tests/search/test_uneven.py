"""The strongest search shares its points rightly between clusters that near swaps cannot cross."""

import coverdesign as cd
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.spatial.distance import cdist

# Far-apart lines of evenly spaced points, whose best designs are known in closed form.
LENGTHS = [400, 250, 90, 60, 31, 14, 7, 3]
LINES = np.concatenate([10_000.0 * k + np.arange(length) for k, length in enumerate(LENGTHS)])


def least_total(length, count):
    """The points split a line into runs that differ by at most one, each served from its middle."""
    size, longer = divmod(length, count)
    return longer * ((size + 1) ** 2 // 4) + (count - longer) * (size**2 // 4)


@pytest.mark.parametrize("n", [15, 40])
def test_total_distance(n):
    counts = [1] * len(LENGTHS)
    # Each line's total is convex in its count, so the greedy sharing is the best.
    for _ in range(n - len(LENGTHS)):
        gains = [
            least_total(m, k) - least_total(m, k + 1) for m, k in zip(LENGTHS, counts, strict=True)
        ]
        counts[np.argmax(gains)] += 1
    optimum = sum(map(least_total, LENGTHS, counts))
    found = cd.select(LINES, n, "total_distance", start=range(n), seed=1).opt_crit
    assert optimum <= found <= optimum * 1.002


@pytest.mark.parametrize("n", [15, 40])
def test_maximin(n):
    optimum = max(gap for gap in range(1, 400) if sum((m - 1) // gap + 1 for m in LENGTHS) >= n)
    assert cd.select(LINES, n, "maximin", start=range(n), seed=1).opt_crit == optimum


@pytest.mark.parametrize("criterion", ["coverage", "total_distance", "spread", "maximin"])
def test_the_number_of_threads_changes_nothing(criterion):
    points = np.random.default_rng(0).standard_t(2, (5000, 2))
    one, three = (cd.select(points, 12, criterion, seed=1, workers=k, effort=0.3) for k in (1, 3))
    np.testing.assert_array_equal(one.best_id, three.best_id)


def test_maximin_of_half_the_rows_is_proven():
    points = np.random.default_rng(5).random((400, 2))
    gap = cd.select(points, 200, "maximin", seed=1).opt_crit
    pairs = np.argwhere(np.triu(cdist(points, points) <= gap * (1 + 1e-9), 1))
    one_of_each = LinearConstraint((pairs[:, :, None] == np.arange(400)).any(axis=1), ub=1)
    most = milp(-np.ones(400), constraints=one_of_each, integrality=np.ones(400), bounds=(0, 1))
    assert round(-most.fun) < 200
