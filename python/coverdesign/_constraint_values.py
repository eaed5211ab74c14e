"""Reading `eligible` and the constraints against the candidates, into what the engine takes."""

import numbers
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._constraints import Budget, Constraint, Quotas, Separation
from ._core import ensure_memory, matching_rows
from ._engine import (
    BudgetRequest,
    ConstraintRequest,
    MetricRequest,
    QuotasRequest,
    SeparationRequest,
)
from ._errors import Argument, Piece, Row, refusal
from ._inputs.arguments import shown
from ._inputs.arrays import Floats, Ids
from ._inputs.columns import find_columns, is_geometry, shown_names, taken
from ._inputs.containers import as_frame_or_array, column_cells, is_frame
from ._inputs.geodata import in_degrees, is_geo
from ._inputs.tables import Table, read_like, read_vector
from ._metrics import EUCLIDEAN
from ._setting import Setting, read_setting


class Held(NamedTuple):
    """Fixed points that were given by their coordinates, and any frame that those came in."""

    points: Floats
    frame: Any


class _Reading(NamedTuple):
    """A constraint, and what it needs to know of every point: a row of `values` for each
    candidate, and of `held` for each fixed point, if those tell."""

    request: Callable[[Any], ConstraintRequest]
    values: Any = None
    held: Any = None


def role_columns(source: Any, eligible: Any, constraints: Sequence[Constraint]) -> list[Any]:
    """The columns that are named for a role."""
    named = [eligible]
    for one in constraints:
        if isinstance(one, Separation):
            named += named_columns(one.on, source)
        else:
            named.append(one.groups if isinstance(one, Quotas) else one.costs)
    return [name for name in named if isinstance(name, (str, numbers.Integral))]


def named_columns(on: Any, source: Any) -> list[Any]:
    """`on` as columns, unless it is values, as a whole number for each row is."""
    if isinstance(on, (str, numbers.Integral)):
        return [on]
    if not isinstance(on, (list, tuple, pd.Index)):
        return []
    are_numbers = all(isinstance(name, numbers.Integral) for name in on)
    are_columns = all(isinstance(name, str) for name in on) or (
        are_numbers and len(on) != len(as_frame_or_array("candidates", source))
    )
    return list(on) if are_columns else []


def constrained(
    setting: Setting,
    source: Any,
    eligible: Any,
    constraints: Sequence[Constraint],
    held: Held | None,
) -> tuple[Setting, Ids | None]:
    """The setting with its constraints, whose names are columns of `source`. If their values tell
    which of the points `held` are candidates: the row of each, or -1."""
    table = setting.candidates
    readings = [_read(one, setting, source, held) for one in constraints]
    telling, rows, is_outside = [one for one in readings if one.held is not None], None, None
    if held is not None and telling:
        ours = np.column_stack([table.values, *(one.values for one in telling)])
        theirs = np.column_stack([held.points, *(one.held for one in telling)])
        found = matching_rows(np.asarray(ours, np.float64), np.asarray(theirs, np.float64))
        rows = np.array(found, np.int64)
        is_outside = rows < 0
    requests = (
        one.request(
            one.values if one.held is None else np.concatenate([one.values, one.held[is_outside]])
        )
        for one in readings
    )
    mask = None if eligible is None else _mask("eligible", eligible, source, len(table.values))
    return replace(setting, eligible=mask, constraints=tuple(requests)), rows


def _cells(argument: str, given: Any, source: Any) -> NDArray[Any]:
    """A value for each row, given as such or by the name of a column."""
    if isinstance(given, str):
        return column_cells(source, find_columns(argument, source, given)[0])
    if np.isscalar(given) or given is None:
        raise TypeError(
            f"{argument} must be a column's name or a value for each row, not {shown(given)}"
        )
    is_short = isinstance(given, (list, tuple)) and 0 < len(given) != len(source)
    names = list(getattr(source, "columns", []))
    if is_short and all(isinstance(name, str) and name in names for name in given):
        raise ValueError(
            f"{argument} takes one column, not {list(given)}; "
            "join them into one, or give a constraint for each"
        )
    given = _aligned(given, source)
    if isinstance(given, (list, tuple)) and not any(isinstance(cell, list) for cell in given):
        # NumPy would turn numbers among text into text, and tuples into columns.
        given = pd.Series(given, dtype=None if given else object)
    values = as_frame_or_array(argument, given)
    if values.shape[1:] not in ((), (1,)):
        raise ValueError(f"{argument} must have one value for each row, not shape {values.shape}")
    return column_cells(values.reshape(-1, 1) if isinstance(values, np.ndarray) else values, 0)


