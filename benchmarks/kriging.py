"""Time MeanVariance against a swap search in NumPy, and weigh it on Hunter Valley."""

from pathlib import Path
from typing import Any

import coverdesign as cd
import numpy as np
import pandas as pd
from harness import (
    THREADS,
    Table,
    duration,
    floor,
    in_fresh_process,
    over_seeds,
    peak_mb,
    run_parts,
    timed,
)
from scipy.linalg.blas import dger
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

POINTS, N = np.random.default_rng(1).random((2000, 2)), 30
MODEL = cd.kriging.Model("exponential", 0.3)
CRITERION = cd.kriging.MeanVariance(MODEL)


def numpy_swaps(start: list[int]) -> list[int]:
    """Give each point in turn the best of all candidates, until no swap helps.

    It keeps the kriging covariance of all pairs of candidates; a point's leaving and another's
    coming are each a rank-one update of it, in place.
    """
    design, correlation = list(start), np.exp(-cdist(POINTS, POINTS) / MODEL.range)

    def solved() -> tuple[Any, Any]:
        bordered = np.ones((N + 1, N + 1))
        bordered[:N, :N], bordered[N, N] = correlation[np.ix_(design, design)], 0
        return np.linalg.inv(bordered), np.vstack([correlation[design], np.ones(len(POINTS))])

    inverse, right = solved()
    covariance, moved = np.asfortranarray(correlation - right.T @ inverse @ right), True
    while moved:
        moved = False
        for slot in range(N):
            weights = inverse[slot] @ right
            dger(1 / inverse[slot, slot], weights, weights, a=covariance, overwrite_a=True)
            gains = np.einsum("ij,ij->j", covariance, covariance) / covariance.diagonal().clip(1e-9)
            best = int(gains.argmax())
            if gains[best] > gains[design[slot]] * (1 + 1e-10):
                design[slot], moved = best, True
                inverse, right = solved()
            column = covariance[:, design[slot]].copy()
            dger(-1 / column[design[slot]], column, column, a=covariance, overwrite_a=True)
    return design


def against_numpy(_: Path) -> None:
    """30 of 2,000 x 2. Both swap searches run from the same random starts, then from ours."""

    def search(seed: int, **options: Any) -> cd.Design:
        return cd.select(
            POINTS, N, CRITERION, seed=seed, workers=THREADS, progress=False, **options
        )

    def drawn(seed: int) -> list[int]:
        return list(np.random.default_rng(seed).choice(len(POINTS), N, replace=False))

    seeds = 7
    opened = [
        cdist(search(seed, method="swap").start_design, POINTS).argmin(axis=1).tolist()
        for seed in range(seeds)
    ]
    table = Table({"Start": 15, "Search": 12, "Mean variance": 0, "Time": 8, "Sooner": 0})
    for name, starts in {"random": [*map(drawn, range(seeds))], "coverage design": opened}.items():

        def theirs(seed: int, starts: Any = starts) -> float:
            return cd.score(POINTS, numpy_swaps(starts[seed]), CRITERION)

        def ours(seed: int, starts: Any = starts) -> float:
            return search(seed, method="swap", start=starts[seed]).opt_crit

        value, seconds = over_seeds(ours, seeds)
        with threadpool_limits(THREADS):
            their_value, their_time = over_seeds(theirs, seeds)
        table.row(name, "NumPy", f"{their_value:.5f}", duration(their_time), "")
        sooner = floor(f"{their_time / seconds:.1f}x", their_time >= 20 * seconds)
        lower = floor(f"{value:.5f}", value <= their_value * (1 + 1e-9))
        table.row(name, "select, swap", lower, duration(seconds), sooner)
    for method in ("swap", "best"):
        found, times = zip(*(timed(search, k, method=method) for k in range(seeds)), strict=True)
        value = float(np.median([out.opt_crit for out in found]))
        table.row(
            "its own, timed", f"select, {method}", f"{value:.5f}", duration(np.median(times)), ""
        )


def _hunter_valley(path: Path) -> tuple[float, float, float, float]:
    cells = pd.read_csv(path)[["s1", "s2"]]
    criterion = cd.kriging.MeanVariance(cd.kriging.Model("exponential", 1000))
    out, seconds = timed(cd.select, cells, 100, criterion, seed=1, workers=THREADS, progress=False)
    return out.start_crit, out.opt_crit, seconds, peak_mb()


def hunter_valley(data: Path) -> None:
    """100 of 22,124 cells, with an exponential correlation of range 1 km."""
    start, value, seconds, peak = in_fresh_process(_hunter_valley, data / "hunter_valley.csv")
    table = Table(dict.fromkeys(["Coverage start", "Mean variance", "Time", "Peak memory"], 8))
    table.row(
        f"{start:.5f}", f"{value:.5f}", duration(seconds), floor(f"{peak:.0f} MB", peak < 1000)
    )


if __name__ == "__main__":
    run_parts(__doc__, {"numpy": against_numpy, "hunter-valley": hunter_valley})
