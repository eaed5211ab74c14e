"""A design over its candidates."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._extras import require
from ..._inputs.arrays import Floats, Ids
from ..._metrics import rdist_earth
from ..stored import StoredSetting
from .axes import LITERAL, axes_or_new, label
from .longitudes import find_cut
from .rules import Overlay

# Past this many points a panel shows the highest value in each cell of a raster.
_MOST_MARKERS = 30_000
_MOST_BARRED = 8000
_MOST_COLUMNS = 6
_COLOURS = "YlGnBu"
_NEW = {"marker": "o", "color": "#d7191c", "edgecolors": "white", "label": "new"}
_FIXED = {"marker": "s", "color": "black", "edgecolors": "white", "label": "fixed"}
_CLOSED = {"marker": "s", "color": "white", "edgecolors": "black", "label": "closed"}
# Shapes differ too, for print in grey.
_PHASES = [("o", "#d7191c"), ("D", "#e66101"), ("v", "#c51b7d"), ("p", "#7b3294"), ("h", "#8c510a")]
_BACKUP = {"marker": "^", "color": "white", "edgecolors": "#d7191c", "label": "backup"}
_BARRED = {
    "marker": "x",
    "color": "#8c510a",
    "alpha": 0.8,
    "linewidths": 0.7,
    "label": "not eligible",
}
_WORST = {"marker": "X", "color": "#ff9f1c", "edgecolors": "black"}


@dataclass(frozen=True)
class Shading:
    """A value at each of some points, and the words for it and for its highest point."""

    points: Floats
    values: Floats
    name: str
    worst: int
    worst_name: str


def distance_shading(stored: StoredSetting, ids: Ids) -> Shading:
    """Each point to cover, by its distance to the design."""
    distances = stored.survey(ids).nearest
    weighted = distances if stored.weights is None else distances * stored.weights
    unit = (
        " (km)" if stored.metric == "great_circle" else " (miles)" * (stored.metric is rdist_earth)
    )
    name = f"distance to the design{unit}"
    return Shading(stored.covered, distances, name, int(weighted.argmax()), "worst covered")


def draw_design(
    stored: StoredSetting,
    new: Floats,
    fixed: Floats,
    shading: Shading,
    ax: Any,
    overlay: Overlay | None = None,
) -> Any:
    """Draw a map, or past two columns a pairs plot."""
    columns = stored.values.shape[1]
    ax = axes_or_new(ax, (6.4, 5.4) if columns <= 2 else (8.4, 7.4))
    overlay, nothing = overlay or Overlay(), np.empty((0, columns))
    barred, spare = (
        nothing if part is None else part for part in (overlay.barred, overlay.backups)
    )
    barred = barred[:: max(1, math.ceil(len(barred) / _MOST_BARRED))]
    cut = find_cut([stored.values, shading.points, new, fixed], ax) if stored.on_sphere else None
    sites = _sites(new, fixed, overlay)
    paths = [path for path, _ in overlay.lines]
    if cut is not None:
        sites = [(cut.moved(points), style) for points, style in sites]
        barred, spare, paths = (
            cut.moved(barred),
            cut.moved(spare),
            [_unbroken(cut.moved(path)) for path in paths],
        )
    stored, places, new, fixed = _in_one_piece(ax, stored, shading.points, new, fixed)
    shading = replace(shading, points=places)
    marks = [
        (spare, _BACKUP),
        *sites,
        (shading.points[[shading.worst]], _WORST | {"label": shading.worst_name}),
    ]
    panels = {(0, 1): ax} if columns <= 2 else _pair_panels(ax, min(columns, _MOST_COLUMNS))
    share = 1 / max(1, min(columns, _MOST_COLUMNS) - 1)
    size = float(np.clip(4000 / (len(new) + len(fixed)), 8, 60)) * math.sqrt(share)
    for pair, panel in panels.items():
        colours = _shade(panel, _plane(shading.points, pair), shading.values, share)
        if stored.targets is not None and len(stored.values) <= _MOST_MARKERS:
            panel.scatter(*_plane(stored.values, pair), s=2, color="0.5", label="candidate")
        if len(barred):
            area = float(np.clip(20_000 * share**2 / len(stored.values), 3, 14))
            panel.scatter(*_plane(barred, pair), s=area, **_BARRED)
        for path, (_, style) in zip(paths, overlay.lines, strict=True):
            panel.plot(*_plane(path, pair), linewidth=0.7, scalex=False, scaley=False, **style)
        for points, style in marks:
            if len(points):
                is_lone = len(points) == 1 and (len(sites) == 2 or style["marker"] == "X")
                area = 80 * math.sqrt(share) if is_lone else size
                panel.scatter(*_plane(points, pair), s=area, linewidths=0.6, zorder=3, **style)
        _frame(panel, stored, pair)
    if columns > 2:
        for (across, up), panel in panels.items():
            panel.tick_params(labelsize="x-small", labelleft=across == 0)
            panel.tick_params(axis="x", labelrotation=45)
            lowest = up == min(columns, _MOST_COLUMNS) - 1
            panel.tick_params(labelbottom=lowest)
            label(panel, panel.get_xlabel() * lowest, panel.get_ylabel() * (across == 0))
    if columns > _MOST_COLUMNS:
        ax.set_title(f"The first {_MOST_COLUMNS} of {columns} columns", loc="right", size="small")
    ax.figure.colorbar(colours, cax=ax.inset_axes([1.03, 0.1, 0.035, 0.8]), label=shading.name)
    _legend(ax, panels[0, 1])
    return ax


def _sites(new: Floats, fixed: Floats, overlay: Overlay) -> list[tuple[Floats, dict[str, Any]]]:
    """The design's points and any closed sites, parted by their marks."""
    sites, is_new = [(fixed, _FIXED)], np.ones(len(new), dtype=bool)
    if overlay.network is not None and len(network := overlay.network):
        is_new, is_kept = ~_among(new, network), _among(fixed, network)
        sites = [
            (network[~_among(network, np.vstack([new, fixed]))], _CLOSED),
            (np.vstack([fixed[is_kept], new[~is_new]]), _FIXED | {"label": "kept"}),
            (fixed[~is_kept], _FIXED | {"marker": "P"}),
        ]
    ends = [*(size for size in overlay.phases if size < len(new)), len(new)]
    if len(ends) == 1:
        return [*sites, (new[is_new], _NEW)]
    for step, (first, end) in enumerate(itertools.pairwise([0, *ends])):
        marker, colour = _PHASES[step % len(_PHASES)]
        style = _NEW | {"marker": marker, "color": colour, "label": f"phase {step + 1}"}
        sites.append((new[first:end][is_new[first:end]], style))
    return sites


