"""Prove that a change to the code changes no bit of any result.

    python benchmarks/same_results.py record before.json     # with the old build
    python benchmarks/same_results.py compare before.json    # with the new one

Both make the calls in `seeded_calls/` through the public interface. `compare` fails if a result
differs, or the kind of an error or warning. Lines of text that came or went are listed apart.
Record and compare on one machine, with the same libraries.
"""

import argparse
import difflib
import json
import os
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

from seeded_calls import GROUPS
from seeded_calls.command_line import write_tables
from seeded_calls.outcomes import outcome


def run_all(only: str) -> dict[str, Any]:
    outcomes, home = {}, Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            write_tables()
            for group in GROUPS:
                began = time.perf_counter()
                cases = [(f"{group.__name__}: {name}", call) for name, call in group()]
                found = {name: outcome(call) for name, call in cases if only in name}
                outcomes.update(found)
                seconds = time.perf_counter() - began
                print(f"{group.__name__:<22}{len(found):>5} calls{seconds:6.1f} s", flush=True)
        finally:
            os.chdir(home)
    return outcomes


def changed_lines(old: list[str], new: list[str]) -> list[str]:
    """The lines that went and came, each after its sign."""
    return [line for line in difflib.ndiff(old, new) if line[0] in "+-"]


def report(before: dict[str, Any], after: dict[str, Any]) -> int:
    """Print what differs, and return the number of changed results."""
    changed: list[str] = []
    reworded: dict[str, list[str]] = defaultdict(list)
    for name in sorted(before.keys() | after.keys()):
        if name not in before or name not in after:
            changed.append(f"{name}\n    is {'new' if name in after else 'gone'}")
            continue
        old, new = before[name], after[name]
        if old["result"] != new["result"]:
            lines = [name]
            for part in {**old["result"], **new["result"]}:
                was, now = old["result"].get(part), new["result"].get(part)
                if was != now:
                    lines.append(f"{part}: {was!s:.100} -> {now!s:.100}")
            changed.append(
                "\n    ".join(lines + (new["texts"] if "error" in new["result"] else []))
            )
        else:
            for line in changed_lines(old["texts"], new["texts"]):
                reworded[line].append(name)
    # Many calls share a line; the first stands for them all.
    for line, names in reworded.items():
        print(f"TEXT    {line}    [{len(names)} x, first in {names[0]}]")
    for change in changed:
        print(f"\nRESULT  {change}")
    print(f"\n{len(after)} calls: {len(changed)} changed results, {len(reworded)} changed lines")
    return len(changed)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=["record", "compare"])
    parser.add_argument("file", type=Path)
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="the calls with TEXT in the name"
    )
    options = parser.parse_args()
    if options.action == "record":
        options.file.write_text(json.dumps(run_all(options.only), indent=1))
        return 0
    recorded = json.loads(options.file.read_text())
    before = {name: kept for name, kept in recorded.items() if options.only in name}
    if not before:
        parser.error(f"no recorded call has {options.only!r} in its name")
    return 1 if report(before, run_all(options.only)) else 0


if __name__ == "__main__":
    sys.exit(main())
