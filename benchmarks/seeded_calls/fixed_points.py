"""Points given by coordinates, which must be matched to rows."""

import itertools
from functools import partial

import coverdesign as cd
import numpy as np

from .inputs import (
    EFFORT,
    INF,
    Cases,
    Options,
    constraint_sets,
    select,
    uniform,
    weights_of,
)


def matched_rows() -> Cases:
    points = uniform(40) * [1, 1000]
    # Rows 40 to 45 repeat the first six, and rows 46 and 47 differ from two of them by rounding.
    table = np.vstack([points, points[:6], np.nextafter(points[[0, 7]], INF)])
    given = {
        "exact": points[[10, 20]],
        "rounded": points[[10, 20]] * (1 + 3e-15),
        "past rounding": points[[10, 20]] * (1 + 1e-11),
        "repeated rows": points[[1, 2, 3]],
        "repeated and rounded": points[[1, 2, 3]] * (1 - 3e-15),
        "given twice": points[[1, 1, 10, 10]],
        "near twins": np.vstack([table[[46, 7]], table[47] * (1 + 3e-15)]),
    }
    sets = constraint_sets(48, 8, 40)
    settings: dict[str, Options] = {
        "plain": {},
        "weights": {"weights": weights_of(48)},
        "scaled": {"scale": "range"},
        **sets,
        "quotas and weights": {"weights": weights_of(48), **sets["quotas"]},
        "thirds": {"constraints": [cd.Quotas(np.arange(48) // 16, (2, 4))]},
    }
    for (kind, rows), (setting, options) in itertools.product(given.items(), settings.items()):
        name = f"{kind} {setting}"
        for criterion, method in (("total_distance", "best"), ("maximin", "greedy")):
            call = partial(select, table, 6, criterion, method=method, **options)
            yield f"{name} {criterion}", partial(call, fixed=rows)
        yield f"{name} start", partial(call, start=rows)
        yield f"{name} start and fixed", partial(call, start=[41], fixed=rows)
        shared: Options = {"fixed": rows, "seed": 1, "effort": EFFORT, **options}
        yield f"{name} thin", partial(cd.thin, table, 0.2 if "scale" in options else 60, **shared)
        yield f"{name} cover_within", partial(cd.cover_within, table, 150, **shared)
    for kind, rows in given.items():
        yield f"{kind} score", partial(cd.score, table, rows, weights=weights_of(48))
        yield f"{kind} cover_design", partial(cd.cover_design, table, 4, fixed=rows, seed=1)
