"""Rate the default search on uneven data, against proven optima and the last release.

The part "long" makes the long runs, of both versions, whose best values the other parts read from
the file of `--known`. At 30 s a run it takes 80 minutes.
"""

import argparse
import json
import math
import statistics
import subprocess
import sys
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import coverdesign as cd
import numpy as np
import pandas as pd
from harness import THREADS, Table, duration, floor, machine, over_seeds, timed
from scipy.spatial.distance import cdist
from uneven_problems import problems

CRITERIA = ["coverage", "minimax", "total_distance", "spread", "maximin"]
MAXIMISED = {"spread", "maximin"}
# The number of a problem, its criterion, and further arguments of select.
Job = tuple[int, str, dict[str, Any]]


def value_of(*args: Any, **options: Any) -> float:
    """The criterion that select reaches."""
    return cd.select(*args, **{"workers": THREADS, "progress": False, **options}).opt_crit


def serve(data: Path, half: str) -> None:
    """Answer each job on standard input with its value and its time."""
    suite = problems(data, half)
    for line in sys.stdin:
        number, criterion, options = json.loads(line)
        one = suite[number]
        print(
            json.dumps(timed(value_of, one.points, one.n, criterion, **one.options, **options)),
            flush=True,
        )


class Bench:
    """Runs jobs here or in the release, and remembers the best value of each problem."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.suite = options, problems(options.data, options.half)
        self.start = cache(self._start)

    def _start(self, python: str) -> subprocess.Popen[str]:
        command = [python, __file__, str(self.options.data), python, "--half", self.options.half]
        return subprocess.Popen(
            [*command, "--serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def run(self, side: str, job: Job) -> tuple[float, float]:
        """The value and the time of one job."""
        server = self.start(self.options.release if side == "release" else sys.executable)
        assert server.stdin
        assert server.stdout
        print(json.dumps(job), file=server.stdin, flush=True)
        value, seconds = json.loads(server.stdout.readline())
        with self.options.known.open("a") as known:
            print(json.dumps([self.options.half, *job[:2], value, side]), file=known)
        return value, seconds

    def medians(
        self, side: str, number: int, criterion: str, **options: Any
    ) -> tuple[float, float]:
        """The median value and time over the seeds."""
        runs = [
            self.run(side, (number, criterion, {"seed": k, **options}))
            for k in range(self.options.seeds)
        ]
        return statistics.median(run[0] for run in runs), statistics.median(run[1] for run in runs)

    def gap(self, number: int, criterion: str, value: float) -> float:
        """How far a value falls short of the best that any run has found."""
        rows = map(json.loads, self.options.known.read_text().splitlines())
        values = [row[3] for row in rows if row[:3] == [self.options.half, number, criterion]]
        return float(1 - value / max(values) if criterion in MAXIMISED else value / min(values) - 1)


def long(bench: Bench) -> None:
    """Let each version search every problem for the whole of `--seconds`."""
    options = {
        "effort": math.inf,
        "time_limit": bench.options.seconds,
        "workers": bench.options.long_workers,
        "seed": 99,
    }
    for side in bench.options.sides:
        for criterion in CRITERIA:
            for number in range(len(bench.suite)):
                bench.run(side, (number, criterion, options))


def suite(bench: Bench) -> None:
    """Default calls of both versions, in turns."""
    headings = [
        "Release: mean gap",
        "Worst",
        "Now: mean gap",
        "Worst gap",
        "At",
        "Time: median ratio",
        "Of the totals",
        "Worst ratio",
    ]
    table, numbers = Table({"Criterion": 14} | dict.fromkeys(headings, 6)), range(len(bench.suite))
    for criterion in CRITERIA:
        runs = np.array(
            [[bench.medians(side, k, criterion) for side in ("release", "here")] for k in numbers]
        )
        before, now = (
            [bench.gap(k, criterion, runs[k, side, 0]) for k in numbers] for side in (0, 1)
        )
        ratios, worst = runs[:, 1, 1] / runs[:, 0, 1], bench.suite[int(np.argmax(now))]
        table.row(
            criterion,
            f"{np.mean(before):.2%}",
            f"{max(before):.2%}",
            floor(f"{np.mean(now):.2%}", statistics.mean(now) <= 0.005),
            floor(f"{max(now):.2%}", max(now) <= 0.015),
            f"{worst.n} of {worst.name}",
            f"{np.median(ratios):.1f}",
            f"{runs[:, 1, 1].sum() / runs[:, 0, 1].sum():.1f}",
            floor(f"{ratios.max():.1f}", ratios.max() <= 3),
        )


def curve(bench: Bench) -> None:
    """The mean gap against the mean time, on every third problem."""
    table = Table(dict.fromkeys(["Criterion", "effort", "Release", "Its time", "Now", "Time"], 9))
    numbers = range(0, len(bench.suite), 3)
    for criterion in ("coverage", "maximin"):
        for effort in (0.25, 1, 4):
            cells: list[str] = []
            for side in ("release", "here"):
                runs = [bench.medians(side, k, criterion, effort=effort) for k in numbers]
                gaps = [
                    bench.gap(k, criterion, run[0]) for k, run in zip(numbers, runs, strict=True)
                ]
                cells += [f"{np.mean(gaps):.2%}", duration(statistics.mean(run[1] for run in runs))]
            table.row(criterion, effort, *cells)


def optima(bench: Bench) -> None:
    """TSPLIB's proven optima. Those of the sums take each distance rounded down."""
    data, seeds = bench.options.data, bench.options.seeds
    table = Table(dict.fromkeys(["Criterion", "Optimal", "Mean gap", "Worst gap", "Mean time"], 14))

    def report(criterion: str, floors: tuple[float, float], gap: Callable[..., float]) -> None:
        rows = pd.read_csv(data / f"optima_tsplib_{criterion}.csv").itertuples(index=False)
        gaps, seconds = zip(
            *(over_seeds(lambda seed, row=row: gap(*row, seed=seed), seeds) for row in rows),
            strict=True,
        )
        mean, worst = statistics.mean(gaps), max(gaps)
        cells = floor(f"{mean:.3%}", mean <= floors[0]), floor(f"{worst:.3%}", worst <= floors[1])
        table.row(
            criterion, f"{gaps.count(0)} of {len(gaps)}", *cells, duration(statistics.mean(seconds))
        )

    read = cache(lambda name: pd.read_csv(data / f"{name}.csv").to_numpy())
    matrix = cache(lambda name: np.floor(cdist(read(name), read(name))))

    def of_maximin(name: str, n: int, optimum: float, **options: Any) -> float:
        return 1 - round(value_of(read(name), n, "maximin", **options)) / optimum

    def of_total(name: str, n: int, optimum: float, seed: int) -> float:
        return (
            value_of(matrix(name), n, "total_distance", metric="precomputed", seed=seed) / optimum
            - 1
        )

    report("maximin", (0.003, 0.015), of_maximin)
    report("total_distance", (0.001, 0.004), of_total)
    rows = list(pd.read_csv(data / "optima_tsplib_maximin.csv").itertuples(index=False))
    reached = sum(of_maximin(*row, effort=math.inf, time_limit=5, seed=1) <= 0 for row in rows)
    print(floor(f"\nMaximin optima reached in 5 s: {reached} of {len(rows)}", reached == len(rows)))


