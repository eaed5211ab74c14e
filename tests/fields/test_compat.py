"""The comparison layer notices real differences, and says what to install."""

import functools
import os
import subprocess
import sys

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from coverdesign_compat import compare, differences, evaluate, run_fields, standard_suite
from coverdesign_compat.__main__ import main

live_r = pytest.mark.live_r
POINTS = np.random.default_rng(0).random((120, 2))


@pytest.fixture
def wrong_exponent(monkeypatch):
    """Make coverdesign solve another problem than the one it is given."""
    monkeypatch.setattr(cd, "cover_design", functools.partial(cd.cover_design, Q=2))


def run_suite(prelude="", **environment):
    code = f"import runpy, sys; {prelude}\nrunpy.run_module('coverdesign_compat', None, '__main__')"
    return subprocess.run(
        [sys.executable, "-c", code],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )


@live_r
def test_report_lists_each_component_and_both_times():
    comparison = compare(POINTS, 5, seed=3)
    assert comparison
    report = str(comparison).splitlines()
    assert ["best_id", "same"] in [line.split() for line in report]
    assert f"fields {comparison.fields.seconds:.3g} s" in report[-1]
    assert f"coverdesign {comparison.coverdesign_seconds:.3g} s" in report[-1]


@live_r
def test_another_design_is_a_mismatch(wrong_exponent):
    comparison = compare(POINTS, 5, seed=3)
    differing = {found.component for found in comparison.differences}
    assert not comparison
    assert {"best_id", "swaps", "other_designs", "other_crit", "design", "Q"} <= differing
    assert not {"fixed", "last_start_design", "P"} & differing
    assert "DIFFERS" in str(comparison)


@live_r
def test_a_change_to_any_one_component_is_found():
    args = {"seed": 3, "nruns": 2, "fixed": [4], "scale_type": "range"}
    theirs = run_fields(POINTS, 5, **args).components
    ours = cd.cover_design(POINTS, 5, **args)
    for name, value in theirs.items():
        changed = value.copy()
        last = changed.flat[-1]
        changed.flat[-1] = {"f": last + 1e-7 * max(1, abs(last)), "i": last + 1, "b": not last}[
            value.dtype.kind
        ]
        found = differences({**theirs, name: changed}, ours, POINTS)
        assert [difference.component for difference in found] == [name]


def test_a_shorter_history_is_found():
    ours = cd.cover_design(POINTS, 5, seed=3)
    swaps = ours.history[["swap_out", "swap_in"]].to_numpy()[1:]
    assert differences({"swaps": swaps}, ours, POINTS) == []
    (found,) = differences({"swaps": swaps[:-1]}, ours, POINTS)
    assert f"fields has shape ({len(swaps) - 1}, 2)" in found.detail


@live_r
def test_an_input_that_only_fields_refuses_is_a_difference():
    with pytest.warns(UserWarning):
        comparison = compare(np.vstack([POINTS, POINTS[:1]]), 5)
    assert [found.component for found in comparison.differences] == ["outcome"]
    assert comparison.fields is None
    assert "only fields stopped" in str(comparison)


@live_r
def test_an_input_that_only_coverdesign_refuses_is_a_difference():
    comparison = compare(POINTS, 5, method="no such method")
    assert comparison.design is None
    assert "only coverdesign stopped" in str(comparison)


@live_r
def test_an_input_that_both_refuse_raises():
    with pytest.raises(ValueError, match="500"):
        compare(POINTS, 500)


@live_r
def test_frames_and_python_spellings_reach_fields():
    frame = pd.DataFrame(POINTS, columns=["x", "y"])
    assert compare(frame, 5, nn=7, workers=1, return_transform=False).differences == []
    assert compare(frame, 5, nn=None, fixed=[]).differences == []


@live_r
def test_an_exception_in_dist_crosses_r():
    def broken(a, b):
        raise KeyError("from DIST")

    with pytest.raises(KeyError, match="from DIST"):
        run_fields(POINTS, 5, DIST=broken)


@live_r
@pytest.mark.parametrize(
    ("args", "error", "message"),
    [
        ({"DIST": "cosine"}, ValueError, "no counterpart in R"),
        ({"num.nn": 5}, TypeError, "Python spelling"),
        ({"seed": np.random.default_rng(1)}, TypeError, "seed must be an int"),
        ({"sample_kind": "old"}, ValueError, "Rounding"),
        ({"fixed": POINTS[:2]}, ValueError, "row numbers"),
    ],
)
def test_what_r_cannot_be_given_is_refused(args, error, message):
    with pytest.raises(error, match=message):
        compare(POINTS, 5, **args)


@live_r
def test_the_random_stream_of_r_is_left_alone():
    before = evaluate("runif(2)")
    run_fields(POINTS, 5, seed=9, sample_kind="Rounding")
    np.testing.assert_array_equal(evaluate("runif(2)"), before)
    assert evaluate('RNGkind()[3] == "Rejection"').item() == 1


@live_r
def test_command_succeeds_when_all_match(capsys):
    assert main(["--only", "max-loop"]) == 0
    assert capsys.readouterr().out.endswith("6 passed, 0 failed\n")


@live_r
def test_command_fails_on_a_mismatch(wrong_exponent, capsys):
    assert main(["--only", "max-loop"]) == 1
    printed = capsys.readouterr().out
    assert "max-loop-1: coverdesign DIFFERS" in printed
    assert printed.endswith("0 passed, 6 failed\n")


def test_missing_r_is_explained(tmp_path):
    done = run_suite(PATH=str(tmp_path), R_HOME="")
    assert done.returncode == 2
    assert "R was not found" in done.stderr
    assert "r-base-core r-base-dev r-cran-fields" in done.stderr


@live_r
def test_missing_rpy2_is_explained():
    done = run_suite("sys.modules['rpy2'] = None")
    assert done.returncode == 2
    assert "pip install 'rpy2" in done.stderr


@live_r
def test_missing_fields_is_explained():
    done = run_suite(
        "from coverdesign_compat._session import rinterface\n"
        "rinterface().evalr('requireNamespace <- function(...) FALSE')"
    )
    assert done.returncode == 2
    assert "fields package is not installed" in done.stderr


def test_the_full_suite_extends_the_quick_one():
    quick, full = ({case.name for case in standard_suite(full)} for full in (False, True))
    assert quick < full
    assert len(full) >= 300


@pytest.mark.live_r
def test_starting_r_leaves_the_library_path_of_child_processes_alone():
    script = "import os, coverdesign_compat as c; c.versions(); os.system('echo $LD_LIBRARY_PATH')"
    environment = {**os.environ, "LD_LIBRARY_PATH": "/nowhere"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert done.stdout.split() == [b"/nowhere"]
