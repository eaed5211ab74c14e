"""The command line's grammar."""

import argparse
import math
import re
from collections.abc import Callable
from typing import Any, NoReturn

import coverdesign as cd

from .._core import metric_names
from .._criteria import NAMED
from ..io._notes import printable
from ..io._output.writing import LAYER
from . import commands, demo
from .criteria import KRIGING, NeedsModel
from .lengths import read_length

_METRICS = list(metric_names())
_METRIC_FAMILIES: dict[str, Callable[..., Any]] = {"minkowski": cd.Minkowski, "mixed": cd.Mixed}
_CRITERION_FAMILIES: dict[str, Callable[..., Any]] = {
    "coverage": cd.Coverage,
    "spread": cd.Spread,
    "projection": cd.Projection,
}


_CRITERIA = f"{', '.join(NAMED)}, coverage:P,Q, spread:P,Q or projection:GAMMA"
_IMPORTANCE = "the criterion without each point, and the order in which to close them"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # So that --bounds -1:1 is a value, as -1 is, and no unknown option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"coverdesign: {printable(message)}\nSee '{self.prog} --help'.\n")


class _Given(argparse.Action):
    """Stores its value, and that it was given."""

    def __call__(self, _: Any, options: argparse.Namespace, value: Any, __: Any = None) -> None:
        vars(options).update({self.dest: value, f"has_{self.dest}": True})


def _named(plain: dict[str, Any], families: dict[str, Callable[..., Any]]) -> Callable[[str], Any]:
    """Read NAME, or FAMILY:NUMBER,NUMBER."""

    def read(text: str) -> Any:
        name, _, numbers = text.partition(":")
        name = name.strip().lower().replace("-", "_")
        if name in plain and not numbers:
            return plain[name]
        if name not in families:
            choices = [*plain, *(f"{family}:NUMBERS" for family in families)]
            raise argparse.ArgumentTypeError(
                f"{text!r} is unknown; choose from {', '.join(choices)}"
            )
        try:
            return families[name](*(float(number) for number in numbers.split(",") if numbers))
        except TypeError:
            raise argparse.ArgumentTypeError(f"{text!r} has the wrong count of numbers") from None
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return read


_criterion = _named(NAMED, _CRITERION_FAMILIES)
_any_criterion = _named(
    NAMED | {name: NeedsModel(name) for name in KRIGING},
    _CRITERION_FAMILIES
    | {"reach": cd.Reach, "estimation": lambda alpha: NeedsModel("estimation", alpha)},
)
_metric = _named({name: name for name in _METRICS}, _METRIC_FAMILIES)


def _count(text: str) -> int:
    if not text.strip().isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not {text!r}")
    return int(text)


def _counts(text: str) -> list[int]:
    return [_count(part) for part in text.split(",")]


def _amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"must be a number from 0 up, with no unit, not {text!r}")
    return value


def _pair(text: str) -> tuple[str, str]:
    first, _, second = text.partition(",")
    if not first or not second or "," in second:
        raise argparse.ArgumentTypeError(f"name two columns, as in lon,lat, not {text!r}")
    return first, second


def _no_data(text: str) -> list[float]:
    try:
        return [] if text.strip().lower() == "none" else [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be numbers such as -99,-1, or none, not {text!r}"
        ) from None


def _budget(text: str) -> tuple[str, float]:
    column, _, total = text.rpartition(":")
    if not column:
        raise argparse.ArgumentTypeError(f"must be COLUMN:TOTAL, as in cost:5000, not {text!r}")
    return column, _amount(total)


def _model(text: str) -> tuple[str, list[float]]:
    correlation, _, numbers = text.partition(":")
    if not numbers or numbers.count(",") > 1:
        raise argparse.ArgumentTypeError(
            f"must be CORRELATION:RANGE, as in exponential:500, not {text!r}"
        )
    return correlation.strip().lower().replace("-", "_"), [
        _amount(number) for number in numbers.split(",")
    ]


def _bounds(text: str) -> list[list[float]]:
    try:
        pairs = [[float(end) for end in pair.split(":")] for pair in text.split(",")]
    except ValueError:
        pairs = [[]]
    if any(len(pair) != 2 for pair in pairs):
        raise argparse.ArgumentTypeError(f"must be LOW:HIGH pairs, as in 0:1,10:20, not {text!r}")
    return pairs


