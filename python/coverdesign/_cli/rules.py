"""From --eligible, --separation, --quotas and --budget to the library's arguments."""

import argparse
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

import coverdesign as cd

from .._inputs.systems import WGS84, angular_unit, distorts, metres_per_unit, reprojected
from ..io._notes import listed, note, quoted
from ..io._table.numerals import is_missing
from ..io._table.place import locate_among
from ..io._table.sheet import Sheet
from .candidates import Space, globe_metric
from .lengths import Length

_YES = {"1", "1.0", "1,0", "true", "t", "yes", "y", "x"}
_NO = {"0", "0.0", "0,0", "false", "f", "no", "n", "", "na", "nan", "none"}
_LIMITS = re.compile(r"\s*(\d+)\s*|\s*(\d*)\s*-\s*(\d*)\s*")
# A sheet's labels have no space in front, so the columns that the rules add cannot clash with them.
_APART = " "
_FORMS = "COLUMN, COLUMN:3, COLUMN:2-5 or COLUMN:GROUP=3,GROUP=2-5"


def marked(sheet: Sheet, column: int, role: str) -> Any:
    """Which rows a column marks as having the `role` that an option is named for."""
    words = [text.casefold() for text in sheet.texts(column)]
    for row, word in enumerate(words):
        if word not in _YES and word not in _NO and word != role:
            raise ValueError(
                f"{sheet.source} has {quoted(sheet.cells[column][row])} in {sheet.place(row)}, "
                f"column {quoted(sheet.label(column))}; --{role} takes 1, yes or true for "
                f"{'an' if role == 'eligible' else 'a'} {role} row, "
                "and 0, no, false or nothing for the others"
            )
    return np.array([word not in _NO for word in words])


