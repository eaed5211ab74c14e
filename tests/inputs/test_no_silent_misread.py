"""Input that could mean something else is read rightly, or is named in a warning or an error."""

import pickle
import subprocess
import sys

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from oracle import uniform
from scipy.spatial.distance import cdist

PLACES = np.array([(10.125 + i / 2, 50.543 + j / 2) for i in range(3) for j in range(2)])
CALLS = {
    "select": lambda table, **options: cd.select(table, 2, seed=1, **options),
    "score": lambda table, **options: cd.score(table, [0, 1], **options),
    "thin": lambda table, **options: cd.thin(table, 10, seed=1, **options),
    "cover_within": lambda table, **options: cd.cover_within(table, 10, seed=1, **options),
}
ZONES = pd.DataFrame(
    {"utm_zone": [17, 18, 17, 18], "easting": [7e5, 3e5, 5e5, 5e5], "northing": 4.3e6}
)
DOUBTFUL = {
    "degrees": (pd.DataFrame(PLACES, columns=["longitude", "latitude"]), "great_circle"),
    "Spanish": (pd.DataFrame(PLACES[:, ::-1], columns=["latitud", "longitud"]), "great_circle"),
    "matrix": (cdist(PLACES, PLACES), "precomputed"),
    "one-way matrix": (cdist(PLACES, PLACES) + np.tri(6, k=-1), "precomputed"),
    "zones": (ZONES, "utm_zone"),
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_doubtful_plane_is_named_unless_it_was_asked_for(kind, call):
    table, word = DOUBTFUL[kind]
    with pytest.warns(UserWarning, match=word) as caught:
        CALLS[call](table)
    assert [warning.filename for warning in caught] == [__file__]
    CALLS[call](table, metric="euclidean")


def test_a_zone_is_seen_beside_the_coordinates_but_only_if_it_varies():
    lettered, columns = ZONES.assign(utm_zone=["17N", "18N"] * 2), ["easting", "northing"]
    with pytest.warns(UserWarning, match="utm_zone"):
        cd.thin(lettered, 1e4, columns=columns)
    assert len(cd.thin(lettered.assign(utm_zone="17N"), 1e4, columns=columns)) == 3


def test_unnamed_degrees_are_told_by_a_distance_that_spans_them_all():
    with pytest.warns(UserWarning, match="look like degrees"):
        cd.thin(PLACES, 100)
    assert len(cd.thin(PLACES, 0.4)) == 6
    assert len(cd.thin(uniform(20), 100)) == 1


@pytest.mark.parametrize(
    "names", [("latitud", "longitud"), ("Breite", "Länge"), ("纬度", "经度"), ("GPSLat", "GPSLon")]
)
def test_latitude_is_known_in_the_languages_that_the_command_knows(names):
    frame = pd.DataFrame(PLACES[:, ::-1], columns=names)
    expected = cd.rdist_earth(PLACES, miles=False)[:, 0].max()
    assert cd.score(frame, [0], "minimax", metric="great_circle") == pytest.approx(expected)


@pytest.mark.parametrize(
    "bounds",
    [
        {"rate": (0, 1), "depth": (10, 50)},
        {"low": (0, 10), "high": (1, 50)},
        {"rate": (0, 1), "depth": (10, 50), "time": (2, 3)},
    ],
)
def test_bounds_as_a_mapping(bounds):
    pairs = [(0, 1), (10, 50), (2, 3)][: len(bounds)]
    for make in (
        lambda box: cd.grid(box, 3),
        lambda box: cd.quasi_random(box, 8),
        lambda box: cd.latin_hypercube(5, len(pairs), bounds=box, seed=1, effort=0.01),
    ):
        np.testing.assert_array_equal(make(bounds), make(pairs))


@pytest.mark.parametrize("kind", [int, float])
def test_zeros_and_ones_are_no_row_numbers(kind):
    with pytest.raises(ValueError, match="for a mask give true or false"):
        cd.select(uniform(5), 1, fixed=np.array([0, 1, 1, 0, 0], dtype=kind))


@pytest.mark.parametrize("clients", [12, 30])
def test_a_pickled_matrix_design_keeps_its_tables(clients):
    matrix = cdist(uniform(30)[:clients], uniform(30)[:12])
    weights = np.arange(1.0, clients + 1)
    out = cd.select(matrix, 3, "total_distance", metric="precomputed", weights=weights, fixed=[0])
    back = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(out))))
    np.testing.assert_allclose(back.assignment()["distance"], matrix[:, out.best_id].min(axis=1))
    pd.testing.assert_frame_equal(back.assignment(), out.assignment())
    pd.testing.assert_frame_equal(back.backups(2), out.backups(2))


def test_two_stage_reaches_the_targets_and_weights_given():
    sites, model = cd.grid([(0, 1), (0, 1)], 7), cd.kriging.Model("exponential", 0.3)
    corner, weights = 0.3 * uniform(20), np.arange(1.0, 21)
    given = {"targets": corner, "weights": weights, "seed": 1}
    first = cd.select(sites, 4, cd.Reach(0.12), **given)
    expected = cd.score(
        sites, first, cd.kriging.EmpiricalVariance(model), targets=corner, weights=weights
    )
    out = cd.kriging.two_stage(sites, 4, model, cd.Reach(0.12), **given)
    assert out.variances[0] == pytest.approx(expected)


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
@pytest.mark.parametrize("rows", [40_000, 2_000_000])
def test_a_refusal_quotes_the_limit_that_binds(rows):
    script = f"""
import resource, coverdesign as cd, numpy as np
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 10**9, -1))
try:
    cd.rdist(np.zeros({rows}))
except MemoryError as error:
    print(error)
"""
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "ulimit" in said
    assert 0.5 < float(said.partition("can have (")[2].split()[0]) <= 1.0


def test_degrees_on_the_moon_are_measured_by_its_radius():
    geopandas = pytest.importorskip("geopandas")
    places = geopandas.points_from_xy([10, 11, 12.5], [0, 0, 0])
    moon = geopandas.GeoDataFrame(geometry=places, crs="IAU_2015:30100")
    degree = 1737.4 * np.pi / 180
    assert cd.score(moon, [0], "minimax") == pytest.approx(2.5 * degree)
    out = pickle.loads(pickle.dumps(cd.select(moon, 1, "minimax", seed=1)))
    assert out.opt_crit == pytest.approx(1.5 * degree)
    assert cd.cover_design(moon, 1, nn=False, seed=1).opt_crit == pytest.approx(1.5 * degree, 1e-3)
    assert len(cd.thin(moon, 31, seed=1).best_id) == 2
