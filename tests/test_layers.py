"""The engine's layers. import-linter checks those of the Python package."""

import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "rust" / "core" / "src"
LAYERS = [
    *("runtime", "kernel", "geometry", "problem", "constraint"),
    *("criterion", "search", "continuous", "fields", "api"),
]


def code(path):
    """A file without its comments and its tests."""
    text = path.read_text().partition("#[cfg(test)]\nmod tests {")[0]
    return "" if path.name == "tests.rs" else re.sub(r"//.*", "", text)


def files(*layers):
    found = [path for layer in layers for path in (SOURCE / layer).rglob("*.rs")]
    assert found
    return found


def test_every_module_is_a_layer():
    # The kernels are a crate of their own, so cargo checks them.
    assert {path.stem for path in SOURCE.iterdir()} | {"kernel"} == {*LAYERS, "lib", "testing"}


@pytest.mark.parametrize("layer", [layer for layer in LAYERS if layer != "kernel"])
def test_a_layer_uses_only_those_below_it(layer):
    allowed = set(LAYERS[: LAYERS.index(layer) + 1])
    for path in files(layer):
        assert set(re.findall(r"crate::(\w+|\W)", code(path))) <= allowed, path
        # A chain of super:: could leave the layer unseen.
        depth = len(path.relative_to(SOURCE / layer).parts) - (path.name == "mod.rs")
        assert "super::" * (depth + 1) not in code(path), path


def test_no_search_names_a_criterion():
    defined = re.findall(r"impl Objective for (\w+)", "".join(map(code, files("criterion"))))
    assert {"Coverage", "Spread", "Kriging"} <= set(defined)
    names = "|".join([*defined, "CriterionRequest", "minimax", "maximin", "variance", "entropy"])
    for path in files("search", "continuous"):
        # The kernels of pairs and of their spread are no criterion.
        assert not re.findall(f"(?i){names}", code(path).replace("spread::", "")), path
