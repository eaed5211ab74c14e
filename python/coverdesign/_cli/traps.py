"""Saying so where a distance is likely to leave out what the user thinks is in it."""

import argparse

import numpy as np

from .._metrics import Mixed
from ..io._notes import listed, note
from ..io._table.sheet import Sheet
from .candidates import UNSCALED, Space

# Where the columns' ranges are more alike than this, a scale changes little.
_UNLIKE = 2


def note_lost_groups(
    options: argparse.Namespace, sheet: Sheet, space: Space, groups: list[int]
) -> None:
    """`groups` are the columns of the quotas, which a mixed distance would otherwise count."""
    lost = [sheet.label(k) for k in dict.fromkeys(groups) if k not in space.columns]
    if lost and isinstance(space.metric, Mixed) and options.columns is None:
        note(
            f"--quotas takes {listed(lost)} out of the mixed distance; --columns says which "
            "columns count, and may list those of the quotas too"
        )


def note_lost_scale(options: argparse.Namespace, sheet: Sheet, space: Space, path: str) -> None:
    """For the design in `path`. No file tells its scale, so say this only where one would
    matter."""
    if options.scale is not None or space.scale or space.is_place or space.metric in UNSCALED:
        return
    ranges = [np.ptp(sheet.numbers(k)) for k in space.columns if k not in space.categorical]
    ranges = [extent for extent in ranges if extent > 0]
    if ranges and max(ranges) > _UNLIKE * min(ranges):
        note(
            f"the columns are not scaled; if the design in {path} was made with --scale, give "
            "that again, and otherwise --scale none"
        )
