"""What any release of the R package saved opens, prints and gives the same answers."""

import os

import pytest

from . import RELEASES, recorded, stored_r
from .plain import losses

SAVED = recorded("rds.json")

pytestmark = pytest.mark.skipif(
    not ((stored_r.LIBRARY / "coverdesign").exists() or os.environ.get("COVERDESIGN_REQUIRE_R")),
    reason="the R package is not installed: make install-r-package",
)


@pytest.mark.parametrize(("release", "name"), [(r, name) for r in SAVED for name in SAVED[r]])
def test_it_can_be_used(release, name):
    now = stored_r.uses(RELEASES / release / "rds" / f"{name}.rds")
    assert list(losses(SAVED[release][name], now, tolerance=1e-9)) == []
