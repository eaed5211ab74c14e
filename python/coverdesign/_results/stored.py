"""What a design keeps of its problem, so that it can be drawn and assessed later."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._engine import Survey
from .._inputs.arrays import Floats, Ids
from .._inputs.columns import Picked
from .._inputs.tables import Table
from .._metrics import Metric, native_metric
from .._setting import Setting


@dataclass(frozen=True)
class StoredSetting:
    """A setting as plain data. A design keeps its `state`, and the metric apart."""

    metric: Metric
    values: Floats
    columns: list[str] | None
    targets: Floats | None = None
    weights: Floats | None = None
    scale: str | list[float] = "unscaled"
    # cover_design's centre and scale, which unlike `scale` apply under any metric.
    transform: tuple[Floats, Floats] | None = None
    # The fixed points that are no candidates.
    outside: Floats | None = None
    # For each categorical column, the names that its codes stand for.
    levels: dict[int, list[str]] = field(default_factory=dict)
    # The column of weights, which is no coordinate.
    omitted: str | None = None
    # Whether names told longitude from latitude, as they do not in cover_design.
    by_names: bool = False
    # On the globe, the unit of the coordinates: 0.9 for grads.
    degrees_per_unit: float = 1
    # A design pickled in format 1 gives the array that it always gave, weights and all.
    weights_in_array: bool = False
    # If `values` are only representatives of the candidates: their row numbers, in ascending order.
    rows: Ids | None = None
    # If only some of the caller's columns are coordinates: the parts of a Picked.
    picked: tuple[Any, ...] | None = None
    # Whether the design's rows are an array, though they came from a frame with these `columns`.
    names_array: bool = False

    def in_doubles(self) -> "StoredSetting":
        """A search keeps the caller's precision, which is too narrow to compute in."""
        targets = None if self.targets is None else np.asarray(self.targets, np.float64)
        return replace(self, values=np.asarray(self.values, np.float64), targets=targets)

    @classmethod
    def of(cls, setting: Setting, outside: Floats | None = None) -> "StoredSetting":
        """What is worth keeping of a setting."""
        table = setting.candidates
        return cls(
            setting.metric,
            table.values,
            table.columns,
            setting.targets,
            setting.weights,
            setting.scale,
            outside=outside,
            levels=table.levels,
            omitted=table.omitted,
            by_names=table.on_sphere,
            degrees_per_unit=table.degrees_per_unit or 1,
            picked=table.picked and tuple(table.picked),
        )

    def state(self) -> dict[str, Any] | None:
        """All but the metric. A matrix of distances cannot be drawn, and is kept apart."""
        if self.metric == "precomputed":
            return None
        return {name: value for name, value in vars(self).items() if name != "metric"}

    @property
    def covered(self) -> Floats:
        """The points to cover."""
        return self.values if self.targets is None else self.targets

    @property
    def names(self) -> list[str]:
        """A name for each column."""
        return self.columns or [f"column {k}" for k in range(self.values.shape[1])]

    @property
    def on_sphere(self) -> bool:
        """Whether the columns are longitude and latitude."""
        return native_metric("metric", self.metric).name == "great_circle"

    @property
    def is_unscaled(self) -> bool:
        """Whether distances were taken on the values as they are."""
        return self.scale == "unscaled" and self.transform is None

    def as_map(self) -> "StoredSetting":
        """The setting as it is drawn: on the globe, in degrees with longitude first."""
        setting, transform = self.restore(), self.transform
        if not setting.is_converted:
            return self
        return replace(
            self,
            values=setting.converted(self.values),
            columns=setting.request().columns,
            targets=setting.converted(self.targets),
            outside=setting.converted(self.outside),
            transform=transform and (transform[0] * self.degrees_per_unit, transform[1]),
            degrees_per_unit=1,
        )

    def places(self, rows: Ids) -> Ids:
        """Where these rows of the candidates are in `values`."""
        return rows if self.rows is None else np.searchsorted(self.rows, rows).astype(np.int64)

    def with_outside(self, rows: Ids) -> Floats:
        """The coordinates of these rows, then of the fixed points that are no candidates."""
        points = self.values[self.places(rows)]
        return points if self.outside is None else np.vstack([points, self.outside])

    def transformed(self, points: Floats) -> Floats:
        """Points as the restored setting takes them."""
        return (
            points if self.transform is None else (points - self.transform[0]) / self.transform[1]
        )

    def restore(self) -> Setting:
        """The setting again, without its weights, which play no part in a design's measures."""
        values = self.transformed(self.values)
        table = Table(values, values, self.columns, self.omitted, self.levels, self.by_names)
        table = replace(table, picked=None if self.picked is None else Picked(*self.picked))
        native = native_metric("metric", self.metric, self.levels)
        if native.name == "great_circle":
            table = replace(table, degrees_per_unit=self.degrees_per_unit)
        return Setting(table, self.targets, None, self.metric, native, self.scale)

    def survey(self, ids: Ids) -> Survey:
        """The distances of the design that these rows and the outside points make."""
        outside = None if self.outside is None else self.transformed(self.outside)
        return self.restore().survey(self.places(ids), outside)


def matrix_state(setting: Setting) -> dict[str, Any]:
    """A setting of precomputed distances as plain data."""
    table = setting.candidates
    return {"values": table.values, "targets": setting.targets, "weights": setting.weights}


def matrix_setting(state: dict[str, Any]) -> Setting:
    """That setting again."""
    table, native = Table(state["values"], state["values"], None), native_metric("", "precomputed")
    return Setting(table, state["targets"], state["weights"], "precomputed", native, "unscaled")
