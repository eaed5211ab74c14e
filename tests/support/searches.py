"""Every public search behind one signature, so that a new one inherits the contract tests.

A search is ``search(candidates, n, *, p, q, metric, **options)``; the options are those that all
entry points spell alike, such as `fixed`, `start`, `nruns`, `seed`, `workers` and `progress`.
"""

from functools import partial

import coverdesign as cd
import numpy as np
import pytest


def _cover_design(candidates, n, *, p=-20, q=20, metric=None, seed=1, **options):
    return cd.cover_design(candidates, n, P=p, Q=q, DIST=metric, seed=seed, **options)


def _select(candidates, n, *, p=-20, q=20, metric="euclidean", seed=1, **options):
    return cd.select(candidates, n, cd.Coverage(p, q), metric=metric, seed=seed, **options)


# These end where no single swap helps, and their histories hold true values.
SOUND_SEARCHES = {"swap": partial(_cover_design, method="swap")}
SEARCHES = {"fields": partial(_cover_design, method="fields"), **SOUND_SEARCHES}

# These share the contract on processes, threads and storage, but not the legacy arguments.
ALL_SEARCHES = {
    **SEARCHES,
    "select-best": partial(_select, effort=0.3),
    "select-greedy": partial(_select, method="greedy"),
}

any_search = pytest.mark.parametrize("search", ALL_SEARCHES.values(), ids=ALL_SEARCHES)
every_search = pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)
every_sound_search = pytest.mark.parametrize("search", SOUND_SEARCHES.values(), ids=SOUND_SEARCHES)


def assert_same_search(first, second, rtol=0.0):
    """Both made the same swaps and found the same designs; by default, to the last bit."""
    np.testing.assert_array_equal(first.best_id, second.best_id)
    np.testing.assert_array_equal(first.other_designs, second.other_designs)
    swaps = ["swap_out", "swap_in"]
    np.testing.assert_array_equal(first.history[swaps], second.history[swaps])
    np.testing.assert_allclose(first.history.new_crit, second.history.new_crit, rtol=rtol)
    np.testing.assert_allclose(first.other_crit, second.other_crit, rtol=rtol)
    np.testing.assert_allclose(first.opt_crit, second.opt_crit, rtol=rtol)
