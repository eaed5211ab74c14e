"""The data of a design problem, read into the form that the engine takes."""

from dataclasses import dataclass
from typing import Any

from ._core import survey
from ._inputs.arrays import Floats
from ._inputs.rows import read_rows
from ._inputs.tables import Table, read_column, read_like, read_table, read_vector
from ._metrics import Metric, Mixed, NativeMetric, metric_for, native_metric


@dataclass(frozen=True)
class Setting:
    """Candidates, what they are to cover, and how distances are taken."""

    candidates: Table
    targets: Floats | None
    weights: Floats | None
    metric: Metric
    native: NativeMetric
    scale: str | list[float]

    def request(self, **rows: Any) -> dict[str, Any]:
        """The engine's dictionary; the keywords name the points that are in the design."""
        return self.request_for(
            {name: read_rows(name, data, self.candidates) for name, data in rows.items()}
        )

    def survey(
        self, design: Floats | None, fixed: Floats | None, *, between: bool = False
    ) -> dict[str, Any]:
        """Each target's distance to a design, and if asked those within the design."""
        request = self.request_for({"design": design, "fixed": fixed})
        return survey(request, between, self.native.function)

    def request_for(self, given: dict[str, Floats | None]) -> dict[str, Any]:
        """Like `request`, for points that have been read."""
        return {
            "values": self.candidates.values,
            "columns": self.candidates.columns,
            "targets": self.targets,
            "weights": self.weights,
            "fixed": [(name, data) for name, data in given.items() if data is not None],
            "metric": self.native.spec,
            "scale": self.scale,
        }


def read_setting(
    candidates: Any, metric: Metric, scale: Any, weights: Any, targets: Any
) -> Setting:
    """Read the arguments that `select` and `score` share."""
    metric = metric_for(candidates, metric)
    weight_column = weights if isinstance(weights, str) else None
    if weight_column is not None:
        owner = ("candidates", candidates) if targets is None else ("targets", targets)
        weights = read_column(*owner, weight_column)
    table = read_table(
        "candidates", candidates, weight_column, categories=isinstance(metric, Mixed)
    )
    if scale is not None and not isinstance(scale, str):
        scale = read_vector("scale", scale).tolist()
    return Setting(
        candidates=table,
        targets=None if targets is None else read_like("targets", targets, table).values,
        weights=None if weights is None else read_vector("weights", weights),
        metric=metric,
        native=native_metric("metric", metric, table.levels),
        scale="unscaled" if scale is None else scale,
    )
