"""What the calls that choose rows share: reading their problem, and making their result."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._constraint_values import constrained, flags, on_geometry, role_columns
from .._constraints import Constraint, Quotas, Separation, read_constraints
from .._engine import ConstraintRequest, CriterionRequest, Selection, SettingRequest
from .._errors import Wording
from .._inputs.arrays import Ids
from .._inputs.caller import warn_caller
from .._inputs.columns import whole_table
from .._inputs.containers import is_frame, one_point_a_row
from .._inputs.doubts import warn_if_no_plane
from .._metrics import EUCLIDEAN, Metric, Mixed
from .._results.design import Design, design_parts
from .._results.given import as_design, columns_for, held_points, read_given, weight_column
from .._results.job import Job
from .._results.measured import warn_of_scale_not_lent
from .._results.stored import StoredSetting
from .._setting import Given, Setting, read_setting


@dataclass(frozen=True)
class Task:
    """A setting with its constraints, and its fixed points as read and as given."""

    setting: Setting
    held: Given
    fixed: Any
    # Any table of the fixed points with all their columns, and its rows that are no candidates.
    frame: Any = None
    outside_rows: Ids | None = None

    @property
    def request(self) -> SettingRequest:
        """The problem, for the engine."""
        return self.setting.request(fixed=self.held)

    def design(
        self,
        found: Selection,
        criterion: tuple[str, CriterionRequest],
        method: str,
        *,
        goal: str | None = None,
        own_rule: ConstraintRequest | None = None,
        phases: Sequence[int] = (),
    ) -> Design:
        """The result, by a criterion with its name. A `goal` says in words what set its size."""
        for pieces in found.warnings:
            warn_caller(Wording().sentence(pieces))
        setting, fixed, table = self.setting, self.fixed, self.setting.candidates
        parts, outside = design_parts(table, found), None
        if len(found.outside):
            outside = setting.as_given(found.outside, self.held)
            if as_design(fixed) is not None:
                fixed = (
                    np.vstack([table.values[found.fixed], outside])
                    if self.frame is None
                    else self.frame
                )
            parts["fixed"] = copy.deepcopy(one_point_a_row(fixed, table.values.shape[1]))
        rules = setting.constraints if own_rule is None else (own_rule, *setting.constraints)
        job = Job(
            criterion[1],
            setting.eligible,
            rules,
            goal,
            self.outside_rows,
            tuple(found.far),
            tuple(phases),
            on_geometry(setting),
        )
        design = Design(
            **parts,
            _criterion_name=criterion[0],
            _method=method,
            _metric=setting.metric,
            _scene=StoredSetting.of(setting, outside).state(),
            _job=job.state(),
        )
        design._matrix = setting if design._is_precomputed else None
        return design


def read_task(
    candidates: Any,
    metric: Metric,
    scale: Any,
    weights: Any,
    targets: Any,
    *,
    fixed: Any,
    columns: Any,
    eligible: Any,
    constraints: Any,
    start: Any = None,
    distance: float | None = None,
) -> Task:
    """Read the arguments that `select`, `cover_within` and `thin` share. `distance` is any
    radius, or that of a thinning."""
    rules, omit = read_constraints(constraints), weight_column(fixed, start)
    roles = role_columns(candidates, eligible, rules)
    if (
        isinstance(fixed, str)
        and is_frame(candidates)
        and fixed in whole_table("candidates", candidates).columns
    ):
        roles.append(fixed)
        fixed = flags("fixed", fixed, whole_table("candidates", candidates))
    if roles:
        roles.append(weights if isinstance(weights, str) else omit)
    picked = columns_for(candidates, columns, [fixed, start], roles)
    setting = read_setting(
        candidates, metric, scale, weights, targets, omit=omit, picked=picked, as_it_comes=True
    )
    table = setting.candidates
    if scale is None:
        warn_of_scale_not_lent(setting, [fixed])
    is_by_roles = columns is None and picked is not None and isinstance(metric, Mixed)
    if is_by_roles and columns_for(candidates, None, [fixed, start]) is None:
        _warn_of_lost_groups(rules)
    if metric is EUCLIDEAN and setting.metric == "euclidean":
        apart = [one.distance for one in rules if isinstance(one, Separation) and one.on is None]
        unscaled = [distance] if distance is not None and scale is None else []
        warn_if_no_plane(table, max([*apart, *unscaled], default=None))
    given = read_given("fixed", fixed, table, distances=setting.metric == "precomputed")
    if eligible is None and not rules:
        return Task(setting, given, fixed)
    held = held_points(fixed, given, table) if rules else None
    setting, rows = constrained(
        setting, whole_table("candidates", candidates), eligible, rules, held
    )
    if held is None or rows is None:
        return Task(setting, given, fixed)
    given = Given(rows[rows >= 0], held.points[rows < 0] if (rows < 0).any() else None)
    return Task(setting, given, fixed, held.frame, np.flatnonzero(rows < 0).astype(np.int64))


def _warn_of_lost_groups(rules: Sequence[Constraint]) -> None:
    names = [one.groups for one in rules if isinstance(one, Quotas) and isinstance(one.groups, str)]
    if names:
        warn_caller(
            f"Quotas takes {' and '.join(map(repr, dict.fromkeys(names)))} out of the Mixed "
            "distance; list the columns that are to count in columns, with or without its groups"
        )
