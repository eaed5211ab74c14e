"""A network's life on the Amhara tables: targets that no site comes near, and phases."""

import warnings
from functools import partial
from pathlib import Path

import coverdesign as cd
import numpy as np
import pandas as pd
from harness import Table, duration, floor, median_seconds, run_parts, timed
from numpy.typing import NDArray
from scipy.spatial import KDTree

Points = NDArray[np.float64]
NAMED = {"total distance": ["total_distance"], "default": [], "minimax": ["minimax"]}
PHASES = [20, 40, 60]


def _tables(data: Path) -> tuple[Points, Points]:
    cells, legacy = (pd.read_csv(data / f"amhara_{name}.csv") for name in ("cells", "legacy"))
    return cells[["x", "y"]].to_numpy(), legacy[["x", "y"]].to_numpy()


def _distances(cells: Points, *sites: Points) -> Points:
    return np.asarray(KDTree(np.vstack(sites)).query(cells)[0])


def far(data: Path) -> None:
    """The mean and largest distance, beside total distance's mean and the least largest."""
    cells, legacy = _tables(data)
    east = cells[:, 0] > 1770
    jobs = {
        "100 new in the east": (
            partial(cd.select, cells, 100, fixed=legacy, eligible=east, seed=1),
            legacy,
            cells[east],
        ),
        "keep 285": (partial(cd.select, legacy, 285, targets=cells, seed=1), legacy[:0], legacy),
    }
    table = Table({"job": 22, "criterion": 16, "mean": 14, "largest": 14, "time": 14})
    for job, (select, held, allowed) in jobs.items():
        least, marks = _distances(cells, held, allowed).max(), None
        for name, named in NAMED.items():
            found = _distances(cells, held, select(*named).design)
            seconds = median_seconds(partial(select, *named), 2)
            marks = marks or (found.mean(), seconds)
            table.row(
                job,
                name,
                floor(f"{found.mean():.2f}", found.mean() <= 1.1 * marks[0]),
                floor(f"{found.max():.2f}", found.max() <= 1.01 * least),
                floor(duration(seconds), seconds <= 3 * marks[1]),
            )


def phases(data: Path) -> None:
    """How far each phase is behind the design of its size alone, beside 285 kept sites."""
    cells, legacy = _tables(data)
    kept = cd.select(legacy, 285, "total_distance", targets=cells, seed=1).design
    table = Table({"criterion": 16, "seed": 5, **{str(size): 14 for size in PHASES}, "time": 8})
    for name, named in NAMED.items():
        measure, most = (np.sum, 0.05) if name == "total distance" else (np.max, 0.12)
        alone = [cd.select(cells, size, *named, fixed=kept, seed=1).design for size in PHASES]
        for seed in (1, 2, 3):
            out, seconds = timed(cd.select, cells, 60, *named, fixed=kept, phases=PHASES, seed=seed)
            gaps = [
                measure(_distances(cells, kept, out.design[: len(own)]))
                / measure(_distances(cells, kept, own))
                - 1
                for own in alone
            ]
            marked = [floor(f"{gap:.1%}", bool(gap <= most)) for gap in gaps]
            table.row(name, seed, *marked, duration(seconds))


if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".*far from every allowed site")
    run_parts(__doc__, {"far": far, "phases": phases})
