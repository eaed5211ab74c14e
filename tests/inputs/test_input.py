"""Candidates as people hold them."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from searches import any_search, assert_same_search

# Distinct small whole numbers, which every numeric type holds exactly.
WHOLE = np.random.default_rng(0).permutation(120).reshape(40, 3)
FLOATS = WHOLE.astype(float)
FRAME = pd.DataFrame(WHOLE, columns=["x", "y", "z"], index=[f"site {i}" for i in range(40)])
POLARS = pl.DataFrame(WHOLE, schema=["x", "y", "z"], orient="row")

FORMS = {
    **{
        dtype: WHOLE.astype(dtype)
        for dtype in ["int8", "uint64", "float16", "float32", "longdouble", ">f8", "object"]
    },
    "fortran order": np.asfortranarray(FLOATS),
    "strided": np.repeat(FLOATS, 2, axis=1)[:, ::2],
    "negative strides": FLOATS[::-1].copy()[::-1],
    "unaligned and read-only": np.frombuffer(b"\0" + FLOATS.tobytes(), offset=1).reshape(40, 3),
    "masked": np.ma.masked_array(FLOATS),
    "records": FRAME.to_records(index=False),
    "lists": WHOLE.tolist(),
    "decimals": [[Decimal(cell) for cell in row] for row in WHOLE.tolist()],
    "dict": FRAME.to_dict("list"),
    "pandas": FRAME,
    "pandas nullable": FRAME.astype({"x": "Int64", "y": "Float32", "z": "UInt8"}),
    "pandas arrow": FRAME.astype("int32[pyarrow]"),
    "pandas repeated names": FRAME.set_axis(["x", "x", "x"], axis=1),
    "polars": POLARS,
    "polars mixed": POLARS.cast({"x": pl.UInt8, "y": pl.Float32, "z": pl.Decimal(10, 2)}),
}


@any_search
@pytest.mark.parametrize("candidates", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_design(search, candidates):
    out = search(candidates, 4)
    assert_same_search(out, search(FLOATS, 4))
    np.testing.assert_array_equal(np.asarray(out, dtype=float), FLOATS[out.best_id])


@any_search
@pytest.mark.parametrize(
    "vector",
    [FLOATS[:, 0], WHOLE[:, 0].tolist(), FRAME["x"], POLARS["x"]],
    ids=["array", "list", "pandas", "polars"],
)
def test_a_vector_is_one_column(search, vector):
    out = search(vector, 4)
    assert_same_search(out, search(FLOATS[:, :1], 4))
    assert np.asarray(out).shape == (4, 1)


@any_search
def test_the_design_keeps_the_type_and_labels_given(search):
    ids, nullable = search(FLOATS, 4).best_id, FORMS["pandas nullable"]
    pd.testing.assert_frame_equal(search(nullable, 4).design, nullable.iloc[ids])
    assert search(POLARS, 4).design.equals(POLARS[ids])
    assert search(FORMS["int8"], 4).design.dtype == np.int8


def with_cell(value):
    rows = FLOATS.tolist()
    rows[7][1] = value
    return rows


@any_search
@pytest.mark.parametrize(
    ("candidates", "message"),
    [
        (np.array(with_cell(np.nan)), "missing value .* row 7, column 1"),
        (np.asfortranarray(with_cell(-np.inf)), "infinite value .* row 7, column 1"),
        (with_cell(None), "missing value .* row 7, column 1"),
        (with_cell("n/a"), "'n/a' .* row 7, column 1"),
        (np.ma.masked_equal(with_cell(-999), -999), "missing value .* row 7, column 1"),
        (pd.DataFrame(with_cell(None), columns=[*"xyz"]).astype("Int64"), "row 7, column 'y'"),
        (pl.DataFrame(with_cell(None), schema=[*"xyz"], orient="row"), "row 7, column 'y'"),
        (FRAME.assign(soil="clay"), "'clay' .* row 0, column 'soil'"),
        (POLARS.with_columns(soil=pl.lit("clay")), "'clay' .* row 0, column 'soil'"),
        (FRAME.assign(day=pd.Timestamp(2020, 1, 1)), "row 0, column 'day'"),
        (FLOATS + 1j, "row 0, column 0, which is not a real number"),
        (np.empty((0, 2)), "empty"),
        (np.empty((5, 0)), "empty"),
        (np.zeros((3, 3, 3)), r"shape \(3, 3, 3\)"),
        ([[1, 2], [3]], "differ in length"),
    ],
)
def test_bad_candidates_are_located(search, candidates, message):
    with pytest.raises(ValueError, match=message):
        search(candidates, 2)


@any_search
@pytest.mark.parametrize("candidates", [None, 5, "sites.csv"])
def test_what_is_no_table_is_a_type_error(search, candidates):
    with pytest.raises(TypeError, match="an array, a list or a data frame"):
        search(candidates, 2)
