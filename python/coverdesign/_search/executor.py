"""Making the runs of a search as the tasks of an executor."""

from concurrent.futures import Executor, as_completed
from typing import Any

import numpy as np

from .._core import merge_runs, select
from .._engine import CriterionRequest, SearchRequest, Selection, SettingRequest
from .._inputs.progress import Report


def on_executor(
    executor: Executor,
    setting: SettingRequest,
    criterion: CriterionRequest,
    search: SearchRequest,
    report: Report | None,
) -> Selection:
    """Make each run as a task. A failure cancels those that have not begun."""
    futures, nruns = [], len(search.seeds)
    try:
        for run in range(nruns):
            futures.append(executor.submit(_run, setting, criterion, search._replace(only_run=run)))
        for done, future in enumerate(as_completed(futures), start=1):
            future.result()
            if report is not None:
                report(done / nruns)
        return merge_runs([_aligned(future.result()) for future in futures])
    finally:
        for future in futures:
            future.cancel()


def _run(setting: SettingRequest, criterion: CriterionRequest, search: SearchRequest) -> Selection:
    return select(_aligned(setting), criterion, _aligned(search), None)


def _aligned(value: Any) -> Any:
    """Arrays that came over a network may lie at any address, which the engine cannot read."""
    if isinstance(value, (list, tuple)):
        return getattr(value, "_make", type(value))(map(_aligned, value))
    return np.require(value, requirements="A") if isinstance(value, np.ndarray) else value
