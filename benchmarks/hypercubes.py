"""Rate maximin Latin hypercubes against published records, and at sizes that have none.

Takes about two minutes. With --parts it can also try sizes between the records, follow the effort,
and race egobox, which needs the peers: pip install '.[peers]'.
"""

import math
import statistics
import sys
from functools import partial
from pathlib import Path
from typing import Any

import coverdesign as cd
import numpy as np
import pandas as pd
from harness import THREADS, Table, duration, floor, over_seeds, run_parts
from scipy.spatial import KDTree

SEEDS = 3
LARGE = {(300, 10): 0.85, (1000, 10): 0.66, (2000, 5): 0.19}


def least_squared(points: Any) -> int:
    """On the integer levels of a Latin hypercube."""
    levels = np.argsort(np.argsort(points, axis=0), axis=0)
    distances = np.asarray(KDTree(levels).query(levels, 2)[0])
    return round(float(distances[:, 1].min()) ** 2)


def ours(n: int, d: int, seed: int, **options: Any) -> int:
    """The least squared distance of one call."""
    return least_squared(
        cd.latin_hypercube(n, d, seed=seed, workers=THREADS, progress=False, **options)
    )


def read_records(data: Path) -> list[tuple[int, int, int]]:
    """Each n and d, with its least squared distance."""
    table = pd.read_csv(data / "records_latin_hypercube.csv").iloc[:, :3]
    return [(int(n), int(d), int(record)) for n, d, record in table.to_numpy()]


def plane(data: Path) -> None:
    """The proven optima in two columns, at default effort."""
    rows = [
        (*over_seeds(partial(ours, n, d), SEEDS), record)
        for n, d, record in read_records(data)
        if d == 2
    ]
    reached = sum(value >= record for value, _, record in rows)
    figure = floor(f"{reached} of {len(rows)}", reached == len(rows))
    print(f"\nd=2, at the optimum: {figure}, in at most {duration(max(row[1] for row in rows))}")


def large(_: Path) -> None:
    """Default calls, by least distance in the unit cube."""
    table = Table(dict.fromkeys(["n x d", "Floor", "Least distance", "Time"], 9))
    for (n, d), wanted in LARGE.items():
        value, seconds = over_seeds(partial(ours, n, d), SEEDS)
        distance = math.sqrt(value) / (n - 1)
        figure = floor(f"{distance:.3f}", distance >= wanted)
        table.row(f"{n} x {d}", wanted, figure, floor(duration(seconds), seconds <= 5))


def records(data: Path) -> None:
    """The library's records in more columns, by one run of ten seconds."""
    table = Table(dict.fromkeys(["n x d", "Record", "Ours in 10 s", "Over, in distance"], 8))
    for n, d, record in (row for row in read_records(data) if row[1] > 2):
        value = ours(n, d, 1, effort=math.inf, time_limit=10)
        over = math.sqrt(value / record) - 1
        table.row(f"{n} x {d}", record, value, floor(f"{over:+.1%}", over >= -0.01))


def between(_: Path) -> None:
    """Default calls at sizes between those of the records, by least squared distance."""
    columns = (3, 4, 6, 8)
    table = Table(dict.fromkeys(["n", *(f"d={d}" for d in columns)], 15))
    for n in (35, 70, 150):
        cells = (over_seeds(partial(ours, n, d), SEEDS) for d in columns)
        table.row(n, *(f"{value:.0f} in {duration(seconds)}" for value, seconds in cells))


def efforts(_: Path) -> None:
    """The least squared distance as the effort grows."""
    levels = (0.01, 0.1, 1, 4)
    table = Table(dict.fromkeys(["n x d", *(f"effort={effort}" for effort in levels)], 18))
    for n, d in ((70, 4), (150, 6), (1000, 10)):
        cells = (over_seeds(partial(ours, n, d, effort=effort), SEEDS) for effort in levels)
        table.row(f"{n} x {d}", *(f"{value:.0f} in {duration(time)}" for value, time in cells))


def peer(data: Path) -> None:
    """egobox, at equal time."""
    import egobox

    def theirs(n: int, d: int, seed: int) -> int:
        return least_squared(egobox.lhs([[0.0, 1.0]] * d, n, seed=seed))

    table = Table(dict.fromkeys(["n x d", "egobox", "Its time", "Ours in that time"], 8))
    for n, d, _ in (row for row in read_records(data) if row[1] > 2):
        value, seconds = over_seeds(partial(theirs, n, d), SEEDS)
        as_quick = statistics.median(
            ours(n, d, seed, effort=math.inf, time_limit=seconds) for seed in range(SEEDS)
        )
        table.row(f"{n} x {d}", value, duration(seconds), floor(str(as_quick), as_quick > value))


if __name__ == "__main__":
    if "--parts" not in sys.argv:
        sys.argv += ["--parts", "plane", "large", "records"]
    run_parts(
        __doc__, {part.__name__: part for part in (plane, large, records, between, efforts, peer)}
    )