def _aligned(given: Any, source: Any) -> Any:
    """pandas' values in the order of a frame, if they have its very labels."""
    if not isinstance(given, (pd.Series, pd.DataFrame)) or not isinstance(source, pd.DataFrame):
        return given
    ours, theirs = source.index, given.index
    if ours.equals(theirs) or len(ours) != len(theirs) or not (ours.is_unique and theirs.is_unique):
        return given
    return given.loc[ours] if theirs.isin(ours).all() else given


def flags(argument: str, name: str, source: Any) -> NDArray[np.bool_]:
    """A column that says True or False for each row."""
    return _mask(argument, name, source, len(source))


def _mask(argument: str, eligible: Any, source: Any, count: int) -> NDArray[np.bool_]:
    """From a flag for each row, from row numbers, or from a part of a frame's index."""
    if (
        isinstance(eligible, pd.Index)
        and isinstance(source, pd.DataFrame)
        and eligible.isin(source.index).all()
        and eligible.dtype != bool
    ):
        return np.asarray(source.index.isin(eligible))
    if isinstance(eligible, (set, frozenset, range)):
        eligible = np.array(list(eligible))
    cells = _cells(argument, eligible, source)
    if cells.dtype == bool:
        return cells.copy()
    is_flag = (
        pd.Series(cells, dtype=object if cells.dtype.kind not in "iuf" else None)
        .isin([0, 1])
        .to_numpy()
    )
    if len(cells) == count and is_flag.all():
        return cells.astype(bool)
    if isinstance(eligible, str) or (len(cells) and cells.dtype.kind not in "iu"):
        if is_flag.all():
            return cells.astype(bool)
        row = int(is_flag.argmin())
        said = f" has {shown(cells[row : row + 1].tolist()[0])} in "
        advice = "; it must say True or False for each row"
        if isinstance(eligible, str):
            advice += f" of the column {shown(eligible)}, and rows go by number, not by label"
        raise refusal(
            "OutOfRange", [Argument(argument, None), said, Row("candidates", row), advice]
        )
    rows, mask = cells.astype(np.int64), np.zeros(count, dtype=bool)
    for row in rows[(rows < 0) | (rows >= count)][:1]:
        raise ValueError(f"eligible names row {row}, but the rows run from 0 to {count - 1}")
    if len(np.unique(rows)) < len(rows):
        raise ValueError(
            f"eligible must say True or False for each of the {count} rows, "
            "or list row numbers, each once"
        )
    mask[rows] = True
    return mask


def _read(constraint: Constraint, setting: Setting, source: Any, held: Held | None) -> _Reading:
    if isinstance(constraint, Separation):
        return _separation(constraint, setting, source, held)
    if isinstance(constraint, Quotas):
        return _quotas(constraint, source, held)
    return _budget(constraint, source)


def _budget(budget: Budget, source: Any) -> _Reading:
    costs = read_vector("Budget", _cells("Budget", budget.costs, source)).copy()
    return _Reading(lambda _: BudgetRequest(costs, float(budget.total)))


def _quotas(quotas: Quotas, source: Any, held: Held | None) -> _Reading:
    cells = _cells("Quotas", quotas.groups, source)
    count, frame = len(cells), None if held is None else held.frame
    is_told = isinstance(quotas.groups, str) and quotas.groups in list(
        getattr(frame, "columns", [])
    )
    if is_told:
        cells = np.concatenate(
            [cells.astype(object), _cells("Quotas", quotas.groups, frame).astype(object)]
        )
    codes, found = pd.factorize(cells)
    for row in np.flatnonzero(codes < 0)[:1].tolist():
        where: list[Piece] = (
            [Row("candidates", row)] if row < count else [Row("fixed", row - count), " of fixed"]
        )
        said: list[Piece] = ["the group for ", Argument("Quotas", None), " is missing in "]
        raise refusal("NotFinite", [*said, *where, "; give it one, such as 'other'"])
    groups, given = found.tolist(), quotas._limits()
    limits = (
        None
        if given is None
        else [given] * len(groups)
        if isinstance(given, tuple)
        else _by_group(given, groups)
    )
    names, codes = [f"group {group!r}" for group in groups], codes.astype(np.uint32)
    return _Reading(
        lambda values: QuotasRequest(values, names, limits),
        codes[:count],
        codes[count:] if is_told else None,
    )


