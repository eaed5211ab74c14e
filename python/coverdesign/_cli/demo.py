"""The three Chicago ozone tasks of Royle and Nychka.

The paper's 21 sites and its 720-point region are not published with it. This uses the 20 stations
that fields ships, and lays a grid of about that size over the land between them.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import coverdesign as cd

from ..io._notes import note, say
from ..io._output.pictures import Picture

Points = NDArray[np.float64]

# The stations that stand on the shore, north to south-east. Their hull stands in for the lake.
_LAKESIDE = [170971002, 170317002, 170310037, 170310032, 180892008, 180891016, 181270020]
_GRID_STEP = (0.0263, 0.0196)  # Degrees; about 2.2 km each way.
_MAP_COLUMNS, _MAP_ROWS = 45, 20


@dataclass(frozen=True)
class Task:
    """One design problem: choose `nd` more rows of `candidates`, keeping the first `kept`."""

    title: str
    candidates: pd.DataFrame
    nd: int
    kept: int = 0

    def solve(self) -> cd.Design:
        """Search as the paper does: great-circle miles, best of 10 runs."""
        fixed = np.arange(self.kept) if self.kept else None
        return cd.cover_design(
            self.candidates, self.nd, nruns=10, DIST=cd.rdist_earth, fixed=fixed, seed=1
        )


def load_stations() -> pd.DataFrame:
    """Return longitude and latitude of the 20 stations, indexed by their EPA numbers."""
    with (resources.files("coverdesign") / "_data" / "chicago_stations.csv").open() as file:
        return pd.read_csv(file, comment="#", index_col="station")


def lay_grid(stations: pd.DataFrame) -> pd.DataFrame:
    """Return a regular grid inside the stations' convex hull, leaving out Lake Michigan."""
    lon, lat = (
        np.arange(stations[axis].min() + step / 2, stations[axis].max(), step)
        for axis, step in zip(("lon", "lat"), _GRID_STEP, strict=True)
    )
    grid = np.column_stack([axis.ravel() for axis in np.meshgrid(lon, lat)])
    land = grid[_inside(grid, stations) & ~_inside(grid, stations.loc[_LAKESIDE])]
    return pd.DataFrame(
        land, columns=stations.columns, index=[f"grid {i}" for i in range(len(land))]
    )


def _inside(points: Points, corners: pd.DataFrame) -> NDArray[np.bool_]:
    from scipy.spatial import Delaunay

    return np.asarray(Delaunay(corners.to_numpy()).find_simplex(points) >= 0)


def chicago_tasks(stations: pd.DataFrame, region: pd.DataFrame) -> list[Task]:
    """Return the paper's tasks. The region's first rows are the stations."""
    return [
        Task("Thin the network to 5 stations", stations, 5),
        Task("The best 5 sites of the whole region", region, 5),
        Task("Add 4 sites to the network", region, 4, kept=len(stations)),
    ]


def _draw_map(region: pd.DataFrame, stations: pd.DataFrame, chosen: pd.DataFrame) -> Iterator[str]:
    cells = np.full((_MAP_ROWS, _MAP_COLUMNS), " ")
    corner, extent = region.min(), region.max() - region.min()
    for places, symbol in ((region, "."), (stations, "x"), (chosen, "O")):
        east, north = ((places - corner) / extent).to_numpy().T
        rows = np.rint((1 - north) * (_MAP_ROWS - 1)).astype(int)
        cells[rows, np.rint(east * (_MAP_COLUMNS - 1)).astype(int)] = symbol
    return ("  " + "".join(row).rstrip() for row in cells)


def run(options: argparse.Namespace) -> None:
    """Design Chicago's ozone network three ways, and save the maps."""
    try:
        picture = Picture(options.output or "chicago.png", [])
    except ImportError as error:
        if options.output is not None:
            raise
        picture = None
        note(f"no map is saved, since {error}")
    axes = [] if picture is None else picture.axes(3)
    stations = load_stations()
    region = pd.concat([stations, lay_grid(stations)])
    print(f"Chicago's ozone network: {len(stations)} EPA stations (x) in a region (.) of")
    print(f"{len(region)} candidate sites. Chosen sites are marked O.")

    for number, task in enumerate(chicago_tasks(stations, region), start=1):
        began = time.perf_counter()
        design = task.solve()
        milliseconds = 1000 * (time.perf_counter() - began)
        chosen = task.candidates.iloc[design.best_id[: task.nd]]

        print(f"\n{number}. {task.title}\n")
        print(*_draw_map(region, stations, chosen), sep="\n")
        print("\n" + chosen.rename_axis(None).round(3).to_string())
        print(
            f"\nCoverage criterion {design.opt_crit:.2f} miles, from {design.start_crit:.2f} at the"
            f" random start; {len(design.other_crit)} runs in {milliseconds:.1f} ms"
        )
        if picture is not None:
            design.plot(axes[number - 1]).set_title(task.title, pad=24)
    if picture is not None:
        for ax in axes:
            ax.set(xlim=axes[1].get_xlim(), ylim=axes[1].get_ylim())
        picture.save()
        say(f"Saved the map as {picture.path}")
