"""The backups and the assignment of a result."""

from collections.abc import Callable
from functools import partial

import coverdesign as cd
import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from .inputs import (
    CRITERIA,
    EFFORT,
    Cases,
    Options,
    constraint_sets,
    select,
    uniform,
    weights_of,
)


def asked(make: Callable[[], cd.Design]) -> dict[str, pd.DataFrame]:
    design = make()
    return {"backups": design.backups(2), "assignment": design.assignment()}


def follow_ups() -> Cases:
    points, sets = uniform(60), constraint_sets(60, 7, 0.25)
    variants: dict[str, Options] = {
        "plain": {},
        "weights and fixed": {"weights": weights_of(60), "fixed": [[0.5, 1.1]]},
        "duplicates": {"candidates": np.vstack([points, points[:20]])},
        "matrix": {"candidates": cdist(points, points), "metric": "precomputed"},
        "wide": {"candidates": uniform(60, 30)},
        **sets,
    }
    for variant, options in variants.items():
        given: Options = {"candidates": points, "seed": 1, "effort": EFFORT, **options}
        for name, criterion in {**CRITERIA, "reach": cd.Reach(0.2)}.items():
            yield (
                f"{name} {variant}",
                partial(asked, partial(select, n=7, criterion=criterion, **given)),
            )
        yield f"thin {variant}", partial(asked, partial(cd.thin, distance=0.2, **given))
        for times in (1, 2):
            call = partial(cd.cover_within, radius=0.4, times=times, share=0.9, **given)
            yield f"cover_within {times} {variant}", partial(asked, call)
    for name in ("coverage", "total_distance", "minimax", "maximin"):
        for rows in (2500,) if name == "coverage" else (2500, 40_000):
            call = partial(select, uniform(rows), 12, name, method="greedy")
            yield f"{name} {rows}", partial(asked, call)
