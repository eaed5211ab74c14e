"""The result of a search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from .._constraints import Separation
from .._engine import CriterionRequest, Selection
from .._inputs.arguments import flag, whole_number
from .._inputs.arrays import Floats, Ids
from .._inputs.tables import Table, read_table
from .._setting import Given, Setting
from .apart import read_apart
from .drawing import curves, maps, rules
from .fieldwork import assignment_table, backup_table, importance_table
from .job import Job
from .kept import Kept
from .network import network_of
from .stored import StoredSetting
from .summary import Facts, as_html, as_text, counted, distance_facts, far_facts


@dataclass(eq=False, repr=False, kw_only=True)
class Design(Kept):
    """The chosen points, and how the search found them. Row numbers count from 0.

    ``np.asarray(out)`` and ``out[:, 0]`` give the design's coordinates, in the order of the columns
    given. A column of weights is none of them, nor any that `columns` left out.

    Attributes
    ----------
    design : ndarray or data frame
        The chosen rows exactly as given; a frame keeps its index, names and types.
    best_id : ndarray of int
        Their row numbers: the free points, then the fixed.
    opt_crit : float
        The true criterion of that design.
    fixed : ndarray or data frame
        The row numbers of the fixed points; or, if some are no candidates, all their coordinates
        as given, one point a row.
    start_design : ndarray or data frame
        Where the winning run started.
    start_crit : float
        The criterion there.
    history : DataFrame
        The winning run's swaps: ``step``, ``swap_out``, ``swap_in`` and ``new_crit``. Step 0 is
        the start, with -1 for both rows. Method "best" makes far more swaps than are worth
        keeping: its history is the net change, which moves each point at most once. Values that
        a time limit left no time for are NaN. For candidates read block by block, the start is
        the design found among their representatives, and only the last swap has a value.
    other_designs : ndarray of shape (nruns, len(best_id))
        The rows of every run's design.
    other_crit : ndarray of shape (nruns,)
        Every run's criterion, as its search saw it.
    start_crits : ndarray of shape (nruns,)
        The criterion of every run's start.

    Examples
    --------
    >>> import coverdesign as cd
    >>> out = cd.cover_design([0, 1, 2, 10, 11, 12], 2, method="swap", seed=1)
    >>> sorted(out[:, 0].tolist())
    [1, 11]
    """

    __module__ = "coverdesign"

    design: Any
    best_id: Ids
    opt_crit: float
    fixed: Any
    start_design: Any
    start_crit: float
    other_designs: Ids
    other_crit: Floats
    start_crits: Floats
    _swaps: tuple[Ids, Ids, Floats]
    _candidate_count: int
    _criterion_name: str
    _method: str
    _metric: Any
    # The state of a StoredSetting, under the name that pickles know it by.
    _scene: dict[str, Any] | None
    # Where that has only representatives: reads all the candidates, if they fit. No pickle has it.
    _read_whole: Callable[[], StoredSetting | None] | None = field(default=None, init=False)
    # The state of a Job. Designs that were saved before format 4 have none.
    _job: dict[str, Any] | None = None
    # How the search went, in plain words. Designs that were saved before format 5 do not say.
    _route: str = ""
    # With precomputed distances, their setting. Pickles before format 5 lack it.
    _matrix: Setting | None = field(default=None, init=False)

    @cached_property
    def history(self) -> pd.DataFrame:
        """The winning run's swaps."""
        out, into, values = self._swaps
        return pd.DataFrame(
            {
                "step": np.arange(len(values) + 1),
                "swap_out": np.r_[-1, out],
                "swap_in": np.r_[-1, into],
                "new_crit": np.r_[self.start_crit, values],
            }
        )

    def summary(self) -> str:
        """Describe the design and the search.

        The distances are from each target to its nearest point, as `assess` gives them: ``before``
        the new points if some are fixed, after each phase, and ``after`` all. They are left out
        where they would be slow to find: for very large problems, candidates that were read block
        by block, and a function as the metric.

        Returns
        -------
        str

        Examples
        --------
        >>> import coverdesign as cd
        >>> print(cd.cover_design([0, 1, 2], 1, start=[0]).summary())
        Design of 1 of 3 candidates
          criterion   Coverage(p=-20, q=20) = 1.03526
          method      fields
          route       swap descent
          start       2, then 1 swap
          distance    mean 0.6667, median 1, 95% 1, largest 1
          rows        [1]
        """
        return as_text(self._title(), self._facts())

    def assignment(self) -> pd.DataFrame:
        """Say which point of the design is nearest to each target.

        Returns
        -------
        DataFrame
            A row for each target, in their order, and these columns.

            ``site``
                That point's row number among the candidates; -1 if it is no candidate.
            ``point``
                Its place in `best_id`, after which come the fixed points that are no candidates.
                Of equally near points it is the first. Both are -1 for a target with no route.
            ``distance``
                By the design's metric and scale, without weights.
            ``share``
                The target's share of all the weight, so that these add up to each site's share.

        Examples
        --------
        >>> import coverdesign as cd
        >>> out = cd.select([0, 1, 2, 10], 2, "total_distance")
        >>> out.assignment().groupby("site")["share"].sum().to_dict()
        {1: 0.75, 3: 0.25}
        """
        setting, outside = self._whole_setting()
        return assignment_table(setting, self.best_id, outside)

    def backups(
        self, k: int = 1, *, apart: float | Separation | None = None, distinct: bool = False
    ) -> pd.DataFrame:
        """For each new point, find the rows that could best take its place.

        Each keeps every constraint, and is eligible, if that point alone is replaced. Two backups
        need not suit each other: to replace several points, select again with the others fixed.

        Parameters
        ----------
        k : int
            How many for each point. A point has fewer if the rules leave fewer.
        apart : float or Separation, optional
            The least distance from a backup to the point that it replaces. A number is measured as
            the design's own `Separation` is, or without one as ``Separation(apart)`` would be. A
            `Separation` may be ``on`` the design's coordinates, or on a table with a row for each
            candidate.
        distinct : bool
            Whether a row may be the backup of one point only.

        Returns
        -------
        DataFrame
            ``site``, the row number of the point; ``rank``, from 1; ``backup``, the row number of
            its replacement; and the ``criterion`` after that. Of equally good rows the nearest
            comes first. In a very large problem only the rows near a point are tried.

        Examples
        --------
        >>> import coverdesign as cd
        >>> cd.select([0, 1, 2, 4, 9], 1, "total_distance").backups(2)
           site  rank  backup  criterion
        0     2     1       1       13.0
        1     2     2       3       14.0
        >>> cd.select([0, 1, 2, 4, 9], 1, "total_distance").backups(apart=2)
           site  rank  backup  criterion
        0     2     1       3       14.0
        """
        count, distinct = whole_number("k", k, 1), flag("distinct", distinct)
        job = self._known_job("rank backups")
        (setting, outside), new = self._whole_setting(), len(self) - self._held_count
        held = Given(self.best_id[new:], outside)
        rule = None if apart is None else read_apart(apart, self, job, setting, outside)
        return backup_table(
            setting, job, self.best_id[:new], held, count, apart=rule, distinct=distinct
        )

    def importance(self) -> pd.DataFrame:
        """Say how much each point is missed, and in which order to close them.

        The point that is missed least closes first, and the others are then rated again. Fixed
        points are ranked too, and closing heeds no quota. In a result of `thin` a point is worth
        its own weight, so the lightest close first.

        Returns
        -------
        DataFrame
            A row for each point, as in `best_id` and then the fixed points that are no candidates,
            and these columns. A criterion is NaN where too few points are left for it.

            ``site``
                Its row number among the candidates; -1 if it is no candidate.
            ``criterion``
                That of the design without this point alone.
            ``order``
                1 for the first to close.
            ``remaining``
                The criterion once this point and all before it in that order are closed.
            ``fixed``
                Whether it was fixed.

        Examples
        --------
        >>> import coverdesign as cd
        >>> out = cd.select([0, 1, 2, 10, 11, 12, 30], 3, "total_distance")
        >>> out.importance().sort_values("order")["site"].tolist()
        [6, 1, 4]
        """
        job = self._known_job("rank its points")
        setting, outside = self._whole_setting()
        return importance_table(setting, job, self.best_id, len(self) - self._held_count, outside)

    def plot(self, ax: Any = None, *, backups: int = 0, existing: Any = None) -> Any:
        """Draw the design over the points that it covers. Needs the extra "plot".

        Those are coloured by their distance to it, and the worst covered is marked. Past two
        columns this is a pairs plot, of the first six. Rows that were not eligible are crossed out,
        and on a map a radius or a separation is drawn around each point. Under great-circle
        distance, a region across the date line is drawn in one piece. Each phase has its own mark.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default in a new figure.
        backups : int
            How many of each point's `backups` to draw, joined to it by lines.
        existing : array_like, data frame or Design, optional
            The network as it stood, given as `fixed` is. Those of its sites that the design has are
            marked as kept, and the others as closed. By default it is the eligible candidates, if
            the design chose over half of them to cover other `targets`; ``[]`` says there was none.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import coverdesign as cd
        >>> cd.select(cd.grid([(0, 1), (0, 1)], 9), 4, seed=1).plot().get_xlabel()
        'column 0'
        """
        spare = self.backups(backups) if whole_number("backups", backups, 0) else None
        return self._draw(ax, spare, existing)

    def _draw(self, ax: Any, spare: pd.DataFrame | None, existing: Any = None) -> Any:
        stored = self._kept_setting().as_map()
        shading = maps.distance_shading(stored, self.best_id)
        new, fixed = self._new_and_fixed()
        overlay = rules.overlay(stored, self._kept_job(), np.vstack([new, fixed]), spare)
        overlay = replace(overlay, network=network_of(self, existing))
        return maps.draw_design(stored, new, fixed, shading, ax, overlay)

    def plot_swaps(self, ax: Any = None) -> Any:
        """Draw each swap of `history` as an arrow, in the first two columns.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import coverdesign as cd
        >>> ax = cd.cover_design(cd.grid([(0, 1), (0, 1)], 9), 4, seed=1).plot_swaps()
        """
        stored = self._kept_setting().as_map()
        return maps.draw_swaps(stored, self._swaps[:2], *self._new_and_fixed(), ax)

    def plot_history(self, ax: Any = None) -> Any:
        """Plot the criterion after each swap of `history`.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import coverdesign as cd
        >>> cd.cover_design(range(30), 4, seed=1).plot_history().get_xlabel()
        'swap'
        """
        names = ("swap", self._criterion_name)
        known = self.history.dropna()
        return curves.draw_curve(known["step"], known["new_crit"], names, ax)

    def _as_design(self) -> "Design":
        return self

    def _title(self) -> str:
        return f"Design of {len(self)} of {self._candidate_count:,} candidates"

    @cached_property
    def _distance_facts(self) -> Facts:
        return distance_facts(self)

    def _facts(self) -> Facts:
        job, method = self._kept_job(), self._method
        if self._scene is not None and self._scene["rows"] is not None:
            method += f", by blocks; {len(self._scene['rows']):,} rows kept for drawing"
        lines = [("criterion", f"{self._criterion_name} = {self.opt_crit:.6g}"), ("method", method)]
        if self._route:
            lines.append(("route", self._route))
        if job is not None and job.goal is not None:
            lines.insert(0, ("goal", job.goal))
        else:
            swaps = counted(len(self._swaps[0]), "swap")
            lines.append(("start", f"{self.start_crit:.6g}, then {swaps}"))
        if self._picked is not None:
            lines.append(
                ("columns", ", ".join(map(str, self._picked.names or self._picked.positions)))
            )
        if len(self.fixed):
            lines.append(("fixed", counted(len(self.fixed), "point")))
        if job is not None:
            new, held = np.split(self.best_id, [len(self) - self._held_count])
            lines += job.facts(new, held, self._candidate_count) + far_facts(job)
        lines += self._distance_facts
        if len(self.other_crit) > 1:
            low, middle, high = np.quantile(self.other_crit, [0, 0.5, 1], method="nearest")
            runs = f"{len(self.other_crit)}, from {low:.6g} to {high:.6g}, median {middle:.6g}"
            lines.append(("runs", runs))
        return [
            *lines,
            ("rows", np.array2string(self.best_id, threshold=30, max_line_width=10_000)),
        ]

    def _repr_html_(self) -> str:
        return as_html(self._title(), self._facts(), self)

    def __repr__(self) -> str:
        return str(self.summary())

    def _coordinates(self, keep: Sequence[str | None] = ()) -> NDArray[Any]:
        values = self._chosen_points(keep)
        if not isinstance(values, np.ndarray):
            table = read_table("design", values, categories=True)
            values = values.to_numpy() if table.levels else table.values
        return np.asarray(values)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        values = self._coordinates([self._weight_column] if self._is_of_format_1 else [])
        return np.array(values, dtype=dtype) if copy else np.asarray(values, dtype=dtype)

    def __getitem__(self, key: Any) -> Any:
        return self.design[key] if isinstance(key, str) else np.asarray(self)[key]


