"""Calls that are one small step from a quick one, time limits, fields, memory and a second thread.

The part "steps" runs each call here and in the last release, on one thread, and gives the release
up after `--patience` seconds. "fields" needs R. Exits 1 if a floor is missed.
"""

import argparse
import json
import statistics
import subprocess
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import coverdesign as cd
import numpy as np
from harness import (
    THREADS,
    Table,
    duration,
    floor,
    in_fresh_process,
    machine,
    missed,
    over_seeds,
    peak_mb,
    stopwatch,
    timed,
)
from uneven_problems import embeddings

MOST_WORSE, LEAST_SOONER, MOST_BYTES, LEAST_GAIN = 0.003, 20, 1000, 1.6
CRITERIA = ["coverage", "total_distance", "minimax", "spread", "maximin"]


def uniform(rows: int, columns: int) -> Any:
    """Points in the unit cube."""
    return np.random.default_rng(1).random((rows, columns))


def loose(rows: int) -> dict[str, Any]:
    """A quota that restricts nothing."""
    return {"constraints": cd.Quotas(np.arange(rows) % 4, dict.fromkeys(range(4), (0, rows)))}


class Step(NamedTuple):
    """A call, and its most seconds: so many, or so many times those of the step that is named."""

    function: str
    data: Callable[[], Any]
    arguments: tuple[Any, ...]
    options: dict[str, Any]
    most: float = np.inf
    times: str | None = None


SMALL, LARGE = partial(embeddings, 5000, 128), partial(embeddings, 20_000, 128)
NARROW, PLANE = partial(embeddings, 20_000, 23), partial(uniform, 30_000, 2)
FEW, SUM, SECOND = partial(uniform, 3000, 2), "total_distance", {"time_limit": 1}


def padded() -> Any:
    """The narrow table with a column of zeros."""
    return np.pad(NARROW(), ((0, 0), (0, 1)))


STEPS = {
    "30 of 5,000 x 128, total": Step("select", SMALL, (30, SUM), {}),
    "30, with a quota": Step(
        "select", SMALL, (30, SUM), loose(5000), 2, "30 of 5,000 x 128, total"
    ),
    "30, minimax": Step("select", SMALL, (30, "minimax"), {}, 1),
    "30, Reach(0.9)": Step("select", SMALL, (30, cd.Reach(0.9)), {}, 1),
    "100 of 20,000 x 128": Step("select", LARGE, (100, SUM), {}),
    "100, with a quota": Step("select", LARGE, (100, SUM), loose(20_000), 2, "100 of 20,000 x 128"),
    "thin 30,000 x 2": Step("thin", PLANE, (0.02,), {}),
    "thin, with a quota": Step("thin", PLANE, (0.02,), loose(30_000), 2, "thin 30,000 x 2"),
    "24 columns, total": Step("select", padded, (100, SUM), {}),
    "23 columns, total": Step("select", NARROW, (100, SUM), {}, 1.5, "24 columns, total"),
    "24 columns, coverage": Step("select", padded, (100,), {}),
    "23 columns, coverage": Step("select", NARROW, (100,), {}, 1.5, "24 columns, coverage"),
    "MaxPro, 600 of 3,000": Step("select", FEW, (600, cd.MaxPro()), {}, 3),
    "MaxPro, 1,500": Step("select", FEW, (1500, cd.MaxPro()), {}, 10),
    "cover 30,000 x 10, 1 s": Step(
        "cover_within", partial(uniform, 30_000, 10), (0.7,), SECOND, 1.5
    ),
    "thin 20,000 x 128, 1 s": Step("thin", LARGE, (0.7,), SECOND, 3),
    "cover the same, 1 s": Step("cover_within", LARGE, (0.8,), SECOND, 3),
    "1,000 of 2 million, 1 s": Step("select", partial(uniform, 2_000_000, 2), (1000,), SECOND, 1.5),
}


def measured(name: str) -> tuple[float, float]:
    """A step's value, signed so that lower is better, and its time."""
    function, data, arguments, options, *_ = STEPS[name]
    out, seconds = timed(getattr(cd, function), data(), *arguments, seed=1, workers=1, **options)
    if function == "cover_within":
        return len(out.best_id), seconds
    is_gain = function == "thin" or isinstance(arguments[-1], cd.Reach)
    return -out.opt_crit if is_gain else out.opt_crit, seconds


