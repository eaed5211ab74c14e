"""Let tests that need R skip where it is missing, unless COVERDESIGN_REQUIRE_R is set."""

import os
import sys

import pytest


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


def pytest_configure(config):
    os.environ["MPLBACKEND"] = "agg"
    config.addinivalue_line("markers", "live_r: needs R, rpy2 and fields")


def pytest_runtest_setup(item):
    is_compat_example = "coverdesign_compat" in item.path.parts
    if not (is_compat_example or item.get_closest_marker("live_r")):
        return

    from coverdesign_compat import RUnavailableError, versions

    try:
        versions()
    except RUnavailableError as error:
        if os.environ.get("COVERDESIGN_REQUIRE_R"):
            raise
        pytest.skip(str(error))
