"""The R package gives Python's designs: generated calls, made in both through rpy2."""

import os
from pathlib import Path

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from coverdesign import kriging
from scipy.spatial.distance import cdist, pdist

pytestmark = [pytest.mark.live_r, pytest.mark.filterwarnings("ignore:.*far from every allowed")]

LIBRARY = Path(__file__).parents[2] / ".venv" / "R"
MODEL = kriging.Model("matern32", 0.3, nugget=0.05, trend="linear")
R_MODEL = 'kriging_model("matern32", 0.3, nugget = 0.05, trend = "linear")'


class Both:
    """A value that the two languages spell differently."""

    def __init__(self, python, r):
        self.python, self.r = python, r


def in_python(value):
    return value.python if isinstance(value, Both) else value


def in_r(value):
    if isinstance(value, Both):
        return value.r
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, pd.DataFrame):
        return f"data.frame({', '.join(f'{name} = {in_r(value[name])}' for name in value)})"
    if np.ndim(value) == 2:
        return f"matrix({in_r(value.ravel('F'))}, {len(value)})"
    if np.ndim(value) == 1:
        return f"c({', '.join(map(in_r, value))})"
    return str(value).upper() if isinstance(value, (bool, np.bool_)) else float(value).hex()


def rows(numbers):
    return Both(numbers, in_r(numbers + 1))


COVERING = [
    "coverage",
    "minimax",
    "total_distance",
    Both(cd.Coverage(-5, 1), "crit_coverage(-5, 1)"),
    Both(cd.Reach(0.3), "crit_reach(0.3)"),
]
SEPARATING = ["spread", "maximin", Both(cd.Spread(-4, -2), "crit_spread(-4, -2)")]
EUCLIDEAN_ONLY = [
    "maxpro",
    Both(cd.Projection(0.4), "crit_projection(0.4)"),
    Both(kriging.MeanVariance(MODEL), f"crit_mean_variance({R_MODEL})"),
    Both(kriging.MaxVariance(MODEL), f"crit_max_variance({R_MODEL})"),
    Both(kriging.EmpiricalVariance(MODEL), f"crit_empirical_variance({R_MODEL})"),
    Both(kriging.Entropy(MODEL), f"crit_entropy({R_MODEL})"),
    Both(kriging.Estimation(MODEL, 0.5), f"crit_estimation({R_MODEL}, 0.5)"),
]
# A covering or separating kind meets each metric in turn.
KINDS = [*COVERING, *SEPARATING, *EUCLIDEAN_ONLY, "cover_within", "thin"]
METRICS = [
    "euclidean",
    "manhattan",
    "chebyshev",
    "hamming",
    "cosine",
    "jaccard",
    "great_circle",
    "precomputed",
    Both(cd.Mahalanobis(), '"mahalanobis"'),
    Both(cd.Minkowski(3), "metric_minkowski(3)"),
    Both(cd.Mixed(0.2), "metric_mixed(0.2)"),
    Both(
        lambda a, b: cdist(a[:, :1], b[:, :1], "cityblock"),
        'function(a, b) abs(outer(a[, 1], b[, 1], "-"))',
    ),
]


def points_for(metric, random, count):
    x = random.random((count, 2))
    if metric in ("hamming", "jaccard"):
        return (random.random((count, 24)) < 0.4).astype(float)
    if metric == "great_circle":
        return pd.DataFrame({"siteLat": 50 + x[:, 0] / 100, "siteLon": x[:, 1] / 100})
    if metric is METRICS[10]:
        return pd.DataFrame({"x": x[:, 0], "soil": random.choice([*"cab"], count), "y": x[:, 1]})
    return pd.DataFrame(x, columns=["x", "y"]) if random.random() < 0.5 else x


def constraints(random, count, kind):
    groups, costs, places = (
        random.choice([*"uvw"], count),
        random.random(count),
        random.random(count),
    )
    rules = [
        (cd.Separation(0.004, on=places), f"separation(0.004, on = {in_r(places)})"),
        (cd.Separation(1e-4), "separation(1e-4)"),
        (cd.Quotas(groups, {"v": (1, None)}), f"quotas({in_r(groups)}, list(v = c(1, NA)))"),
    ]
    if kind != "cover_within":
        rules.append((cd.Budget(costs, 2), f"budget({in_r(costs)}, 2)"))
    if kind not in ("cover_within", "thin"):
        rules[2:3] *= 2
        rules[3] = (cd.Quotas(groups, "proportional"), f'quotas({in_r(groups)}, "proportional")')
    python, r = zip(*(rules[k] for k in random.choice(len(rules), 2, replace=False)), strict=True)
    return Both(python, f"list({', '.join(r)})")


