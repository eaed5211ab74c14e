"""A result, or unnamed points, in another setting than they came from."""

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from coverdesign import kriging
from matplotlib import pyplot
from scipy.spatial.distance import cdist, pdist

RANDOM = np.random.default_rng(0)
X, ORDER = RANDOM.random((30, 2)), RANDOM.permutation(30)
D, CLIENTS = cdist(X, X), cdist(RANDOM.random((45, 2)), X)
NAMES = [f"s{k}" for k in range(30)]
F = pd.DataFrame(D, NAMES, NAMES)
BY_SITES = pd.DataFrame(CLIENTS, [f"c{k}" for k in range(45)], NAMES)
W = pd.DataFrame(X, columns=["x", "y"]).assign(w=RANDOM.random(30) + 0.1)
EUROPE = pd.DataFrame(X * [10, 20] + [45, 0], columns=["lat", "lon"])
PACIFIC = EUROPE.assign(lon=(EUROPE["lon"] + 350) % 360 - 180)
SPHERE, MATRIX = {"metric": "great_circle"}, {"metric": "precomputed"}


def select(candidates, n=3, **options):
    return cd.select(candidates, n, "minimax", method="swap", seed=1, **options)


def score(candidates, ids, **options):
    return cd.score(candidates, ids, "minimax", **options)


def minimax(*arguments, **options):
    return cd.assess(*arguments, **options).loc["minimax"].item()


@pytest.mark.parametrize("frame", [EUROPE, PACIFIC])
@pytest.mark.parametrize("argument", ["targets", "fixed"])
def test_unnamed_points_that_plainly_have_longitude_first(frame, argument):
    named = frame[:5] + 0.25
    right = score(frame, [7], **{argument: named}, **SPHERE)
    assert score(frame, [7], **{argument: named.to_numpy()}, **SPHERE) == right
    with pytest.warns(UserWarning, match=f"{argument} .* read as longitude then latitude"):
        assert score(frame, [7], **{argument: named.to_numpy()[:, ::-1]}, **SPHERE) == right


def test_a_flat_point_and_a_planar_result_are_turned_too():
    with pytest.warns(UserWarning, match="longitude then latitude"):
        value = score(EUROPE, [7], fixed=[10.5, 50.5], **SPHERE)
    assert value == score(EUROPE, [7], fixed=[50.5, 10.5], **SPHERE)
    out = select(EUROPE.to_numpy()[:, ::-1], fixed=[[10.5, 50.5]])
    with pytest.warns(UserWarning, match="longitude then latitude"):
        value = score(EUROPE, out, **SPHERE)
    assert value == score(EUROPE, out.best_id, fixed=[50.5, 10.5], **SPHERE)


@pytest.mark.parametrize("point", [[-30.5, -60.5], [50.5, 49.5]])
def test_doubtful_points_keep_the_frames_order(point):
    named = pd.DataFrame([point], columns=["lat", "lon"])
    assert score(EUROPE, [7], targets=[point], **SPHERE) == score(
        EUROPE, [7], targets=named, **SPHERE
    )


def test_advice_on_latitudes_suits_the_frame():
    with pytest.raises(ValueError, match=r"latitude 100 .* give latitude first"):
        score(EUROPE, [7], fixed=[[100, 120]], **SPHERE)
    with pytest.raises(ValueError, match=r"candidates has latitude .* names of its columns"):
        score(EUROPE + 60, [7], **SPHERE)


def test_a_dropped_metric_or_scale_warns():
    out, scaled = select(EUROPE, **SPHERE), select(EUROPE, scale="range", metric="euclidean")
    for call in (minimax, lambda d, c: score(c, d)):
        with pytest.warns(UserWarning, match="made with metric='great_circle'"):
            assert call(out, EUROPE) == minimax(out, EUROPE, metric="euclidean")
    with pytest.warns(UserWarning, match="made with scale='range'"):
        assert minimax(scaled, EUROPE) == minimax(scaled, EUROPE, scale="unscaled")
    with pytest.warns(UserWarning, match="made with metric='great_circle'"):
        cd.plot_fds(out, EUROPE)
    cd.plot_fdp(out, np.ones(30), EUROPE)
    pyplot.close("all")
    assert minimax(out, EUROPE, **SPHERE) == pytest.approx(out.opt_crit)
    with pytest.raises(ValueError, match="candidates too, and the metric"):
        cd.assess(out, targets=EUROPE)


@pytest.mark.parametrize("matrix", [D, F, F.reset_index(), pdist(X), CLIENTS, BY_SITES])
def test_a_precomputed_result_with_its_matrix_needs_no_metric(matrix):
    out = select(matrix, **MATRIX)
    assert minimax(out, matrix) == score(matrix, out) == out.opt_crit
    with pytest.raises(ValueError, match="candidates too, with their metric"):
        cd.assess(out)
    with pytest.raises(ValueError, match="precomputed distances; draw"):
        out.plot()


