"""What each command does."""

import argparse
import secrets
from typing import Any

import numpy as np

import coverdesign as cd

from ..io._notes import say
from ..io._output.writing import Output
from ..io._reading import read_sheet
from ..io._table.sheet import Hints, Sheet
from .amounts import amounts
from .criteria import chosen_criterion
from .far import far_targets_named
from .problem import Problem, read_problem
from .rating import measures, write_ranked
from .results import Results, row_outputs
from .rules import Rules
from .travel import read_travel
from .wording import explaining


def _seed(options: argparse.Namespace) -> int:
    seed: int = secrets.randbelow(10**6) if options.seed is None else options.seed
    return seed


def _search(options: argparse.Namespace, seed: int) -> dict[str, Any]:
    names = ("method", "effort", "time_limit", "workers")
    return {name: getattr(options, name) for name in names} | {"seed": seed}


def _problem(options: argparse.Namespace, size: int) -> tuple[Problem, Rules]:
    return read_travel(options) if options.metric == "precomputed" else read_problem(options, size)


def _reach(options: argparse.Namespace, problem: Problem) -> cd.Reach:
    return cd.Reach(problem.distance("--radius", options.radius))


def select(options: argparse.Namespace) -> None:
    """Choose rows of a table, or points in an outline."""
    goal = {
        name: value for name in ("times", "share") if (value := getattr(options, name)) is not None
    }
    if options.n is None and options.radius is None:
        options.parser.error("the following arguments are required: -n, or --radius")
    if options.n is not None and goal:
        raise ValueError(
            f"--{next(iter(goal))} is for --radius without -n, which finds the fewest points"
        )
    if options.n is None and options.phases:
        raise ValueError("--phases needs -n, the number of new points in all the phases together")
    results = Results(options)
    with explaining({}):
        criterion = chosen_criterion(options)
    (problem, rules), seed = _problem(options, options.n or 0), _seed(options)
    results.check(problem)
    # To reach every cell, it does not matter what each counts.
    if options.n is not None or goal.get("share", 1) < 1:
        problem.weigh_cells(criterion)
    candidates, arguments = problem.constrained(rules)
    arguments |= _search(options, seed)
    with explaining(problem.sheets), far_targets_named(problem):
        if options.n is None:
            radius = problem.distance("--radius", options.radius)
            design = cd.cover_within(candidates, radius, **goal, **arguments)
        else:
            # The library knows its default only by the absence of the argument.
            if criterion is None or hasattr(options, "has_criterion"):
                arguments["criterion"] = criterion or _reach(options, problem)
            design = cd.select(candidates, options.n, phases=options.phases, **arguments)
    results.write(problem, rules, design, seed)


def thin(options: argparse.Namespace) -> None:
    """Keep the most rows of which no two are closer than a distance."""
    if options.distance is None:
        if options.separation is None or options.separation_on is not None:
            options.parser.error("the following arguments are required: --distance")
        options.distance, options.separation = options.separation, None
    results = Results(options)
    (problem, rules), seed = _problem(options, 0), _seed(options)
    results.check(problem)
    candidates, arguments = problem.constrained(rules)
    distance = problem.distance("--distance", options.distance)
    with explaining(problem.sheets):
        design = cd.thin(candidates, distance, **arguments, **_search(options, seed))
    results.write(problem, rules, design, seed)


def score(options: argparse.Namespace) -> None:
    """Rate an existing design."""
    if options.design is not None and options.rows is not None:
        raise ValueError("give the design as a file or by --rows, not both")
    if options.design is None and options.rows is None and not (options.fixed or options.existing):
        raise ValueError("name the design: a second file, --rows 1,5,9 or --fixed COLUMN")
    if not options.importance and (options.output or options.also):
        raise ValueError("score writes rows only with --importance")
    outputs = row_outputs(options) if options.importance else {}
    with explaining({}):
        criterion = chosen_criterion(options)
    problem, rules = _problem(options, 0)
    problem.weigh_cells(criterion)
    criterion = criterion or _reach(options, problem)
    design: Any
    if options.design is not None:
        design = problem.read_design(options.design, rules.groups)
    else:
        design = problem.positions(np.array(options.rows or [], dtype=np.int64))
    with explaining(problem.sheets):
        found = measures(problem, design, criterion) | amounts(problem, rules, design)
        if outputs:
            write_ranked(problem, design, criterion, list(outputs.values()))
    problem.describe()
    # Standard output holds one table.
    show = say if {None, "-"} & {*outputs} else print
    width = max(map(len, found))
    for name, measure in found.items():
        show(f"{name:<{width}}  {measure:.{10 if name.startswith('spent') else 6}g}")


def lhs(options: argparse.Namespace) -> None:
    """Make a Latin hypercube."""
    output = Output(
        options.output,
        [options.rank_correlation],
        verbatim=options.verbatim,
        layer=options.output_layer,
    )
    names, bounds = options.names and options.names.split(","), options.bounds or [[0, 1]]
    counts = {options.d, names and len(names), len(bounds) > 1 and len(bounds)} - {None, False, ""}
    if len(counts) != 1:
        raise ValueError(
            "-d, --names and --bounds must give one number of columns, and agree on it"
        )
    columns, seed, correlation = list(range(counts.pop())), _seed(options), None
    output.check(None, columns)
    if options.rank_correlation is not None:
        table = read_sheet(options.rank_correlation, Hints())
        numeric = filter(table.is_numeric, range(len(table.names)))
        correlation = np.transpose([table.numbers(column) for column in numeric])
    with explaining({}):
        points = cd.latin_hypercube(
            options.n,
            len(columns),
            options.criterion,
            bounds=bounds if len(bounds) > 1 else bounds[0],
            rank_correlation=correlation,
            effort=options.effort,
            time_limit=options.time_limit,
            seed=seed,
            workers=options.workers,
        )
    names = names or [f"x{column + 1}" for column in columns]
    output.write(Sheet("the design", names, list(points.T), np.arange(options.n)), columns)
    say(f"Criterion: {options.criterion!r}")
    say(f"Seed: {seed}")
    say(f"A Latin hypercube of {options.n} points in {len(columns)} columns")
