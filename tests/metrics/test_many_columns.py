"""Rows of many columns, and large matrices, which are read in place and searched by pools."""

import pickle
import tracemalloc

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from coverdesign import _core
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import best_single_swap, brute_force, coverage
from routes import route
from scipy.spatial.distance import cdist


def topics(size, columns, count=12, seed=0):
    random = np.random.default_rng(seed)
    centres = 3 * random.normal(size=(count, columns))
    return centres[random.integers(count, size=size)] + random.normal(size=(size, columns))


def farthest_points(x, first, n, metric="euclidean"):
    chosen = list(first)
    gaps = cdist(x, x[chosen], metric).min(axis=1)
    while len(chosen) < n:
        gaps[chosen] = -1
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, cdist(x, x[chosen[-1:]], metric)[:, 0])
    return chosen


def awkward(kind, size=4200, columns=256):
    """Large enough for farthest points to be found from sketches."""
    random, x = np.random.default_rng(3), topics(size, columns)
    return {
        "single": lambda: x.astype(np.float32),
        "by column": lambda: np.asfortranarray(x),
        "far away": lambda: x + 1e9,
        "far apart": lambda: x + 1e7 * (np.arange(size) % 3)[:, None],
        "an outlier": lambda: np.vstack([x, np.full(columns, 1e12)]),
        "tiny": lambda: x * 1e-130,
        "a line": lambda: np.outer(random.random(size), random.normal(size=columns)),
        "ties": lambda: (random.random((size, columns)) < 0.05).astype(np.uint8),
        "repeats": lambda: x[random.integers(25, size=size)],
    }[kind]()


KINDS = ["single", "by column", "far away", "far apart", "an outlier", "tiny", "a line", "ties"]


@pytest.mark.parametrize("kind", [*KINDS, "repeats"])
def test_farthest_points_are_those_of_a_plain_loop(kind):
    x = awkward(kind)
    out = cd.select(x, 40, "maximin", method="greedy", start=[7])
    assert out.best_id.tolist() == farthest_points(x.astype(float), [7], 40)
    assert route(out).startswith("lazy farthest-point sampling")


@pytest.mark.parametrize("metric", ["cosine", "jaccard", "manhattan"])
def test_farthest_points_under_other_metrics(metric):
    x = awkward("single") if metric != "jaccard" else awkward("single", 1500, 700) > 4
    out = cd.select(x, 40, "maximin", method="greedy", start=[7], metric=metric)
    name = metric.replace("manhattan", "cityblock")
    assert out.best_id.tolist() == farthest_points(x, [7], 40, name)


@pytest.mark.parametrize("kind", ["single", "far away"])
def test_kennard_and_stone_begin_with_the_widest_pair(kind):
    x = awkward(kind, 2100, 1000)
    centred = x - x.mean(axis=0, dtype=float)
    squares = (centred**2).sum(axis=1)
    keys = squares[:, None] + squares - 2 * centred @ centred.T
    pair = np.unravel_index(keys.argmax(), keys.shape)
    assert cd.select(x, 5, "maximin", method="greedy").best_id[:2].tolist() == sorted(pair)


@pytest.mark.parametrize("kind", KINDS)
def test_the_values_are_exact_and_no_swap_within_a_cell_helps_much(kind):
    x = awkward(kind, 1700, 40)
    out = cd.select(x, 15, "total_distance", seed=1)
    unit = 1e-130 if kind == "tiny" else 1
    x = x.astype(float) / unit
    distances = cdist(x, x[out.best_id])
    assert out.opt_crit / unit == pytest.approx(distances.min(axis=1).sum(), rel=1e-12)
    start = cdist(x, out.start_design / unit).min(axis=1).sum()
    assert out.start_crit / unit == pytest.approx(start, rel=1e-12)
    cells = [x[distances.argmin(axis=1) == k] for k in range(15)]
    by_medoids = sum(cdist(cell, cell).sum(axis=0).min() for cell in cells)
    assert out.opt_crit / unit <= 1.001 * by_medoids


@pytest.mark.parametrize("criterion", ["total_distance", "coverage"])
@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan", "precomputed"])
def test_each_topic_gets_a_point_even_a_rare_one(criterion, metric):
    random = np.random.default_rng(1)
    topic = np.repeat(np.arange(8), [1200, 300, 200, 100, 50, 20, 12, 8])
    x = 40 * random.normal(size=(8, 30))[topic] + random.normal(size=(len(topic), 30))
    data = cdist(x, x) if metric == "precomputed" else x
    out = cd.select(data, 8, criterion, metric=metric, seed=2)
    assert sorted(topic[out.best_id]) == list(range(8))


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    seed=st.integers(0, 1000),
    criterion=st.sampled_from([cd.TotalDistance(), cd.Coverage(), cd.Coverage(-np.inf, 2)]),
    metric=st.sampled_from(["euclidean", "cosine"]),
    scale=st.sampled_from([None, "unit.sd"]),
    n=st.integers(1, 20),
    has=st.sets(st.sampled_from(["weights", "targets", "fixed", "outside", "start"])),
)
def test_any_setting_is_scored_alike_and_repeats(seed, criterion, metric, scale, n, has):
    random = np.random.default_rng(seed)
    x = topics(int(random.choice([300, 1800])), 33, seed=seed).astype(np.float32)
    x[-5:] = x[:5]
    options = {"metric": metric, "scale": scale}
    if "targets" in has:
        options["targets"] = topics(900, 33, seed=seed) + 0.1
    if "weights" in has:
        options["weights"] = random.integers(0, 4, len(options.get("targets", x))) * 0.5
    fixed = x[20:22] + 0.25 if "outside" in has else [20, 21] if "fixed" in has else None
    start = np.arange(30, 30 + n) if "start" in has else None
    one, two = (
        cd.select(x, n, criterion, fixed=fixed, start=start, seed=seed, workers=k, **options)
        for k in (1, 3)
    )
    assert one.best_id.tolist() == two.best_id.tolist()
    assert len(np.unique(x[one.best_id], axis=0)) == len(one.best_id)
    assert one.opt_crit == pytest.approx(
        cd.score(x.astype(float), one, criterion, **options), 1e-12
    )
    assert one.opt_crit <= one.start_crit


