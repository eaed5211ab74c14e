"""Outlines and points in longitude and latitude, in any angular unit."""

from functools import partial

import coverdesign as cd
import geopandas
import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure
from shapely.geometry import mapping

NORTH = shapely.box(0, 40, 60, 85)
GRADS = 4807


def filled(outline, size, crs=4326):
    points = cd.grid_in(geopandas.GeoSeries([outline], crs=crs), size)
    assert points.crs == crs
    return shapely.get_coordinates(points.geometry)


@pytest.mark.parametrize(
    "bounds", [(0, 40, 60, 85), (-180, -90, 180, 90), (0, 60, 360, 90), (5, -85, 5.3, -20)]
)
def test_each_point_stands_for_the_same_area(bounds):
    points = filled(shapely.box(*bounds), 2000)
    assert shapely.contains_xy(shapely.box(*bounds), points).all()
    assert len(points) == pytest.approx(2000, rel=0.02)
    low, high = np.sin(np.radians(bounds[1::2]))
    rows, counts = np.unique(points[:, 1], return_counts=True)
    edges = np.radians(rows[:-1] + rows[1:]) / 2
    below = counts.cumsum()[:-1] / len(points)
    np.testing.assert_allclose(below, (np.sin(edges) - low) / (high - low), atol=0.02)


@pytest.mark.parametrize("outline", [NORTH, shapely.box(-180, 60, 180, 90)])
def test_cells_are_square_on_the_ground_at_every_latitude(outline):
    points = filled(outline, 600)
    distances = cd.rdist_earth(points, R=180 / np.pi) + np.diag([np.inf] * len(points))
    step = np.diff(np.unique(points[:, 1]))[0]
    np.testing.assert_allclose(distances.min(axis=1), step, rtol=0.25)


def test_parts_get_points_by_their_area_on_the_globe():
    parts = shapely.MultiPolygon([shapely.box(170, -5, 180, 5), shapely.box(-180, 55, -170, 65)])
    assert (filled(parts, 5000)[:, 1] > 50).mean() == pytest.approx(1 / 3, abs=0.01)


def test_a_field_keeps_straight_columns():
    points = filled(shapely.box(0, 59.99, 0.04, 60.01), 400)
    across, up = (np.diff(np.unique(axis)) for axis in points.T)
    np.testing.assert_allclose(across, 2 * up[0])


def test_geojson_is_in_degrees_unless_it_cannot_be():
    np.testing.assert_array_equal(cd.grid_in(mapping(NORTH), 300), filled(NORTH, 300))
    metres = shapely.box(0, 40, 60, 185)
    np.testing.assert_array_equal(cd.grid_in(mapping(metres), 300), cd.grid_in(metres, 300))
    for code in (4283, GRADS, 27700):
        crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
        points = cd.grid_in(mapping(NORTH) | {"crs": crs}, 300)
        np.testing.assert_array_equal(points, filled(NORTH, 300, code))
    np.testing.assert_array_equal(points, cd.grid_in(NORTH, 300))


def test_an_outline_in_grads_is_filled_as_in_degrees():
    in_grads = filled(shapely.box(0, 50, 60, 99), 500, GRADS)
    np.testing.assert_allclose(0.9 * in_grads, filled(shapely.box(0, 45, 54, 89.1), 500))


def test_points_in_grads_are_measured_as_in_degrees():
    places = np.array([[0.0, 0], [0, 50], [0, 100], [190, 60]])
    grads = geopandas.GeoSeries.from_xy(*places.T, crs=GRADS)
    eighth = cd.rdist_earth([[0, 0]], [[0, 45]], miles=False).item()
    out = cd.select(grads[:3], 1, "minimax")
    assert (out.opt_crit, out.design.geometry.y.item()) == (pytest.approx(eighth), 50)
    for design in (out, grads[1:2], geopandas.GeoSeries.from_xy([0], [50])):
        assert cd.score(grads[:3], design, "minimax") == pytest.approx(eighth)
    assert cd.score(grads, [1], targets=grads.to_crs(4326)) == pytest.approx(
        cd.score(grads, [1]), rel=1e-3
    )
    np.testing.assert_allclose(cd.rdist_earth(grads), cd.rdist_earth(0.9 * places))
    expected = cd.cover_design(0.9 * places, 1, DIST="great_circle", seed=1)
    assert cd.cover_design(grads, 1, seed=1).opt_crit == expected.opt_crit
    assert cd.score(grads[:3], [[0, 50]], "minimax") == pytest.approx(eighth)


PLACES = cd.grid([(0, 70), (30, 100)], 8).round()
IN_GRADS = geopandas.GeoSeries.from_xy(*PLACES.T, crs=GRADS)
ON_GLOBE = {"metric": "great_circle"}


