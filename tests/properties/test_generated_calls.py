"""The first of the generated calls. To see one fail: `python -m tests.properties K`."""

from collections import Counter

import numpy as np
import pytest

from .bad_arguments import bad_arguments
from .calls import PROPERTIES, make_call, property_of
from .problems import CRITERIA, METHODS, METRICS, draw_problem, draw_search

CALLS = 1500


@pytest.mark.parametrize("check", dict.fromkeys(PROPERTIES), ids=lambda check: check.__name__)
def test_it_holds(check):
    outcomes = {k: make_call(k) for k in range(CALLS) if property_of(k) is check}
    assert not {k: outcome for k, outcome in outcomes.items() if outcome.kind}
    # Two refusals agree, so a property would hold if everything were refused.
    refused = np.mean([outcome.refused for outcome in outcomes.values()])
    assert refused > 0.5 if check is bad_arguments else refused < 0.25


def test_every_criterion_metric_and_method_is_drawn():
    seen = Counter()
    for k in range(300):
        rng = np.random.default_rng(k)
        problem = draw_problem(rng)
        seen.update([type(problem.criterion), problem.metric, draw_search(rng)["method"]])
    assert set(seen) == {*CRITERIA, *METRICS.values(), *METHODS}
