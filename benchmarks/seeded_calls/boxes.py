"""Designs in a box."""

from functools import partial

import coverdesign as cd

from .inputs import (
    CRITERIA,
    EFFORT,
    Cases,
    Options,
    select,
    uniform,
)


def continuous() -> Cases:
    for name, criterion in CRITERIA.items():
        for n, d in ((7, 2), (10, 3)):
            shared: Options = {"seed": 1, "effort": EFFORT / 2}
            yield f"hypercube {name} {d}", partial(cd.latin_hypercube, n, d, criterion, **shared)
            start, fixed = uniform(n, d), [1] if d == 3 else None
            call = partial(cd.refine, start, (0, 1), criterion, fixed=fixed, **shared)
            yield f"refine {name} {d}", call
    hypercube = partial(cd.latin_hypercube, seed=2, effort=EFFORT)
    for n, d in ((1, 2), (5, 1), (40, 2), (25, 8)):
        yield f"hypercube {n} x {d}", partial(hypercube, n, d)
    yield "bounds", partial(hypercube, 9, 2, bounds=[(0, 8), (-1, 1)])
    yield "correlated", partial(hypercube, 15, 2, rank_correlation=[[1, 0.6], [0.6, 1]])
    refine = partial(cd.refine, seed=2, effort=EFFORT)
    yield "refine in 5", partial(refine, uniform(6, 5), (0, 1), "minimax")
    yield "refine outside", partial(refine, uniform(6), [(0, 1), (0, 3)], "spread", fixed=[[1, 1]])
    yield "refine result", lambda: refine(select(uniform(40), 5, fixed=[1]), (0, 1), "maximin")
    yield "box_minimax", partial(cd.box_minimax, uniform(9, 3))
    yield "quasi_random", partial(cd.quasi_random, [(0, 1), (2, 5)], 20)
