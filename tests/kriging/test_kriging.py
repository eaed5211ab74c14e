"""Kriging variances and criteria, against direct algebra, gstat and published values."""

import pickle
from itertools import combinations

import coverdesign as cd
import kriging_oracle as direct
import numpy as np
import pandas as pd
import pytest
from cases import METRICS
from coverdesign import kriging
from coverdesign.kriging import Model
from coverdesign_compat import gstat_variance
from oracle import designs_along, uniform
from scipy.spatial.distance import cdist

POINTS, DESIGN = uniform(300) * 3 + 10, uniform(14, 2, 5) * 3 + 10
NAMES = ["exponential", "gaussian", "power_exponential", "matern32", "matern52", "wendland"]
every_model = pytest.mark.parametrize(
    "model",
    [
        Model(name, 1.1, power=1.4 if name.startswith("p") else None, nugget=nugget, trend=trend)
        for name in NAMES
        for nugget in (0, 0.3)
        for trend in ("zero", "constant", "linear")
    ],
    ids=repr,
)


@every_model
def test_variance_and_information_agree_with_direct_algebra(model):
    points = np.vstack([POINTS, DESIGN])
    ours = kriging.variance(DESIGN, model, points)
    np.testing.assert_allclose(ours, direct.variance(model, DESIGN, points), rtol=0, atol=1e-10)
    corrected = kriging.variance(DESIGN, model, points, corrected=True)
    np.testing.assert_allclose(
        corrected, direct.corrected_variance(model, DESIGN, points), atol=1e-7
    )
    information = kriging.information(DESIGN, model)
    assert information.rate == pytest.approx(direct.rate_information(model, DESIGN), rel=1e-7)
    np.testing.assert_allclose(
        information.trend, direct.trend_information(model, DESIGN), rtol=1e-9
    )


@pytest.mark.live_r
@every_model
def test_variance_agrees_with_gstat(model):
    if model.correlation == "wendland":
        with pytest.raises(ValueError, match="gstat has no"):
            gstat_variance(DESIGN, model, POINTS)
        return
    theirs = gstat_variance(DESIGN, model, POINTS)
    np.testing.assert_allclose(kriging.variance(DESIGN, model, POINTS), theirs, rtol=0, atol=1e-8)


def by_definition(name, model, candidates, ids, targets=None, weights=None, outside=None):
    design = (
        candidates[list(ids)] if outside is None else np.vstack([candidates[list(ids)], outside])
    )
    if name == "Entropy":
        return np.linalg.slogdet(direct.covariance(model, design))[1]
    if name == "Estimation":
        trend = np.linalg.det(direct.trend_information(model, design))
        return trend**0.4 * direct.rate_information(model, design) ** 0.6
    covered = candidates if targets is None else targets
    weights = np.ones(len(covered)) if weights is None else np.array(weights)
    weights[list(ids) if targets is None else []] = 0
    function = direct.corrected_variance if name == "EmpiricalVariance" else direct.variance
    weighted = function(model, design, covered) * weights
    return weighted.sum() / weights.sum() if name == "MeanVariance" else weighted.max()


def build(name, model):
    return getattr(kriging, name)(model, *[0.4] * (name == "Estimation"))


PREDICTING = ["MeanVariance", "MaxVariance", "EmpiricalVariance"]
every_criterion = pytest.mark.parametrize("name", [*PREDICTING, "Entropy", "Estimation"])
some_models = pytest.mark.parametrize(
    "model",
    [
        Model("exponential", 0.4),
        Model("matern52", 0.3, nugget=0.1, trend="linear"),
        Model("gaussian", 0.3, trend="zero"),
    ],
    ids=repr,
)


@every_criterion
@some_models
@pytest.mark.parametrize("method", ["best", "swap", "greedy"])
def test_every_reported_value_is_true(name, model, method):
    candidates, criterion = uniform(45), build(name, model)
    out = cd.select(candidates, 6, criterion, method=method, fixed=[2], effort=0.1, seed=1)
    start = [np.flatnonzero((candidates == row).all(axis=1))[0] for row in out.start_design]
    expected = [
        by_definition(name, model, candidates, ids) for ids in designs_along(out.history, start)
    ]
    np.testing.assert_allclose(out.history.new_crit, expected, rtol=1e-6)
    assert cd.score(candidates, out, criterion) == pytest.approx(out.opt_crit, rel=1e-10)
    assert pickle.loads(pickle.dumps(criterion)) == criterion


@every_criterion
@some_models
@pytest.mark.parametrize("extras", ["plain", "weights", "targets and a station"])
def test_best_equals_exhaustive_search(name, model, extras):
    candidates, options, outside = uniform(9), {}, None
    if extras == "targets and a station":
        outside = np.array([[0.5, 1.2]])
        options = {"targets": uniform(15, 2, 3)} if name in PREDICTING else {}
    elif extras == "weights" and name in PREDICTING:
        options = {"weights": np.arange(9.0) % 4}
    criterion = build(name, model)
    values = [
        by_definition(name, model, candidates, ids, **options, outside=outside)
        for ids in combinations(range(9), 4)
    ]
    out = cd.select(candidates, 4, criterion, fixed=outside, **options, seed=1)
    assert out.opt_crit == pytest.approx((max if criterion.maximised else min)(values), rel=1e-6)


