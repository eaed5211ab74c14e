"""Time select on large inputs, each in a fresh process, and against scikit-learn's KMeans.

Needs the peers: pip install '.[peers]'. Takes about five minutes.
"""

from pathlib import Path
from typing import Any

import coverdesign as cd
import numpy as np
import pandas as pd
from harness import THREADS, Table, duration, floor, in_fresh_process, peak_mb, run_parts, timed
from scipy.spatial import KDTree
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits


def uniform(rows: int, columns: int) -> Any:
    """Points in the unit cube."""
    return np.random.default_rng(1).random((rows, columns))


def measure(source: tuple[int, int] | Path, n: int) -> tuple[float, float, float]:
    """Seconds, the largest distance, and the bytes that the call added for each row."""
    is_file = isinstance(source, Path)
    points = pd.read_csv(source).iloc[:, 2:] if isinstance(source, Path) else uniform(*source)
    scale, before = "unit.sd" if is_file else None, peak_mb()
    out, seconds = timed(cd.select, points, n, scale=scale, seed=1, workers=THREADS, progress=False)
    added = 1e6 * (peak_mb() - before) / len(points)
    return seconds, cd.score(points, out.best_id, "minimax", scale=scale), added


def growth(data: Path) -> None:
    """Time and memory as the candidates grow."""
    headings = ["Time", "Times the row above", "Largest distance", "Bytes a candidate"]
    table = Table({"Candidates": 27, "n": 5} | dict.fromkeys(headings, 8))
    previous = None
    for rows in (100_000, 1_000_000, 10_000_000):
        seconds, largest, added = in_fresh_process(measure, (rows, 2), 1000)
        ratio = floor(f"{seconds / previous:.1f}", seconds <= 12 * previous) if previous else ""
        memory = floor(f"{added:.0f}", added < 500)
        table.row(f"{rows:,} x 2", "1,000", duration(seconds), ratio, f"{largest:.4g}", memory)
        previous = seconds
    others = {
        "Hunter Valley, 5 covariates": data / "hunter_valley.csv",
        "40,000 x 10": (40_000, 10),
    }
    for title, source in others.items():
        seconds, largest, added = in_fresh_process(measure, source, 100)
        table.row(title, 100, duration(seconds), "", f"{largest:.4g}", f"{added:.0f}")


def k_means(_: Path) -> None:
    """1,000 of a million, against KMeans with its centres snapped to candidates."""
    points = uniform(1_000_000, 2)
    with threadpool_limits(THREADS):
        fitted, theirs = timed(KMeans(1000, n_init=1, random_state=1).fit, points)
    snapped = np.unique(KDTree(points).query(fitted.cluster_centers_)[1])
    their_largest = cd.score(points, snapped, "minimax")
    seconds, largest = measure((1_000_000, 2), 1000)[:2]
    table = Table({"1,000 of 1,000,000 x 2": 0, "Time": 8, "Sooner": 0, "Largest distance": 0})
    table.row("KMeans", duration(theirs), "", f"{their_largest:.4g}")
    table.row(
        "select",
        duration(seconds),
        floor(f"{theirs / seconds:.1f}x", theirs >= 5 * seconds),
        floor(f"{largest:.4g}", largest < their_largest),
    )


if __name__ == "__main__":
    run_parts(__doc__, {"growth": growth, "k-means": k_means})
