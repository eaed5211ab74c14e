"""What a design keeps of its problem: how that is read again, and how it is pickled."""

import pickle
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._inputs.arrays import Floats, Ids
from .._inputs.columns import Picked, taken
from .._inputs.containers import Result, is_frame, one_point_a_row
from .._inputs.geodata import crs_of, is_geo
from .._inputs.matrices import chosen_labels
from .._setting import Setting
from .job import Job
from .stored import StoredSetting, matrix_setting, matrix_state

# Pickles carry this number. Raise it, and migrate in __setstate__, when the attributes change.
_FORMAT = 5
_UNSTORED = "the function "


class Kept(Result):
    """The private side of `Design`, whose fields these are."""

    design: Any
    best_id: Ids
    fixed: Any
    _candidate_count: int
    _metric: Any
    _scene: dict[str, Any] | None
    _read_whole: Callable[[], StoredSetting | None] | None
    _job: dict[str, Any] | None
    _route: str
    _matrix: Setting | None
    # Such a pickle is promised to be taken as it was, also where warnings are errors.
    _is_before_format_5 = False

    def __len__(self) -> int:
        return len(self.best_id)

    def _name_columns(self, names: list[str] | None) -> None:
        """Where a frame's rows have become an array, which is to be matched as the frame was."""
        is_array = isinstance(self.design, np.ndarray) and self.design.shape[1:] == (
            len(names or ()),
        )
        if self._scene is not None and is_array:
            self._scene |= {"columns": names, "names_array": True}

    def _kept_job(self) -> Job | None:
        return None if self._job is None else Job.of(self._job)

    def _known_job(self, purpose: str) -> Job:
        if (job := self._kept_job()) is None:
            raise ValueError(
                f"this design does not know its criterion, so it cannot {purpose}: it was "
                "saved by an earlier coverdesign, or made by two_stage; make it again with select"
            )
        return job

    def _whole_setting(self) -> tuple[Setting, Floats | None]:
        """The setting with its weights, and the fixed points that are no candidates."""
        if self._matrix is not None:
            return self._matrix, None
        stored = self._stored_setting("make it again, with its rows as start, and ask that result")
        outside = None if stored.outside is None else stored.transformed(stored.outside)
        return replace(stored.restore(), weights=stored.weights), outside

    def _stored_setting(self, advice: str = "give its candidates too") -> StoredSetting:
        """The setting with every candidate."""
        stored = self._kept_setting(advice)
        if stored.rows is None:
            return stored
        whole = None if self._read_whole is None else self._read_whole()
        if whole is None:
            raise ValueError(
                f"this design kept only {len(stored.rows):,} representatives of its "
                f"{self._candidate_count:,} candidates, which were read block by block; {advice}; "
                "or for one criterion over all the rows, use score"
            )
        return whole

    def _kept_setting(
        self, advice: str = "draw the candidates' rows in its best_id yourself"
    ) -> StoredSetting:
        if self._scene is None:
            how = (
                "from precomputed distances"
                if self._is_precomputed
                else "with return_grid=False, or by an earlier two_stage"
            )
            raise ValueError(f"this design kept no coordinates: it was made {how}; {advice}")
        if isinstance(self._metric, str) and self._metric.startswith(_UNSTORED):
            raise ValueError(f"this design was saved without its metric, {self._metric}; {advice}")
        return StoredSetting(self._metric, **self._scene).in_doubles()

    @property
    def _is_precomputed(self) -> bool:
        return isinstance(self._metric, str) and self._metric == "precomputed"

    @property
    def _picked(self) -> Picked | None:
        picked = None if self._scene is None else self._scene["picked"]
        return None if picked is None else Picked(*picked)

    @property
    def _is_geometry(self) -> bool:
        """Whether its coordinates are those of geodata's points."""
        return is_geo(self.design) and self._picked is None

    @property
    def _is_bare_lon_lat(self) -> bool:
        """Whether its columns have no names, yet are known to be longitude then latitude."""
        scene = self._scene
        return scene is not None and scene["by_names"] and scene["columns"] is None

    @property
    def _is_in_degrees(self) -> bool:
        """Whether it has no CRS, yet was measured on the globe."""
        has_crs = self._is_geometry and crs_of(self.design) is not None
        return self._scene is not None and self._scene["by_names"] and not has_crs

    @property
    def _weight_column(self) -> str | None:
        return None if self._scene is None else self._scene["omitted"]

    @property
    def _is_of_format_1(self) -> bool:
        return self._scene is not None and self._scene["weights_in_array"]

    @property
    def _held_count(self) -> int:
        """How many rows at the end of `best_id` are fixed."""
        outside = None if self._scene is None else self._scene["outside"]
        return len(self.fixed) - (0 if outside is None else len(outside))

    def _site_labels(self) -> list[str] | None:
        """What the matrix of distances that it was made from called its points."""
        return chosen_labels(self.design, self.best_id, self._candidate_count)

    def _require_coordinates(self, argument: str) -> None:
        if self._is_precomputed:
            raise ValueError(
                f"{argument} was made from precomputed distances, and has no coordinates; "
                "give those of the rows in its best_id"
            )

    def _chosen_points(self, keep: Sequence[str | None] = ()) -> Any:
        """`design` in the columns that are coordinates, and in those to `keep`."""
        rows, columns = self.design, None if self._scene is None else self._scene["columns"]
        if self._picked is not None and isinstance(rows, np.ndarray):
            return taken(rows, self._picked.positions)
        if self._scene is not None and self._scene["names_array"]:
            rows = pd.DataFrame(rows, columns=columns)
        if columns is None or self._is_geometry or not is_frame(rows):
            return rows
        names = [str(name) for name in rows.columns]
        if not {*columns} <= {*names}:
            # The caller has renamed or dropped some.
            return self._labelled(self._kept_setting().with_outside(self.best_id)[: len(self)])
        kept = [k for k, name in enumerate(names) if name in columns or name in keep]
        if self._picked is not None:
            kept.sort(key=lambda k: [*columns, names[k]].index(names[k]))
        return taken(rows, kept)

    def _outside_points(self) -> Any:
        """The fixed points that are no candidates, for reading again; or None."""
        outside = None if self._scene is None else self._scene["outside"]
        return None if outside is None else self._labelled(outside)

    def _labelled(self, points: Floats) -> Any:
        """Stored coordinates with what gives them their meaning: names, categories or a CRS."""
        if self._is_geometry:
            return sys.modules["geopandas"].GeoSeries.from_xy(*points.T, crs=self.design.crs)
        scene, frame = self._scene or {}, pd.DataFrame(points)
        for column, names in scene["levels"].items():
            frame[column] = np.take(names, frame[column].to_numpy(dtype=np.int64))
        columns = ["lon", "lat"] if self._is_bare_lon_lat else scene["columns"]
        return frame.to_numpy() if columns is None else frame.set_axis(columns, axis=1)

    def _new_and_fixed(self) -> tuple[Floats, Floats]:
        points = self._kept_setting().as_map().with_outside(self.best_id)
        new = len(points) - len(self.fixed)
        return points[:new], points[new:]

    def __getstate__(self) -> dict[str, Any]:
        state = {**self.__dict__, "format": _FORMAT}
        for name in ("history", "_distance_facts", "_read_whole"):
            state.pop(name, None)
        state["_matrix"] = self._matrix and matrix_state(self._matrix)
        try:
            pickle.dumps(self._metric)
        except (pickle.PicklingError, AttributeError, TypeError):
            # A lambda or a local function cannot be stored; the design is worth more than it.
            state["_metric"] = f"{_UNSTORED}{self._metric!r}"
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _FORMAT:
            raise ValueError("this design was saved by a newer coverdesign; upgrade to open it")
        self.__dict__.update({name: value for name, value in state.items() if name != "format"})
        if state["format"] < 2 and self._scene is not None:
            added = {
                "omitted": self._column_left_out(),
                "by_names": False,
                "weights_in_array": True,
            }
            self._scene = self._scene | added
            if self._scene["outside"] is not None:
                self.fixed = one_point_a_row(self.fixed, self._scene["values"].shape[1])
        if state["format"] < 3 and self._scene is not None:
            self._scene = self._scene | {"rows": None}
        self._job, matrix = state.get("_job"), state.get("_matrix")
        if matrix:
            self._matrix = matrix_setting(matrix)
        else:
            self.__dict__.pop("_matrix", None)
        if state["format"] < 5:
            self._is_before_format_5 = True
        self._route = state.get("_route", "")
        if state["format"] < 4 and self._scene is not None:
            self._scene = self._scene | {"picked": None, "names_array": False}

    def _column_left_out(self) -> str | None:
        """Format 1 did not name the column of weights, but left it out of the coordinates."""
        columns = (self._scene or {})["columns"]
        if columns is None or is_geo(self.design):
            return None
        names = map(str, getattr(self.design, "columns", []))
        return next((name for name in names if name not in columns), None)
