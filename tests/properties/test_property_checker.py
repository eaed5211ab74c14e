"""Clear refusals are told from faults."""

import coverdesign as cd
import numpy as np
import pytest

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
