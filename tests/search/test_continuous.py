"""Latin hypercubes, refinement, and the exact minimax distance of a box."""

from itertools import permutations

import coverdesign as cd
import numpy as np
import pytest
from coverdesign import _core
from oracle import uniform
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr

SEVEN = np.column_stack([range(7), [2, 5, 0, 3, 6, 1, 4]]) / 6
GRID = cd.grid([(0, 1)] * 2, 15)
CRITERIA = [
    cd.Maximin(),
    cd.Spread(-2, -2),
    cd.Spread(-np.inf, -1),
    cd.Minimax(),
    cd.Coverage(-5, 1),
    cd.Projection(0.3),
]
every_criterion = pytest.mark.parametrize("criterion", CRITERIA, ids=repr)


def loss(points, criterion):
    if criterion == cd.Minimax():
        return cd.box_minimax(points)
    if criterion.maximised:
        return -cd.score(points, range(len(points)), criterion)
    return cd.score(cd.quasi_random([(0, 1)] * points.shape[1], 2**14), points, criterion)


def test_exact_minimax_of_pronzato_and_muellers_design():
    assert cd.box_minimax(SEVEN) == pytest.approx(1 / 3, rel=1e-12)
    assert pdist(SEVEN).min() == pytest.approx(8**0.5 / 6)


@pytest.mark.parametrize(("columns", "levels"), [(1, 2001), (2, 301), (3, 41), (4, 15)])
@pytest.mark.parametrize("kind", ["inside", "on faces", "outside", "one", "repeats"])
def test_exact_minimax_is_just_above_a_fine_grid(columns, levels, kind):
    points = uniform(11, columns)
    points = {
        "inside": points,
        "on faces": (points * 2).round() / 2,
        "outside": points * 2 - 0.5,
        "one": points[:1],
        "repeats": points[[0, 0, 1]],
    }[kind]
    sampled = KDTree(points).query(cd.grid([(0, 1)] * columns, levels))[0].max()
    slack = columns**0.5 / (levels - 1) / 2
    assert sampled - 1e-12 <= cd.box_minimax(points) <= sampled + slack


def test_exact_minimax_refuses_many_columns():
    with pytest.raises(ValueError, match="too long"):
        cd.box_minimax(uniform(20, 8))


@every_criterion
@pytest.mark.parametrize(("n", "d"), [(1, 3), (2, 2), (3, 7), (6, 1), (12, 3)])
def test_a_hypercube_is_latin(criterion, n, d):
    points = cd.latin_hypercube(n, d, criterion, bounds=(-1, 3), effort=0.01, seed=1)
    unit = np.sort(points + 1, axis=0) / 4
    np.testing.assert_array_equal(np.minimum(unit * n, n - 1).astype(int).T, [range(n)] * d)
    if criterion != cd.Projection(0.3) and n > 1:
        np.testing.assert_allclose(unit.T, [np.linspace(0, 1, n)] * d, atol=1e-15)


@pytest.mark.parametrize("criterion", CRITERIA[:4], ids=repr)
def test_a_tiny_hypercube_is_the_best_of_all(criterion):
    best = min(loss(np.c_[range(5), order] / 4, criterion) for order in permutations(range(5)))
    assert loss(
        cd.latin_hypercube(5, 2, criterion, effort=0.05, seed=1), criterion
    ) == pytest.approx(best)


# The proven optima of van Dam, Husslage, den Hertog and Melissen (spacefillingdesigns.nl).
@pytest.mark.parametrize(("n", "record"), [(7, 8), (14, 17), (21, 20), (28, 29)])
def test_maximin_hypercubes_in_the_plane(n, record):
    points = cd.latin_hypercube(n, 2, bounds=(0, n - 1), effort=0.2, seed=1)
    assert pdist(points, "sqeuclidean").min() == pytest.approx(record)


def test_gamma_trades_the_space_for_its_projections():
    loose, tight = (
        cd.latin_hypercube(10, 2, cd.Projection(g), effort=0.1, seed=1) for g in (0.02, 0.9)
    )
    assert pdist(loose).min() > pdist(tight).min() * 1.02
    assert np.diff(np.sort(loose, axis=0), axis=0).min() < 0.1
    np.testing.assert_allclose(np.diff(np.sort(tight, axis=0), axis=0), 1 / 9, rtol=1e-3)


def test_a_rank_correlation_is_imposed():
    wanted = [[1, 0.7, 0], [0.7, 1, -0.4], [0, -0.4, 1]]
    points = cd.latin_hypercube(60, 3, rank_correlation=wanted, effort=0.01, seed=1)
    np.testing.assert_allclose(spearmanr(points).statistic, wanted, atol=0.01)
    np.testing.assert_allclose(np.sort(points, axis=0).T, [np.linspace(0, 1, 60)] * 3)


def test_the_lhs_command(run):
    table = run("lhs -n 6 --bounds -1:1,10:20 --names a,b --seed 2 --effort 0.1").table
    expected = cd.latin_hypercube(6, 2, bounds=[(-1, 1), (10, 20)], seed=2, effort=0.1)
    np.testing.assert_array_equal(table[["a", "b"]].astype(float), expected)
    assert run("lhs -n 3 -d 1").table.shape == (3, 1)
    run("lhs -n 6").assert_refused("-d")
    run("lhs -n 6 -d 3 --names a,b").assert_refused("agree")
    run("lhs -n 6 -d 2 --bounds 1:0").assert_refused("(1, 0)")


