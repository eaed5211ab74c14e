"""Bad values: any at all, and good ones that are slightly spoilt."""

import datetime
from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import coverdesign as cd
import geopandas
import numpy as np
import pandas as pd
import polars
import shapely
from scipy import sparse

from .problems import chance, pick

# Sizes are small or absurd: one in between would be a fair request for a long job.
HUGE = (10**15, 2**53, 2**63, 2**64, 10**400, 1e308)
NUMBERS = (0, 1, -1, 2, 7, 0.5, -2.5, -0.0, 5e-324, 1e-300, -1e308, nan, inf, -inf, *HUGE)
SCALARS = (
    *(None, True, False, "", "a", "3", "range", "precomputed", "\udc80", b"1", 1j, ..., pd.NA),
    *(pd.NaT, np.float32(2), np.uint8(2), np.True_, Decimal(2), Decimal("sNaN"), Fraction(3, 2)),
    datetime.date(2020, 1, 1),
    np.timedelta64(2, "D"),
)

# Made afresh each time, so that no call can leave a trace for the next.
OTHERS = (
    *(object, list, tuple, dict, set),
    lambda: float,
    lambda: cd.Minimax,
    lambda: cd.Minimax(),
    lambda: cd.Criterion(),
    lambda: cd.Mixed(),
    lambda: cd.kriging.Model("gaussian", 1e6),
    lambda: cd.kriging.Entropy(cd.kriging.Model("exponential", 1)),
    lambda: cd.select([[0, 0], [1, 0], [0, 1]], 2, method="greedy", seed=1, workers=1),
    lambda: cd.cover_design([0, 1, 5], 1, nn=False, return_grid=False, seed=1),
    lambda: cd.RRandom(1),
    lambda: np.random.RandomState(1),
    lambda: lambda *given: None,
    lambda: lambda *given: [[1], [1, 2]],
    lambda: lambda *given: np.ones((2, 3)),
    lambda: lambda *given: np.full([np.size(x, 0) for x in given if np.ndim(x)], nan),
    lambda: lambda *given: np.full([np.size(x, 0) for x in given if np.ndim(x)], -1),
    lambda: (k for k in range(3)),
    lambda: range(3),
    lambda: slice(2),
    lambda: {0, 1},
    lambda: {0, "a"},
    lambda: [{1, 2}, {2, 3}, {4}],
    lambda: {"a": 1},
    lambda: {"a": [1, 2], "b": [1]},
    lambda: {"a": [[1, 2]], "b": None},
    lambda: {"type": "Polygon", "coordinates": [[0, 1]]},
    lambda: {"type": "Polygon", "coordinates": [[[0, 0], [1, "a"]]]},
    lambda: {"type": "FeatureCollection", "features": [1]},
    lambda: [[]],
    lambda: [None],
    lambda: [0, 0],
    lambda: [True, 2],
    lambda: ["a", "b"],
    lambda: [[0, 1], [2]],
    lambda: [[[0, 1], [2]]],
    lambda: [np.zeros((2, 2)), np.zeros((2, 3))],
    lambda: np.array(2),
    lambda: np.array("a"),
    lambda: np.empty((0, 2)),
    lambda: np.empty((3, 0)),
    lambda: np.zeros((2, 2, 2)),
    lambda: np.zeros((4, 2)),
    lambda: np.zeros(3, [("a", float), ("b", float, 2)]),
    lambda: np.zeros((2, 2), [("a", float)]),
    lambda: np.arange(3).astype("datetime64[D]"),
    lambda: np.ma.masked_all(3),
    lambda: sparse.eye(3, format="csr"),
    lambda: pd.DataFrame(),
    lambda: pd.DataFrame([[0, 1], [2, 3], [5, 4]], columns=["a", "a"]),
    lambda: pd.DataFrame({"a": [[1], [2]], "b": [{}, {}]}),
    lambda: pd.Series([True, None], dtype="boolean"),
    lambda: pd.Series([1, None], dtype="Int64"),
    lambda: pd.Categorical(["a", "b"]),
    lambda: pd.MultiIndex.from_tuples([(0, 1), (1, 2)]),
    lambda: polars.DataFrame(),
    lambda: polars.DataFrame({"a": [1, None], "b": [[1], [2]]}),
    lambda: polars.LazyFrame({"a": [1, 2]}),
    lambda: polars.Series([None, 1]),
    lambda: shapely.Point(0, 0),
    lambda: shapely.Polygon(),
    lambda: shapely.box(0, 0, 1e-200, 1e200),
    lambda: geopandas.GeoDataFrame({"a": [1, 2]}),
    lambda: geopandas.GeoSeries([shapely.Point(0, 0), None, shapely.Point()]),
    lambda: geopandas.GeoSeries([shapely.box(0, 80, 10, 100)], crs=4326),
)


def _one_cell(rng, array):
    cells = array.astype(object)
    if cells.size:
        cells.flat[rng.integers(cells.size)] = pick(rng, *pick(rng, NUMBERS, NUMBERS, SCALARS))
    return cells.tolist()


def _spoilt(rng, array):
    """Nearly right, and so able to pass the first checks."""
    if chance(rng, 0.35):
        return _one_cell(rng, array)
    return pick(
        rng,
        lambda: array[:0],
        lambda: array[:1],
        lambda: array[:-1],
        lambda: array[::-1],
        lambda: array[..., :-1],
        lambda: array[np.newaxis],
        lambda: array.T,
        lambda: array.ravel(),
        lambda: np.concatenate([array, array]),
        lambda: np.concatenate([array, array], axis=-1),
        lambda: np.broadcast_to(array[:1], array.shape),
        lambda: array * pick(rng, 0, -1, 1e-320, 1e-160, 1e160, 4e307, nan),
        lambda: array + pick(rng, 0.5, 1e17, -1e300),
        lambda: array.astype(pick(rng, bool, str, complex, object, "i1", "f2", ">f8", "g")),
        lambda: np.ma.masked_greater(array, 1),
        lambda: pd.DataFrame(array),
        lambda: polars.DataFrame(array),
    )()


def bad_value(rng, good):
    """Something to pass in place of `good`. By luck it may be valid."""
    if isinstance(good, (np.ndarray, list, tuple)) and chance(rng, 0.6):
        return _spoilt(rng, np.asarray(good))
    if isinstance(good, pd.DataFrame) and chance(rng, 0.6):
        return pd.DataFrame(_one_cell(rng, good.to_numpy()), columns=good.columns)
    if isinstance(good, (int, float)) and chance(rng, 0.5):
        return pick(rng, *NUMBERS)
    if chance(rng, 0.55):
        return pick(rng, *OTHERS)()
    return pick(rng, *NUMBERS, *SCALARS)
