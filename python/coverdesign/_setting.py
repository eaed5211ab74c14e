"""The data of a design problem, read into the form that the engine takes."""

from dataclasses import dataclass
from typing import Any

from ._core import survey
from ._engine import MetricRequest, Rows, SettingRequest, Survey
from ._inputs.arrays import Floats
from ._inputs.tables import Table, read_column, read_like, read_table, read_vector
from ._metrics import Metric, Mixed, metric_for, native_metric


@dataclass(frozen=True)
class Setting:
    """Candidates, what they are to cover, and how distances are taken."""

    candidates: Table
    targets: Floats | None
    weights: Floats | None
    metric: Metric
    native: MetricRequest
    scale: str | list[float]

    def request(self, **rows: Rows | None) -> SettingRequest:
        """The keywords name the points that are in the design, as `read_rows` gives them."""
        return SettingRequest(
            values=self.candidates.values,
            columns=self.candidates.columns,
            targets=self.targets,
            weights=self.weights,
            fixed=[(name, given) for name, given in rows.items() if given is not None],
            metric=self.native,
            scale=self.scale,
        )

    def survey(self, design: Rows | None, fixed: Rows | None, *, between: bool = False) -> Survey:
        """Each target's distance to a design, and if asked those within the design."""
        return survey(self.request(design=design, fixed=fixed), between)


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