def _among(points: Floats, others: Floats) -> NDArray[np.bool_]:
    known = set(map(tuple, others.tolist()))
    return np.array([tuple(point) in known for point in points.tolist()], dtype=bool)


def draw_swaps(
    stored: StoredSetting, swaps: tuple[Ids, Ids], new: Floats, fixed: Floats, ax: Any
) -> Any:
    """Draw each swap as an arrow, in the first two columns."""
    ax, pair = axes_or_new(ax, (6.4, 5.4)), (0, 1)
    stored, new, fixed = _in_one_piece(ax, stored, new, fixed)
    backdrop = stored.values[:: math.ceil(len(stored.values) / _MOST_MARKERS)]
    ax.scatter(*_plane(backdrop, pair), s=3, color="0.8", linewidths=0)
    left, taken = (_plane(stored.values[stored.places(rows)], pair) for rows in swaps)
    if left.size:
        steps = np.arange(1, left.shape[1] + 1)
        style = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.004, "zorder": 4}
        arrows = ax.quiver(*left, *(taken - left), steps, cmap="viridis", **style)
        ax.figure.colorbar(arrows, cax=ax.inset_axes([1.03, 0.1, 0.035, 0.8]), label="swap")
        ax.scatter(*left, s=16, facecolors="none", edgecolors="0.4", label="left")
    for points, marks in ((fixed, _FIXED), (new, _NEW)):
        if len(points):
            ax.scatter(*_plane(points, pair), s=50, zorder=3, **marks)
    _frame(ax, stored, pair)
    _legend(ax, ax)
    return ax


