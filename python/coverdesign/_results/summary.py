"""The lines of a design's summary that tell whom it serves, and how a summary is laid out."""

import html

import numpy as np
import pandas as pd

from .job import Job
from .kept import Kept
from .service import Service

Facts = list[tuple[str, str]]

# A summary takes no more products of two coordinates than this, nor sorts more distances.
_MOST_WORK = 6e8
_MOST_SORTED = 1.2e6
# What a metric costs beside the Euclidean.
_DEARER = {"minkowski": 30, "great_circle": 2, "mixed": 3, "precomputed": 10}
_MOST_FAR = 3


class _Text(str):
    """A string that a prompt shows as it reads."""

    def __repr__(self) -> str:
        return str(self)


def as_text(title: str, facts: Facts) -> str:
    """For a terminal."""
    return _Text("\n".join([title, *(f"  {name:<11} {line}" for name, line in facts)]))


def as_html(title: str, facts: Facts, design: Kept) -> str:
    """For a notebook, with the first and last of the design's rows."""
    lines = "".join(
        f"<tr><th>{name}</th><td style='text-align:left'>{html.escape(line)}</td></tr>"
        for name, line in facts
    )
    rows = design.design
    if not isinstance(rows, pd.DataFrame):
        rows = pd.DataFrame(np.asarray(rows), design.best_id, getattr(rows, "columns", None))
    table = pd.DataFrame(rows).to_html(max_rows=20, max_cols=20, escape=True)
    # These classes keep a notebook from reading dollar signs as TeX.
    return (
        f"<div class='tex2jax_ignore mathjax_ignore'><b>{title}</b>"
        f"<table>{lines}</table>{table}</div>"
    )


def counted(count: int, noun: str) -> str:
    """Such as "2 swaps"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def far_facts(job: Job) -> Facts:
    """The targets that no allowed site comes near."""
    named = ", ".join(f"row {row} ({least:.3g} away)" for row, least in job.far[:_MOST_FAR])
    more = f" and {len(job.far) - _MOST_FAR:,} more" * (len(job.far) > _MOST_FAR)
    return [("far", f"{counted(len(job.far), 'target')}: {named}{more}")] if job.far else []


def distance_facts(design: Kept) -> Facts:
    """The distances before the new points, after each phase and after all, where those are quick
    to find. Otherwise only the sizes of the phases."""
    job, new = design._kept_job(), len(design) - design._held_count
    phases = [size for size in (() if job is None else job.phases) if size < new]
    sizes = [0] * bool(len(design.fixed)) + phases + [new]
    try:
        with np.errstate(all="raise", under="ignore"):
            found, is_weighted = _services(design, sizes)
    except (ValueError, MemoryError, FloatingPointError):
        found, is_weighted = {}, False
    if not found:
        return [("phases", ", ".join(map(str, [*phases, new])) + " points")] if phases else []

    def in_full(size: int) -> str:
        mean, median, p95, largest = map(_figure, found[size])
        return (
            f"{'weighted ' * is_weighted}mean {mean}, median {median}, 95% {p95}, largest {largest}"
        )

    facts = [("before", in_full(0))] if len(design.fixed) else []
    for step, size in enumerate([*phases, new] if phases else [], 1):
        mean, largest = _figure(found[size].mean), _figure(found[size].max)
        line = (
            f"{counted(size, 'point')}: {'weighted ' * is_weighted}mean {mean}, largest {largest}"
        )
        facts.append((f"phase {step}", line))
    return [*facts, ("after" if len(design.fixed) else "distance", in_full(new))]


def _figure(distance: float) -> str:
    return f"{distance:.0f}" if 1000 <= distance < 1e9 else f"{distance:.4g}"


def _services(design: Kept, sizes: list[int]) -> tuple[dict[int, Service], bool]:
    """With so many of the new points; and whether there are weights."""
    scene, new = design._scene, len(design) - design._held_count
    if scene is not None and scene["rows"] is not None:
        return {}, False
    data = scene or {}
    if design._matrix is not None:
        data = {"values": design._matrix.candidates.values, "targets": design._matrix.targets}
    if not data:
        return {}, False
    count, width = (data["values"] if data["targets"] is None else data["targets"]).shape
    width = 1 if scene is None else width
    work = count * (width + 1) * (new + len(design.fixed) + 20 * len(sizes))
    if count * len(sizes) > _MOST_SORTED or work > _MOST_WORK:
        return {}, False
    setting, outside = design._whole_setting()
    if setting.native.name == "mahalanobis":
        work += count * width**2 * len(sizes)
    # There is no telling how long the caller's own function takes.
    if setting.native.function or work * _DEARER.get(setting.native.name, 1) > _MOST_WORK:
        return {}, False
    rows, found, nearest, done = design.best_id, {}, np.full(count, np.inf), 0
    if len(design.fixed):
        nearest = setting.survey(rows[new:], outside).nearest
    for size in sizes:
        if size > done:
            nearest = np.minimum(nearest, setting.survey(rows[done:size], None).nearest)
        found[size], done = Service.of(nearest, setting.weights), size
    return found, setting.weights is not None
