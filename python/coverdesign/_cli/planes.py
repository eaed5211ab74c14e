"""Stopping, or saying so, where columns are about to be taken for a plane that they are not."""

import argparse

from ..io._doubts import is_matrix, zone_doubt
from ..io._notes import note
from ..io._table.sheet import Sheet
from .candidates import Space


def note_matrix(options: argparse.Namespace, sheet: Sheet, reserved: list[int]) -> None:
    """`reserved` columns have another job."""
    if options.metric is not None or options.columns is not None or len(sheet) > len(sheet.names):
        return
    numeric = [k for k in range(len(sheet.names)) if k not in reserved and sheet.is_numeric(k)]
    if is_matrix(sheet, numeric):
        note(
            f"{sheet.source} is square with zeros on its diagonal, but its columns are taken for "
            "coordinates; give --metric precomputed if they are distances, or --metric euclidean"
        )


def check_zones(options: argparse.Namespace, sheet: Sheet, space: Space, on: list[int]) -> None:
    """`on` are the columns of any separation."""
    is_used = {*sheet.geometry} <= {*space.columns, *on}
    if not is_used or (doubt := zone_doubt(sheet)) is None:
        return
    if options.metric is None:
        raise ValueError(
            f"{doubt}; project them into one system, or give --metric euclidean to take them as "
            "they are"
        )
    note(f"{doubt}, and places in different zones can seem close")
