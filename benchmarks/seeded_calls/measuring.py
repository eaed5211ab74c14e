"""Scores, variances and distances of given designs."""

from functools import partial

import coverdesign as cd
import numpy as np
from coverdesign import kriging

from .inputs import (
    CRITERIA,
    EFFORT,
    MODEL,
    MODELS,
    Cases,
    select,
    spaces,
    uniform,
)


def measures() -> Cases:
    rows, points = [3, 9, 14, 20, 27], uniform(30)
    for space, (candidates, metric) in spaces(30).items():
        for name, criterion in CRITERIA.items():
            call = partial(cd.score, candidates, rows, criterion, metric=metric)
            yield f"score {name} {space}", call
        yield f"assess {space}", partial(cd.assess, rows, candidates, metric=metric)
        yield f"variance {space}", partial(kriging.variance, rows, MODEL, candidates, metric=metric)
    for name, criterion in CRITERIA.items():
        yield f"score {name} outside", partial(cd.score, points, uniform(4, 2, 7), criterion)
        yield f"score {name} lone", partial(cd.score, points, [2], criterion)
        weighted = partial(cd.score, points, rows, criterion, weights=points[:, 0], fixed=[3, 4])
        yield f"score {name} weighted", weighted
    for name, model in MODELS.items():
        yield f"correlation {name}", partial(model, np.linspace(0, 1, 9))
        yield f"variance {name}", partial(kriging.variance, rows, model, points)
        yield f"corrected {name}", partial(kriging.variance, rows, model, points, corrected=True)
        yield f"information {name}", partial(kriging.information, points[rows], model)
        yield f"bound {name}", partial(kriging.variance_bound, model, 5, 0.3, 0.4)
        two_stage = partial(kriging.two_stage, points, 6, model, seed=1, effort=EFFORT)
        yield f"two_stage {name}", two_stage
    result = partial(select, points, 5, nruns=3, scale="range", fixed=[[0.5, 0.5]])
    yield "assess result", lambda: cd.assess(result())
    yield "assess box", partial(cd.assess, {"a": uniform(8), "b": uniform(9, 2, 2)})
    yield "variance result", lambda: kriging.variance(result(), MODEL)
    yield "information result", lambda: kriging.information(result(), MODEL)
    yield "rdist", partial(cd.rdist, uniform(9, 5), uniform(7, 5, 2))
    yield "rdist within", partial(cd.rdist, points)
    yield "rdist_earth", partial(cd.rdist_earth, points * 80)
    yield "rdist_earth km", partial(cd.rdist_earth, points * 80, points[:3], miles=False)
    yield "density_weights", partial(cd.density_weights, points[:, 0], 0.5)
    yield "sample", lambda: cd.RRandom(3).sample(1000, 20)
    yield "sample rounding", lambda: cd.RRandom(3, "Rounding").sample(10, 20, replace=True)
