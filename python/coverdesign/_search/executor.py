"""Making the runs of a search as the tasks of an executor."""

import queue
import sys
from concurrent.futures import (
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core import check_selection, core_count, default_workers, merge_runs, select
from .._engine import CriterionRequest, SearchRequest, Selection, SettingRequest
from .._inputs.arguments import EveryCore
from .._inputs.progress import Report
from .stopping import Caller, waiting

# On Windows, Ctrl-C cannot break a wait that has no end.
_SECONDS_A_WAIT = 0.1


@dataclass(frozen=True)
class _Job:
    """What all the runs share. It is no tuple, which Dask would take apart."""

    setting: SettingRequest
    criterion: CriterionRequest
    search: SearchRequest
    # How many runs can go at once, if that is known.
    at_once: int | None
    caller: Caller


def on_executor(
    executor: Executor,
    setting: SettingRequest,
    criterion: CriterionRequest,
    search: SearchRequest,
    report: Report | None,
) -> Selection:
    """Make each run as a task. A failure or an interrupt stops the others."""
    nruns, client = len(search.seeds), _dask_client(executor)
    futures: list[Future[Selection]] = []
    finished: queue.SimpleQueue[Future[Selection]] = queue.SimpleQueue()
    try:
        with waiting(executor, on_dask=client is not None) as caller:
            job = _Job(setting, criterion, search, _at_once(executor, nruns), caller)
            shared = job if client is None else _sent_once(client, job)
            for run in range(nruns):
                futures.append(executor.submit(_run, shared, run))
                futures[-1].add_done_callback(finished.put)
            for done in range(1, nruns + 1):
                _next(finished).result()
                if report is not None:
                    report(done / nruns)
        parts = [_aligned(future.result()) for future in futures]
        found = merge_runs(parts)
        winner = parts[found.best]
        found = found._replace(excess=winner.excess, far=winner.far, warnings=winner.warnings)
        check_selection(setting, criterion, found)
        return found
    finally:
        for future in futures:
            future.cancel()


def _next(finished: queue.SimpleQueue[Future[Selection]]) -> Future[Selection]:
    while True:
        with suppress(queue.Empty):
            return finished.get(timeout=_SECONDS_A_WAIT)


def _at_once(executor: Executor, nruns: int) -> int | None:
    if isinstance(executor, (ThreadPoolExecutor, ProcessPoolExecutor)):
        return min(nruns, getattr(executor, "_max_workers", nruns))
    return 1 if nruns == 1 else None


def _dask_client(executor: Executor) -> Any:
    # Whoever holds Dask's executor has imported its module.
    module = sys.modules.get("distributed.cfexecutor")
    is_dask = module is not None and isinstance(executor, module.ClientExecutor)
    return getattr(executor, "_client", None) if is_dask else None


def _sent_once(client: Any, job: _Job) -> Any:
    """A future of Dask's, for which each task is handed the job."""
    if client.nthreads():
        return client.scatter([job], hash=False)[0]
    # A cluster that grows on demand has no worker to scatter to, until there is a task.
    return client.submit(_itself, job, pure=False)


def _itself(job: _Job) -> _Job:
    return job


def _run(job: _Job, run: int) -> Selection:
    has_ended = job.caller.watch()

    def check(_: float) -> None:
        if has_ended():
            raise CancelledError("the run was stopped, since its call no longer waits for it")

    # A process pool queues some tasks where they can no longer be cancelled.
    check(0.0)
    search = job.search._replace(only_run=run, workers=_threads(job))
    return select(_aligned(job.setting), job.criterion, _aligned(search), check)


def _threads(job: _Job) -> int:
    """A run's threads, counted where it runs, which may be another machine."""
    workers = job.search.workers
    if workers is not None:
        return core_count() if isinstance(workers, EveryCore) else workers
    return 1 if job.at_once is None else max(1, default_workers() // job.at_once)


def _aligned(value: Any) -> Any:
    """Arrays that came over a network may lie at any address, which the engine cannot read."""
    if isinstance(value, (list, tuple)):
        return getattr(value, "_make", type(value))(map(_aligned, value))
    return np.require(value, requirements="A") if isinstance(value, np.ndarray) else value
