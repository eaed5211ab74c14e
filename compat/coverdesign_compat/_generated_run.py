"""Run generated calls for the command, reporting each failure as it comes."""

import time
import warnings
from collections.abc import Sequence

from ._compare import Comparison
from ._components import Difference
from ._suite import Case

_PROGRESS_EVERY = 1000


def run_generated(cases: Sequence[Case], stop_after: int | None) -> bool:
    """Print the cases that differ and the totals, and return whether all matched."""
    passed = failed = 0
    began = time.perf_counter()
    for done, case in enumerate(cases, 1):
        comparison = _compare(case)
        if comparison:
            passed += 1
        else:
            failed += 1
            names = ", ".join(found.component for found in comparison.differences)
            print(f"{case.name} DIFFERS in {names}\n  {comparison.differences[0]}")
            print(f"  {_describe(case)}\n  rerun it with --case {case.number}", flush=True)
        if failed == stop_after:
            break
        if done % _PROGRESS_EVERY == 0:
            seconds = time.perf_counter() - began
            print(f"{done} of {len(cases)} run, {failed} failed, {seconds:.0f} s", flush=True)
    unrun = len(cases) - passed - failed
    print(f"\n{passed} passed, {failed} failed" + (f", {unrun} not run" if unrun else ""))
    return not failed


def show_case(case: Case) -> bool:
    """Print one case's input and the verdict on each component, and return whether it matched."""
    print(f"{case.name}: {_describe(case)}\nR = {case.call().R.tolist()}\n")
    comparison = _compare(case)
    print(comparison)
    return comparison.matches


def _compare(case: Case) -> Comparison:
    with warnings.catch_warnings():
        # Some calls earn a warning on purpose, such as those with a positive P.
        warnings.simplefilter("ignore", UserWarning)
        try:
            return case.compare()
        except (TypeError, ValueError) as error:
            return Comparison([Difference("outcome", f"no result: {error}")], None, None, 0.0)


def _describe(case: Case) -> str:
    R, nd, args = case.call()
    given = (f"{name}={getattr(value, '__name__', repr(value))}" for name, value in args.items())
    return f"R of {R.shape[0]} x {R.shape[1]}, nd={nd}, {', '.join(given)}"