def _add_problem(parser: argparse.ArgumentParser) -> Callable[..., Any]:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="the candidates: a table, a GIS file of points or of an outline, or a raster; "
        "- reads standard input",
    )
    add = parser.add_argument_group("the problem").add_argument
    add("--columns", metavar="A,B", help="the coordinates, by name or by number from 1")
    add(
        "--metric",
        type=_metric,
        help=f"{', '.join(_METRICS)}, minkowski:P or mixed:BETA; great_circle is in km, and "
        "precomputed takes FILE for a matrix of distances or travel times",
    )
    add(
        "--scale",
        choices=["range", "unit.sd", "none"],
        help="put the columns on one scale (default: none, or for rasters unit.sd)",
    )
    add(
        "--weights",
        metavar="COLUMN",
        help="a factor on each point's distance; with a radius or in thin, what the point counts",
    )
    add(
        "--fixed", metavar="COLUMN", help="marks, by 1, yes or true, the rows already in the design"
    )
    add(
        "--existing", metavar="FILE", help="the sites that are already in the design, in any system"
    )
    add("--clip", metavar="FILE", help="keep only the candidates in this outline")
    add(
        "--raster",
        action="append",
        dest="further_rasters",
        metavar="FILE",
        help="a further raster on the grid of FILE",
    )
    add(
        "--grid-size",
        type=_count,
        metavar="N",
        help="about how many candidates to lay in an outline (default: 10000, or 50 a "
        "point), or the most to take from rasters (default: 1000000)",
    )
    _add_reading(parser)
    parser.set_defaults(distance=None, more_files=[])
    return add


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading, where a file leaves doubt").add_argument
    add("--drop-missing", action="store_true", help="leave out rows with a missing coordinate")
    add(
        "--no-data",
        type=_no_data,
        metavar="VALUES",
        help="the numbers that mean no data, or none (default: -9999 and its kin, and a lone 0, 0)",
    )
    add("--crs", help="the system of any file that names none, such as EPSG:32618")
    add("--layer", metavar="NAME", help="the layer of FILE (default: the first with data)")
    add("--all-layers", action="store_true", help="read every layer of a map, as one table")
    add(
        "--place",
        type=_pair,
        metavar="A,B",
        help="the columns of FILE that locate a row: x or longitude, then y or latitude",
    )
    add("--alpha", choices=["mask", "data"], help="what a raster's alpha band holds")
    for other in ("existing", "targets", "clip"):
        add(f"--{other}-layer", metavar="NAME", help=f"that of --{other}")
    for other in ("existing", "targets"):
        add(f"--{other}-crs", metavar="CRS", help=f"the system of --{other}, if it is not --crs")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--delimiter", metavar="CHAR", help="one character, tab or space")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add(
        "--header", type=int, metavar="LINE", help="the line of FILE that has the names; 0 for none"
    )
    add("--sheet", metavar="NAME", help="the worksheet of FILE (default: the first with data)")


def _add_criterion(add: Callable[..., Any]) -> Callable[..., Any]:
    add("--targets", metavar="FILE", help="cover these points instead of the candidates")
    add(
        "--criterion",
        type=_any_criterion,
        default="coverage",
        action=_Given,
        help=f"{_CRITERIA} (default: coverage, which in select allows for targets that no site "
        f"comes near); with --model, {', '.join(KRIGING)} or estimation:ALPHA",
    )
    add(
        "--area-weights",
        choices=["yes", "no"],
        help="count a raster's cells in degrees by their areas (default: yes, without --weights)",
    )
    add(
        "--radius",
        type=read_length,
        help="count the weight within this distance of the design; without -n, "
        "choose the fewest points that reach it all",
    )
    add(
        "--model",
        type=_model,
        metavar="NAME:RANGE",
        help="a kriging criterion's correlation: exponential, gaussian, matern32, "
        "matern52, wendland, or power_exponential:RANGE,POWER",
    )
    add("--nugget", type=_amount, help="the variance of a measurement's error (default: 0)")
    add(
        "--trend",
        choices=["constant", "zero", "linear"],
        help="the model's mean (default: constant)",
    )
    return add


