"""Every name, argument, default and flag of every release is still there."""

import os
import shutil

import pytest

from . import recorded
from .interface import breaks, describe_package, describe_r


@pytest.mark.parametrize("package", ["coverdesign", "coverdesign_compat"])
def test_python_and_the_command_line(package):
    now = describe_package(package)
    for release, then in recorded(f"{package}.json").items():
        assert breaks(then, now) == [], f"promised by {release}"


@pytest.mark.skipif(
    not (shutil.which("Rscript") or os.environ.get("COVERDESIGN_REQUIRE_R")), reason="needs R"
)
def test_r():
    now = describe_r()
    for release, then in recorded("r.json").items():
        assert breaks(then, now) == [], f"promised by {release}"
