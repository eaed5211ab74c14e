"""Make any range of the generated calls, and group the failures by kind.

From the root of the repository:

    python -m tests.properties 0 200000    # calls 0 to 199,999
    python -m tests.properties 1234        # that call alone, with its arguments and traceback

A range runs in one child process, which is replaced if it crashes or hangs. The exit status is 1
if any call fails.
"""

import argparse
import sys
import time
from collections import Counter, defaultdict

import numpy as np

from .calls import check, make_call, property_of
from .verdicts import Trial
from .watch import watched


def run_range(first, stop, patience):
    began, made, refused, failed = time.monotonic(), Counter(), Counter(), Counter()
    kinds, library_calls = defaultdict(list), 0
    for k, outcome in watched(make_call, first, stop, patience):
        name, library_calls = property_of(k).__name__, library_calls + outcome.library_calls
        made[name] += 1
        if outcome.kind:
            failed[name] += 1
            kinds[outcome.kind].append((k, outcome.detail))
        else:
            refused[name] += outcome.refused
        if made.total() % 10_000 == 0:
            print(f"{made.total():,} made, {failed.total():,} failed", flush=True)
    print(f"{'property':<26}{'calls':>9}{'refused':>9}{'failed':>9}")
    for name in made:
        print(f"{name:<26}{made[name]:>9,}{refused[name]:>9,}{failed[name]:>9,}")
    for kind, cases in sorted(kinds.items()):
        print(f"\n{len(cases):,} x {kind}\n    calls {[k for k, _ in cases[:8]]}")
        print(f"    {cases[0][1][:200]!a}")
    print(
        f"\n{made.total():,} calls ({library_calls:,} of the library) in "
        f"{time.monotonic() - began:.0f} s: {failed.total():,} failed, of {len(kinds)} kinds"
    )
    return bool(kinds)


class _Shown(Trial):
    """Shows each call before making it, since it may not return."""

    def __call__(self, function, **arguments):
        with np.printoptions(floatmode="unique", linewidth=100):
            given = "".join(f"    {name}={value!a},\n" for name, value in arguments.items())
        print(f"{function.__name__}(\n{given})", file=sys.__stdout__, flush=True)
        out = super().__call__(function, **arguments)
        print(f"-> {out!a}\n", file=sys.__stdout__, flush=True)
        return out


def main():
    parser = argparse.ArgumentParser(
        "python -m tests.properties",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("first", type=int)
    parser.add_argument("stop", type=int, nargs="?")
    parser.add_argument("--patience", type=float, default=30, help="seconds that make a hang")
    given = parser.parse_args()
    if given.stop is None:
        return check(given.first, _Shown())
    return run_range(given.first, given.stop, given.patience)


if __name__ == "__main__":
    sys.exit(main())