@dataclass(frozen=True)
class Rules:
    """The rules that the options ask for, with the sheet's columns that they name."""

    eligible: int | None
    separation: Length | None
    on: list[int]
    quotas: list[tuple[int, Any]]
    budgets: list[tuple[int, float]]
    # The separation in its metric's unit; and if that is km, the system of the columns that it is
    # on.
    distance: float | None = None
    system: str | None = None
    space: Space | None = None
    # The backups' distance from their points is a separation too, but no rule of the design.
    apart: "Rules | None" = None
    option: str = "--separation"

    @classmethod
    def of(cls, options: argparse.Namespace, sheet: Sheet) -> "Rules":
        """A command that lacks these options has no rules."""
        given = vars(options).get
        eligible, distance, on = given("eligible"), given("separation"), given("separation_on")
        apart = given("backups_apart")
        if on is not None and distance is None and apart is None:
            raise ValueError("--separation-on needs --separation, the distance")
        on = [] if on is None else [sheet.find(name, "--separation-on") for name in on.split(",")]
        return cls(
            None if eligible is None else sheet.find(eligible, "--eligible"),
            distance,
            [] if distance is None else on,
            [_quotas(text, sheet) for text in given("quotas") or []],
            [(sheet.find(name, "--budget"), total) for name, total in given("budget") or []],
            apart=None if apart is None else cls(None, apart, on, [], [], option="--backups-apart"),
        )

    @property
    def columns(self) -> list[int]:
        """Those that are no coordinates, unless --columns lists them."""
        eligible = [] if self.eligible is None else [self.eligible]
        return [*eligible, *self.places, *(column for column, _ in [*self.quotas, *self.budgets])]

    @property
    def places(self) -> list[int]:
        """The columns on which the design's points or their backups are kept apart."""
        return self.on or ([] if self.apart is None else self.apart.on)

    @property
    def groups(self) -> list[int]:
        """The columns of the quotas."""
        return [column for column, _ in self.quotas]

    @property
    def needed(self) -> list[int]:
        """The columns in which every point needs a value."""
        return self.on + self.groups

    def placed(self, sheet: Sheet, space: Space, *, has_metric: bool) -> "Rules":
        """With a separation on the sheet's place, unless it is told otherwise or measured as the
        design's own distances are."""
        apart = self.apart and self.apart._placed(sheet, space, has_metric)
        return replace(self._placed(sheet, space, has_metric), apart=apart)

    def _placed(self, sheet: Sheet, space: Space, has_metric: bool) -> "Rules":
        if self.separation is None:
            return self
        if self.on and {*self.on} != {*sheet.geometry} and not space.is_place:
            locate_among(sheet, self.on, sheet.crs if sheet.geometry else None)
        if self.on and {*self.on} != {*sheet.geometry}:
            return self
        if space.is_place and has_metric and not self.on:
            return replace(self, space=space)
        return replace(self, on=sheet.use_place(), space=space)

    def measured(self, sheet: Sheet) -> "Rules":
        """With the separation's distance, on the ground if it is on the place."""
        return replace(self._measured(sheet), apart=self.apart and self.apart._measured(sheet))

    def _measured(self, sheet: Sheet) -> "Rules":
        length, option = self.separation, self.option
        if length is None:
            return self
        if not self.on and self.space is not None and self.space.metric == "great_circle":
            return replace(self, distance=length.on_globe())
        is_place = (
            self.on == sheet.geometry if self.on else self.space is not None and self.space.is_place
        )
        if not is_place or not self.on:
            return replace(self, distance=length.on_plane(option, sheet if is_place else None))
        names, system = listed(map(sheet.label, self.on)), sheet.system
        if sheet.degrees_per_unit:
            note(f"{option} is measured on {names}, in km on the globe")
            return replace(self, distance=length.on_globe(), system=system)
        distance = length.on_plane(option, sheet)
        if system is not None and distorts(system, sheet.points()):
            note(f"{option} is measured on the ground, which {names} distort")
            return replace(self, distance=distance * metres_per_unit(system) / 1000, system=system)
        if self.space is None or not self.space.is_place:
            note(f"{option} is measured on {names}")
        return replace(self, distance=distance)

    def columns_of(self, sheet: Sheet, columns: dict[int, int]) -> pd.DataFrame:
        """What the rules need of each point of a sheet, which has the candidates' `columns` as
        these."""
        table: dict[Any, Any] = {}
        if self.on:
            points = np.column_stack([sheet.numbers(columns[k]) for k in self.on])
            if self.system is not None:
                unit = angular_unit(self.system)
                points = points * unit if unit else reprojected(points, self.system, WGS84)
            table |= dict(zip(self._place_names, points.T, strict=True))
        for k, column in enumerate(self.groups):
            table[f"{_APART}group {k}"] = [
                group_name(cell) for cell in sheet.cells[columns[column]].tolist()
            ]
        return pd.DataFrame(table)

    @property
    def _place_names(self) -> list[str]:
        return [
            f"{_APART}{name}"
            for name in (("longitude", "latitude") if self.system else range(len(self.on)))
        ]

    def arguments(self, sheet: Sheet, *, by_value: bool = False) -> dict[str, Any]:
        """For the rows of `sheet`, beside which are their `columns_of`, unless `by_value`."""
        separation = self._separation(self._place_names)
        constraints: list[Any] = [] if separation is None else [separation]
        for k, (column, counts) in enumerate(self.quotas):
            groups = list(map(group_name, sheet.cells[column].tolist())) if by_value else None
            constraints.append(cd.Quotas(groups or f"{_APART}group {k}", counts))
        constraints += [cd.Budget(sheet.numbers(column), total) for column, total in self.budgets]
        eligible = None if self.eligible is None else marked(sheet, self.eligible, "eligible")
        return {"eligible": eligible, "constraints": constraints}

    def backups_apart(self, sheet: Sheet) -> cd.Separation | None:
        """With its places by value, since a design keeps only its coordinates."""
        if self.apart is None:
            return None
        places = self.apart.columns_of(sheet, {k: k for k in self.apart.on})
        return self.apart._separation(places.to_numpy())

    def _separation(self, on: Any) -> cd.Separation | None:
        if self.distance is None:
            return None
        if not self.on:
            return cd.Separation(self.distance)
        metric = "euclidean" if self.system is None else globe_metric(self.system)
        return cd.Separation(self.distance, on=on, metric=metric)


def group_name(cell: Any) -> str | None:
    """The same name for 1 and 1.0, which is how a raster or a spreadsheet may hold it."""
    return None if is_missing(cell) else re.sub(r"^(-?\d+)\.0+$", r"\1", str(cell).strip())


def _quotas(text: str, sheet: Sheet) -> tuple[int, Any]:
    if ":" not in text or sheet.matches(text):
        return sheet.find(text, "--quotas"), "proportional"
    # A column's name may hold a colon, and so may a group's.
    cuts = [k for k, letter in enumerate(text) if letter == ":"]
    cut = next((k for k in cuts if sheet.matches(text[:k])), cuts[0])
    column, counts = sheet.find(text[:cut], "--quotas"), text[cut + 1 :]
    if counts.strip().lower() == "proportional":
        return column, "proportional"
    if "=" not in counts:
        return column, _limits(counts, text)
    parts = re.findall(r"(.*?)=([^,=]*)(?:,|$)", counts)
    by_group = {group.strip(): _limits(limits, text) for group, limits in parts}
    if len(by_group) < len(parts) or ",".join(map("=".join, parts)) != counts:
        raise ValueError(f"--quotas {text} must give each group once, and be {_FORMS}")
    return column, by_group


def _limits(text: str, whole: str) -> tuple[int, int | None]:
    found = _LIMITS.fullmatch(text)
    if found is None or not any(found.groups()):
        raise ValueError(f"--quotas {whole} must be {_FORMS}")
    exact, low, high = found.groups()
    fewest, most = int(exact or low or 0), int(exact or high) if exact or high else None
    if most is not None and most < fewest:
        raise ValueError(f"--quotas {whole} must give the lower limit first")
    return fewest, most
