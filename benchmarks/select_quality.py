"""Rate select's coverage designs against fields, FasterPAM, and published optima and records.

Needs R and the compat layer, and the peers: pip install '.[peers]'. Takes about eight minutes.
"""

import math
import statistics
from functools import partial
from pathlib import Path
from typing import Any

import coverdesign as cd
import kmedoids
import numpy as np
import pandas as pd
from coverdesign_compat import run_fields
from harness import THREADS, Table, duration, floor, over_seeds, run_parts
from numpy.random import default_rng
from scipy.sparse.csgraph import shortest_path
from sklearn.metrics import pairwise_distances

MORE_EFFORT = 20
# The last two numbers were recorded: the best of 100 fields runs, and the best known value.
COVERAGE = [
    ("200 x 3", default_rng(1).random((200, 3)), 10, 0.39465, 0.39147),
    ("2,000 x 2", default_rng(1).random((2000, 2)), 30, 0.14570, 0.14318),
    ("2,000 x 8, normal", default_rng(1).normal(size=(2000, 8)), 50, 3.48798, 3.45512),
]
# OR-Library's optimal sums of distances and radii.
GRAPHS = {"pmed1": (5819, 127), "pmed10": (1255, 20)}


def ours(*args: Any, **options: Any) -> float:
    """The criterion that select reaches."""
    return cd.select(*args, workers=THREADS, progress=False, **options).opt_crit


def coverage(_: Path) -> None:
    """Coverage(-20, 20) against fields."""
    headings = ["fields, one run", "Its best of 100", "select", "Time", "Sooner"]
    headings += [f"effort={MORE_EFFORT}", "Its time", "Over best known"]
    table = Table({"Data": 17, "n": 2} | dict.fromkeys(headings, 7))
    for title, points, n, best_of_100, best_known in COVERAGE:
        theirs = statistics.median(run_fields(points, n, seed=k).seconds for k in range(3))
        value, seconds = over_seeds(partial(ours, points, n), 9)
        closer, longer = over_seeds(partial(ours, points, n, effort=MORE_EFFORT), 5)
        table.row(
            title,
            n,
            duration(theirs),
            f"{best_of_100:.5f}",
            floor(f"{value:.5f}", value < best_of_100),
            duration(seconds),
            floor(f"{theirs / seconds:.1f}x", theirs >= 20 * seconds),
            f"{closer:.5f}",
            duration(longer),
            floor(f"{closer / best_known - 1:+.2%}", closer <= 1.003 * best_known),
        )


def faster_pam(points: Any, seed: int) -> float:
    """FasterPAM's loss, from the coordinates."""
    found = kmedoids.fasterpam(pairwise_distances(points), 100, n_cpu=THREADS, random_state=seed)
    return float(found.loss)


def total_distance(_: Path) -> None:
    """TotalDistance, n=100, against FasterPAM."""
    table = Table(dict.fromkeys(["Data", "FasterPAM", "Its time", "select", "Time", "Sooner"], 10))
    for columns, wanted in ((2, 20), (8, 6)):
        points = default_rng(1).random((10_000, columns))
        their_loss, theirs = over_seeds(partial(faster_pam, points), 5)
        loss, seconds = over_seeds(partial(ours, points, 100, cd.TotalDistance()), 5)
        table.row(
            f"10,000 x {columns}",
            f"{their_loss:.1f}",
            duration(theirs),
            floor(f"{loss:.1f}", loss <= their_loss),
            duration(seconds),
            floor(f"{theirs / seconds:.1f}x", theirs >= wanted * seconds),
        )


def graphs(data: Path) -> None:
    """The p-median and p-center optima of two OR-Library graphs."""
    table = Table({"Graph": 6, "Criterion": 15, "Optimum": 0, "select": 0, "Time": 8})
    for name, optima in GRAPHS.items():
        (nodes, _, n), *edges = np.loadtxt(data / f"{name}.txt", dtype=int)
        costs = np.zeros((nodes, nodes))
        for a, b, cost in edges:
            costs[a - 1, b - 1] = costs[b - 1, a - 1] = cost
        distances = shortest_path(costs)
        for criterion, optimum in zip((cd.TotalDistance(), cd.Minimax()), optima, strict=True):
            search = partial(ours, distances, n, criterion, metric="precomputed")
            value, seconds = over_seeds(search, 9)
            table.row(
                name, criterion, optimum, floor(f"{value:g}", value == optimum), duration(seconds)
            )


def minimax(data: Path) -> None:
    """The TSPLIB p-center records, with ten seconds for each."""
    table = Table({"Points": 0, "n": 3, "Record": 7, "select": 7, "Over": 7})
    records, reached = pd.read_csv(data / "records_tsplib_minimax.csv"), 0
    for name, n, record in records.itertuples(index=False):
        points = pd.read_csv(data / f"{name}.csv")
        value = ours(points, n, cd.Minimax(), effort=math.inf, time_limit=10, seed=1)
        reached += round(value, 2) <= record
        over = floor(f"{value / record - 1:+.2%}", value <= 1.01 * record)
        table.row(name, n, record, f"{value:.2f}", over)
    print(floor(f"\nAt the record: {reached} of {len(records)}", 2 * reached >= len(records)))


if __name__ == "__main__":
    parts = {"coverage": coverage, "total": total_distance, "graphs": graphs, "minimax": minimax}
    run_parts(__doc__, parts)
