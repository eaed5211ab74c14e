"""Embeddings, fingerprints and matrices, beside faiss, NumPy, RDKit and the last release."""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import coverdesign as cd
import numpy as np
from harness import (
    Table,
    duration,
    floor,
    in_fresh_process,
    machine,
    median_seconds,
    missed,
    over_seeds,
    peak_mb,
)
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from uneven_problems import embeddings

SETS = [(10_000, 128, 100), (30_000, 384, 200)]
CRITERIA = ["total_distance", "coverage"]


def value(data: Any, n: int, criterion: str, **options: Any) -> float:
    """The criterion of the design found."""
    return cd.select(data, n, criterion, **options).opt_crit


def in_release(python: str, size: int, columns: int, n: int, criterion: str) -> list[float]:
    """The value and the time of the default search under another interpreter."""
    call = f"timed(value, embeddings({size}, {columns}), {n}, {criterion!r}, seed=0)"
    command = [
        python,
        "-c",
        f"from harness import timed; from many_columns import *; print(*{call})",
    ]
    folder = os.path.dirname(os.path.abspath(__file__))
    return [float(word) for word in subprocess.check_output(command, cwd=folder).split()]


def default_search(release: str) -> None:
    """Floors: 20 times sooner than the release, and within 0.3% of its value."""
    columns = ["Release", "Its time", "select", "Time", "Sooner", "Cosine's time"]
    table = Table({"Work": 36, **dict.fromkeys(columns, 8)})
    for size, width, n in SETS:
        x = embeddings(size, width)
        for criterion in CRITERIA:
            theirs, slow = in_release(release, size, width, n, criterion)
            ours, seconds = over_seeds(partial(value, x, n, criterion), 3)
            table.row(
                f"{criterion}, {n} of {size:,} x {width}",
                f"{theirs:.5g}",
                duration(slow),
                floor(f"{ours:.5g}", ours <= 1.003 * theirs),
                duration(seconds),
                floor(f"{slow / seconds:.0f}x", slow >= 20 * seconds),
                duration(over_seeds(partial(value, x, n, criterion, metric="cosine"), 3)[1]),
            )


def snapped_k_means(x: NDArray[np.float32], n: int) -> Any:
    """The rows nearest to faiss's centres."""
    import faiss

    means, index = faiss.Kmeans(x.shape[1], n), faiss.IndexFlatL2(x.shape[1])
    means.train(x)
    index.add(x)
    return np.unique(index.search(means.centroids, 1)[1])


def in_faiss_time(_: str) -> None:
    """Floor: a lower total distance, given faiss's time as the limit."""
    table = Table({"Work": 20, **dict.fromkeys(["faiss", "Its time", "select", "Time"], 8)})
    for size, width, n in SETS:
        x = embeddings(size, width)
        theirs = cd.score(x, snapped_k_means(x, n), "total_distance")
        limit = median_seconds(partial(snapped_k_means, x, n))
        ours, seconds = over_seeds(partial(value, x, n, "total_distance", time_limit=limit), 5)
        figures = [f"{theirs:.0f}", duration(limit), floor(f"{ours:.0f}", ours < theirs)]
        table.row(f"{n} of {size:,} x {width}", *figures, duration(seconds))


def numpy_farthest(x: NDArray[np.float32], n: int) -> list[int]:
    """Farthest points among unit vectors, from the first."""
    chosen, likeness = [0], x @ x[0]
    while len(chosen) < n:
        chosen.append(int(likeness.argmin()))
        np.maximum(likeness, x @ x[chosen[-1]], out=likeness)
    return chosen


def rdkit_farthest(bits: NDArray[np.bool_], n: int) -> Callable[[], Any]:
    """RDKit's picker, with its fingerprints made beforehand."""
    from rdkit import DataStructs, SimDivFilters

    prints = [DataStructs.ExplicitBitVect(bits.shape[1]) for _ in bits]
    for fingerprint, row in zip(prints, bits, strict=True):
        fingerprint.SetBitsFromList(np.flatnonzero(row).tolist())
    return lambda: list(SimDivFilters.MaxMinPicker().LazyBitVectorPick(prints, len(prints), n, [0]))


