"""What the benchmarks share: timing, tables and a description of the machine."""

import os
import platform
import statistics
import time
from collections.abc import Callable
from pathlib import Path


def stopwatch(work: Callable[[], object]) -> float:
    """Return the wall time of one call, in seconds."""
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def median_within(budget: float, measure: Callable[[], float], at_least: int = 1) -> float:
    """Repeat a measurement in seconds until they add up to `budget`, and return the median."""
    seconds: list[float] = []
    while len(seconds) < at_least or sum(seconds) < budget:
        seconds.append(measure())
    return statistics.median(seconds)


def median_seconds(work: Callable[[], object], budget: float = 1.0) -> float:
    """Return the median wall time of five or more calls, after one that warms the caches."""
    work()
    return median_within(budget, lambda: stopwatch(work), at_least=5)


def duration(seconds: float) -> str:
    """Format a time to three digits."""
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def machine() -> str:
    """Name the processor, the number of cores and the Python version."""
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    model = next(models, platform.machine())
    return f"{model}, {os.cpu_count()} cores, Python {platform.python_version()}"


class Table:
    """A Markdown table that prints each row as it is measured.

    Headings are given with the width of their column.
    """

    def __init__(self, widths: dict[str, int]) -> None:
        self._widths = [max(width, len(heading)) for heading, width in widths.items()]
        print()
        self.row(*widths)
        self.row(*("-" * width for width in self._widths))

    def row(self, *cells: object) -> None:
        """Print one row."""
        padded = (str(cell).ljust(width) for cell, width in zip(cells, self._widths, strict=True))
        print(f"| {' | '.join(padded)} |", flush=True)
