"""The targets that no allowed site comes near, in the terms of their file."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..io._notes import note
from .problem import Problem

_NAMED = 3
_FAR_ROW = re.compile(r"\brow (\d+)(?= \(\S+ away\))")
_ADVICE = {
    "name no criterion": "leave out --criterion",
    "name a criterion to keep its formula": "give --criterion coverage for the plain formula",
    "the far ones weight zero": "the far ones zero in --weights",
}
_CHOSEN = re.compile(r"""\bcriterion=['"]?(\w+)['"]?""")


@contextmanager
def far_targets_named(problem: Problem) -> Iterator[None]:
    """Reword the warnings of a search, which count rows from 0 and name Python's arguments."""

    def show(message: Warning | str, *_: object, **__: object) -> None:
        text = _CHOSEN.sub(r"--criterion \1", str(message))
        for theirs, ours in _ADVICE.items():
            text = text.replace(theirs, ours)
        note(_FAR_ROW.sub(lambda found: _target(problem, int(found[1])), text))

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def far_line(problem: Problem, far: Sequence[tuple[int, float]]) -> str:
    """For the summary. `far` has each one's row, and the least distance that it can have."""
    named = ", ".join(
        f"{_target(problem, row)} ({float(f'{least:.3g}'):g} away)" for row, least in far[:_NAMED]
    )
    more = f" and {len(far) - _NAMED:,} more" * (len(far) > _NAMED)
    return f"{len(far):,} target{'s' * (len(far) > 1)}: {named}{more}"


def _target(problem: Problem, row: int) -> str:
    sheet = problem.sheets.get("targets", problem.sheet)
    if sheet.is_outline:
        # The file has no such row: it is a point of the grid that was laid in a polygon.
        across, up = (sheet.numbers(column)[row] for column in sheet.geometry)
        return f"the point {across:.8g} {up:.8g} of {sheet.source}"
    return f"{sheet.place(row)} of {sheet.source}"
