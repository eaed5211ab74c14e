"""Minimax values of Johnson, Moore and Ylvisaker (1990), and of Baik."""

from itertools import product

import coverdesign as cd
import pytest
from oracle import grid


def test_manhattan_lattice():
    assert cd.select(grid(9), 3, "minimax", metric="manhattan", seed=1).opt_crit == 5


@pytest.mark.parametrize(("k", "n"), [(3, 2), (4, 4), (5, 7), (6, 12)])
def test_covering_codes(k, n):
    words = list(product([0, 1], repeat=k))
    assert cd.select(words, n, "minimax", metric="hamming", seed=1).opt_crit == 1
    assert cd.select(words, n - 1, "minimax", metric="hamming", seed=1).opt_crit > 1


@pytest.mark.parametrize(("n", "published"), [(3, 0.506), (5, 0.331), (7, 0.280)])
def test_baik_27_by_27(n, published):
    points = grid(27) / 26
    out = cd.select(points, n, cd.Coverage(-32, 32), effort=4, seed=1)
    assert cd.score(points, out.best_id, "minimax") == pytest.approx(published, abs=0.01)
    assert cd.select(points, n, "minimax", seed=1).opt_crit <= published + 5e-4


def test_baik_25_of_51_by_51():
    assert cd.select(grid(51) / 50, 25, "minimax", seed=1).opt_crit <= 0.14143
