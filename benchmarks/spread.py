"""Rate maximin designs and refine against peers and published records.

Needs the peers: pip install '.[peers]'. Takes about four minutes.
"""

from functools import partial
from pathlib import Path
from typing import Any

import coverdesign as cd
import fpsample
import max_div
import numpy as np
import pandas as pd
from harness import THREADS, Table, duration, floor, median_seconds, over_seeds, run_parts, timed
from scipy.spatial.distance import pdist

OPTIONS: dict[str, Any] = {"workers": THREADS, "progress": False}


def maximin(_: Path) -> None:
    """100 of 10,000 x 2, against max-div given five seconds."""
    points = np.random.default_rng(1).random((10_000, 2))
    problem = max_div.MaxDivProblem.new(
        points, k=100, diversity_metric=max_div.DiversityMetric.MIN_SEPARATION
    )

    def theirs(seed: int, seconds: float = 5) -> float:
        builder = max_div.MaxDivSolverBuilder(problem).with_preset(max_div.seconds(seconds))
        return float(
            pdist(points[builder.with_seed(seed).build().solve(verbosity=0).i_selected]).min()
        )

    def ours(seed: int) -> float:
        return cd.select(points, 100, cd.Maximin(), seed=seed, **OPTIONS).opt_crit

    theirs(0, 0.5)  # It compiles on first use.
    (their_value, their_time), (value, seconds) = over_seeds(theirs, 3), over_seeds(ours, 9)
    table = Table({"100 of 10,000 x 2": 0, "Least distance": 0, "Time": 8})
    table.row("max-div", f"{their_value:.4f}", duration(their_time))
    table.row(
        "select",
        floor(f"{value:.4f}", value >= max(their_value, 0.0956)),
        floor(duration(seconds), seconds <= 0.5),
    )


def greedy(_: Path) -> None:
    """1,000 of 1,000,000 x 3, against fpsample's bucket method at its best height."""
    points = np.random.default_rng(1).random((1_000_000, 3))
    theirs = min(
        median_seconds(partial(fpsample.bucket_fps_kdline_sampling, points, 1000, h=height))
        for height in (5, 7, 9)
    )
    ours = median_seconds(partial(cd.select, points, 1000, "maximin", method="greedy", **OPTIONS))
    table = Table({"1,000 of 1,000,000 x 3": 0, "Time": 8})
    table.row("fpsample", duration(theirs))
    table.row("select, greedy", floor(duration(ours), ours <= theirs))


def refined(data: Path) -> None:
    """select on a grid, then refine, against the unit square's records up to 30 points."""
    square = cd.grid([(0, 1), (0, 1)], 41)
    table = Table(dict.fromkeys(["Criterion", "Records", "Worst gap", "At n", "Longest time"], 9))
    for name, allowed in (("maximin", 0.001), ("minimax", 0.005)):
        gaps, longest = {}, 0.0
        for n, record, _ in (
            pd.read_csv(data / f"records_square_{name}.csv").query("n <= 30").to_numpy()
        ):
            start, first = timed(cd.select, square, n, name, seed=1, **OPTIONS)
            points, second = timed(cd.refine, start, (0, 1), name, seed=1, **OPTIONS)
            gaps[n] = (
                1 - pdist(points).min() / record
                if name == "maximin"
                else cd.box_minimax(points) / record - 1
            )
            longest = max(longest, first + second)
        worst = max(gaps, key=lambda n: gaps[n])
        table.row(
            name,
            len(gaps),
            floor(f"{gaps[worst]:.3%}", gaps[worst] <= allowed),
            worst,
            duration(longest),
        )


if __name__ == "__main__":
    run_parts(__doc__, {"maximin": maximin, "greedy": greedy, "refine": refined})
