"""Runs on an executor share its cores, get the data once, and stop when their call ends."""

import _thread
import math
import signal
import threading
import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import coverdesign as cd
import pytest
from coverdesign import _core
from coverdesign._search import executor as runs
from distributed import Client, LocalCluster
from oracle import uniform

POINTS = uniform(2000)
# A run that is not stopped outlasts the wait for its worker.
ENDLESS = {"effort": math.inf, "time_limit": 200, "nruns": 4}
PATIENCE = 100


class Wrapped(Executor):
    """An executor that does not tell its size."""

    def __init__(self, pool):
        self.submit = pool.submit


@pytest.mark.parametrize(
    ("wrap", "nruns", "workers", "threads"),
    [
        (False, 5, None, 4),
        (False, 2, None, 6),
        (False, 2, 3, 3),
        (False, 2, -1, _core.core_count()),
        (True, 2, None, 1),
        (True, 1, None, 12),
    ],
)
def test_runs_share_the_default_threads(monkeypatch, wrap, nruns, workers, threads):
    seen = []

    def select(setting, criterion, search, progress):
        seen.append(search.workers)
        return _core.select(setting, criterion, search, progress)

    monkeypatch.setenv("RAYON_NUM_THREADS", "12")
    monkeypatch.setattr(runs, "select", select)
    with ThreadPoolExecutor(3) as pool:
        executor = Wrapped(pool) if wrap else pool
        cd.select(POINTS[:30], 2, nruns=nruns, workers=workers, executor=executor)
    assert seen == [threads] * nruns


@pytest.fixture
def interruptible():
    """A shell's background job ignores SIGINT, and `interrupt_main` then does nothing."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("interruptible")
@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_interrupt_or_a_failed_run_stops_runs_on_threads(monkeypatch, error):
    def select(setting, criterion, search, progress):
        if search.only_run == 1:
            if error is not KeyboardInterrupt:
                raise error
            _thread.interrupt_main()
        return _core.select(setting, criterion, search, progress)

    with ThreadPoolExecutor(2) as pool:
        with monkeypatch.context() as patch:
            patch.setattr(runs, "select", select)
            with pytest.raises(error):
                cd.select(POINTS, 20, executor=pool, **ENDLESS)
        both_free = threading.Barrier(2, timeout=PATIENCE)
        list(pool.map(lambda _: both_free.wait(), range(2)))
        assert len(cd.select(POINTS[:30], 2, nruns=2, executor=pool)) == 2


def check_stops(executor, monkeypatch):
    def interrupt(_):
        time.sleep(1)
        raise KeyboardInterrupt

    cd.select(POINTS[:30], 2, executor=executor)
    with monkeypatch.context() as patch:
        patch.setattr(runs, "_next", interrupt)
        with pytest.raises(KeyboardInterrupt):
            cd.select(POINTS, 20, executor=executor, **ENDLESS)
    assert executor.submit(abs, -1).result(PATIENCE) == 1


def test_an_interrupt_stops_runs_in_a_process_pool(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        check_stops(pool, monkeypatch)
    assert not list(tmp_path.glob("coverdesign-*"))


@pytest.mark.filterwarnings("ignore")
def test_dask_is_sent_the_data_once_and_its_runs_stop(monkeypatch):
    sent = []

    def counted(job):
        sent.append(job)
        return vars(job)

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        check_stops(client.get_executor(), monkeypatch)
        monkeypatch.setattr(runs._Job, "__getstate__", counted, raising=False)
        out = cd.select(POINTS, 3, nruns=6, seed=1, method="greedy", executor=client.get_executor())
    assert len(sent) == 1
    assert out.opt_crit == cd.select(POINTS, 3, nruns=6, seed=1, method="greedy").opt_crit
