"""Targets that no allowed site comes near must not cost the others their share of the design."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import coverdesign as cd
import numpy as np
import pytest
from cases import METRICS, every_metric
from oracle import uniform
from scipy.spatial.distance import cdist

SQUARE = uniform(1200, 2, seed=4)
WITH_OUTLIER = np.vstack([SQUARE, [1.5, 0.5]])
FAR = "far from every allowed site"
QUICK = {"seed": 1, "effort": 0.2}
BEYOND = SQUARE[:, 0] > 0.65
CAUSES = {
    "targets": (WITH_OUTLIER, {"targets": WITH_OUTLIER}, np.ones(1200, bool)),
    "eligible": (SQUARE, {"eligible": SQUARE[:, 0] < 0.6}, SQUARE[:, 0] < 0.6),
    "budget": (SQUARE, {"constraints": cd.Budget(1 + 99 * BEYOND, 50)}, ~BEYOND),
    "quota": (SQUARE, {"constraints": cd.Quotas(BEYOND, {True: 0})}, ~BEYOND),
}


def nearest(targets, design):
    return cdist(targets, design).min(axis=1)


@pytest.mark.parametrize("named", [(), ("minimax",)])
@pytest.mark.parametrize("cause", CAUSES)
def test_far_targets_are_served_and_so_are_the_rest(cause, named):
    targets, options, allowed = CAUSES[cause]
    floors = nearest(targets, SQUARE[allowed])
    with pytest.warns(UserWarning, match=f"{FAR}: row {floors.argmax()} "):
        out = cd.select(SQUARE, 30, *named, **options, **QUICK)
    found = nearest(targets, out.design)
    by_total = nearest(targets, cd.select(SQUARE, 30, "total_distance", **options, **QUICK).design)
    assert found.mean() <= 1.1 * by_total.mean()
    assert found.max() <= floors.max() * (1 + 1e-12 if named else 1.01)
    if named:
        assert out.opt_crit == pytest.approx(floors.max())


def test_a_separation_from_a_fixed_point_makes_targets_far():
    farm = np.where(BEYOND, 0.0, np.arange(1.0, 1201))
    held = SQUARE[:, 0].argmin()
    farm[held] = 0
    with pytest.warns(UserWarning, match=FAR):
        out = cd.select(SQUARE, 40, fixed=[held], constraints=cd.Separation(1, on=farm), **QUICK)
    least = nearest(SQUARE, SQUARE[~BEYOND]).max()
    assert nearest(SQUARE, out.design).max() <= 1.01 * least


@every_metric
def test_the_value_is_that_of_the_excess(metric):
    case = METRICS[metric]
    points = case.draw(150, 2)
    distances = case.distance(points)(points, points)
    weights = np.ones(150)
    eligible = np.argsort(np.argsort(distances[0], kind="stable")) >= 30
    weights[0], weights[1:5] = 10, [0, 0.5, 2, 0]
    with pytest.warns(UserWarning) as caught:
        out = cd.select(
            case.table(points, points),
            12,
            metric=case.given,
            eligible=eligible,
            weights=weights,
            **QUICK,
        )
    assert f"{FAR}: row 0 " in str(caught[0].message)
    floors = distances[:, eligible].min(axis=1)
    radius, limit = out._job["criterion"]["numbers"]
    urgency = np.clip(radius / (limit - weights * floors), 1, 1e4)

    def value(rows):
        excess = distances[:, rows].min(axis=1) - floors
        return np.linalg.norm(weights * urgency * excess, 20)

    assert out.opt_crit == pytest.approx(value(out.best_id))
    assert "beyond each target's least" in out.summary()
    for site, _, backup, after in out.backups().itertuples(index=False):
        assert after == pytest.approx(value(np.where(out.best_id == site, backup, out.best_id)))
    alone = [value(np.delete(out.best_id, k)) for k in range(12)]
    assert out.importance().criterion.tolist() == pytest.approx(alone)


@pytest.mark.parametrize(
    ("named", "options"),
    [((), {}), (["minimax"], {}), (["minimax"], {"method": "greedy"}), ((), {"phases": [8]})],
)
@pytest.mark.parametrize("rule", ["budget", "quota"])
def test_rules_that_allow_one_of_two_islands(rule, named, options):
    points = np.vstack([SQUARE[:400], SQUARE[:9] / 30 + [2, 0.5], SQUARE[:9] / 30 + [-1.2, 0.5]])
    is_island = np.arange(418) >= 400
    rules = {"budget": cd.Budget(1 + 99 * is_island, 140), "quota": cd.Quotas(is_island, {True: 1})}
    with pytest.warns(UserWarning, match=f"9 targets are {FAR} that the budget or the quotas"):
        out = cd.select(points, 20, *named, constraints=rules[rule], **options, **QUICK)
    assert is_island[out.best_id].sum() == 1
    assert nearest(points[:400], out.design).max() < 0.25
    assert options or (out.backups().criterion >= out.opt_crit).all()


def test_outliers_that_take_most_points_warn():
    points = np.vstack([SQUARE, np.random.default_rng(0).normal(0.5, 4, (20, 2))])
    with pytest.warns(UserWarning, match="no better than many random designs"):
        cd.select(points, 12, **QUICK)


def test_a_named_criterion_keeps_its_value_and_warns():
    with pytest.warns(UserWarning, match=f"1 target is {FAR}: row 1200 .* set this criterion"):
        out = cd.select(SQUARE, 20, cd.Coverage(), targets=WITH_OUTLIER, **QUICK)
    assert out.opt_crit == pytest.approx(cd.score(SQUARE, out.best_id, targets=WITH_OUTLIER))


@pytest.mark.parametrize(
    ("candidates", "options"),
    [
        (WITH_OUTLIER, {}),
        (SQUARE, {"fixed": [[3.0, 3.0]]}),
        (SQUARE, {"targets": uniform(500, 2, seed=9)}),
        (SQUARE, {"eligible": np.arange(1200) % 3 > 0}),
    ],
)
def test_where_no_target_is_far_the_default_is_coverage(candidates, options):
    out, named = (cd.select(candidates, 15, *by, **options, **QUICK) for by in ((), ["coverage"]))
    assert (out.best_id.tolist(), out.opt_crit) == (named.best_id.tolist(), named.opt_crit)


@pytest.mark.filterwarnings("ignore:.*no better than")
def test_in_many_columns_no_target_stands_out():
    points = np.random.default_rng(1).normal(size=(900, 60))
    out = cd.select(points[:600], 10, targets=points[600:], **QUICK)
    assert "Coverage(p=-20, q=20)" in out.summary()


def test_an_executor_and_a_pickle_keep_the_excess():
    options = {"targets": WITH_OUTLIER, "nruns": 2, **QUICK}
    with pytest.warns(UserWarning, match=FAR):
        alone = cd.select(SQUARE, 10, workers=1, **options)
    with ThreadPoolExecutor(2) as pool, pytest.warns(UserWarning, match=FAR):
        out = pickle.loads(pickle.dumps(cd.select(SQUARE, 10, executor=pool, **options)))
    assert out.summary() == alone.summary()
    assert out.backups().equals(alone.backups())


def test_new_points_that_can_help_no_target():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        out = cd.select(SQUARE, 3, targets=[[5, 5], [5.1, 5], [9, 9]], fixed=[[5.0, 5.0]], seed=1)
    assert len(set(out.best_id)) == 3
    assert out.opt_crit == 0
