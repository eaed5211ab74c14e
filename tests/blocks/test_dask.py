"""Dask's arrays and frames as candidates."""

import os
import signal
import subprocess
import sys
import textwrap

import coverdesign as cd
import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from in_blocks import Pieces, clustered, in_miniature  # noqa: F401
from scipy.spatial.distance import cdist

pytestmark = pytest.mark.usefixtures("in_miniature")
needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and fork")

POINTS = clustered(6000)
FRAME = pd.DataFrame(POINTS, columns=["x", "y"])
WEIGHTS = np.random.default_rng(3).choice([0, 0.5, 1, 2], len(POINTS))
QUICK = {"seed": 1, "effort": 0.05}


def found(out):
    return out.best_id.tolist(), out.opt_crit


def test_every_container_gives_the_design_of_the_same_blocks():
    wanted = cd.select(Pieces(POINTS, [2000, 4000]), 5, **QUICK)
    frame = dd.from_pandas(FRAME, npartitions=3)
    arrays = [da.from_array(POINTS, chunks) for chunks in [(2000, 1), ((2000, 0, 2000, 2000), 2)]]
    for data in (frame, frame.to_dask_array(), *arrays):
        out = cd.select(data, 5, **QUICK)
        assert found(out) == found(wanted)
        assert np.array_equal(out.design[:, 1], POINTS[out.best_id, 1])
        assert cd.score(data, out) == pytest.approx(cd.score(POINTS, out.best_id), 1e-12)


def test_rows_are_counted_through_filtered_partitions():
    keep = lambda frame: frame[(frame.index % 3 > 0) & (frame.index // 1000 != 2)]  # noqa: E731
    table = FRAME.assign(need=WEIGHTS)
    out = cd.select(dd.from_pandas(table, 6).map_partitions(keep), 5, weights="need", **QUICK)
    assert out.design.equals(keep(table).iloc[out.best_id])
    assert out.opt_crit == pytest.approx(cd.score(keep(table), out.best_id, weights="need"), 1e-12)


def test_weights_may_be_cut_otherwise_than_the_rows():
    data, ids = da.from_array(POINTS, (2500, 2)), [1, 3000, 5999]
    true = pytest.approx(cd.score(POINTS, ids, weights=WEIGHTS), 1e-12)
    for weights in (WEIGHTS, da.from_array(WEIGHTS, 700), dd.from_pandas(pd.Series(WEIGHTS), 2)):
        assert cd.score(data, ids, weights=weights) == true
    with pytest.raises(ValueError, match="weights has 5999 values"):
        cd.score(data, ids, weights=WEIGHTS[1:])


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (300, {}),
        (300, {"criterion": cd.MaxPro()}),
        (300, {"metric": cd.Mixed(), "weights": WEIGHTS[:300]}),
        (300, {"targets": FRAME[:40].set_axis(["a", "b"], axis=1)}),
        (6000, {"method": "greedy", "criterion": "maximin"}),
    ],
)
@pytest.mark.filterwarnings("ignore:the mean distance")
def test_what_is_small_or_fits_is_read_as_its_array(rows, options):
    wanted = cd.select(POINTS[:rows], 4, **options, **QUICK)
    for data in (da.from_array(POINTS[:rows], (170, 1)), dd.from_pandas(FRAME[:rows], 3)):
        out = cd.select(data, 4, **options, **QUICK)
        assert found(out) == found(wanted)
        assert np.array_equal(out.design[:, 0], wanted.design[:, 0])


def test_small_vectors_and_matrices_of_distances():
    series = dd.from_pandas(pd.Series(range(15)), 2)
    assert cd.score(series, da.from_array(np.array([2, 7, 12])), "minimax") == 2
    matrix = pd.DataFrame(cdist(POINTS[:30], POINTS[:30]))
    assert cd.score(dd.from_pandas(matrix, 2), [3], metric="precomputed") == pytest.approx(
        cd.score(POINTS[:30], [3])
    )


@pytest.mark.parametrize("rows", [300, 6000])
def test_names_tell_latitude_and_match_further_points(rows):
    table = (FRAME[:rows] - 1e4).set_axis(["lat", "lon"], axis=1) * 60
    data = dd.from_pandas(table, 3)
    planar = {"metric": "euclidean", "fixed": table[["lon", "lat"]][:1] + 1}
    for options in ({"metric": "great_circle"}, planar):
        out = cd.select(data, 3, **options, **QUICK)
        assert out.opt_crit == pytest.approx(cd.score(table, out.best_id, **options), 1e-12)
        assert out.design.equals(table.iloc[out.best_id])


@needs_posix
@pytest.mark.filterwarnings("ignore")
def test_on_a_cluster_an_interrupt_or_a_killed_worker_changes_nothing(tmp_path):
    reads = tmp_path / "reads"

    def read(part, is_fatal):
        if is_fatal:
            with reads.open("a") as file:
                file.write(".")
            if reads.read_text() == "..":
                os.kill(os.getpid(), signal.SIGKILL)
        return part

    def interrupt(done):
        if done > 0.05:
            raise KeyboardInterrupt

    # These blocks are smaller than a slab, in miniature or not.
    data = da.from_array(POINTS, (600, 2))
    parts = [dask.delayed(read)(part, k == 7) for k, part in enumerate(np.split(POINTS, 10))]
    fatal = da.concatenate([da.from_delayed(part, (600, 2), float) for part in parts])
    wanted = found(cd.select(data, 5, **QUICK))
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster):
        with pytest.raises(KeyboardInterrupt):
            cd.select(data, 5, progress=interrupt)
        with pytest.raises(ValueError, match="row 0"):
            cd.select(data * np.nan, 5)
        assert found(cd.select(fatal, 5, **QUICK)) == wanted
    assert len(reads.read_text()) > 2


@needs_posix
def test_dask_is_optional_and_ctrl_c_and_fork_hold():
    script = """
        import os, signal, sys, threading
        import coverdesign as cd
        cd.select(range(9), 2)
        assert "dask" not in sys.modules
        import dask.array as da
        from distributed import Client

        signal.signal(signal.SIGINT, signal.default_int_handler)
        random = da.random.default_rng(1)
        few, many = (random.random((rows, 2), chunks=(50_000, 2)) for rows in (10**5, 10**7))

        def check():
            before = cd.score(few, [1, 2])
            def interrupt(done, timers=[]):
                if not timers:
                    timers.append(threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)))
                    timers[0].start()
            try:
                cd.select(many, 1000, effort=1e6, progress=interrupt)
            except KeyboardInterrupt:
                print(cd.score(few, [1, 2]) == before, flush=True)
            if os.fork() == 0:
                signal.alarm(60)
                os._exit(cd.score(few, [1, 2]) != before)
            print(os.wait()[1] == 0, flush=True)

        check()
        options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
        with Client(n_workers=1, processes=False, **options):
            check()
    """
    script = textwrap.dedent(script)
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert done.stdout.split() == ["True"] * 4, done.stderr


@pytest.mark.parametrize("rows", [500, 120_000])
def test_a_result_from_a_frame_is_matched_by_its_names(rows):
    frame = pd.DataFrame(np.random.default_rng(0).random((rows, 2)) * [1, 9], columns=["a", "b"])
    out = cd.select(dd.from_pandas(frame, 3), 3, "total_distance", effort=0.02, seed=1)
    assert isinstance(out.design, np.ndarray)
    for turned in (frame[["b", "a"]], dd.from_pandas(frame[["b", "a"]], 3)):
        assert cd.score(turned, out, "total_distance") == pytest.approx(out.opt_crit)
