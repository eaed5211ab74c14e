"""What each command does."""

import argparse
import secrets
from typing import Any

import numpy as np

import coverdesign as cd

from .console import say
from .files.pictures import Picture
from .files.reading import read_sheet
from .files.sheet import Hints, Sheet
from .files.writing import Output
from .problem import read_problem
from .wording import explaining


def _seed(options: argparse.Namespace) -> int:
    seed: int = secrets.randbelow(10**6) if options.seed is None else options.seed
    return seed


def select(options: argparse.Namespace) -> None:
    """Choose rows of a table, or points in an outline."""
    inputs = [options.file, options.targets]
    output = Output(options.output, inputs, verbatim=options.verbatim)
    picture = None if options.plot is None else Picture(options.plot, inputs, options.output)
    problem, seed = read_problem(options, options.n), _seed(options)
    output.check(problem.columns)
    with explaining(problem.sheets):
        design = cd.select(
            problem.candidates,
            options.n,
            options.criterion,
            **problem.arguments,
            method=options.method,
            effort=options.effort,
            time_limit=options.time_limit,
            seed=seed,
            workers=options.workers,
        )
    output.write(problem.sheet.take(design.best_id), problem.columns)
    problem.describe()
    facts = {**design._facts(), "seed": str(seed)}
    for name in ("criterion", "fixed", "method", "seed"):
        if name in facts:
            say(f"{name.capitalize()}: {facts[name]}")
    say(f"Chose {options.n} of {len(problem.candidates):,} candidates")
    if picture is not None:
        design.plot(picture.axes()[0])
        picture.save()


def score(options: argparse.Namespace) -> None:
    """Rate an existing design."""
    if options.design is not None and options.rows is not None:
        raise ValueError("give the design as a file or by --rows, not both")
    if options.design is None and options.rows is None and options.fixed is None:
        raise ValueError("name the design: a second file, --rows 1,5,9 or --fixed COLUMN")
    problem = read_problem(options, 0)
    design: Any
    if options.design is not None:
        design = problem.read_points(options.design)
    else:
        design = problem.positions(np.array(options.rows or [], dtype=np.int64))
    with explaining(problem.sheets):
        value = cd.score(problem.candidates, design, options.criterion, **problem.arguments)
        setting: dict[str, Any] = {
            name: problem.arguments.get(name) for name in ("metric", "scale", "targets")
        }
        whole = problem.with_fixed(design)
        measures = cd.assess(whole, problem.candidates, **setting)["design"].dropna()
    problem.describe()
    rows = {repr(options.criterion): value} | {str(name): x for name, x in measures.items()}
    width = max(map(len, rows))
    for name, measure in rows.items():
        print(f"{name:<{width}}  {measure:.6g}")


def lhs(options: argparse.Namespace) -> None:
    """Make a Latin hypercube."""
    output = Output(options.output, [options.rank_correlation], verbatim=options.verbatim)
    names, bounds = options.names and options.names.split(","), options.bounds or [[0, 1]]
    counts = {options.d, names and len(names), len(bounds) > 1 and len(bounds)} - {None, False, ""}
    if len(counts) != 1:
        raise ValueError(
            "-d, --names and --bounds must give one number of columns, and agree on it"
        )
    columns, seed, correlation = list(range(counts.pop())), _seed(options), None
    output.check(columns)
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
