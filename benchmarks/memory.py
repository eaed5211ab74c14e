"""Measure cover_design's peak memory on large inputs, each in a fresh process.

The peak is the whole process's resident set: Python, NumPy, pandas and the data included.
Exits 1 if one is over the limit.
"""

import argparse
import sys
from pathlib import Path
from typing import NamedTuple

import coverdesign as cd
import numpy as np
import pandas as pd
from harness import Table, duration, in_fresh_process, machine, peak_mb, stopwatch

LIMIT_MB = 300
ND = 100
PROBLEMS = ("hunter-valley", "uniform")


class Measurement(NamedTuple):
    """What one process reports."""

    shape: tuple[int, ...]
    seconds: float
    before_mb: float
    peak_mb: float


def measure(problem: str, data: Path | None) -> Measurement:
    """Solve one problem in this process."""
    if problem == "uniform":
        candidates = pd.DataFrame(np.random.default_rng(1).random((40_000, 10)))
    else:
        assert data is not None
        candidates = pd.read_csv(data / "hunter_valley.csv")
    before = peak_mb()
    seconds = stopwatch(lambda: cd.cover_design(candidates, ND, scale_type="unit.sd", seed=1))
    return Measurement(candidates.shape, seconds, before, peak_mb())


def main() -> int:
    """Measure the chosen rows."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="the folder with hunter_valley.csv")
    parser.add_argument("--rows", nargs="+", choices=PROBLEMS, default=PROBLEMS)
    options = parser.parse_args()
    has_data = options.data is not None and (options.data / "hunter_valley.csv").is_file()
    if "hunter-valley" in options.rows and not has_data:
        parser.error("give the folder that holds hunter_valley.csv, or use --rows uniform")

    print(machine())
    table = Table(
        {"Data": 13, "Candidates": 11, "nd": 3, "Time": 8, "Before the call": 0, "Peak": 8}
        | {f"Under {LIMIT_MB} MB": 0}
    )
    passed = True
    for problem in options.rows:
        found = in_fresh_process(measure, problem, options.data)
        passed &= found.peak_mb < LIMIT_MB
        table.row(
            problem,
            "{:,} x {}".format(*found.shape),
            ND,
            duration(found.seconds),
            f"{found.before_mb:.0f} MB",
            f"{found.peak_mb:.0f} MB",
            "yes" if found.peak_mb < LIMIT_MB else "NO",
        )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