def growth(bench: Bench) -> None:
    """Maximin for many points, beside Kennard and Stone's method."""
    table = Table(dict.fromkeys(["Candidates", "n", "Greedy", "select", "Time"], 11))
    for rows, n in ((3000, 100), (3000, 1500), (100_000, 5000)):
        points = np.random.default_rng(1).random((rows, 5))
        greedy = value_of(points, n, "maximin", method="greedy")
        value, seconds = over_seeds(
            lambda seed, x=points, n=n: value_of(x, n, "maximin", seed=seed), bench.options.seeds
        )
        table.row(
            f"{rows:,} x 5",
            n,
            f"{greedy:.4f}",
            floor(f"{value:.4f}", value > greedy),
            duration(seconds),
        )


def main() -> None:
    """Run the parts that the command line names."""
    parts = {part.__name__: part for part in (long, optima, growth, suite, curve)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data and records")
    parser.add_argument("release", help="the interpreter of an environment with the last release")
    parser.add_argument(
        "--known", type=Path, default=Path("uneven.jsonl"), help="every run's value"
    )
    parser.add_argument("--half", choices=["tune", "report"], default="report")
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=30, help="of each long run")
    parser.add_argument("--long-workers", type=int, default=THREADS)
    parser.add_argument(
        "--sides", nargs="+", choices=["release", "here"], default=["release", "here"]
    )
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    if options.serve:
        serve(options.data, options.half)
        return
    print(machine())
    bench = Bench(options)
    for name in options.parts:
        parts[name](bench)


if __name__ == "__main__":
    main()
