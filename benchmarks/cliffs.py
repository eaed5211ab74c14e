"""Change one thing at a time about a call, and see that its time changes little.

Times are CPU seconds on one thread. No small step may cost more than three times, and ten times
the rows no more than twelve. Exits 1 if one does.
"""

import argparse
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Any

import coverdesign as cd
import numpy as np
from harness import Table, duration, floor, machine, missed
from numpy.random import default_rng
from scipy.spatial.distance import cdist
from uneven_problems import clusters, embeddings

MOST_FOR_A_STEP, MOST_FOR_TEN_TIMES = 3, 12
# Shorter times count as this long: nobody waits for them, and they are mostly noise.
BRIEF = 0.05
CRITERIA = ["coverage", "total_distance", "minimax", "reach", "spread", "maximin"]
CLOUDS: dict[str, Callable[[int, int], Any]] = {
    "uniform": lambda rows, columns: default_rng(1).random((rows, columns)),
    "clusters": lambda rows, columns: default_rng(1).permutation(clusters(rows, columns, 20, 1)),
    "topics": embeddings,
}


@dataclass(frozen=True)
class Call:
    """A call of `select`. `change` names one further argument."""

    cloud: str
    rows: int
    columns: int
    n: int
    criterion: str = "coverage"
    change: str = "none"


BASES = {
    "uniform": Call("uniform", 4000, 2, 30),
    "clusters": Call("clusters", 4000, 6, 40),
    "topics": Call("topics", 4000, 64, 30),
}
CHANGES = ["loose quota", "quota", "budget", "separation", "eligible", "fixed", "weights", "matrix"]


def arguments(call: Call) -> tuple[Any, Any, dict[str, Any]]:
    """The candidates, the criterion and the options. Every constraint but the loose one binds."""
    points, random = CLOUDS[call.cloud](call.rows, call.columns), default_rng(2)
    # About the distance from a row to the nearest of n others.
    spacing = float(np.median(cdist(points[-200:], points[: call.n]).min(axis=1)))
    groups, costs = random.integers(0, 5, call.rows), random.lognormal(0, 0.5, call.rows)
    options: dict[str, dict[str, Any]] = {
        "loose quota": {"constraints": cd.Quotas(groups, dict.fromkeys(range(5), (1, call.n)))},
        "quota": {"constraints": cd.Quotas(groups, call.n // 5)},
        "budget": {"constraints": cd.Budget(costs, 0.8 * call.n)},
        "separation": {"constraints": cd.Separation(spacing)},
        "eligible": {"eligible": groups > 0},
        "fixed": {"fixed": list(range(call.n // 2))},
        "weights": {"weights": costs},
        "matrix": {"metric": "precomputed"},
    }
    criterion = cd.Reach(0.9 * spacing) if call.criterion == "reach" else call.criterion
    candidates = cdist(points, points) if call.change == "matrix" else points
    return candidates, criterion, options.get(call.change, {})


@cache
def seconds(call: Call) -> float:
    """The least time of two seeds."""
    candidates, criterion, options = arguments(call)

    def once(seed: int) -> float:
        began = time.process_time()
        cd.select(candidates, call.n, criterion, seed=seed, workers=1, progress=False, **options)
        return time.process_time() - began

    return min(once(1), once(2))


def walks(base: Call) -> Iterator[tuple[str, list[tuple[Call, Call]], float]]:
    """Each thing that changes, its steps, and the most that one may cost."""

    def along(name: str, values: list[int]) -> list[Call]:
        changes: list[dict[str, Any]] = [{name: value} for value in values]
        return [replace(base, **change) for change in changes]

    columns = along("columns", [2, 3, 4, 5, 6, 8, 11, 16, 23, 24, 40, 64])
    rows = along("rows", [400, 600, 1000, 1500, 1600, 2500, 4000, 6000, 10_000, 16_000, 40_000])
    yield "columns", list(pairwise(columns)), MOST_FOR_A_STEP
    yield "rows", list(pairwise(rows[:-1])), MOST_FOR_A_STEP
    tenfold = [(few, many) for few in rows for many in rows if many.rows == 10 * few.rows]
    yield "rows, tenfold", tenfold, MOST_FOR_TEN_TIMES
    sizes = along("n", [2, 3, 5, 8, 13, 20, 30, 50, 80, 130, 200, 300, 450])
    yield "n", list(pairwise(sizes)), MOST_FOR_A_STEP
    changed = [(base, replace(base, change=change)) for change in CHANGES]
    yield "change", changed, MOST_FOR_A_STEP
    others = [(replace(base, criterion="coverage"), base)]
    yield "criterion", others, MOST_FOR_A_STEP


def cost(step: tuple[Call, Call]) -> float:
    """The longer time of a step's two ends, over the shorter."""
    ends = [max(seconds(call), BRIEF) for call in step]
    return max(ends) / min(ends)


def main() -> int:
    """Print the steepest step of each walk."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bases", nargs="+", choices=BASES, default=list(BASES))
    parser.add_argument("--criteria", nargs="+", choices=CRITERIA, default=CRITERIA)
    parser.add_argument("--all", action="store_true", help="print every step that costs too much")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print(machine())
    table = Table({"Base": 8, "Criterion": 14, "Walk": 13, "Steepest": 22, "Times": 18, "Ratio": 5})
    for name in options.bases:
        for criterion in options.criteria:
            for walk, steps, most in walks(replace(BASES[name], criterion=criterion)):
                steps.sort(key=cost, reverse=True)
                shown = [step for step in steps[1:] if options.all and cost(step) > most]
                for step in [steps[0], *shown]:
                    ends = " to ".join(str(getattr(call, walk.split(",")[0])) for call in step)
                    times = " to ".join(duration(seconds(call)) for call in step)
                    ratio = floor(f"{cost(step):.1f}", cost(step) <= most)
                    table.row(name, criterion, walk, ends, times, ratio)
    return missed()


if __name__ == "__main__":
    sys.exit(main())
