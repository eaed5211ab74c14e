"""Candidates that are read a block at a time."""

from functools import partial
from typing import Any

import coverdesign as cd
import dask.array
import dask.dataframe
import pandas as pd

from .inputs import (
    METHODS,
    Cases,
    Floats,
    select,
    uniform,
    weights_of,
)


def in_blocks(table: Floats, rows: int) -> Any:
    return dask.array.from_array(table, chunks=(rows, -1))  # type: ignore[no-untyped-call]


def blocks() -> Cases:
    small, large = in_blocks(uniform(600), 170), in_blocks(uniform(120_000), 50_000)
    for name in ("coverage", "minimax", "total_distance", "spread", "maximin"):
        for method in METHODS:
            yield f"{name} {method}", partial(select, small, 7, name, method=method)
        yield f"{name} options", partial(select, small, 7, name, fixed=[3], scale="range", nruns=2)
        yield f"{name} large", partial(select, large, 7, name)
        yield f"{name} score", partial(cd.score, small, [1, 200, 599], name)
    frame = pd.DataFrame(uniform(600), columns=["x", "y"]).assign(people=weights_of(600))
    parts = dask.dataframe.from_pandas(frame, npartitions=3)  # type: ignore[no-untyped-call]
    yield "frame", partial(select, parts, 7, weights="people")
    yield "fixed coordinates", partial(select, small, 7, fixed=uniform(600)[[3, 400]] * (1 + 3e-15))
    yield "large greedy maximin", partial(select, large, 30, "maximin", method="greedy")
    yield "wide", partial(select, in_blocks(uniform(2000, 30), 700), 7, "total_distance")
    yield "separation", partial(select, small, 7, constraints=[cd.Separation(0.3)])
