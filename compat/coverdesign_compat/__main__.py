"""``python -m coverdesign_compat``: run the standard suite and print a table."""

import argparse
import itertools
import sys
from collections.abc import Sequence

from . import Case, RUnavailableError, standard_suite, versions

_ROW = "{:<16} {:>6} {:>10} {:>10} {:>15}"


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 if every case matches, 1 on a mismatch, and 2 if nothing could be compared."""
    parser = argparse.ArgumentParser(
        prog="python -m coverdesign_compat",
        description="Check that coverdesign gives the designs of R's fields::cover.design.",
    )
    parser.add_argument("--full", action="store_true", help="run every case, not the quick subset")
    parser.add_argument("--only", metavar="TEXT", help="run every case whose name contains TEXT")
    options = parser.parse_args(argv)

    cases = standard_suite(full=options.full or options.only is not None)
    cases = [case for case in cases if (options.only or "") in case.name]
    if not cases:
        parser.error(f"no case has {options.only!r} in its name")
    try:
        print("Comparing with fields {fields} on R {R}\n".format(**versions()))
    except RUnavailableError as error:
        print(error, file=sys.stderr)
        return 2

    mismatches = _print_table(cases)
    for name, report in mismatches.items():
        print(f"\n{name}: {report}")
    print(f"\n{len(cases) - len(mismatches)} passed, {len(mismatches)} failed")
    return 1 if mismatches else 0


def _print_table(cases: Sequence[Case]) -> dict[str, str]:
    """Run the cases, a row for each kind, and return the reports of those that differ."""
    mismatches = {}
    print(_ROW.format("kind", "cases", "identical", "fields s", "coverdesign s"))
    for kind, group in itertools.groupby(cases, key=lambda case: case.kind):
        results = {case.name: case.compare() for case in group}
        mismatches.update({name: str(result) for name, result in results.items() if not result})
        identical = sum(result.matches for result in results.values())
        theirs = sum(result.fields_seconds for result in results.values())
        ours = sum(result.coverdesign_seconds for result in results.values())
        print(
            _ROW.format(kind, len(results), identical, f"{theirs:.2f}", f"{ours:.3f}"), flush=True
        )
    return mismatches


if __name__ == "__main__":
    sys.exit(main())
