"""Time the command's reading of CSV as the rows grow, and the picture of a million candidates."""

import io
import tempfile
from pathlib import Path

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign._cli.parser import build_parser
from coverdesign._cli.problem import read_problem
from harness import Table, duration, in_fresh_process, machine, peak_mb, stopwatch
from matplotlib.figure import Figure


def read(path: Path) -> tuple[float, float]:
    """The seconds and the megabytes that reading takes."""
    options, before = build_parser().parse_args(["select", str(path), "-n", "1"]), peak_mb()
    return stopwatch(lambda: read_problem(options, 1)), peak_mb() - before


def main() -> None:
    """Print both."""
    print(machine())
    points = np.random.default_rng(1).random((1_000_000, 2))
    table = Table({"Rows of id, x, y": 0, "Time": 8, "Memory": 8})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sites.csv")
        for rows in (100_000, 1_000_000):
            pd.DataFrame(points[:rows], columns=["x", "y"]).to_csv(path, index_label="id")
            seconds, megabytes = in_fresh_process(read, path)
            table.row(f"{rows:,}", duration(seconds), f"{megabytes:.0f} MB")
    design, figure = cd.select(points, 100, seed=1, progress=False), Figure()
    seconds = stopwatch(lambda: design.plot(figure.subplots()).figure.savefig(io.BytesIO()))
    print(f"\nA PNG of 100 of 1,000,000 candidates: {duration(seconds)}")


if __name__ == "__main__":
    main()
