"""The Chicago demo solves the paper's three tasks."""

import itertools
import subprocess
import sys

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from coverdesign._cli import demo
from coverdesign_compat import differences, evaluate, run_fields

STATIONS = demo.load_stations()
GRID = demo.lay_grid(STATIONS)
THIN, REGION, AUGMENT = demo.chicago_tasks(STATIONS, pd.concat([STATIONS, GRID]))


def test_the_grid_covers_the_land_and_not_the_lake():
    city, lake = [-87.70, 41.85], [-87.55, 41.95]
    miles = cd.rdist_earth(np.array([city, lake]), GRID.to_numpy()).min(axis=1)
    assert miles[0] < 1
    assert miles[1] > 3
    assert 650 < len(GRID) < 800


def test_thinning_finds_the_best_of_all_subsets():
    miles = cd.rdist_earth(STATIONS.to_numpy())

    def criterion(chosen):
        from_outside = np.delete(miles, chosen, axis=0)[:, chosen]
        return np.sum(1 / np.sum(from_outside**-20.0, axis=1)) ** (1 / 20)

    best = min(itertools.combinations(range(20), 5), key=criterion)
    assert sorted(THIN.solve().best_id) == list(best)


def test_augmenting_keeps_every_station_and_adds_four_sites():
    chosen = AUGMENT.solve().best_id
    assert list(chosen[4:]) == list(range(20))
    assert len(set(chosen)) == 24


def test_the_command_prints_each_design_and_saves_their_map(tmp_path):
    command = [sys.executable, "-W", "error", "-m", "coverdesign", "demo"]
    printed = subprocess.check_output(command, text=True, cwd=tmp_path)
    assert (tmp_path / "chicago.png").read_bytes().startswith(b"\x89PNG")
    for task in (THIN, REGION, AUGMENT):
        assert task.title in printed
        assert f"criterion {task.solve().opt_crit:.2f} miles" in printed


@pytest.mark.live_r
def test_the_stations_are_those_of_fields():
    np.testing.assert_allclose(STATIONS, evaluate("fields::ChicagoO3$lon.lat"), rtol=1e-15)


@pytest.mark.live_r
@pytest.mark.parametrize("task", [THIN, REGION, AUGMENT], ids=lambda task: task.title)
def test_fields_gives_the_same_design(task):
    theirs = run_fields(
        task.candidates, task.nd, nruns=10, DIST=cd.rdist_earth, fixed=range(task.kept), seed=1
    )
    assert differences(theirs.components, task.solve(), task.candidates) == []