@every_criterion
@pytest.mark.parametrize(("n", "d"), [(1, 2), (2, 4), (4, 1), (7, 2), (6, 3)])
def test_refine_ends_in_the_box_where_no_small_step_helps(criterion, n, d):
    start = uniform(n, d)
    better = cd.refine(start, (0, 1), criterion, effort=0.01, seed=1)
    assert better.shape == start.shape
    assert ((better >= 0) & (better <= 1)).all()
    steps = np.kron([[0.02], [-0.02]], np.eye(n * d)).reshape(-1, n, d)
    nearby = min(loss(np.clip(better + step, 0, 1), criterion) for step in steps)
    # The engine judges coverage by a sample of the box.
    slack = 1e-6 if criterion.maximised else 2e-4
    reached = loss(better, criterion)
    assert reached <= nearby or reached == pytest.approx(nearby, rel=slack)
    assert reached <= loss(start, criterion)


@pytest.mark.parametrize(
    ("criterion", "optimum"),
    [
        (cd.Minimax(), cd.grid([(1 / 6, 5 / 6)], 3)),
        (cd.Minimax(), cd.grid([(0.25, 0.75)] * 2, 2)),
        (cd.Minimax(), cd.grid([(0.25, 0.75)] * 3, 2)),
        (cd.Maximin(), cd.grid([(0, 1)], 7)),
        (cd.Maximin(), cd.grid([(0, 1)] * 2, 4)),
    ],
)
def test_refine_loses_nothing_of_an_optimal_design(criterion, optimum):
    again = cd.refine(optimum, (0, 1), criterion, effort=0.01, seed=1)
    assert loss(again, criterion) <= loss(optimum, criterion)


# Minimax as in Johnson, Moore and Ylvisaker; maximin from Packomania, which betters their 0.5314.
@pytest.mark.parametrize(
    ("criterion", "n", "record"),
    [
        (cd.Minimax(), 3, 65**0.5 / 16),
        (cd.Minimax(), 5, 0.326161),
        (cd.Minimax(), 7, 0.274292),
        (cd.Maximin(), 7, 0.535898),
        (cd.Maximin(), 10, 0.421280),
    ],
)
def test_select_then_refine_reaches_the_records_of_the_square(criterion, n, record):
    points = cd.refine(cd.select(GRID, n, criterion, seed=1), (0, 1), criterion, seed=1)
    assert abs(loss(points, criterion)) == pytest.approx(record, rel=1e-4)


def test_refine_holds_fixed_points_and_keeps_the_units_of_the_box():
    line, bounds = [[10.0], [12], [13]], [(10, 22)]
    for fixed, expected in [
        ([1], [12, 17, 22]),
        ([[12.0]], [12, 17, 22]),
        ([[22.0]], [10, 14, 18]),
    ]:
        moved = cd.refine(line, bounds, "maximin", fixed=fixed, seed=1)
        np.testing.assert_allclose(np.sort(moved.ravel()), expected, atol=1e-4)
    out = cd.select(GRID, 3, "minimax", fixed=[20])
    np.testing.assert_array_equal(cd.refine(out, (0, 1), "minimax", effort=0.1)[3], GRID[20])
    wide = cd.refine(uniform(2), [(0, 6), (0, 4)], "minimax", seed=1)
    assert cd.box_minimax(wide, [(0, 6), (0, 4)]) == pytest.approx(2.5, rel=1e-5)


def test_results_repeat_for_any_workers_and_vector_level():
    def results(workers):
        options = {"effort": 0.02, "seed": 3, "workers": workers}
        variance = cd.kriging.MeanVariance(cd.kriging.Model("matern52", 0.3))
        return [
            cd.latin_hypercube(15, 3, **options),
            cd.refine(uniform(6), (0, 1), "minimax", **options),
            *(cd.select(uniform(700), 9, c, **options).history for c in (cd.Maximin(), variance)),
        ]

    expected, levels = results(1), _core.vector_levels()
    try:
        for level in levels:
            assert _core.set_vector_level(level)
            for ours, first in zip(results(2), expected, strict=True):
                np.testing.assert_array_equal(ours, first)
    finally:
        _core.set_vector_level(levels[0])


@pytest.mark.parametrize(
    "job",
    [
        lambda **options: cd.latin_hypercube(300, 4, **options),
        lambda **options: cd.latin_hypercube(40, 3, "minimax", **options),
        lambda **options: cd.refine(uniform(200), (0, 1), "coverage", **options),
    ],
)
def test_endless_work_can_be_interrupted(job):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        job(effort=1e9, progress=interrupt)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cd.latin_hypercube(0, 2), "n must"),
        (lambda: cd.latin_hypercube(5, 2, bounds=[(0, 1), (3, 2)]), r"column 1 are \(3, 2\)"),
        (lambda: cd.latin_hypercube(5, 2, effort=np.inf), "time_limit"),
        (lambda: cd.latin_hypercube(10**12, 2), "memory"),
        (lambda: cd.latin_hypercube(5, 2, rank_correlation=[[1, 1], [1, 1]]), "positive definite"),
        (lambda: cd.latin_hypercube(2, 2, rank_correlation=np.eye(2)), "more points"),
        (lambda: cd.refine(SEVEN, (1, 0), "maximin"), "low one first"),
        (lambda: cd.refine(SEVEN, (0, 0.9), "maximin"), "row 4 .* outside"),
        (lambda: cd.refine(SEVEN * np.nan, (0, 1), "maximin"), "nan in row 0"),
        (lambda: cd.refine(SEVEN, (0, 1), "maximin", fixed=[7]), "row 7"),
        (lambda: cd.Projection(1.5), "gamma"),
        (lambda: cd.Spread(-1, 1), "q < 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