def test_box_minimax_counts_every_fixed_point():
    out = select([0.0, 1, 2], 1, fixed=[[8.5]])
    assert cd.box_minimax(out, (0, 10)) == pytest.approx((8.5 - out[0, 0]) / 2)
    with pytest.raises(ValueError, match="has no coordinates"):
        cd.box_minimax(select(D, **MATRIX))


@pytest.mark.parametrize("made", [F, F.reset_index(), F.reset_index(drop=True), F.iloc[:, ORDER]])
def test_sites_are_found_by_label(made):
    out = select(made, **MATRIX)
    for other in (F.iloc[ORDER, ORDER], F.iloc[:, ORDER], F.iloc[ORDER].reset_index()):
        assert score(other, out, **MATRIX) == out.opt_crit
    assert score(F.iloc[ORDER, ORDER] * 60, out, **MATRIX) == pytest.approx(60 * out.opt_crit)
    kept = np.union1d(out.best_id, ORDER[:9])[::-1]
    assert score(F.iloc[kept, kept], out) == D[kept][:, out.best_id].min(axis=1).max()
    gone = NAMES[out.best_id[0]]
    with pytest.raises(ValueError, match=f"the site '{gone}'"):
        score(F.drop(index=gone, columns=gone), out, **MATRIX)


def test_clients_may_come_in_any_order():
    out = select(BY_SITES, **MATRIX)
    assert score(BY_SITES.iloc[::-1, ORDER] * 2, out, **MATRIX) == 2 * out.opt_crit
    assert score(CLIENTS[::-1], select(CLIENTS, **MATRIX), **MATRIX) == out.opt_crit


def test_a_matrix_without_labels_in_another_order_is_refused():
    out, turned = select(pd.DataFrame(D), **MATRIX), D[ORDER][:, ORDER]
    for other in (turned.astype(np.float32), 60 * turned, pd.DataFrame(turned)):
        with pytest.raises(ValueError, match="in another order"):
            score(other, out, **MATRIX)
    assert score(D.astype(np.float32), out, **MATRIX) == pytest.approx(out.opt_crit)
    assert score(pd.DataFrame(D).iloc[ORDER, ORDER], out, **MATRIX) == out.opt_crit
    with pytest.warns(UserWarning, match="pass its best_id"):
        value = score(pd.DataFrame(2 * D, range(1, 31), range(1, 31)), out, **MATRIX)
    assert value == 2 * out.opt_crit


@pytest.mark.parametrize(
    "options", [SPHERE, {"metric": "manhattan"}, {"metric": "euclidean", "scale": "range"}]
)
def test_planar_functions_warn_of_other_distances(options):
    out, box = select(EUROPE, **options), [(45, 55), (0, 20)]
    for call in (cd.box_minimax, lambda *given: cd.refine(*given, "maximin", effort=0.01, seed=1)):
        with pytest.warns(UserWarning, match="takes Euclidean distance"):
            found = call(out, box)
        np.testing.assert_array_equal(found, call(np.asarray(out), box))


@pytest.mark.parametrize("outside", [None, [[0.5, 0.5]]])
def test_select_takes_no_results_weights_for_a_coordinate(outside):
    out = select(W, weights="w", fixed=outside)
    for n, argument in ((2, "fixed"), (3, "start")):
        found, right = (select(frame, n, **{argument: out}) for frame in (W, W[["x", "y"]]))
        assert (found.opt_crit, list(found.design)) == (right.opt_crit, ["x", "y", "w"])
    assert score(W, [0], fixed=out) == score(W[["x", "y"]], [0], fixed=out)


@pytest.mark.parametrize("criterion", ["minimax", "maximin", cd.MaxPro()])
def test_two_stage_takes_weights(criterion):
    model, options = kriging.Model("exponential", 0.2), {"seed": 1, "method": "swap"}
    out = kriging.two_stage(W, 5, model, criterion, weights="w", **options)
    plain = kriging.two_stage(X, 5, model, criterion, weights=W["w"], **options)
    assert out.best_id.tolist() == plain.best_id.tolist()
    judge = kriging.EmpiricalVariance(model)
    assert out.opt_crit == pytest.approx(cd.score(X, out.best_id, judge, weights=W["w"]))
    if criterion == "minimax":
        first = select(W, 5, weights="w")
        assert out.variances[0] == pytest.approx(cd.score(W, first, judge, weights="w"))


def test_messages():
    for labels in (["s1"], {"s1"}, "s1", F.index[1:3], pd.Series(["s1"])):
        with pytest.raises((TypeError, ValueError), match=r"'s1'.* rows go by number"):
            select(F, fixed=labels, **MATRIX)
    with pytest.raises(ValueError, match="or -1 for every core, not -2"):
        select(X, workers=-2)


def test_assess_takes_missing_routes_quietly():
    table = cd.assess([0, 1], np.where(np.eye(3), 0, np.inf), **MATRIX)["design"]
    assert table[["minimax", "maximin", "tree_mean"]].tolist() == [np.inf] * 3
    assert table[["mesh_ratio", "tree_sd"]].isna().all()
