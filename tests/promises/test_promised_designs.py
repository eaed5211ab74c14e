"""The replay of fields, swaps from a given start and Kennard-Stone give what they always gave."""

import pytest

from . import recorded
from .designs import design

DESIGNS = recorded("designs.json")


@pytest.mark.parametrize(("release", "name"), [(r, name) for r in DESIGNS for name in DESIGNS[r]])
def test_the_design_is_the_same(release, name):
    now, then = design(name), DESIGNS[release][name]
    assert now["best_id"] == then["best_id"]
    assert now["opt_crit"] == pytest.approx(then["opt_crit"], rel=1e-9)
