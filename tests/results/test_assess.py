"""The table of measures, and the fraction plots."""

import io

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from oracle import uniform
from scipy.spatial.distance import cdist, pdist
from scipy.stats import multivariate_normal, qmc

SEVEN = np.column_stack([range(7), [2, 5, 0, 3, 6, 1, 4]]) / 6
POINTS = uniform(150, 3)
STRIP = uniform(150) * [3, 1]


def test_measures_of_pronzato_and_muellers_design():
    table = cd.assess(SEVEN * 6, bounds=(0, 6))["design"]
    nearest = np.sort(cdist(SEVEN, SEVEN))[:, 1]
    kernel = multivariate_normal([0, 0], 7 ** (-1 / 3) / 12)
    expected = {
        "points": 7,
        "minimax": 2,
        "box_minimax": 2,
        "maximin": 8**0.5,
        "maximin_index": (pdist(SEVEN * 6, "sqeuclidean").round() == 8).sum(),
        "mesh_ratio": 2**0.5,
        "centred_discrepancy": qmc.discrepancy(SEVEN),
        "nn_entropy": np.log(np.pi * nearest**2 * 6).mean() + np.euler_gamma,
        "kernel_entropy": -np.mean([np.log(kernel.pdf(SEVEN - x).mean()) for x in SEVEN]),
        "worst_1d_projection": 1 / 6,
        "worst_2d_projection": 8**0.5 / 6,
    }
    assert table[list(expected)].to_dict() == pytest.approx(expected)


def test_measures_on_a_line():
    table = cd.assess({"a": [0, 4, 8], "b": [0, 1, 5], "one": [4]}, range(9))
    assert table.loc["minimax"].tolist() == [2, 3, 4]
    assert table.loc["minimax_index"].tolist() == [2, 1, 1]
    assert table.loc["maximin_index"].tolist()[:2] == [2, 1]
    assert table.loc[["tree_mean", "tree_sd", "mean_distance"], "b"].tolist() == [2.5, 1.5, 10 / 9]
    assert np.isnan(table.loc["maximin", "one"])
    assert cd.assess([[0.5], [0.5], [1]])["design"]["tree_mean"] == 0.25


@pytest.mark.parametrize(
    "options",
    [{"scale": "unit.sd"}, {"metric": "manhattan"}, {"targets": uniform(20, 3, 4)}],
    ids=list,
)
def test_a_design_is_assessed_in_its_own_setting(options):
    out = cd.select(POINTS, 5, fixed=[[2.0, 2, 2]], seed=1, effort=0.1, **options)
    own, again = cd.assess(out), cd.assess(out, POINTS, **options)
    pd.testing.assert_frame_equal(own, again)
    assert own.design.points == 6
    assert own.design.minimax == pytest.approx(cd.score(POINTS, out, "minimax", **options))


@pytest.mark.parametrize(
    ("options", "divisors"),
    [
        ({}, 1),
        ({"targets": uniform(20, 2, 4)}, 1),
        ({"scale": "unit.sd"}, STRIP.std(axis=0, ddof=1)),
        ({"scale": "range"}, np.ptp(STRIP, axis=0)),
        ({"scale": [2, 0.5]}, [2, 0.5]),
    ],
)
def test_box_minimax_is_that_of_the_candidates_box_in_the_designs_scale(options, divisors):
    station = [[3.05, 0.5]]
    out = cd.select(STRIP, 3, fixed=station, seed=1, effort=0.1, **options)
    scaled = STRIP / divisors
    sides, steps = np.linspace(scaled.min(axis=0), scaled.max(axis=0), 400, retstep=True)
    places = np.stack(np.meshgrid(*sides.T), axis=-1).reshape(-1, 2)
    on_grid = cdist(places, np.vstack([out.design, station]) / divisors).min(axis=1).max()
    # No place is farther than half a cell's diagonal from the grid.
    assert -1e-12 <= cd.assess(out).design.box_minimax - on_grid <= np.linalg.norm(steps) / 2


def test_box_minimax_is_euclidean_only():
    assert np.isnan(cd.assess([1, 5, 9], STRIP, metric="manhattan").design.box_minimax)


def test_precomputed_distances_give_what_needs_no_coordinates():
    distances = cdist(POINTS, POINTS)
    table, full = (
        cd.assess([1, 5, 9], distances, metric="precomputed"),
        cd.assess([1, 5, 9], POINTS),
    )
    pd.testing.assert_frame_equal(table.dropna(), full.loc[table.dropna().index])
    assert len(table.dropna()) == 13


def test_many_columns_leave_out_only_the_exact_distance():
    missing = cd.assess(uniform(10, 9))["design"].isna()
    missing = missing.loc[:"api"]
    assert missing[missing].index.tolist() == ["box_minimax", "aco", "api"]


def test_aco_and_api_are_near_royle_and_nychkas_table_1():
    out = cd.cover_design(cd.grid([(0, 4)] * 2, 9), 9, P=-5, Q=1, nn=False, nruns=500, seed=1)
    table = cd.assess(out)["design"]
    assert table.aco == pytest.approx(2.0, abs=0.4)
    assert table.api == pytest.approx(33.4, abs=2)


def test_fraction_plots_draw_the_sorted_values():
    designs = {"_a": [1, 2, 3], r"$\b{$": cd.select(POINTS, 4, effort=0.1)}
    ax = cd.plot_fds(designs, POINTS)
    expected = np.sort(cdist(POINTS, POINTS[1:4]).min(axis=1))
    np.testing.assert_allclose(ax.lines[0].get_ydata()[1:], expected)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list(designs)
    ax.figure.savefig(io.BytesIO(), dpi=30)
    for density in (POINTS[:, 0], lambda points: points[:, 0]):
        line = cd.plot_fdp(designs, density, POINTS).lines[0]
        np.testing.assert_array_equal(line.get_ydata()[1:], np.sort(POINTS[1:4, 0]))


def test_the_score_command_prints_the_table(run):
    pd.DataFrame(POINTS, columns=list("abc")).to_csv("sites.csv", index=False)
    lines = run("score sites.csv --rows 2,6,10").out.splitlines()[1:]
    printed = {name: float(value) for name, value in map(str.split, lines)}
    assert printed == pytest.approx(
        cd.assess([1, 5, 9], POINTS).design.dropna().to_dict(), rel=1e-5
    )


def test_a_design_outside_the_unit_cube_needs_its_region():
    with pytest.raises(ValueError, match="bounds or candidates"):
        cd.assess(SEVEN * 6)
