"""Record fields' answers for test_fields_recorded.py: ``python tests/fields/record_fields.py``."""

import hashlib
import json
from pathlib import Path

from coverdesign_compat import run_fields, standard_suite, versions

RECORDING = Path(__file__).parent / "fields_results.json"
COMPONENTS = ("best_id", "swaps", "other_designs", "other_crit", "last_start_crit")


def recordable_cases():
    """The quick cases whose input is made from a seed, so no data of fields is stored."""
    return [case for case in standard_suite() if not case.needs_r]


def fingerprint(points):
    return hashlib.sha256(points.astype("<f8").tobytes()).hexdigest()[:12]


def record(case):
    R, nd, args = case.call()
    components = run_fields(R, nd, **args).components
    return {"input": fingerprint(R), **{name: components[name].tolist() for name in COMPONENTS}}


def main():
    entries = {"versions": versions(), **{case.name: record(case) for case in recordable_cases()}}
    lines = (f'"{name}": {json.dumps(e, separators=(",", ":"))}' for name, e in entries.items())
    RECORDING.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    print(f"Recorded {len(entries) - 1} cases in {RECORDING}")


if __name__ == "__main__":
    main()
