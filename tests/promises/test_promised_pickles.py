"""What any release pickled opens whole, and can be used."""

import pickle
from importlib import metadata

import coverdesign as cd
import pytest
from packaging.version import Version

from . import RELEASES, recorded, stored
from .plain import losses, plain

VALUES = (cd.Criterion, cd.Minkowski, cd.Mahalanobis, cd.Mixed, cd.kriging.Model)
PICKLES = recorded("pickles.json")
every_pickle = pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in PICKLES for name in PICKLES[release]]
)


def opened(release, name):
    older = [
        f"{library} {writer} wrote it, and {metadata.version(library)} is installed"
        for library, writer in PICKLES[release][name]["libraries"].items()
        if Version(metadata.version(library)) < Version(writer)
    ]
    try:
        value = pickle.loads((RELEASES / release / "pickles" / f"{name}.pickle").read_bytes())
        plain(value)
    except Exception:
        # No library undertakes to read its later pickles, though most of the time it can.
        if older:
            pytest.skip("; ".join(older))
        raise
    return value


@every_pickle
def test_every_attribute_is_as_it_was(release, name):
    then, value = PICKLES[release][name], opened(release, name)
    assert list(losses(then["attributes"], plain(value))) == []
    for word in then["summary"]:
        assert word in value.summary()
        assert word in repr(value)
    if isinstance(value, VALUES):
        assert {value} == {stored.MAKERS[name]()}


@every_pickle
def test_it_can_be_used(release, name):
    then, uses = PICKLES[release][name]["uses"], stored.uses(name, opened(release, name))
    now = {use: plain(uses[use]()) for use in then}
    assert list(losses(then, now, tolerance=1e-9)) == []


@every_pickle
def test_it_can_be_stored_again(release, name):
    again = pickle.loads(pickle.dumps(opened(release, name)))
    assert list(losses(PICKLES[release][name]["attributes"], plain(again))) == []