@dataclass(eq=False, repr=False, kw_only=True)
class CoverDesign(Design):
    """The result of `cover_design`: a `Design` with fields' other components.

    Attributes
    ----------
    starts : ndarray of shape (nruns, nd)
        The rows that each run started from.
    nn, num_nn, P, Q, DIST
        The arguments. A count given as `nn` comes back in `num_nn`, and `nn` is False if that
        many neighbours are all the rows.
    nhist : int
        The number of swaps in `history`.
    nloop : float
        As in fields, ``(nruns - 1) / len(best_id)``; it is not a count of passes.
    grid : ndarray, data frame or None
        The candidates, if `return_grid` was true.
    transform : dict or None
        ``x_center``, ``x_scale`` and ``x_scale_type``, if `return_transform` was true.
    best_design : ndarray or data frame
        SPLUS's name for `design`.

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.cover_design(range(50), 3, nruns=4, seed=1).starts.shape
    (4, 3)
    """

    __module__ = "coverdesign"

    starts: Ids
    nn: bool
    num_nn: float
    nloop: float
    P: float
    Q: float
    grid: Any
    transform: dict[str, Any] | None

    @property
    def DIST(self) -> Any:
        """The metric as given; for None, `rdist`."""
        return self._metric

    @property
    def best_design(self) -> Any:
        """SPLUS's name for `design`."""
        return self.design

    @property
    def nhist(self) -> int:
        """The number of swaps in `history`."""
        return len(self._swaps[0])

    def _kept_job(self) -> Job:
        return Job(CriterionRequest("coverage", [self.P, self.Q]))

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if state["format"] < 2:
            self.nloop = (len(self.other_crit) - 1) / len(self)


def design_parts(table: Table, found: Selection) -> dict[str, Any]:
    """The attributes that every `Design` has from the engine's result."""
    designs, start = found.designs, found.starts[found.best]
    if len(found.fixed):
        designs = np.hstack([designs, np.tile(found.fixed, (len(designs), 1))])
        start = np.append(start, found.fixed)
    return {
        "design": table.take(designs[found.best]),
        "best_id": designs[found.best].copy(),
        "opt_crit": found.value,
        "fixed": found.fixed,
        "start_design": table.take(start),
        "start_crit": float(found.start_values[found.best]),
        "start_crits": found.start_values,
        "other_designs": designs,
        "other_crit": found.values,
        "_swaps": (found.swap_out, found.swap_in, found.swap_values),
        "_candidate_count": len(table.values),
        "_route": found.route,
    }
