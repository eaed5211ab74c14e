"""Categories, Mahalanobis distance, weight functions, and Bowman and Woods's examples."""

from pathlib import Path

import coverdesign as cd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from oracle import uniform
from scipy.spatial.distance import cdist, pdist
from scipy.special import expit
from scipy.stats import multivariate_normal

NUMBERS = uniform(30)
SOIL, WET = np.array(["clay", "sand", "peat"] * 10), np.arange(30) % 2 == 0
FRAME = pd.DataFrame({"a": NUMBERS[:, 0], "soil": SOIL, "b": NUMBERS[:, 1], "wet": WET})
DIFFERING = 1.0 * (SOIL[:, None] != SOIL) + (WET[:, None] != WET)
DISTANCES = np.sqrt(cdist(NUMBERS, NUMBERS) ** 2 + 0.3 * DIFFERING)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.astype({"soil": "category"}),
        FRAME.assign(soil=pd.Categorical(np.arange(30) % 3)),
        FRAME.to_numpy(),
        pl.DataFrame(FRAME.to_dict("list")),
    ],
    ids=["text", "category", "numbered", "objects", "polars"],
)
@pytest.mark.parametrize("criterion", ["coverage", "maximin"])
def test_mixed_is_bowman_and_woods_distance(frame, criterion):
    out = cd.select(frame, 3, criterion, metric=cd.Mixed(0.3))
    assert out.opt_crit == pytest.approx(
        cd.select(DISTANCES, 3, criterion, metric="precomputed").opt_crit
    )
    assert type(out.design) is type(frame)
    assert np.shape(out) == (3, 4)
    assert cd.score(frame, out.design, criterion, metric=cd.Mixed(0.3)) == pytest.approx(
        out.opt_crit
    )


def test_other_tables_share_the_categories():
    def largest(**options):
        return cd.score(FRAME, [0], "minimax", metric=cd.Mixed(0.3), **options)

    assert largest(targets=FRAME.iloc[[5, 4], ::-1]) == pytest.approx(DISTANCES[0, [5, 4]].max())
    stranger = FRAME[:1].assign(soil="loam")
    assert largest(targets=stranger) == pytest.approx(0.3**0.5)
    assert largest(targets=stranger, fixed=stranger) == 0
    assert largest(targets=stranger.assign(soil="silt"), fixed=stranger) == pytest.approx(0.3**0.5)


def test_one_category_adds_nothing_and_only_categories_will_do():
    single = FRAME[["a", "b"]].assign(soil="clay")
    assert cd.score(single, [1, 2], metric=cd.Mixed()) == pytest.approx(cd.score(NUMBERS, [1, 2]))
    out = cd.select(FRAME[["soil"]], 3, "maximin", metric=cd.Mixed(4))
    assert (sorted(out.design.soil), out.opt_crit) == (["clay", "peat", "sand"], 2)


def test_faults_in_mixed_frames_are_named():
    with pytest.raises(ValueError, match=r"missing.*row 4, column 'soil'"):
        cd.select(FRAME.assign(soil=FRAME.soil.where(FRAME.index != 4)), 3, metric=cd.Mixed())
    with pytest.raises(ValueError, match=r"'n/a'.*row 1"):
        cd.select({"a": [1.5, "n/a", 2]}, 1, metric=cd.Mixed())
    with pytest.raises(ValueError, match="Mixed"):
        cd.select(FRAME, 3)
    with pytest.raises(ValueError, match="beta"):
        cd.Mixed(-1)


def test_the_command_takes_categories(run):
    Path("runs.csv").write_text(FRAME.to_csv(index_label="id"))
    expected = cd.select(FRAME, 3, "maximin", metric=cd.Mixed(0.3), seed=1)
    outcome = run(
        "select runs.csv -n 3 --criterion maximin --metric mixed:0.3 --seed 1 --plot m.png"
    )
    assert outcome.table.id.astype(int).tolist() == expected.best_id.tolist()
    Path("design.csv").write_text(outcome.out)
    assert f"{expected.opt_crit:.6g}" in run("score runs.csv design.csv --metric mixed:0.3").out


