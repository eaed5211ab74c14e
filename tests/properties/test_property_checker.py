"""Clear refusals are told from faults, and wrong answers from right ones."""

import coverdesign as cd
import numpy as np
import pytest

from .constrained import covering, selection_under_constraints, thinning
from .verdicts import Broken, Refusal, Trial


@pytest.mark.parametrize("n", [0, 9, "two"])
def test_the_library_s_own_errors_are_refusals(n):
    assert isinstance(Trial()(cd.select, candidates=range(3), n=n), Refusal)


class _Panic(BaseException):
    pass


def _panic(x1, x2):
    raise _Panic


@pytest.mark.parametrize("metric", [_panic, lambda x1, x2: np.ones(2) + np.ones(3)])
def test_other_errors_are_faults(metric):
    with pytest.raises(Broken):
        Trial()(cd.score, candidates=range(3), ids=[0], metric=metric)


def _spoiled(change):
    """Calls the library with other arguments than those that the oracle is told of."""
    return lambda function, **arguments: Trial()(function, **arguments | change(arguments))


@pytest.mark.parametrize(
    ("check", "change", "kind"),
    [
        (selection_under_constraints, lambda _: {"constraints": ()}, "breaks a constraint"),
        (selection_under_constraints, lambda _: {"weights": None}, "false value"),
        (selection_under_constraints, lambda _: {"n": 0}, "refuses what is feasible"),
        (selection_under_constraints, lambda given: {"seed": given["workers"]}, "threads"),
        (thinning, lambda given: {"distance": 2 * given["distance"]}, "not maximal"),
        (covering, lambda given: {"radius": 2 * given["radius"]}, "misses its goal"),
    ],
)
def test_the_oracles_catch_a_wrong_answer(check, change, kind):
    def kinds():
        for k in range(100):
            try:
                check(np.random.default_rng(k), _spoiled(change))
            except Broken as broken:
                yield broken.kind

    assert any(kind in found for found in kinds())