def _by_group(
    limits: dict[Any, tuple[float, float]], groups: list[Any]
) -> list[tuple[float, float]]:
    known = set(groups)
    for group in (group for group in limits if group not in known):
        said = f" has a count for {group!r}, but no row is in that group; the groups are "
        raise refusal("Unknown", [Argument("Quotas", None), said, shown_names(groups)])
    return [limits.get(group, (0, np.inf)) for group in groups]


def separation_request(separation: Separation, setting: Setting, source: Any) -> SeparationRequest:
    """A separation among the candidates alone."""
    reading = _separation(separation, setting, source, None)
    return cast(SeparationRequest, reading.request(reading.values))


def on_geometry(setting: Setting) -> SeparationRequest | None:
    """Where geodata's points are, if the setting's coordinates are other columns."""
    table = setting.candidates
    if table.picked is None or not is_geo(table.source):
        return None
    try:
        return separation_request(Separation(0), setting, table.source)
    except (TypeError, ValueError):
        # Shapes that are no points may ride along.
        return None


def _separation(
    separation: Separation, setting: Setting, source: Any, held: Held | None
) -> _Reading:
    distance, table = float(separation.distance), setting.candidates
    on, theirs = _places(separation, table, source, held)
    if on is None:
        return _Reading(lambda _: SeparationRequest(distance))
    metric = EUCLIDEAN if separation.metric is None else separation.metric
    own = read_setting(on, metric, None, None, None, argument="Separation")
    if own.targets is not None:
        raise ValueError("the distances for Separation must be a square matrix")
    given, native = own.request(), own.native
    if len(given.values) != len(table.values):
        raise ValueError(
            f"Separation is measured on {len(given.values)} rows, but candidates has "
            f"{len(table.values)}; give one for each row"
        )
    if theirs is not None:
        theirs = own.converted(read_like("fixed", theirs, own.candidates).values)

    def request(places: Floats) -> SeparationRequest:
        if native.function is None:
            return SeparationRequest(distance, np.array(places, order="F"), given.columns, native)
        # The engine can call back only the design's own function.
        ensure_memory(24.0 * len(places) ** 2, "a function as the metric of Separation")
        matrix = np.ascontiguousarray(native.function(places, places))
        return SeparationRequest(distance, matrix, None, MetricRequest("precomputed"))

    return _Reading(request, given.values, theirs)


def _places(
    separation: Separation, table: Table, source: Any, held: Held | None
) -> tuple[Any, Any]:
    """Where the candidates are, unless the engine knows; and the points `held`, if they tell."""
    on = separation.on
    frame: Any = None if held is None else held.frame
    named = named_columns(on, source)
    positions = find_columns("Separation", source, named) if named else []
    is_elsewhere = table.picked is not None or in_degrees(source) or separation.metric is not None
    if is_geo(source) and (is_geometry(source, positions) or (on is None and is_elsewhere)):
        if table.picked is None and held is not None and not is_geo(frame):
            return source, held.points
        return source, frame if is_geo(frame) else None
    if named:
        if is_frame(source) and is_frame(frame):
            ours, theirs = [source.columns[k] for k in positions], list(frame.columns)
            if all(name in theirs for name in ours):
                return taken(source, positions), taken(frame, [theirs.index(name) for name in ours])
        if isinstance(frame, np.ndarray) and frame.shape[1:] == source.shape[1:]:
            return taken(source, positions), taken(frame, positions)
        own = list(range(source.shape[1])) if table.picked is None else table.picked.positions
        are_coordinates = (
            held is not None and {*positions} <= {*own} and len(own) == held.points.shape[1]
        )
        columns = [own.index(k) for k in positions] if are_coordinates else []
        return taken(source, positions), held.points[:, columns] if held and columns else None
    if on is not None or separation.metric is None:
        return _aligned(on, source), None
    coordinates = (
        pd.DataFrame(table.values, columns=table.columns) if table.columns else table.values
    )
    return coordinates, None if held is None else held.points
