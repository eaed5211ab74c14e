"""Time the same calls here and in another environment, such as one with the last release.

The two take turns, and each figure is the least of its repeats.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Callable
from functools import partial

import coverdesign as cd
import numpy as np
from harness import Table, duration, machine, stopwatch
from scipy.spatial.distance import cdist


def calls() -> dict[str, Callable[[], object]]:
    """One call for each hot path."""
    random = np.random.default_rng(0)
    small, plane, wide = (
        random.random((200, 3)),
        random.random((10_000, 2)),
        random.random((2000, 8)),
    )
    many, select = random.random((1_000_000, 3)), partial(cd.select, seed=1)
    variance = cd.kriging.MeanVariance(cd.kriging.Model("exponential", 0.3))
    embedding, matrix = random.random((10_000, 128)), cdist(wide, wide)
    apart, quotas = cd.Separation(0.16), cd.Quotas(np.arange(2000) % 5, 6)
    return {
        "replay, 10 of 200 x 3": lambda: cd.cover_design(small, 10, seed=1),
        "replay, 50 of 2,000 x 8": lambda: cd.cover_design(wide, 50, seed=1),
        "replay, 100 of 10,000 x 2": lambda: cd.cover_design(plane, 100, seed=1),
        "replay, P=-5, Q=1": lambda: cd.cover_design(plane[:2000], 30, -5, 1, seed=1),
        "Coverage, 30 of 2,000 x 2": lambda: select(plane[:2000], 30),
        "Coverage, 50 of 2,000 x 8": lambda: select(wide, 50),
        "Coverage, 100 of 200,000 x 3": lambda: select(many[:200_000], 100),
        "TotalDistance, 100 of 10,000 x 2": lambda: select(plane, 100, "total_distance"),
        "Minimax, 30 of 2,000 x 2": lambda: select(plane[:2000], 30, "minimax"),
        "Maximin, 100 of 10,000 x 2": lambda: select(plane, 100, "maximin"),
        "greedy Maximin, 1,000 of 1,000,000": lambda: select(
            many, 1000, "maximin", method="greedy"
        ),
        "MeanVariance by swaps": lambda: select(plane[:2000], 30, variance, method="swap"),
        "Separation, 30 of 2,000 x 2": lambda: select(
            plane[:2000], 30, "total_distance", constraints=apart
        ),
        "Quotas, 30 of 2,000 x 2": lambda: select(plane[:2000], 30, constraints=quotas, effort=0.3),
        "greedy Maximin, with a Separation": lambda: select(
            many[:200_000], 500, "maximin", method="greedy", constraints=cd.Separation(0.05)
        ),
        "Reach, 30 of 10,000 x 2": lambda: select(plane, 30, cd.Reach(0.08)),
        "thin, 10,000 x 2": lambda: cd.thin(plane, 0.02, seed=1, effort=0.3),
        "cover_within, 2,000 x 2": lambda: cd.cover_within(plane[:2000], 0.1, seed=1),
        "TotalDistance, 50 of 10,000 x 128": lambda: select(embedding, 50, "total_distance"),
        "TotalDistance, matrix of 2,000": lambda: select(
            matrix, 30, "total_distance", metric="precomputed"
        ),
        "latin_hypercube, 50 x 5": lambda: cd.latin_hypercube(50, 5, seed=1),
        "refine, 12 x 2": lambda: cd.refine(plane[:12], (0, 1), "minimax", seed=1, effort=0.3),
    }


def measure() -> dict[str, float]:
    """The least time of each call, within about half a second."""
    least = {}
    for name, call in calls().items():
        seconds = [stopwatch(call)]
        while sum(seconds) < 0.5:
            seconds.append(stopwatch(call))
        least[name] = min(seconds)
    return least


def main() -> None:
    """Print the table; with no other interpreter, this one's times as JSON."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", nargs="?", help="the other environment's interpreter")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    if options.python is None:
        print(json.dumps(measure()))
        return
    turns = [
        [
            json.loads(subprocess.check_output([python, __file__]))
            for python in (options.python, sys.executable)
        ]
        for _ in range(options.turns)
    ]
    print(machine())
    table = Table({"Call": 36, "There": 8, "Here": 8, "Ratio": 5})
    for name in turns[0][0]:
        there, here = (min(turn[side][name] for turn in turns) for side in (0, 1))
        table.row(name, duration(there), duration(here), f"{here / there:.2f}")


if __name__ == "__main__":
    main()
