"""Time cover_design against fields::cover.design, for the same design.

Needs R and the compat layer, both of which `make test` installs. All rows take a few minutes,
nearly all of it in fields. Exits 1 if a design differs or a speed-up is under its floor.
"""

import argparse
import functools
import statistics
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import coverdesign as cd
import numpy as np
from coverdesign_compat import (
    FieldsRun,
    RUnavailableError,
    differences,
    evaluate,
    run_fields,
    versions,
)
from harness import Table, duration, machine, median_seconds
from numpy.typing import NDArray

SEED = 1
MANY_RUNS = 8
FIELDS_BUDGET_SECONDS = 8.0


@dataclass(frozen=True)
class Problem:
    """One row of the benchmark. `floor` is the least speed-up that the project accepts."""

    title: str
    candidates: Callable[[], NDArray[np.float64]]
    nd: int
    floor: int | None = None
    args: dict[str, Any] = field(default_factory=dict)


def uniform(rows: int, columns: int) -> Callable[[], NDArray[np.float64]]:
    """Defer drawing points in the unit cube."""
    return lambda: np.random.default_rng(SEED).random((rows, columns))


def rainfall_stations() -> NDArray[np.float64]:
    """Longitude and latitude of fields' NorthAmericanRainfall."""
    return evaluate(
        'data(NorthAmericanRainfall, package = "fields", envir = environment());'
        "with(NorthAmericanRainfall, cbind(longitude, latitude))"
    )


PROBLEMS = {
    "small": Problem("200 x 3", uniform(200, 3), 10, 100),
    "plane": Problem("2,000 x 2", uniform(2000, 2), 30, 200),
    "wide": Problem("2,000 x 8", uniform(2000, 8), 50, 150),
    "all-rows": Problem("1,000 x 2, nn off", uniform(1000, 2), 10, 300, {"nn": False}),
    "large": Problem("10,000 x 2", uniform(10_000, 2), 100, 400),
    "rainfall": Problem(
        "1,720 rainfall stations, great-circle",
        rainfall_stations,
        30,
        args={"DIST": cd.rdist_earth},
    ),
    "exponents": Problem("2,000 x 2, P=-5, Q=1", uniform(2000, 2), 30, args={"P": -5, "Q": 1}),
}


def our_call(problem: Problem, **args: Any) -> Callable[[], cd.Design]:
    """The whole Python call, with its input ready."""
    return functools.partial(
        cd.cover_design, problem.candidates(), problem.nd, seed=SEED, **problem.args, **args
    )


def in_turns(problem: Problem, ours: Callable[[], cd.Design]) -> tuple[FieldsRun, float]:
    """fields' result with its median time, and ours. Taking turns, both meet the same machine."""
    points, runs, seconds = problem.candidates(), list[FieldsRun](), []
    while sum(run.seconds for run in runs) < FIELDS_BUDGET_SECONDS:
        runs.append(run_fields(points, problem.nd, seed=SEED, **problem.args))
        seconds.append(median_seconds(ours, runs[-1].seconds / 10))
    theirs = FieldsRun(runs[0].components, statistics.median(run.seconds for run in runs))
    return theirs, statistics.median(seconds)


def against_fields(problems: list[Problem]) -> bool:
    """Print the speed-ups, and return whether every design matches and every floor holds."""
    table = Table(
        {"Candidates": 37, "nd": 3, "fields": 8, "coverdesign": 0, "Speed-up": 0, "Floor": 12}
        | {"Same design": 0}
    )
    passed = True
    for problem in problems:
        ours = our_call(problem, workers=2)
        theirs, seconds = in_turns(problem, ours)
        differing = differences(theirs.components, ours(), problem.candidates())
        speed_up = theirs.seconds / seconds
        fast_enough = speed_up >= (problem.floor or 0)
        passed &= fast_enough and not differing
        table.row(
            problem.title,
            problem.nd,
            duration(theirs.seconds),
            duration(seconds),
            f"{speed_up:,.0f}x",
            f"{problem.floor}x{'' if fast_enough else ' MISSED'}" if problem.floor else "",
            f"NO: {differing[0]}" if differing else "yes",
        )
    return passed


def second_thread(problems: list[Problem]) -> None:
    """Print what a second thread gains, within one run and across many."""
    table = Table({"Candidates": 37, "Runs": 0, "1 thread": 0, "2 threads": 0, "Gain": 5})
    for problem in problems:
        for nruns in (1, MANY_RUNS):
            one, two = (median_seconds(our_call(problem, nruns=nruns, workers=n)) for n in (1, 2))
            table.row(problem.title, nruns, duration(one), duration(two), f"{one / two:.2f}x")


def main() -> int:
    """Run the chosen rows and tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    parser.add_argument("--table", choices=("fields", "threads"), help="print only this table")
    options = parser.parse_args()
    problems = [PROBLEMS[name] for name in options.rows]

    try:
        print("{}; fields {fields} on R {R}".format(machine(), **versions()))
    except RUnavailableError as error:
        sys.exit(str(error))
    passed = options.table == "threads" or against_fields(problems)
    if options.table != "fields":
        second_thread(problems)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