@some_models
def test_no_single_swap_lowers_the_mean(model):
    candidates = uniform(70)
    out = cd.select(candidates, 6, kriging.MeanVariance(model), method="swap", seed=1)
    ids = out.best_id.tolist()
    swapped = ([*ids[:k], row, *ids[k + 1 :]] for k in range(6) for row in set(range(70)) - {*ids})
    lowest = min(by_definition("MeanVariance", model, candidates, other) for other in swapped)
    assert lowest >= out.opt_crit * (1 - 1e-9)


def test_greedy_is_the_sequential_design():
    model, candidates = Model("matern32", 0.3), uniform(80)
    ids = cd.select(candidates, 7, kriging.MaxVariance(model), method="greedy").best_id
    for size in range(1, 7):
        assert ids[size] == direct.variance(model, candidates[ids[:size]], candidates).argmax()
    ids = cd.select(candidates, 4, kriging.MeanVariance(model), method="greedy").best_id.tolist()
    for size in range(4):
        rest = set(range(80)) - {*ids[:size]}
        mean = {k: by_definition("MeanVariance", model, candidates, [*ids[:size], k]) for k in rest}
        assert ids[size] == min(mean, key=mean.get)


@pytest.mark.parametrize("metric", sorted(METRICS.keys() - {"asymmetric"}))
def test_each_metric_works_or_refuses_the_correlation(metric):
    case = METRICS[metric]
    points = case.draw(40, 0)
    given, distance, candidates = case.given, case.distance(points), case.table(points, points)
    model = Model("exponential", np.median(distance(points, points)))
    if metric in ("chebyshev", "minkowski"):
        with pytest.raises(ValueError, match="not valid"):
            cd.select(candidates, 5, kriging.MaxVariance(model), metric=given)
        return
    out = cd.select(candidates, 5, kriging.MaxVariance(model), metric=given, effort=0.1, seed=1)
    expected = direct.variance(model, points[out.best_id], points, distance).max()
    assert out.opt_crit == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("centre", "largest", "rate", "with_unknown_variance"),
    [(0.5, 1.913, 2.41e-3, 2.40e-3), (0.75, 1.511, 4.79e-3, 4.71e-3)],
)
def test_pronzato_and_muellers_example_3(centre, largest, rate, with_unknown_variance):
    design = np.column_stack([range(7), [2, 5, 0, 3, 6, 1, 4]]) / 6
    design[3] = centre
    model, square = Model("exponential", 1 / 7), cd.grid([(0, 1)] * 2, 201)
    assert round(cd.score(square, design, kriging.EmpiricalVariance(model)), 3) == largest
    information = kriging.information(design, model)
    assert round(information.rate, 5) == rate
    assert information.rate_with_unknown_variance == pytest.approx(with_unknown_variance, abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(("trend", "reach"), [("zero", 0.5), ("constant", 0.05)])
def test_the_bounds_hold(seed, trend, reach):
    design, model = (
        cd.latin_hypercube(4 + seed, 2, effort=0.002, seed=seed),
        Model("matern32", reach, trend=trend),
    )
    distances = cd.box_minimax(design), cd.score(design, range(len(design)), "maximin")
    largest = kriging.variance(design, model, cd.grid([(0, 1)] * 2, 41)).max()
    assert largest <= kriging.variance_bound(model, len(design), *distances)


def test_the_bounds_are_tight_in_their_example_1():
    design = np.array([[1, 0], [1, 1], [0, 1], [0.5, 0.5]])
    for trend in ("zero", "constant"):
        model = Model("wendland", 1, trend=trend)
        assert round(float(model(0.5**0.5)), 4) == 0.0282
        bound = kriging.variance_bound(model, 4, 0.5**0.5, 0.5**0.5)
        assert 0 <= bound - kriging.variance(design, model, [[0, 0]])[0] < 0.02


@pytest.mark.parametrize("fixed", [None, [3], np.array([[0.51, 0.52]])])
def test_two_stage_trades_points_while_that_helps(fixed):
    square, model = cd.grid([(0, 1)] * 2, 13), Model("exponential", 1 / 7)
    out = kriging.two_stage(square, 7, model, fixed=fixed, effort=0.2, seed=1)
    design = np.vstack([out.design, fixed]) if np.ndim(fixed) == 2 else out.design
    assert len(design) == 7 + (fixed is not None)
    assert out.opt_crit == pytest.approx(direct.corrected_variance(model, design, square).max())
    assert len(out.variances) == out.estimation_points + 2 > 2
    assert (np.diff(out.variances)[:-1] < 0).all()
    assert out.variances[-1] >= out.opt_crit


@pytest.mark.parametrize("reach", [0.3, 1, 3, 10, 1e3, 1e9])
@pytest.mark.parametrize("method", ["best", "swap", "greedy"])
@pytest.mark.parametrize("name", ["MeanVariance", "MaxVariance", "Entropy"])
def test_a_nearly_singular_model_is_sound_or_asks_for_a_nugget(reach, method, name):
    candidates, options = uniform(120), {"method": method, "effort": 0.1, "seed": 1}
    try:
        out = cd.select(candidates, 15, build(name, Model("gaussian", reach)), **options)
    except ValueError as error:
        assert "nugget" in str(error)
        assert reach > 1
    else:
        expected = by_definition(name, Model("gaussian", reach), candidates, out.best_id)
        assert out.opt_crit == pytest.approx(expected, rel=1e-3, abs=1e-12)
        assert out.opt_crit >= 0 or name == "Entropy"
    mended = cd.select(
        candidates, 15, build(name, Model("gaussian", reach, nugget=1e-6)), **options
    )
    assert np.isfinite(mended.opt_crit)


def test_a_design_brings_its_scale_and_columns():
    frame, model = pd.DataFrame(POINTS * [1, 500], columns=["a", "b"]), Model("matern52", 0.4)
    out = cd.select(frame, 6, kriging.MeanVariance(model), scale="range", effort=0.1, seed=1)
    scaled = POINTS / np.ptp(POINTS, axis=0)
    expected = direct.variance(model, scaled[out.best_id], scaled)
    np.testing.assert_allclose(kriging.variance(out, model), expected, atol=1e-10)
    np.testing.assert_allclose(
        kriging.variance(out, model, frame[["b", "a"]][:9]), expected[:9], atol=1e-10
    )
    for ax in (
        kriging.plot_variance(out, model),
        kriging.plot_variance(out.best_id, model, frame, scale="range"),
    ):
        np.testing.assert_allclose(ax.collections[0].get_array(), expected, atol=1e-10)


GAUSSIAN = kriging.MeanVariance(Model("gaussian", 1))
PLANE = kriging.MeanVariance(Model("exponential", 1, trend="linear"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Model("cubic", 1), "matern32"),
        (lambda: Model("gaussian", 0), "range"),
        (lambda: Model("gaussian", 1, nugget=-1), "nugget"),
        (lambda: Model("gaussian", 1, power=1), "power"),
        (lambda: Model("power-exponential", 1, power=2.5), "at most 2"),
        (lambda: Model("gaussian", 1, trend="cubic"), "linear"),
        (lambda: kriging.Estimation(GAUSSIAN.model, 2), "alpha"),
        (lambda: cd.select(POINTS, 3, GAUSSIAN, metric="manhattan"), "not valid"),
        (lambda: cd.select(POINTS, 3, GAUSSIAN, metric="great_circle"), "not valid"),
        (lambda: cd.score(uniform(9, 4), [0], kriging.Entropy(Model("wendland", 1))), "up to 3"),
        (
            lambda: cd.score(
                POINTS, range(60), GAUSSIAN, metric=lambda a, b: cdist(a, b, "cityblock")
            ),
            "nugget",
        ),
        (lambda: cd.select(POINTS, 2, PLANE), "needs 3"),
        (lambda: cd.select(POINTS * [1, 0], 5, PLANE, effort=0.01), "constant column"),
        (lambda: cd.select(POINTS, 5, PLANE, metric="great_circle"), "plain coordinates"),
        (lambda: cd.select(POINTS, 3, GAUSSIAN, fixed=[[1.5, 1], [1.5, 1]], effort=0.01), "nugget"),
        (lambda: cd.select(POINTS, 3, kriging.Entropy(GAUSSIAN.model), targets=DESIGN), "targets"),
        (lambda: cd.refine(DESIGN, (10, 13), GAUSSIAN), "needs candidates"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_design_as_small_as_its_trend():
    candidates = uniform(30)
    for model, n in ((GAUSSIAN.model, 1), (PLANE.model, 3)):
        out = cd.select(candidates, n, kriging.MeanVariance(model), method="swap", seed=1)
        assert out.opt_crit == pytest.approx(
            by_definition("MeanVariance", model, candidates, out.best_id)
        )
        assert out.opt_crit <= out.start_crit


@pytest.mark.parametrize("ids", [[0, 1], [1, 0]])
def test_a_design_no_larger_than_its_trend_owes_nothing_to_the_range(ids):
    model, targets = cd.kriging.Model("gaussian", 0.5, trend="linear"), [2.5, 3.5, 2, 1]
    plain = cd.score([0, 3], ids, cd.kriging.MaxVariance(model), targets=targets)
    corrected = cd.score([0, 3], ids, cd.kriging.EmpiricalVariance(model), targets=targets)
    assert corrected == pytest.approx(plain)
