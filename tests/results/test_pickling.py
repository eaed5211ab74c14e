"""Results outlive the process, and the version, that made them."""

import pickle

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from oracle import uniform
from scipy.spatial.distance import cdist
from searches import any_search, assert_same_search

FRAME = pd.DataFrame(uniform(30), columns=["x", "y"])

# What format 1 stores for cover_design([0, 1, 2], 1, start=[0]). Never edit it: add a format.
FORMAT_1 = {
    "format": 1,
    "design": np.array([[1]]),
    "best_id": np.array([1]),
    "opt_crit": 2 ** (1 / 20),
    "fixed": np.array([], dtype=np.int64),
    "start_design": np.array([[0]]),
    "start_crit": (1 + 2**20) ** (1 / 20),
    "other_designs": np.array([[1]]),
    "other_crit": np.array([2 ** (1 / 20)]),
    "_swaps": (np.array([0]), np.array([1]), np.array([2 ** (1 / 20)])),
    "_candidate_count": 3,
    "_criterion_name": "Coverage(p=-20, q=20)",
    "_method": "fields",
    "_metric": cd.rdist,
    "_scene": {
        "values": np.array([[0.0], [1.0], [2.0]]),
        "columns": None,
        "targets": None,
        "weights": None,
        "scale": "unscaled",
        "transform": None,
        "outside": None,
        "levels": {},
    },
    "starts": np.array([[0]]),
    "start_crits": np.array([(1 + 2**20) ** (1 / 20)]),
    "nn": False,
    "num_nn": 100,
    "P": -20,
    "Q": 20,
    "grid": np.array([[0], [1], [2]]),
    "transform": {"x_center": np.zeros(1), "x_scale": np.ones(1), "x_scale_type": "unscaled"},
}


def restored(state):
    design = cd.CoverDesign.__new__(cd.CoverDesign)
    design.__setstate__(state)
    return design


@any_search
@pytest.mark.parametrize("metric", ["manhattan", cd.Minkowski(3), lambda a, b: cdist(a, b)])
def test_round_trip(search, metric):
    out = search(FRAME, 4, metric=metric, nruns=2)
    copy = pickle.loads(pickle.dumps(out))
    assert_same_search(copy, out)
    pd.testing.assert_frame_equal(copy.design, out.design)
    assert copy.summary() == out.summary()


def test_pickle_of_arrays_names_no_private_module_and_no_pandas():
    out = cd.cover_design(FRAME.to_numpy(), 4, seed=1)
    assert isinstance(out.history, pd.DataFrame)
    stored = pickle.dumps(out)
    assert b"pandas" not in stored
    assert b"coverdesign._" not in stored


def test_format_1_still_opens_with_every_attribute():
    old, new = restored(FORMAT_1), cd.cover_design([0, 1, 2], 1, start=[0])
    assert vars(old).keys() - {"_is_before_format_5"} == vars(new).keys()
    assert_same_search(old, new, rtol=1e-12)
    assert old.summary() == new.summary().replace("  route       swap descent\n", "")


def test_a_newer_format_asks_for_an_upgrade():
    with pytest.raises(ValueError, match="upgrade"):
        restored({**FORMAT_1, "format": 999})