def test_mahalanobis_is_scipys_in_any_units():
    points = uniform(40, 3) @ uniform(3, 3, 7)
    targets = uniform(9, 3, 2)
    inverse = np.linalg.inv(np.cov(points.T))
    expected = cdist(targets, points[:4], "mahalanobis", VI=inverse).min(axis=1).max()
    for units in (1, [1e-200, 1, 1e200]):
        options = {"metric": cd.Mahalanobis(), "targets": targets * units}
        assert cd.score(points * units, range(4), "minimax", **options) == pytest.approx(expected)
    padded = np.column_stack([points, points.sum(axis=1), np.ones(40)])
    values = [cd.score(table, range(4), metric=cd.Mahalanobis()) for table in (points, padded)]
    assert values[0] == pytest.approx(values[1])
    with pytest.raises(ValueError, match="more candidates than columns"):
        cd.select(uniform(3, 5), 2, metric=cd.Mahalanobis())


def test_weight_functions():
    np.testing.assert_array_equal(cd.density_weights([0, 0.3]), [0, 0.3])
    np.testing.assert_allclose(cd.density_weights([0, 0.5], 1.5, 0.5), [1, 2])
    for arguments, message in [(([0.5], 2), "alpha"), (([-1],), "row 0"), (([1], 0, -1), "gamma")]:
        with pytest.raises(ValueError, match=message):
            cd.density_weights(*arguments)


SQUARE = cd.quasi_random([(-3, 3)] * 2, 900)
COVERAGE, SPREAD = cd.TotalDistance(), cd.Spread(-np.inf, -1)


def test_example_1_puts_weighted_designs_on_the_ridge():
    x, y = SQUARE.T
    density = expit(1.2 + 0.7 * x - 1.8 * y - 1.9 * x * y - 0.8 * x**2 - 3.0 * y**2)

    def design(criterion, weights):
        ids = cd.select(SQUARE, 9, criterion, weights=weights, seed=1).best_id
        return density[ids], pdist(SQUARE[ids]).min()

    for criterion in (COVERAGE, SPREAD):
        assert design(criterion, density)[0].min() > 0.3
        assert np.median(design(criterion, None)[0]) < 0.05
    # No cluster: the paper's clustered designs have 0.21, and this one 1.03, on its own points.
    assert design(COVERAGE, density)[1] > 3 * 0.21
    sharp, mild = (design(SPREAD, cd.density_weights(density, 1, gamma))[0] for gamma in (1, 0.5))
    # The paper clusters all nine; one in a far corner scores better.
    assert (sharp > 0.5).sum() >= 8 > (mild > 0.5).sum()


# The paper has three on each for spread too, and does not give its beta; at 1, 2-3-4 scores better.
@pytest.mark.parametrize(("criterion", "counts"), [(COVERAGE, {3}), (SPREAD, {2, 3, 4})], ids=repr)
def test_example_2_shares_the_points_among_the_levels(criterion, counts):
    means = {"0": 0, "1": 1, "2": -1}
    frame = pd.concat(pd.DataFrame(SQUARE, columns=["x", "y"]).assign(level=name) for name in means)
    density = [multivariate_normal([m, m], np.eye(2) + 1).pdf(SQUARE) for m in means.values()]
    out = cd.select(frame, 9, criterion, metric=cd.Mixed(1), weights=np.ravel(density), seed=1)
    assert out.design.level.nunique() == 3
    assert set(out.design.level.value_counts()) <= counts
    assert np.ravel(density)[out.best_id].min() > np.max(density) / 2


@pytest.mark.parametrize("target", [[0, 5], [5, 0]])
def test_mahalanobis_refuses_a_point_off_the_candidates_line(target):
    line = [[0, 0], [1, 1], [2, 2]]
    assert cd.score(line, [0], "minimax", metric="mahalanobis", targets=[[5, 5]]) == pytest.approx(
        5
    )
    with pytest.raises(ValueError, match="row 0 of targets, whose Mahalanobis distance"):
        cd.score(line, [0], "minimax", metric="mahalanobis", targets=[target])
