"""Progress bars."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .arguments import shown, takes

Report = Callable[[float], object]
Progress = bool | Report | None

_SECONDS_BEFORE_BAR = 1.0


class _Bar:
    """A bar on standard error that appears once the work has lasted `delay` seconds."""

    def __init__(self, delay: float) -> None:
        self._due = time.monotonic() + delay
        self._bar: Any = None

    def __call__(self, done: float) -> None:
        if self._bar is None and time.monotonic() >= self._due:
            # The text bar works in notebooks too, and needs no widgets.
            from tqdm import tqdm

            self._bar = tqdm(total=1.0, desc="coverdesign", bar_format="{l_bar}{bar}| {elapsed}")
        if self._bar is not None:
            self._bar.n = done
            self._bar.refresh()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _someone_is_watching() -> bool:
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


@contextmanager
def reporting(progress: Progress) -> Iterator[Report | None]:
    """Give the function that takes the share of work done, and call it with 1 on success."""
    report: Report | None
    if progress is None:
        report = _Bar(_SECONDS_BEFORE_BAR) if _someone_is_watching() else None
    elif isinstance(progress, (bool, np.bool_)):
        report = _Bar(0.0) if progress else None
    elif takes(progress, 1):
        report = progress
    else:
        raise TypeError(
            f"progress must be None, True, False or a function of one number, not {shown(progress)}"
        )
    try:
        yield report
        if report is not None:
            report(1.0)
    finally:
        if isinstance(report, _Bar):
            report.close()
