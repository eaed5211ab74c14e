"""Boxes, outlines and GeoDataFrames."""

import itertools

import coverdesign as cd
import geopandas
import numpy as np
import pytest
import shapely
from oracle import uniform
from scipy.spatial import KDTree
from scipy.stats import qmc

RING = shapely.Point(0, 0).buffer(2).difference(shapely.Point(0, 0).buffer(1))
ISLANDS = shapely.union_all([RING, shapely.box(1e5, 1e5, 1e5 + 3, 1e5 + 1)])
PLACES = uniform(60) * [100, 40] + [0, 40]
STATIONS = geopandas.GeoDataFrame(
    {"name": [f"s{k}" for k in range(60)], "need": np.arange(60.0)},
    geometry=geopandas.points_from_xy(*PLACES.T),
    crs=4326,
)


def test_grid_is_the_product_of_its_levels():
    expected = list(itertools.product([0, 0.5, 1], [3.0], [-2, 2]))
    np.testing.assert_array_equal(cd.grid([(0, 1), (2, 4), (-2, 2)], (3, 1, 2)), expected)
    assert cd.grid([(0, 1)] * 2, 5).shape == cd.grid((0, 1), (5, 5)).shape == (25, 2)


def test_quasi_random_is_even_and_repeats():
    points = cd.quasi_random([(0, 1)] * 3, 300)
    assert points.shape == (300, 3)
    assert qmc.discrepancy(points) < qmc.discrepancy(uniform(300, 3)) / 10
    np.testing.assert_array_equal(points, cd.quasi_random([(0, 1)] * 3, 300))
    assert (points != cd.quasi_random([(0, 1)] * 3, 300, seed=1)).all()


@pytest.mark.parametrize("size", [1, 10, 1000, 50_000])
def test_grid_in_fills_each_part_by_its_area(size):
    points = cd.grid_in(ISLANDS, size)
    assert shapely.contains_xy(ISLANDS, points).all()
    assert abs(len(points) - size) <= max(2, 0.03 * size)
    if size >= 1000:
        assert (points[:, 0] > 9).mean() == pytest.approx(3 / ISLANDS.area, rel=0.15)
        assert np.ptp(KDTree(points).query(points, 2)[0][:, 1]) < 1e-9


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cd.grid([(1, 0)], 3), r"column 0 are \(1, 0\)"),
        (lambda: cd.grid([(0, np.nan)], 3), "finite"),
        (lambda: cd.grid([(0, 1)] * 2, (3, 3, 3)), "3 columns"),
        (lambda: cd.grid([(0, 1)] * 30, 10), "memory"),
        (lambda: cd.quasi_random([(0, 1, 2)], 3), "pair"),
        (lambda: cd.quasi_random([(0, 1)], 0), "size"),
        (lambda: cd.grid_in([(0, 0), (1, 1), (1, 0), (0, 1)], 9), "Self-intersection"),
        (lambda: cd.grid_in(shapely.LineString([(0, 0), (1, 1)]), 9), "no area"),
        (lambda: cd.grid_in([(0, 0), (1, 1), (1, 1 + 1e-12)], 9), "too thin"),
        (lambda: cd.select(geopandas.GeoSeries([RING]), 1), "Polygon in row 0"),
        (lambda: cd.select(geopandas.GeoSeries([shapely.Point(0, 0), None]), 1), "missing.*row 1"),
    ],
)
def test_bad_regions_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("given", "used"), [({}, "great_circle"), ({"metric": "euclidean"},) * 2])
def test_a_geographic_frame_is_measured_on_the_globe_unless_told(given, used):
    out = cd.select(STATIONS, 5, weights="need", seed=1, **given)
    metric = given.get("metric", used)
    expected = cd.select(PLACES, 5, weights=STATIONS.need, metric=metric, seed=1)
    assert out.opt_crit == expected.opt_crit
    assert isinstance(out.design, geopandas.GeoDataFrame)
    assert out.design.crs == STATIONS.crs
    assert out.design.name.tolist() == STATIONS.name[expected.best_id].tolist()
    np.testing.assert_array_equal(out, PLACES[expected.best_id])


def test_other_frames_are_projected_as_the_candidates_are():
    flat = STATIONS.to_crs(3857)
    value = cd.score(flat, STATIONS[:3], targets=STATIONS[10:].geometry)
    assert value == pytest.approx(cd.score(flat, [0, 1, 2], targets=flat[10:], metric="euclidean"))
    assert cd.cover_design(STATIONS, 3, seed=1).DIST == "great_circle"
