"""Generated calls match a running fields, and the command that runs them reports truly."""

import coverdesign as cd
import numpy as np
import pytest
from coverdesign_compat import differences, generated_suite, run_fields
from coverdesign_compat.__main__ import main

live_r = pytest.mark.live_r
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# The design of these turns on the last bit of "unit.sd", and of a centre that was not given.
DELICATE = [generated_suite(1, first=number)[0] for number in (374, 430)]


@pytest.fixture(scope="module")
def calls():
    return [case.call() for case in generated_suite(2000)]


@pytest.fixture
def extra_run(monkeypatch):
    """Make coverdesign do one run more than it is asked for."""
    right = cd.cover_design
    monkeypatch.setattr(
        cd, "cover_design", lambda R, nd, nruns=1, **args: right(R, nd, nruns=nruns + 1, **args)
    )


@live_r
@pytest.mark.parametrize("case", generated_suite(150) + DELICATE, ids=lambda case: case.name)
def test_case_matches_fields(case):
    comparison = case.compare()
    assert comparison.matches, str(comparison)


def test_a_case_depends_on_its_number_alone(calls):
    R, nd, args = generated_suite(3, first=40)[1].call()
    np.testing.assert_array_equal(R, calls[40].R)
    assert (nd, args) == (calls[40].nd, calls[40].args)


def test_every_argument_is_varied(calls):
    assert {name for call in calls for name in call.args} == {
        "nruns", "nn", "num_nn", "fixed", "start", "scale_type", "R_center", "R_scale", "P", "Q",
        "DIST", "max_loop", "return_grid", "return_transform", "seed", "sample_kind", "skip",
    }  # fmt: skip
    scale_types = {call.args.get("scale_type") for call in calls}
    assert scale_types == {None, "unscaled", "range", "unit.sd", "user"}


def test_no_call_is_one_that_fields_fails_on(calls):
    for R, nd, args in calls:
        rows = [*args.get("fixed", []), *args.get("start", [])]
        size = len(rows) + (0 if "start" in args else int(nd))
        assert 3 <= size <= len(R) - 3
        assert len(set(rows)) == len(rows)
        assert len(np.unique(R, axis=0)) == len(R)
        assert not len(R) - size < args.get("num_nn", 100) < len(R) - nd
        assert "scale_type" not in args or np.ptp(R, axis=0).all()


@live_r
@pytest.mark.parametrize("part", ["grid", "transform"])
@pytest.mark.parametrize("returned", [True, False])
def test_a_part_that_only_one_side_returns_is_found(part, returned):
    points = np.random.default_rng(0).random((20, 2))
    theirs = run_fields(points, 4, **{f"return_{part}": returned}).components
    ours = cd.cover_design(points, 4, seed=1, **{f"return_{part}": not returned})
    assert f"has_{part}" in [found.component for found in differences(theirs, ours, points)]


@live_r
def test_command_counts_what_it_ran(capsys):
    assert main(["--generated", "3", "--first", "5"]) == 0
    assert capsys.readouterr().out.endswith("3 passed, 0 failed\n")


@live_r
def test_command_names_failures_and_can_stop_early(extra_run, capsys):
    assert main(["--generated", "9", "--first", "5", "--stop-after", "2"]) == 1
    printed = capsys.readouterr().out
    assert "generated-5 DIFFERS" in printed
    assert "--case 6" in printed
    assert printed.endswith("0 passed, 2 failed, 7 not run\n")


@live_r
def test_a_call_that_both_sides_refuse_is_a_failure(monkeypatch, capsys):
    (case,) = generated_suite(1)
    too_many = case.call()._replace(nd=500, args={})
    monkeypatch.setattr(type(case), "call", lambda _: too_many)
    assert main(["--generated", "1"]) == 1
    assert capsys.readouterr().out.endswith("0 passed, 1 failed\n")


@live_r
def test_command_shows_one_case(capsys):
    assert main(["--case", "5"]) == 0
    printed = capsys.readouterr().out
    assert f"R = {generated_suite(5)[-1].call().R.tolist()}" in printed
    assert ["history_crit", "same"] in [line.split() for line in printed.splitlines()]


@pytest.mark.parametrize(
    "line", ["--generated 0", "--first 3", "--generated 2 --full", "--generated 2 --case 1"]
)
def test_command_refuses_what_makes_no_sense(line):
    with pytest.raises(SystemExit, match="2"):
        main(line.split())
