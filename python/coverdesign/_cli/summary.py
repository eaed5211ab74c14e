"""What is said of a design once it is written."""

from dataclasses import replace

import coverdesign as cd

from ..io._notes import say
from .far import far_line
from .problem import Problem

# The library's own lines of these count rows from 0, or are said otherwise here.
_LEFT_OUT = ("start", "rows", "columns", "far")


def summarise(problem: Problem, design: cd.Design, seed: int) -> None:
    """Say the library's summary in the command's terms."""
    problem.describe()
    if problem.shares is not None and design._scene is not None:
        design = replace(design, _scene=design._scene | {"weights": problem.shares})
    facts, job = [fact for fact in design._facts() if fact[0] not in _LEFT_OUT], design._kept_job()
    if job is not None and job.far:
        facts.insert(1, ("far", far_line(problem, job.far)))
    for name, line in [*sorted(facts, key=lambda fact: fact[0] == "method"), ("seed", str(seed))]:
        say(f"{name.capitalize()}: {line.partition(', on ')[0] if name == 'separation' else line}")
    say(f"Chose {len(design) - design._held_count} of {len(problem.sheet):,} candidates")
