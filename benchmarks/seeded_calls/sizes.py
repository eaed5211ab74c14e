"""`select` at the sizes where a search changes its algorithm."""

from functools import partial

import coverdesign as cd

from .inputs import (
    CRITERIA,
    GEOMETRIC,
    METHODS,
    Cases,
    select,
    spaces,
    uniform,
    weights_of,
)


def select_at_scale() -> Cases:
    """Sizes at which "best" thins the candidates, and the searches use their index."""
    large, weights = uniform(20_000), 0.5 + uniform(20_000, 1, 2).ravel()
    for name, criterion in GEOMETRIC.items():
        yield f"{name} thinned", partial(select, large, 8, criterion)
        for method in METHODS:
            call = partial(select, uniform(500, 4), 20, criterion, method=method)
            yield f"{name} 500 {method}", call
    for name in ("coverage", "minimax", "total_distance", "maximin"):
        yield f"{name} full effort", partial(select, uniform(150), 8, name, effort=1)
        yield f"{name} thinned weights", partial(select, large, 8, name, weights=weights, fixed=[7])
        yield f"{name} large greedy", partial(select, large, 8, name, method="greedy")
    for space, (points, metric) in spaces(500).items():
        yield f"{space} 500", partial(select, points, 12, "minimax", metric=metric)
    globe = large * [360, 160] - [180, 80]
    yield "globe thinned", partial(select, globe, 8, "minimax", metric="great_circle")
    yield "thinned twice", partial(select, uniform(90_000), 6, "total_distance")
    yield "thinned targets", partial(select, uniform(200, 2, 5), 8, targets=large)
    yield "thinned grid", partial(select, cd.grid([(0, 1), (0, 1)], 150), 9, "minimax")
    yield "thinned entropy", partial(select, large, 6, CRITERIA["entropy"])
    yield "thinned mean_variance", partial(select, large[:4500], 4, CRITERIA["mean_variance"])


def past_thresholds() -> Cases:
    plane = uniform(210_000)
    yield "too many sites for a set cover", partial(select, plane, 5, "minimax")
    for name in ("coverage", "total_distance", "minimax", "spread", "maximin"):
        yield f"{name} in colours", partial(select, plane[:9000], 140, name)
    for name in ("coverage", "total_distance", "spread", "projection"):
        call = partial(select, plane[:60_000], 12, GEOMETRIC[name], method="greedy")
        yield f"{name} sampled greedy", call
    yield (
        "sampled greedy with fixed",
        partial(select, plane[:60_000], 12, method="greedy", fixed=[3], weights=weights_of(60_000)),
    )
    yield "spread sampled greedy, many", partial(select, plane, 300, "spread", method="greedy")
    yield "maximin greedy, many", partial(select, plane, 300, "maximin", method="greedy")
    yield "minimax greedy, many", partial(select, plane[:30_000], 150, "minimax", method="greedy")
    for name in ("coverage", "minimax", "total_distance", "spread", "maximin"):
        for columns in (1, 3, 5, 8):
            yield f"{name} in {columns}", partial(select, uniform(4500, columns), 10, name)
        yield f"{name} high effort", partial(select, plane[:90], 7, name, effort=5)
        yield f"{name} large swap", partial(select, plane[:4500], 10, name, method="swap")
        yield f"{name} large start", partial(select, plane[:4500], 6, name, start=range(6), nruns=2)
    for name in ("coverage", "total_distance"):
        yield f"{name} many coolings", partial(select, plane[:2500], 30, name, effort=0.5)