def steps(options: argparse.Namespace) -> None:
    """Each step beside the release."""
    headings = ["Release", "Its time", "Now", "Time", "Worse by"]
    table, taken = Table({"Call": 24} | dict.fromkeys(headings, 9)), {}
    for name, step in STEPS.items():
        value, taken[name] = min((measured(name) for _ in range(2)), key=lambda own: own[1])
        most = step.most * taken[step.times] if step.times else step.most
        now = f"{abs(value):.6g}", floor(duration(taken[name]), taken[name] <= most)
        command = [options.release, __file__, options.release, "--step", name]
        try:
            before, seconds = json.loads(subprocess.check_output(command, timeout=options.patience))
        except subprocess.TimeoutExpired:
            table.row(name, "", "Given up", *now, "")
            continue
        loss = (value - before) / abs(before)
        worse = floor(f"{loss:+.2%}", loss <= MOST_WORSE)
        table.row(name, f"{abs(before):.6g}", duration(seconds), *now, worse)


def fields(_: argparse.Namespace) -> None:
    """The default beside one run of fields, and the best of 100, which the replay gives."""
    from coverdesign_compat import run_fields
    from fields_speed import PROBLEMS

    headings = ["fields", "Best of 100", "Ours", "Time", "Sooner"]
    table = Table({"Candidates": 37} | dict.fromkeys(headings, 9))
    for problem in PROBLEMS.values():
        points, args = problem.candidates(), problem.args
        theirs = run_fields(points, problem.nd, seed=1, **args).seconds
        best = cd.cover_design(points, problem.nd, nruns=100, seed=1, **args).best_id
        criterion = cd.Coverage(args.get("P", -20), args.get("Q", 20))
        metric: Any = "great_circle" if "DIST" in args else "euclidean"
        call = partial(cd.select, points, problem.nd, criterion, metric=metric, workers=THREADS)
        value, seconds = over_seeds(lambda seed, call=call: call(seed=seed).opt_crit, 9)
        rival = cd.score(points, best, criterion, metric=metric)
        cells = (
            duration(theirs),
            f"{rival:.5g}",
            floor(f"{value:.5g}", value <= rival * (1 + 1e-12)),
        )
        sooner = floor(f"{theirs / seconds:.0f}x", theirs >= LEAST_SOONER * seconds)
        table.row(problem.title, *cells, duration(seconds), sooner)


def added_bytes(rows: int, columns: int, n: int, criterion: str) -> float:
    """What one call adds to the process's peak, for each candidate."""
    points = uniform(rows, columns)
    cd.select(points[:100], 3)
    before = peak_mb()
    cd.select(points, n, criterion, seed=1, workers=THREADS, progress=False)
    return 1e6 * (peak_mb() - before) / rows


def memory(_: argparse.Namespace) -> None:
    """The bytes for each candidate."""
    table = Table({"Design": 22} | dict.fromkeys(CRITERIA, 11))
    for n, rows, columns in [(100, 40_000, k) for k in (2, 5, 10)] + [(1000, 100_000, 2)]:
        added = [in_fresh_process(added_bytes, rows, columns, n, one) for one in CRITERIA]
        cells = (floor(f"{one:.0f}", one <= MOST_BYTES) for one in added)
        table.row(f"{n:,} of {rows:,} x {columns}", *cells)


def threads(_: argparse.Namespace) -> None:
    """What a second thread gains."""
    table = Table({"Design": 22} | dict.fromkeys(CRITERIA, 11))
    for n, rows, columns in [(100, 10_000, 2), (50, 10_000, 8)]:
        cells = []
        for criterion in CRITERIA:
            call = partial(cd.select, uniform(rows, columns), n, criterion, seed=1)
            gain = statistics.median(
                stopwatch(partial(call, workers=1)) / stopwatch(partial(call, workers=2))
                for _ in range(3)
            )
            cells.append(floor(f"{gain:.2f}x", gain >= LEAST_GAIN))
        table.row(f"{n} of {rows:,} x {columns}", *cells)


def main() -> int:
    """Run the parts that the command line names."""
    parts = {part.__name__: part for part in (steps, fields, memory, threads)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="the interpreter of an environment with the last release")
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--patience", type=float, default=60)
    parser.add_argument("--step", help=argparse.SUPPRESS)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    if options.step:
        print(json.dumps(measured(options.step)))
        return 0
    print(machine())
    for name in options.parts:
        parts[name](options)
    return missed()


if __name__ == "__main__":
    sys.exit(main())
