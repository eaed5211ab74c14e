"""``python -m coverdesign_compat``: compare the standard suite, or generated calls."""

import argparse
import itertools
import sys
from collections.abc import Sequence

from . import Case, RUnavailableError, generated_suite, standard_suite, versions
from ._generated_run import run_generated, show_case
from ._suite.drawn import LEFT_OUT

_ROW = "{:<16} {:>6} {:>10} {:>10} {:>15}"


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 if every case matches, 1 on a mismatch, and 2 if nothing could be compared."""
    parser = _parser()
    options = parser.parse_args(argv)
    standard = options.generated is None and options.case is None
    if not standard and (options.full or options.only is not None):
        parser.error("--full and --only choose from the standard suite, not from generated calls")
    if options.generated is None and (options.first or options.stop_after):
        parser.error("--first and --stop-after need --generated")

    if standard:
        cases = standard_suite(full=options.full or options.only is not None)
        cases = [case for case in cases if (options.only or "") in case.name]
    else:
        cases = generated_suite(options.generated or 1, options.case or options.first or 1)
    if not cases:
        parser.error(f"no case has {options.only!r} in its name")
    try:
        print("Comparing with fields {fields} on R {R}\n".format(**versions()))
    except RUnavailableError as error:
        print(error, file=sys.stderr)
        return 2

    if options.case is not None:
        return 0 if show_case(cases[0]) else 1
    if options.generated is not None:
        return 0 if run_generated(cases, options.stop_after) else 1
    mismatches = _print_table(cases)
    for name, report in mismatches.items():
        print(f"\n{name}: {report}")
    print(f"\n{len(cases) - len(mismatches)} passed, {len(mismatches)} failed")
    return 1 if mismatches else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m coverdesign_compat",
        description="Check that coverdesign gives the designs of R's fields::cover.design.",
        epilog=LEFT_OUT,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--full", action="store_true", help="run every case, not the quick subset")
    parser.add_argument("--only", metavar="TEXT", help="run every case whose name contains TEXT")
    mode = parser.add_mutually_exclusive_group()
    for group, flag, metavar, purpose in (
        (mode, "--generated", "N", "run N small generated calls instead of the standard suite"),
        (mode, "--case", "K", "rerun generated call K, and show its input and every component"),
        (parser, "--first", "K", "start the generated calls at number K (default 1)"),
        (parser, "--stop-after", "M", "stop the generated calls once M have failed"),
    ):
        group.add_argument(flag, type=_positive, metavar=metavar, help=purpose)
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not {text!r}")
    return int(text)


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
