"""Outlines and points in longitude and latitude, in any angular unit."""

import coverdesign as cd
import geopandas
import numpy as np
import pytest
import shapely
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
    with pytest.warns(UserWarning, match="grad.*read as degrees"):
        assert cd.score(grads[:3], [[0, 45]], "minimax") == pytest.approx(eighth)


def test_latitudes_past_a_pole_are_refused():
    with pytest.raises(ValueError, match="latitudes run from 100 to 120"):
        filled(shapely.box(30, 100, 40, 120), 50)
