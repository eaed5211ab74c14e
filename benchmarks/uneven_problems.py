"""Uneven problems: clustered, heavy-tailed, on curves, on grids, weighted and on the globe.

Constants of the search are tuned on the half "tune" alone; the docs report the half "report".
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import default_rng
from numpy.typing import NDArray

Points = NDArray[np.float64]


@dataclass(frozen=True)
class Problem:
    """The arguments of `select`, but for the criterion."""

    name: str
    points: Points
    n: int
    options: dict[str, Any] = field(default_factory=dict)


def clusters(size: int, columns: int, count: int, seed: int) -> Points:
    """Normal clusters whose sizes and widths differ a hundredfold."""
    random = default_rng(seed)
    members = random.multinomial(size, random.dirichlet(np.full(count, 0.7)))
    parts = (
        20 * random.random(columns) + random.lognormal(-1, 0.8) * random.normal(size=(k, columns))
        for k in members
    )
    return np.vstack(list(parts))


def embeddings(size: int, columns: int) -> NDArray[np.float32]:
    """Unit vectors in single precision, around 60 topics in 24 hidden dimensions."""
    random = default_rng(0)
    topics = 1.5 * random.normal(size=(60, 24))
    hidden = topics[random.integers(0, 60, size)] + random.normal(size=(size, 24))
    rows = hidden @ random.normal(size=(24, columns)) + 2 * random.normal(size=(size, columns))
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True), dtype=np.float32)


def _tracks(size: int, columns: int, seed: int) -> Points:
    """Six smooth random walks."""
    random = default_rng(seed)
    headings = random.normal(size=(6, size // 6, columns)).cumsum(axis=1)
    steps = headings / np.linalg.norm(headings, axis=2, keepdims=True)
    starts = size / 10 * random.random((6, 1, columns))
    return np.asarray((starts + steps.cumsum(axis=1)).reshape(-1, columns))


def _globe(size: int, seed: int) -> Points:
    places = clusters(size, 2, 25, seed) * [18, 7] - [180, 70]
    return np.column_stack([(places[:, 0] + 180) % 360 - 180, places[:, 1].clip(-89, 89)])


def _holed_grid(side: int, holes: int) -> Points:
    cells = np.indices((side, side)).reshape(2, -1).T.astype(np.float64)
    centres = default_rng(side).random((holes, 1, 2)) * side
    return np.asarray(cells[(np.linalg.norm(cells - centres, axis=2) > side / 8).all(axis=0)])


def problems(data: Path, half: str) -> list[Problem]:
    """Sixteen problems, which share no data with the other half's."""

    def read(name: str, *columns: str) -> Points:
        table = pd.read_csv(data / f"{name}.csv")
        return (table[list(columns)] if columns else table).to_numpy(dtype=np.float64)

    def weighted(points: Points) -> dict[str, Any]:
        return {"weights": default_rng(len(points)).lognormal(0, 0.5, len(points))}

    globe, standard = {"metric": "great_circle"}, {"scale": "unit.sd"}
    if half == "tune":
        towns, drills, survey = (
            read("eg7146"),
            read("u1817"),
            read("survey_segments", "x.pos", "y.pos"),
        )
        random = default_rng(1)
        return [
            Problem("eg7146", towns, 8),
            Problem("eg7146", towns, 60),
            Problem("eg7146", towns, 400),
            Problem("u1817", drills, 25),
            Problem("u1817, weighted", drills, 100, weighted(drills)),
            Problem("u1432", read("u1432"), 200),
            Problem("survey tracks", survey, 40),
            Problem("clusters, 5,000 x 2", clusters(5000, 2, 30, 1), 50),
            Problem("clusters, 4,000 x 6", clusters(4000, 6, 15, 2), 40),
            Problem("clusters, 2,000 x 20", clusters(2000, 20, 10, 3), 25),
            Problem("clusters, 20,000 x 3", clusters(20_000, 3, 40, 4), 1000),
            Problem("lognormal, 3,000 x 4", random.lognormal(size=(3000, 4)), 30),
            Problem("tracks, 6,000 x 3", _tracks(6000, 3, 5), 70),
            Problem("grid with holes", _holed_grid(60, 4), 20),
            Problem("globe, 4,000", _globe(4000, 6), 35, globe),
            Problem("uniform, 2,000 x 2", random.random((2000, 2)), 30),
        ]
    cities, board, drills = read("usa13509"), read("rl5934"), read("u1060")
    soil = read("hunter_valley", "elevation_m", "slope_deg", "cos_aspect", "cti", "ndvi")[::4]
    random = default_rng(2)
    return [
        Problem("usa13509", cities, 5),
        Problem("usa13509", cities, 80),
        Problem("usa13509", cities, 1000),
        Problem("rl5934", board, 30),
        Problem("fl1400", read("fl1400"), 50),
        Problem("u1060, weighted", drills, 40, weighted(drills)),
        Problem("Hunter Valley covariates", soil, 40, standard),
        Problem("Hunter Valley cells", read("hunter_valley", "s1", "s2")[::3], 15),
        Problem("clusters, 8,000 x 2", clusters(8000, 2, 50, 11), 150),
        Problem("clusters, 3,000 x 10", clusters(3000, 10, 20, 12), 60),
        Problem("Student's t, 1,500 x 20", random.standard_t(3, (1500, 20)), 20),
        Problem("Student's t, 5,000 x 2", random.standard_t(2, (5000, 2)), 45),
        Problem("tracks, 3,000 x 2", _tracks(3000, 2, 13), 25),
        Problem("grid with holes", _holed_grid(80, 6), 100),
        Problem("globe, 6,000", _globe(6000, 14), 12, globe),
        Problem(
            "clusters, 3,000 x 4, weighted",
            clusters(3000, 4, 12, 15),
            300,
            weighted(np.empty((3000, 1))),
        ),
    ]
