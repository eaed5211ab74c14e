"""Let tests that need R skip where it is missing, unless COVERDESIGN_REQUIRE_R is set."""

import os

import pytest


def pytest_configure(config):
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
