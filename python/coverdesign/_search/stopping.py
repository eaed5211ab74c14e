"""Telling runs that an executor has begun that nobody waits for them any more."""

import os
import tempfile
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass

# The calls of this process that still wait for runs. An Event could not be pickled.
_waiting: set[str] = set()
_THIS_IMPORT = uuid.uuid4().hex


def _this_process() -> tuple[str, int]:
    # A fork has the same import, and a process on another machine may have the same id.
    return _THIS_IMPORT, os.getpid()


@dataclass(frozen=True)
class Caller:
    """What a run knows of the call that it belongs to."""

    name: str
    process: tuple[str, int]
    on_dask: bool
    # For other processes of this machine, a file that exists while the call waits.
    file: str | None

    def watch(self) -> Callable[[], bool]:
        """A function that says whether the call has ended. Ask for it inside the task."""
        if self.process == _this_process():
            return lambda: self.name not in _waiting
        if self.on_dask:
            return _watch_dask_task()
        return lambda: self.file is not None and not os.path.exists(self.file)


def _watch_dask_task() -> Callable[[], bool]:
    from distributed import get_worker

    # Dask marks a cancelled task on its worker, but lets it run on.
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return lambda: task is not None and task.state == "cancelled"


@contextmanager
def waiting(executor: Executor, *, on_dask: bool) -> Iterator[Caller]:
    """Runs that watch this caller stop once the block is left."""
    name, file = uuid.uuid4().hex, None
    try:
        _waiting.add(name)
        if isinstance(executor, ProcessPoolExecutor):
            # With nowhere to write, the runs can still be made, though not stopped.
            with suppress(OSError):
                handle, file = tempfile.mkstemp(prefix="coverdesign-")
                os.close(handle)
        yield Caller(name, _this_process(), on_dask, file)
    finally:
        _waiting.discard(name)
        if file is not None:
            with suppress(OSError):
                os.remove(file)
