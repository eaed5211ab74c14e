"""The same seed gives the design that fields gave when record_fields.py ran. Needs no R."""

import json

import coverdesign as cd
import pytest
from coverdesign_compat import differences
from record_fields import COMPONENTS, RECORDING, fingerprint, recordable_cases

RECORDED = json.loads(RECORDING.read_text())


@pytest.mark.parametrize("case", recordable_cases(), ids=lambda case: case.name)
def test_case_matches_the_recording(case):
    R, nd, args = case.call()
    recorded = RECORDED[case.name]
    assert fingerprint(R) == recorded["input"], "the input changed: run record_fields.py"

    stream = cd.RRandom(args.pop("seed"), sample_kind=args.pop("sample_kind", "Rejection"))
    stream.runif(args.pop("skip", 0))
    design = cd.cover_design(R, nd, seed=stream, **args)

    assert differences({name: recorded[name] for name in COMPONENTS}, design, R) == []