def generated(number):
    """The function in each language, its first arguments, and the named ones."""
    random, kind = np.random.default_rng(number), KINDS[number % len(KINDS)]
    is_plain, count = kind in EUCLIDEAN_ONLY, int(random.integers(40, 90))
    metric = "euclidean" if is_plain else METRICS[number // len(KINDS) % len(METRICS)]
    candidates = points_for(metric, random, count)
    options = {"metric": metric, "effort": 0.05, "nruns": int(random.integers(1, 4))}

    def sometimes():
        return random.random() < 0.3

    is_matrix, is_ruled = metric == "precomputed", sometimes()
    if is_matrix:
        candidates = Both(
            pdist(candidates),
            f'structure({in_r(pdist(candidates))}, Size = {count}, class = "dist")',
        )
    if kind in COVERING and not is_matrix and sometimes():
        options["targets"] = points_for(metric, random, count)
    if not is_plain and sometimes():
        options["weights"] = random.random(count) + 0.1
    if metric in ("euclidean", "manhattan") and sometimes():
        options["scale"] = ["range", "unit.sd", np.array([1, 2.5])][number % 3]
    if sometimes():
        is_outside = not (is_matrix or is_ruled) and random.random() < 0.5
        options["fixed"] = points_for(metric, random, 2) if is_outside else rows(np.array([3, 0]))
    if is_ruled:
        options["constraints"] = constraints(random, count, kind)
    if sometimes() and kind != "cover_within":
        options["eligible"] = random.random(count) < 0.8
    if kind in ("cover_within", "thin"):
        options["method"] = random.choice(["best", "greedy"])
        goal = {"times": 2, "share": 0.8} if kind == "cover_within" and sometimes() else {}
        function = Both(getattr(cd, kind), "thin_points" if kind == "thin" else kind)
        return (
            function,
            [candidates, {"jaccard": 0.65, "hamming": 10}.get(metric, 0.35)],
            options | goal,
        )
    options["method"] = random.choice(["best", "best", "swap", "greedy"])
    if not is_ruled and "eligible" not in options and sometimes():
        options["start"] = rows(np.arange(10, 16))
    return Both(cd.select, "select_design"), [candidates, 6, kind], options


@pytest.fixture(scope="module")
def evaluate():
    if not (LIBRARY / "coverdesign").exists() and not os.environ.get("COVERDESIGN_REQUIRE_R"):
        pytest.skip("the R package is not installed: make install-r-package")
    from coverdesign_compat import evaluate

    namespace = f'loadNamespace("coverdesign", lib.loc = "{LIBRARY}")'
    return lambda code: evaluate(f"local({{{code}}}, new.env(parent = {namespace}))")


@pytest.mark.parametrize("number", range(len(KINDS) * len(METRICS)))
def test_r_gives_the_design_of_python(number, evaluate):
    function, first, options = generated(number)
    seed = [number, -number, 2**53 - number, Both(cd.RRandom(number), "NULL")][number % 4]
    options["seed"] = seed

    ours = function.python(
        *map(in_python, first), **{name: in_python(value) for name, value in options.items()}
    )
    arguments = [*map(in_r, first), *(f"{name} = {in_r(value)}" for name, value in options.items())]
    theirs = evaluate(
        f"set.seed({number}); out <- {function.r}({', '.join(arguments)}); "
        "c(out$opt.crit, out$best.id - 1, backups(out)$backup - 1, assignment(out)$distance)"
    )
    tables = [ours.backups()["backup"], ours.assignment()["distance"]]
    assert theirs.tolist() == np.concatenate([[ours.opt_crit], ours.best_id, *tables]).tolist()


SITES = np.random.default_rng(1).random((150, 2))
FAR = {
    "none": {},
    "island": {"targets": np.vstack([SITES, [2.5, 0.5]])},
    "barred": {"eligible": SITES[:, 0] > 0.55, "fixed": np.array([[1.1, 0.2]])},
    "apart": {
        "targets": np.vstack([SITES, [-2, 0.5]]),
        "constraints": Both(cd.Separation(0.1), "separation(0.1)"),
    },
}


@pytest.mark.parametrize("phases", [None, [3, 7]], ids=["at_once", "phased"])
@pytest.mark.parametrize("criterion", [None, "minimax", "total_distance"])
@pytest.mark.parametrize("far", FAR)
def test_r_serves_far_targets_and_phases_as_python_does(far, criterion, phases, evaluate):
    options = FAR[far] | {"criterion": criterion, "phases": phases, "effort": 0.05, "seed": 4}
    options = {name: value for name, value in options.items() if value is not None}
    ours = cd.select(SITES, 12, **{name: in_python(value) for name, value in options.items()})
    arguments = ", ".join(f"{name} = {in_r(value)}" for name, value in options.items())
    theirs = evaluate(
        f"out <- suppressWarnings(select_design({in_r(SITES)}, 12, {arguments})); "
        "spare <- backups(out, 2, apart = 0.15, distinct = TRUE); "
        "c(out$opt.crit, out$best.id - 1, spare$backup - 1, unlist(importance(out)[2:4]))"
    )
    ranked = ours.importance()[["criterion", "order", "remaining"]].to_numpy().ravel("F")
    tables = [ours.backups(2, apart=0.15, distinct=True)["backup"], ranked]
    np.testing.assert_array_equal(theirs, np.concatenate([[ours.opt_crit], ours.best_id, *tables]))
