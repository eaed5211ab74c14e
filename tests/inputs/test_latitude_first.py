"""Under great-circle distance, names tell latitude from longitude."""

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from coverdesign import kriging
from matplotlib import pyplot
from oracle import uniform

PLACES = uniform(30) * [170, 40] + [0, 45]
USUAL = pd.DataFrame(PLACES, columns=["lon", "lat"])
TURNED = USUAL[["lat", "lon"]]
SPHERE = {"metric": "great_circle"}
MODEL = kriging.Model("exponential", 2000)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def select(candidates, n=3, **options):
    return cd.select(candidates, n, method="swap", seed=1, **SPHERE, **options)


def marks(ax):
    return [mark.get_offsets().tolist() for mark in ax.collections], ax.get_xlabel()


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize(
    "names", [("lat", "lon"), ("Latitude", "Longitude"), ("site_lat", "site_lng"), ("LAT", "LONG")]
)
def test_the_distance_is_true(library, names):
    columns = dict(zip(names, ([80.0] * 3, [0.0, 10, 20]), strict=True))
    out = cd.select(pytest.importorskip(library).DataFrame(columns), 1, "minimax", **SPHERE)
    assert out.opt_crit == pytest.approx(193, abs=0.5)
    assert tuple(out.design.columns) == names
    assert np.asarray(out).tolist() == [[80, 10]]


def test_further_points_go_by_name_or_in_the_candidates_order():
    usual = select(USUAL, targets=PLACES[:9] + 1, fixed=[100.5, 50.5], start=PLACES[:3])
    by_position = {"targets": PLACES[:9, ::-1] + 1, "fixed": [50.5, 100.5]}
    by_name = {"targets": USUAL[:9] + 1, "fixed": {"lon": [100.5], "lat": [50.5]}}
    for options, start in ((by_position, PLACES[:3, ::-1]), (by_name, USUAL[:3])):
        out = select(TURNED, start=start, **options)
        assert (out.best_id.tolist(), out.opt_crit) == (usual.best_id.tolist(), usual.opt_crit)
        assert cd.score(TURNED, out, **SPHERE, **options) == pytest.approx(out.opt_crit)
        assert marks(out.plot()) == marks(usual.plot())
        assert marks(out.plot_swaps()) == marks(usual.plot_swaps())
        pd.testing.assert_frame_equal(cd.assess(out), cd.assess(usual))
        np.testing.assert_allclose(
            kriging.variance(out, MODEL, PLACES[:, ::-1]), kriging.variance(usual, MODEL, PLACES)
        )
        drawn = [marks(kriging.plot_variance(design, MODEL)) for design in (out, usual)]
        assert drawn[0] == drawn[1]


def test_a_result_is_the_same_places_in_any_table():
    for made in (PLACES, USUAL, TURNED):
        out = select(made, fixed=[[50.5, 60.5]])
        for other in (PLACES, USUAL, TURNED, PLACES[::-1], TURNED[::-1]):
            assert cd.score(other, out, **SPHERE) == pytest.approx(out.opt_crit)


def test_named_points_beside_an_array():
    assert (
        select(PLACES, targets=TURNED[:9]).opt_crit == select(PLACES, targets=PLACES[:9]).opt_crit
    )
    np.testing.assert_allclose(
        kriging.variance(TURNED[:3], MODEL, PLACES, **SPHERE),
        kriging.variance([0, 1, 2], MODEL, TURNED, **SPHERE),
    )


def test_starts_of_several_runs_are_not_turned():
    out = select(TURNED, 2, start=[[0, 1]] * 3, nruns=3)
    assert out.start_design.index.tolist() == [0, 1]


def test_bounds_and_densities_keep_the_frames_order():
    turned = cd.assess(TURNED[:4], bounds=[(45, 85), (0, 170)], **SPHERE)["design"]
    usual = cd.assess(USUAL[:4], bounds=[(0, 170), (45, 85)], **SPHERE)["design"]
    assert turned["maximin"] == usual["maximin"]
    ax = cd.plot_fdp([0], lambda points: points[:, 0], TURNED, **SPHERE)
    assert ax.lines[0].get_ydata()[0] == TURNED["lat"][0]


def test_fields_functions_keep_their_order_and_warn():
    frame = TURNED / 2
    with pytest.warns(UserWarning, match="R has 'lat' before 'lon'") as caught:
        out = cd.cover_design(frame, 3, DIST=cd.rdist_earth, seed=1)
    assert caught[0].filename == __file__
    plain = cd.cover_design(frame.to_numpy(), 3, DIST=cd.rdist_earth, seed=1)
    assert out.opt_crit == plain.opt_crit
    pd.testing.assert_frame_equal(cd.assess(out), cd.assess(plain))
    with pytest.warns(UserWarning, match="x1 has 'lat' before 'lon'") as caught:
        np.testing.assert_array_equal(cd.rdist_earth(frame), cd.rdist_earth(frame.to_numpy()))
    assert caught[0].filename == __file__
