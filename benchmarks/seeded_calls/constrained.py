"""`select` under constraints."""

import itertools
from functools import partial
from typing import Any

import coverdesign as cd
import numpy as np
from scipy.spatial.distance import cdist

from .inputs import (
    CRITERIA,
    METHODS,
    Cases,
    Options,
    constraint_sets,
    select,
    uniform,
    weights_of,
)

FAMILIES = ("coverage", "minimax", "total_distance", "spread", "maximin")


def constraints_small() -> Cases:
    points, sets = uniform(48), constraint_sets(48, 7, 0.28)
    criteria = {**CRITERIA, "reach": cd.Reach(0.2), "maxpro": cd.MaxPro()}
    for (name, criterion), method in itertools.product(criteria.items(), METHODS):
        for kind, options in sets.items():
            yield (
                f"{name} {kind} {method}",
                partial(select, points, 7, criterion, method=method, **options),
            )
        options = constraint_sets(14, 3, 0.4)["together"]
        yield (
            f"{name} tiny {method}",
            partial(select, points[:14], 3, criterion, method=method, **options),
        )
    variants: dict[str, Options] = {
        "duplicates": {"candidates": np.vstack([points[:34], points[:14]])},
        "fixed": {"fixed": [5, 2], "n": 5},
        "fixed outside": {"fixed": [[0.5, 1.1]]},
        "weights": {"weights": weights_of(48), "nruns": 2},
        "manhattan": {"metric": "manhattan"},
        "matrix": {"candidates": cdist(points, points), "metric": "precomputed"},
    }
    for name, method, (kind, options) in itertools.product(
        (*FAMILIES, "entropy"), METHODS, sets.items()
    ):
        usual: Options = {
            "candidates": points,
            "n": 7,
            "criterion": CRITERIA[name],
            "method": method,
            **options,
        }
        for variant, more in variants.items():
            yield f"{name} {kind} {variant} {method}", partial(select, **{**usual, **more})
        yield f"{name} {kind} start {method}", partial(from_start, usual)


def from_start(options: Options) -> cd.Design:
    """A start must keep the constraints too, so another search supplies it."""
    start = select(**{**options, "criterion": "total_distance", "method": "greedy"}).best_id
    return select(**options, start=start[:2] if options["method"] == "greedy" else start)


def constraints_tight() -> Cases:
    """Where a greedy design gets stuck, or no design exists."""
    points, groups = uniform(300), np.arange(300) % 4
    rules: dict[str, list[Any]] = {
        "packed": [cd.Separation(0.32)],
        "too packed": [cd.Separation(0.42)],
        "far too packed": [cd.Separation(0.9)],
        "elsewhere": [cd.Separation(0.25, on=uniform(300, 2, 8), metric="chebyshev")],
        "two separations": [cd.Separation(0.2), cd.Separation(0.05, on=points[:, :1])],
        "exact quotas": [cd.Quotas(groups, 3), cd.Separation(0.28)],
        "crossed quotas": [cd.Quotas(groups, "proportional"), cd.Quotas(points[:, 0] < 0.3, 6)],
        "quotas too large": [cd.Quotas(groups, 4)],
        "two budgets": [cd.Budget(points[:, 0], 3), cd.Budget(points[:, 1], 4)],
        "budget too small": [cd.Budget(weights_of(300), 5)],
    }
    for name, method, (kind, rule) in itertools.product(FAMILIES, METHODS, rules.items()):
        yield (
            f"{name} {kind} {method}",
            partial(select, points, 12, name, method=method, constraints=rule),
        )
    for kind, rule in rules.items():
        yield (
            f"{kind} from a start",
            partial(select, points, 12, "maximin", method="greedy", start=[7], constraints=rule),
        )


def constraints_large() -> Cases:
    points, sets = uniform(4500), constraint_sets(4500, 10, 0.3)
    criteria = {**{name: CRITERIA[name] for name in FAMILIES}, "reach": cd.Reach(0.12)}
    for (name, criterion), (kind, options) in itertools.product(criteria.items(), sets.items()):
        # Coverage is by far the slowest, and a single constraint takes it nowhere new.
        alone = () if name == "coverage" else ("best",)
        for method in METHODS if kind == "together" else alone:
            yield (
                f"{name} {kind} {method}",
                partial(select, points, 10, criterion, method=method, **options),
            )
    together, twins = sets["together"], np.vstack([points[:4200], points[:300]])
    for name, criterion in criteria.items():
        yield (
            f"{name} duplicates and fixed",
            partial(select, twins, 10, criterion, fixed=[0], **together),
        )
        yield (
            f"{name} start",
            partial(
                from_start,
                {
                    "candidates": points,
                    "n": 10,
                    "criterion": criterion,
                    "method": "best",
                    **together,
                },
            ),
        )
        yield (
            f"{name} 1,800",
            partial(
                select, points[:1800], 10, criterion, **constraint_sets(1800, 10, 0.3)["together"]
            ),
        )
    for name in ("entropy", "projection", "mean_variance"):
        targets = points[:60] if name == "mean_variance" else None
        yield name, partial(select, points, 10, CRITERIA[name], targets=targets, **together)
    many = constraint_sets(9000, 140, 0.06)["together"]
    for name in ("coverage", "maximin"):
        yield f"{name} in colours", partial(select, uniform(9000), 140, name, **many)


def constraints_farthest() -> Cases:
    for rows, (columns, gap) in itertools.product((300, 6000), ((2, 0.15), (30, 2.0))):
        farthest = partial(select, uniform(rows, columns), 20, "maximin", method="greedy")
        for kind, options in constraint_sets(rows, 20, gap).items():
            name = f"{rows} x {columns} {kind}"
            yield name, partial(farthest, **options)
            yield f"{name} weights", partial(farthest, weights=weights_of(rows), **options)
            yield f"{name} fixed", partial(farthest, fixed=[3], nruns=2, **options)