def test_results_and_planar_metrics_keep_the_frames_unit():
    for out in (cd.select(IN_GRADS, 4, seed=1), cd.cover_design(IN_GRADS, 4, seed=1)):
        np.testing.assert_array_equal(out, PLACES[out.best_id])
    out = cd.select(IN_GRADS, 4, metric="euclidean", fixed=[[3.3, 41.7]], seed=1)
    assert out.opt_crit == cd.select(PLACES, 4, fixed=[[3.3, 41.7]], seed=1).opt_crit
    out = cd.cover_design(IN_GRADS, 4, DIST="euclidean", seed=1)
    assert out.opt_crit == cd.cover_design(PLACES, 4, seed=1).opt_crit
    np.testing.assert_array_equal(cd.rdist(IN_GRADS), cd.rdist(PLACES))


def test_further_points_are_in_the_candidates_unit():
    given = {"fixed": np.array([[3.3, 41.7]]), "start": PLACES[[5, 60]], "targets": PLACES[::3]}
    out = cd.select(IN_GRADS, 2, seed=1, **given)
    in_degrees = {name: 0.9 * points for name, points in given.items()}
    expected = cd.select(0.9 * PLACES, 2, seed=1, **in_degrees, **ON_GLOBE)
    assert (out.opt_crit, out.start_crit) == (expected.opt_crit, expected.start_crit)
    again = cd.select(IN_GRADS, 1, fixed=out, seed=1)
    assert again.fixed[-1].tolist() == out.fixed[0].tolist() == [3.3, 41.7]
    for design in (out, expected):
        values = cd.score(IN_GRADS, design), cd.score(0.9 * PLACES, design, **ON_GLOBE)
        assert values == pytest.approx([cd.score(IN_GRADS, out)] * 2)
    assert cd.assess(out).design["minimax"] == cd.assess(expected).design["minimax"]
    model = cd.kriging.Model("exponential", 2000)
    np.testing.assert_allclose(
        cd.kriging.variance(out, model, PLACES - 1),
        cd.kriging.variance(expected, model, 0.9 * (PLACES - 1)),
    )
    alone = cd.assess(IN_GRADS[:2], bounds=(0, 100), **ON_GLOBE).design["maximin"]
    assert alone == pytest.approx(cd.rdist_earth(IN_GRADS[:2], miles=False).max())


@pytest.mark.parametrize("scale_type", ["unscaled", "range", "user"])
def test_cover_design_takes_coordinates_in_grads(scale_type):
    def run(candidates, unit):
        given = {"fixed": unit * PLACES[[9]], "start": unit * PLACES[[5, 20, 60]]}
        if scale_type == "user":
            given |= {"R_center": [0, unit * 10], "R_scale": [2, 2]}
        return cd.cover_design(candidates, 3, DIST="great_circle", scale_type=scale_type, **given)

    out, expected = run(IN_GRADS, 1), run(0.9 * PLACES, 0.9)
    assert out.start_crit == pytest.approx(expected.start_crit)
    np.testing.assert_allclose(0.9 * out.transform["x_center"], expected.transform["x_center"])
    least = cd.assess(out).design["maximin"]
    points = (PLACES[out.best_id] - out.transform["x_center"]) / out.transform["x_scale"]
    between = cd.rdist_earth(points * (1 if scale_type == "range" else 0.9), miles=False)
    assert least == pytest.approx(between[np.triu_indices(4, 1)].min())


def test_maps_on_the_globe_are_in_degrees():
    model = cd.kriging.Model("exponential", 2000)
    out = cd.select(IN_GRADS, 4, fixed=[[3.3, 41.7]], seed=1)
    planar = cd.select(IN_GRADS, 4, metric="euclidean", seed=1)
    for draw, unit in [
        (out.plot, 0.9),
        (out.plot_swaps, 0.9),
        (cd.cover_design(IN_GRADS, 4, seed=1).plot, 0.9),
        (partial(cd.kriging.plot_variance, out, model), 0.9),
        (partial(cd.kriging.plot_variance, [1, 20], model, IN_GRADS), 0.9),
        (planar.plot, 1),
    ]:
        ax = draw(ax=Figure().subplots())
        np.testing.assert_allclose(ax.collections[0].get_offsets(), unit * PLACES)
        np.testing.assert_allclose(ax.dataLim.extents, unit * np.array([0, 30, 70, 100]))


def test_latitudes_past_a_pole_are_refused():
    with pytest.raises(ValueError, match="latitudes run from 100 to 120"):
        filled(shapely.box(30, 100, 40, 120), 50)
