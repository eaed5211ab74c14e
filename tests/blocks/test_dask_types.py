"""A Dask frame of any column types means what it means in memory."""

import warnings

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest

dd = pytest.importorskip("dask.dataframe")

ROWS = 14
TYPES = {
    **{
        kind: lambda codes, kind=kind: pd.Series(codes).astype(kind)
        for kind in [
            *("int8", "uint64", "float32", "float64", "Int64", "Float32", "int64[pyarrow]"),
            *("category", "object", "datetime64[ns]", "timedelta64[ns]", "complex128"),
        ]
    },
    "bool": lambda codes: pd.Series(codes > 1),
    "boolean": lambda codes: pd.Series(codes > 1, dtype="boolean"),
    "text": lambda codes: pd.Series(codes).map("soil {}".format),
    "text category": lambda codes: pd.Series(codes).map("soil {}".format).astype("category"),
    "ordered": lambda codes: pd.Series(pd.Categorical(10 * codes, ordered=True)),
    "float category": lambda codes: pd.Series(codes / 2).astype("category"),
    "gap": lambda codes: pd.Series(codes, dtype="Int64").where(codes > 0),
}
CALLS = {
    "select": lambda table, metric: cd.select(table, 3, metric=metric, seed=1).opt_crit,
    "score": lambda table, metric: cd.score(table, [0, 5], "total_distance", metric=metric),
    "thin": lambda table, metric: cd.thin(table, 1.5, metric=metric, seed=1).opt_crit,
    "cover_within": lambda table, metric: len(cd.cover_within(table, 1.5, metric=metric, seed=1)),
}


def outcome(call, *arguments):
    try:
        return call(*arguments)
    except ValueError:
        return "refused"


@pytest.mark.parametrize("kind", TYPES)
def test_every_type_alone_and_beside_another(kind):
    random = np.random.default_rng(list(TYPES).index(kind))
    for others in ([], ["float64"], [*random.choice(list(TYPES), 2)]):
        kinds = [kind, *others]
        frame = pd.DataFrame(
            {f"c{k}": TYPES[one](random.integers(0, 4, ROWS)) for k, one in enumerate(kinds)}
        )
        with pytest.importorskip("dask").config.set({"dataframe.convert-string": False}):
            lazy = dd.from_pandas(frame, npartitions=3)
        for metric in ("euclidean", cd.Mixed(2)):
            for name, call in CALLS.items():
                assert outcome(call, lazy, metric) == outcome(call, frame, metric), (kinds, name)


def test_fixed_points_in_a_dask_frame_are_matched_by_name():
    frame = pd.DataFrame({"a": np.arange(9.0), "b": 10 * np.arange(9.0)})
    lazy, held = dd.from_pandas(frame, npartitions=2), frame.iloc[[2], ::-1]
    out = cd.select(lazy, 1, "minimax", fixed=dd.from_pandas(held, npartitions=1))
    assert out.fixed.tolist() == [2]


def test_degrees_in_a_dask_frame_are_named():
    frame = pd.DataFrame({"lon": np.arange(9.0), "lat": np.arange(9.0)})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cd.select(dd.from_pandas(frame, npartitions=2), 2)
    assert ["great_circle" in str(one.message) for one in caught] == [True]
