"""Making the runs of a search as the tasks of an executor."""

from collections.abc import Callable
from concurrent.futures import Executor, as_completed
from typing import Any

import numpy as np

from .._inputs.progress import Report

Run = dict[str, Any]


def on_executor(
    executor: Executor, job: Callable[[int], list[Run]], nruns: int, report: Report | None
) -> list[Run]:
    """The runs in order. A failure cancels those that have not begun."""
    futures = []
    try:
        for run in range(nruns):
            futures.append(executor.submit(job, run))
        for done, future in enumerate(as_completed(futures), start=1):
            future.result()
            if report is not None:
                report(done / nruns)
        return [future.result()[0] for future in futures]
    finally:
        for future in futures:
            future.cancel()


def aligned(value: Any) -> Any:
    """Arrays that came over a network may lie at any address, which the engine cannot read."""
    if isinstance(value, dict):
        return {name: aligned(item) for name, item in value.items()}
    if isinstance(value, (list, tuple)):
        return type(value)(map(aligned, value))
    return np.require(value, requirements="A") if isinstance(value, np.ndarray) else value
