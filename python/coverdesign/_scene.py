"""What a design keeps of its problem, so that it can be drawn and assessed later."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._metrics import Metric, native_metric
from ._setting import Setting
from ._table import Floats, Ids, Table


@dataclass(frozen=True)
class Scene:
    """A design stores `stored()`, plain data only, and the metric apart."""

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

    def stored(self) -> dict[str, Any]:
        """All but the metric."""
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
        return native_metric("metric", self.metric).spec[0] == "great_circle"

    @property
    def is_unscaled(self) -> bool:
        """Whether distances were taken on the values as they are."""
        return self.scale == "unscaled" and self.transform is None

    def with_outside(self, rows: Ids) -> Floats:
        """The coordinates of these rows, then of the fixed points that are no candidates."""
        points = self.values[rows]
        return points if self.outside is None else np.vstack([points, self.outside])

    def transformed(self, points: Floats) -> Floats:
        """Points as `setting` takes them."""
        return (
            points if self.transform is None else (points - self.transform[0]) / self.transform[1]
        )

    def setting(self) -> Setting:
        """The problem again."""
        values = self.transformed(self.values)
        table = Table(values, values, self.columns, levels=self.levels)
        native = native_metric("metric", self.metric, self.levels)
        return Setting(table, self.targets, self.weights, self.metric, native, self.scale)

    def survey(self, ids: Ids) -> dict[str, Any]:
        """The distances of the design that these rows and the outside points make."""
        return self.setting().survey(ids.astype(np.float64), self.outside)