def test_every_vector_level_gives_one_design():
    x, levels = topics(1700, 50), _core.vector_levels()
    found = set()
    try:
        for level in levels:
            _core.set_vector_level(level)
            out = cd.select(x, 10, seed=1)
            found.add((*out.best_id.tolist(), out.opt_crit))
    finally:
        _core.set_vector_level(levels[0])
    assert len(found) == 1
    assert out.opt_crit == pytest.approx(coverage(cdist(x, x), out.best_id), rel=1e-12)
    assert route(out) == "p-median annealing in pools of sites; on rough distances"


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_rough_distances_lead_to_the_optimum_in_either_precision(dtype):
    # Both precisions become the same sketch, so only brute force can show a fault in it.
    x = topics(200, 30, count=6).astype(dtype)
    out, distances = cd.select(x, 6, seed=1), cdist(x, x)
    ids = out.best_id.tolist()
    assert out.opt_crit == pytest.approx(coverage(distances, ids), rel=1e-12)
    assert out.opt_crit <= best_single_swap(distances, ids, 6)
    assert route(out) == "p-median annealing; on rough distances"

    few = cd.select(x[:30], 3, seed=1)
    assert few.opt_crit == pytest.approx(brute_force(distances[:30, :30], 3), rel=1e-12)
    assert route(few) == "enumeration of all designs; on rough distances"


def test_a_result_keeps_single_precision_and_is_assessed_in_double():
    x = topics(200, 30).astype(np.float32)
    single, double = (cd.select(data, 6, seed=1) for data in (x, x.astype(float)))
    assert single.design.dtype == np.float32
    pd.testing.assert_frame_equal(cd.assess(pickle.loads(pickle.dumps(single))), cd.assess(double))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("shape", ["symmetric", "rounded", "one way", "with targets", "clients"])
def test_a_matrix_is_read_rightly_in_any_layout(dtype, order, shape):
    random = np.random.default_rng(0)
    x, others = random.random((1600, 2)), random.random((700, 2))
    detour = {"one way": 1, "rounded": 3e-7}.get(shape, 0)
    between = cdist(x, x) * (1 + detour * random.random((1600, 1600)))
    between, further = (np.array(m, dtype, order=order) for m in (between, cdist(others, x)))
    data = further if shape == "clients" else between
    targets = further if shape == "with targets" else None
    out = cd.select(data, 9, "total_distance", metric="precomputed", targets=targets, seed=1)
    covered = (data if targets is None else targets).astype(float)
    assert out.opt_crit == pytest.approx(covered[:, out.best_id].min(axis=1).sum(), rel=1e-12)
    owner = covered[:, out.best_id].argmin(axis=1)
    assert out.opt_crit <= 1.001 * sum(covered[owner == k].sum(axis=0).min() for k in range(9))


@pytest.mark.parametrize("kind", ["matrix", "frame", "embeddings", "fingerprints"])
def test_large_input_is_not_copied(kind, monkeypatch):
    x = topics(2500, 2)
    data, metric = {
        "matrix": lambda: (cdist(x, x).astype(np.float32), "precomputed"),
        "frame": lambda: (pd.DataFrame(cdist(x, x)), "precomputed"),
        "embeddings": lambda: (topics(6000, 1000).astype(np.float32), "cosine"),
        "fingerprints": lambda: (topics(6000, 4000) > 3, "jaccard"),
    }[kind]()
    # The engine refuses a job whose copies would not fit in this.
    monkeypatch.setenv("COVERDESIGN_MEMORY_GB", "0.02")
    tracemalloc.start()
    try:
        out = cd.select(data, 5, "maximin", metric=metric, method="greedy", start=[0])
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()
    assert len(set(out.best_id)) == 5


def test_a_time_limit_that_is_over_at_once_still_gives_a_design():
    x = awkward("single")
    for options in ({"criterion": "total_distance"}, {"criterion": "maximin", "method": "greedy"}):
        out = cd.select(x, 30, time_limit=1e-6, seed=1, **options)
        assert len(set(out.best_id)) == 30
        assert out.opt_crit == pytest.approx(cd.score(x, out, options["criterion"]), rel=1e-12)
