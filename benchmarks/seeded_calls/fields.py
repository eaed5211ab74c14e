"""`cover_design`, by the replay of fields and by the other methods."""

import itertools
from functools import partial

import coverdesign as cd
import numpy as np

from .inputs import (
    INF,
    METHODS,
    Cases,
    Options,
    spaces,
    uniform,
)


def cover_design() -> Cases:
    points = uniform(40, 3) * [1, 5, 20]
    variants: dict[str, Options] = {
        "range": {"scale_type": "range"},
        "unit.sd": {"scale_type": "unit.sd"},
        "user": {"scale_type": "user", "R_center": [1, 2, 3], "R_scale": [1, 4, 9]},
        "exponents": {"P": -5, "Q": 1.5},
        "minimax": {"P": -INF, "Q": INF},
        "runs": {"nruns": 3, "fixed": [3, 8]},
        "start": {"start": [0, 1, 2, 3]},
        "neighbours": {"num_nn": 6},
        "no neighbours": {"nn": False, "max_loop": 1},
        "duplicates": {"R": np.vstack([points[:9], points])},
        "grid": {"R": cd.grid([(0, 1), (0, 1)], 7)},
        "bare": {"return_grid": False, "return_transform": False},
        "miles": {"R": points, "DIST": cd.rdist_earth},
        "km": {"R": points[:, 1:], "DIST": partial(cd.rdist_earth, miles=False)},
        "annealed": {"R": uniform(130), "nd": 6},
        **{name: {"R": R, "DIST": metric} for name, (R, metric) in spaces(20).items()},
    }
    for (name, options), method in itertools.product(variants.items(), ("fields", *METHODS)):
        given: Options = {"R": points, "nd": 4, "seed": 1, "method": method, **options}
        yield f"{name} {method}", partial(cd.cover_design, **given)
    yield "large", partial(cd.cover_design, uniform(3000), 25, seed=1)
