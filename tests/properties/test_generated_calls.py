"""The first of the generated calls. To see one fail: `python -m tests.properties K`."""

from collections import Counter

import coverdesign as cd
import numpy as np
import pytest

from .bad_arguments import bad_arguments
from .calls import PROPERTIES, make_call, property_of
from .constrained import draw_siting
from .problems import CRITERIA, METHODS, METRICS, draw_problem, draw_search

CALLS = 1950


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


def test_every_combination_of_constraints_is_drawn():
    sitings = (draw_siting(np.random.default_rng(k), ())[0] for k in range(200))
    seen = {(one.eligible is None, *map(type, one.constraints())) for one in sitings}
    assert len(seen) == 2**4


def test_thin_is_maximal_under_a_second_separation():
    assert len(cd.thin([0, 1, 3, 6, 8], 2, constraints=cd.Separation(3), seed=1).best_id) == 3