def _in_one_piece(ax: Any, stored: StoredSetting, *tables: Floats) -> tuple[Any, ...]:
    """The candidates and further points as they are to be drawn, with ticks to match."""
    cut = find_cut([stored.values, *tables], ax) if stored.on_sphere else None
    if cut is None:
        return stored, *tables
    ax.xaxis.set_major_formatter(cut.tick)
    return replace(stored, values=cut.moved(stored.values)), *map(cut.moved, tables)


def _unbroken(path: Floats) -> Floats:
    """A path on the globe, with a gap wherever it would cross the whole map."""
    path = path.copy()
    path[1:][np.abs(np.diff(path[:, 0])) > 180] = np.nan
    return path


def _legend(ax: Any, source: Any) -> None:
    place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.1}
    style = {"frameon": False, "fontsize": "small", "handletextpad": 0.1, "columnspacing": 0.8}
    ax.legend(*source.get_legend_handles_labels(), ncols=4, **place, **style)


def _plane(points: Floats, pair: tuple[int, int]) -> Floats:
    """Two columns, as two rows; a lone column lies on a line."""
    if points.shape[1] == 1:
        return np.vstack([points[:, 0], np.zeros(len(points))])
    return np.vstack([points[:, pair[0]], points[:, pair[1]]])


def _pair_panels(ax: Any, columns: int) -> dict[tuple[int, int], Any]:
    ax.set_axis_off()
    side = 1 / (columns - 1)
    return {
        (across, up): ax.inset_axes([across * side, 1 - up * side, 0.94 * side, 0.94 * side])
        for across, up in itertools.combinations(range(columns), 2)
    }


def _shade(ax: Any, plane: Floats, values: Floats, share: float) -> Any:
    style = {"cmap": _COLOURS, "vmin": 0, "vmax": values.max() or 1}
    if len(values) <= _MOST_MARKERS * share:
        area = float(np.clip(60_000 * share**2 / len(values), 3, 30))
        edge = 0.3 if len(values) < 300 else 0
        return ax.scatter(*plane, c=values, s=area, linewidths=edge, edgecolors="0.5", **style)
    cells = int(np.clip(math.sqrt(len(values)) / 2.5, 40, 400 * share))
    low, high = plane.min(axis=1), plane.max(axis=1)
    high = np.where(high > low, high, low + 1)
    across, up = ((plane.T - low) / (high - low) * cells).astype(np.intp).clip(max=cells - 1).T
    raster = np.full(cells * cells, -1.0)
    np.maximum.at(raster, up * cells + across, values)
    image = np.ma.masked_less(raster, 0).reshape(cells, cells)
    extent = (low[0], high[0], low[1], high[1])
    ax.use_sticky_edges = False
    return ax.imshow(image, extent=extent, origin="lower", aspect="auto", **style)


def _frame(ax: Any, stored: StoredSetting, pair: tuple[int, int]) -> None:
    names = stored.names
    label(ax, names[pair[0]], names[pair[1]] if len(names) > 1 else "")
    for column, axis in zip(pair, (ax.xaxis, ax.yaxis), strict=True):
        axis.set_major_locator(require("matplotlib.ticker", "plotting").MaxNLocator(4))
        # An offset would be printed over the legend.
        if hasattr(formatter := axis.get_major_formatter(), "set_useOffset"):
            formatter.set_useOffset(False)
            formatter.set_powerlimits((-5, 8))
        levels = stored.levels.get(column, [])
        if 0 < len(levels) <= 12:
            axis.set_ticks(range(len(levels)), levels, **LITERAL)
    if len(names) == 1:
        ax.set_yticks([])
    elif len(names) == 2 and not stored.levels:
        width, height = np.ptp(stored.values, axis=0)
        if stored.on_sphere:
            middle = stored.values[:, 1].min() + height / 2
            ax.set_aspect(1 / max(math.cos(math.radians(middle)), 0.2))
        elif stored.is_unscaled and width / 8 < height < 8 * width:
            ax.set_aspect("equal")