def fingerprints(size: int, width: int) -> NDArray[np.bool_]:
    """Each has most of the 40 bits of one of 2,000 scaffolds, and 20 of its own."""
    random, bits = np.random.default_rng(0), np.zeros((size, width), dtype=bool)
    inherited = random.integers(width, size=(2000, 40))[random.integers(2000, size=size)]
    rows = np.arange(size)[:, np.newaxis]
    bits[rows, inherited] = random.random(inherited.shape) < 0.8
    bits[rows, random.integers(width, size=(size, 20))] = True
    return bits


def greedy(_: str) -> None:
    """Floor: twice as fast as the NumPy loop."""
    columns = ["Its time", "select", "Sooner", "Same rows", "Cosine's time"]
    table = Table({"Work": 26, "Peer": 6, **dict.fromkeys(columns, 8)})
    farthest = partial(cd.select, criterion="maximin", method="greedy", start=[0])
    for size, width, _n in SETS:
        x = embeddings(size, width)
        ours = median_seconds(partial(farthest, x, 500))
        by_angle = median_seconds(partial(farthest, x, 500, metric="cosine"))
        theirs = median_seconds(partial(numpy_farthest, x, 500))
        is_same = farthest(x, 500).best_id.tolist() == numpy_farthest(x, 500)
        sooner = floor(f"{theirs / ours:.1f}x", theirs >= 2 * ours)
        times = duration(theirs), duration(ours)
        table.row(
            f"500 of {size:,} x {width}", "NumPy", *times, sooner, is_same, duration(by_angle)
        )
    bits = fingerprints(100_000, 2048)
    picker, call = rdkit_farthest(bits, 1000), partial(farthest, bits, 1000, metric="jaccard")
    theirs, ours = median_seconds(picker), median_seconds(call)
    figures = duration(theirs), duration(ours), f"{theirs / ours:.1f}x"
    table.row(
        "1,000 of 100,000 x 2,048", "RDKit", *figures, call().best_id.tolist() == picker(), ""
    )


def on_a_matrix(size: int, width: int, criterion: str, one_way: bool) -> list[float]:
    """The value and time from coordinates, those from their matrix, and the megabytes that adds."""
    x = np.random.default_rng(0).random((size, width))
    matrix = cdist(x, x)
    matrix[0] *= 1 + 0.1 * one_way
    before = peak_mb()
    ours = over_seeds(partial(value, matrix, 100, criterion, metric="precomputed"), 3)
    added = peak_mb() - before
    return [*over_seeds(partial(value, x, 100, criterion), 3), *ours, added]


def matrices(_: str) -> None:
    """Floor: at most twice the time from coordinates."""
    columns = ["Coordinates", "Time", "Matrix", "Its time", "Ratio", "Memory added"]
    table = Table({"100 of": 44, **dict.fromkeys(columns, 8)})
    cases = [(10_000, 2, name, False) for name in [*CRITERIA, "minimax", "maximin"]]
    cases += [(10_000, 2, CRITERIA[0], True), (10_000, 8, CRITERIA[0], False)]
    for case in [*cases, (3000, 2, CRITERIA[0], False), (20_000, 2, CRITERIA[0], False)]:
        theirs, quick, ours, seconds, added = in_fresh_process(on_a_matrix, *case)
        table.row(
            f"{case[0]:,} x {case[1]}, {case[2]}{', asymmetric' * case[3]}",
            f"{theirs:.5g}",
            duration(quick),
            f"{ours:.5g}",
            duration(seconds),
            floor(f"{seconds / quick:.1f}", seconds <= 2 * quick),
            f"{added:.0f} MB",
        )


def main() -> None:
    """Print the tables."""
    parts = {
        "default": default_search,
        "faiss": in_faiss_time,
        "greedy": greedy,
        "matrices": matrices,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="the Python of an environment with the last release")
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args()
    print(machine())
    for name in options.parts:
        parts[name](options.release)
    sys.exit(missed())


if __name__ == "__main__":
    main()