def _add_rules(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("rules that the design keeps").add_argument
    add(
        "--eligible", metavar="COLUMN", help="marks, by 1, yes or true, the rows that may be chosen"
    )
    add(
        "--separation",
        type=read_length,
        metavar="DISTANCE",
        help="no new point is closer to another, as in 250m; by default in the CRS's unit, or km",
    )
    add(
        "--separation-on",
        metavar="A,B",
        help="measure that on these columns (default: the file's place)",
    )
    add(
        "--quotas",
        action="append",
        metavar="COLUMN[:COUNTS]",
        help="points for each group: proportional (default), 3, 2-5, or forest=3,crop=2-5",
    )
    add(
        "--budget",
        action="append",
        type=_budget,
        metavar="COLUMN:TOTAL",
        help="the most that the new points may cost together",
    )


def _add_outputs(parser: argparse.ArgumentParser) -> Callable[..., Any]:
    add = _add_output(parser)
    add("--also", action="append", metavar="OUT", help="write the same to this file too")
    return add


def _add_design_output(parser: argparse.ArgumentParser) -> Callable[..., Any]:
    add = _add_outputs(parser)
    add("--plot", metavar="PNG", help="save a map (also .svg or .pdf)")
    add(
        "--plot-network",
        metavar="FILE",
        help="the sites as they stood, which the map marks as kept or closed; or none",
    )
    add("--backups", type=_count, metavar="K", help="add the K best replacements of each new point")
    add(
        "--backups-apart",
        type=read_length,
        metavar="DISTANCE",
        help="a backup is at least this far from its point, measured as --separation is",
    )
    add("--distinct-backups", action="store_true", help="no row is the backup of two points")
    add("--assignment", metavar="FILE", help="save each target's nearest point and distance")
    return add


def _add_search(parser: argparse.ArgumentParser) -> Callable[..., Any]:
    add = parser.add_argument_group("the search").add_argument
    add("--seed", type=int, help="repeats a design; by default one is drawn and shown")
    add("--effort", type=float, default=1.0, help="multiplies the work (default: 1)")
    add("--time-limit", type=float, metavar="SECONDS", help="the most time to search")
    add(
        "--workers",
        type=_count,
        help="threads (default: RAYON_NUM_THREADS, OMP_NUM_THREADS or one a core)",
    )
    return add


def _add_output(parser: argparse.ArgumentParser) -> Callable[..., Any]:
    add = parser.add_argument_group("the result").add_argument
    add(
        "-o",
        "--output",
        metavar="OUT",
        help=".csv, .tsv, .xlsx, .geojson, .gpkg, .parquet, .shp, .zip, .kml or .gpx (default: CSV "
        "on stdout)",
    )
    add(
        "--output-layer",
        default=LAYER,
        metavar="NAME",
        help=f"the layer or worksheet that is written (default: {LAYER})",
    )
    add("--verbatim", action="store_true", help="put no apostrophe before formula-like CSV text")
    return add


def build_parser() -> argparse.ArgumentParser:
    """The parser; its result's ``run`` is the command."""
    parser = _Parser(
        prog="coverdesign", description="Choose well-spread points.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"coverdesign {cd.__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        # An abbreviation that works today would break when an option is added.
        about = run.__doc__
        made = subparsers.add_parser(name, help=about, description=about, allow_abbrev=False)
        made.set_defaults(run=run, parser=made)
        return made

    select = command("select", commands.select)
    select.add_argument("-n", type=_count, help="how many points to choose")
    add = _add_criterion(_add_problem(select))
    add("--times", type=_count, help="with --radius and no -n: how many points each target needs")
    add("--share", type=_amount, help="with --radius and no -n: the share of the weight to reach")
    select.add_argument(
        "more_files", nargs="*", default=[], metavar="RASTER", help="further rasters"
    )
    _add_rules(select)
    _add_search(select)("--method", choices=["best", "swap", "greedy"], default="best")
    add = _add_design_output(select)
    add(
        "--phases",
        type=_counts,
        metavar="20,40",
        help="the first 20 and the first 40 new points are good designs too",
    )
    add("--importance", action="store_true", help=f"add {_IMPORTANCE}")

    thin = command("thin", commands.thin)
    thin.add_argument("--distance", type=read_length, help="in the metric's unit; km on the globe")
    thin.set_defaults(targets=None, radius=None, phases=None, importance=False)
    _add_problem(thin)
    thin.add_argument("more_files", nargs="*", default=[], metavar="RASTER", help="further rasters")
    _add_rules(thin)
    _add_search(thin)("--method", choices=["best", "greedy"], default="best")
    _add_design_output(thin)

    score = command("score", commands.score)
    _add_criterion(_add_problem(score))
    score.add_argument("design", metavar="DESIGN", nargs="?", help="a file of the design's points")
    score.add_argument("--rows", type=_counts, metavar="1,5,9", help="or its data rows in FILE")
    add = score.add_argument_group("what the design has and costs").add_argument
    add("--quotas", action="append", metavar="COLUMN", help="count the points in each group")
    add(
        "--budget",
        action="append",
        type=lambda text: _budget(text) if ":" in text else (text, math.inf),
        metavar="COLUMN[:TOTAL]",
        help="add up the costs of the points that are not fixed",
    )
    _add_outputs(score)(
        "--importance", action="store_true", help=f"write the design's rows, with {_IMPORTANCE}"
    )

    lhs = command("lhs", commands.lhs)
    lhs.add_argument("-n", type=_count, required=True, help="how many points to choose")
    _add_search(lhs)(
        "--criterion", type=_criterion, default="maximin", help=f"{_CRITERIA} (default: maximin)"
    )
    lhs.add_argument("-d", type=_count, help="how many columns, unless --bounds or --names tells")
    lhs.add_argument(
        "--bounds", type=_bounds, metavar="0:1,10:20", help="one pair a column, or one for all"
    )
    lhs.add_argument("--names", metavar="A,B", help="of the columns (default: x1, x2, ...)")
    lhs.add_argument(
        "--rank-correlation", metavar="FILE", help="a d x d table of correlations to impose"
    )
    _add_output(lhs)

    command("demo", demo.run).add_argument(
        "-o", "--output", "--plot", metavar="PNG", help="where the map goes (default: chicago.png)"
    )
    return parser
