"""The engine's layers. import-linter checks those of the Python package."""

import re
from pathlib import Path

import pytest
from rust_imports import Crate, cycles

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "rust" / "core" / "src"
CRATES = ["rust/core/src", "rust/kernel/src", "rust/python/src", "compat/r/src/rust/src"]
LAYERS = [
    *("runtime", "kernel", "geometry", "problem", "constraint"),
    *("criterion", "search", "continuous", "fields", "api"),
]
# The parts of one tier may not import each other.
SEARCH_TIERS = [
    ["context.rs"],
    ["coreset"],
    ["feasibility"],
    ["construct"],
    ["local"],
    ["anneal"],
    ["pmedian", "pcenter", "dispersion", "independent"],
    ["plan.rs", "plan"],
    ["run.rs", "run"],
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


def misplaced_imports(crate, tiers):
    """Those in `search` from no earlier tier, or through what its root re-exports."""
    tier = {Path(name).stem: k for k, names in enumerate(tiers) for name in names}
    found = set()
    for module in (module for module in crate.files if module[:1] == ("search",) and module[1:]):
        for path, target, through in crate.imports(module):
            others = {m[1:2] for m in [target, *through] if m[:1] == ("search",)} - {module[1:2]}
            if any(not o or tier[o[0]] >= tier[module[1]] for o in others):
                found.add(("::".join(module[1:]), path))
    return found


def test_every_part_of_the_search_has_a_tier():
    listed = {name for names in SEARCH_TIERS for name in names}
    assert {path.name for path in (SOURCE / "search").iterdir()} == {*listed, "mod.rs"}


def test_a_part_of_the_search_uses_only_earlier_tiers():
    assert misplaced_imports(Crate(SOURCE), SEARCH_TIERS) == set()


def test_the_root_of_the_search_only_declares_and_re_exports():
    statement = r"(#\[cfg\(test\)\]\s*)?((pub\S* )?mod \w+|pub\S* use [^;]+);"
    assert re.sub(statement, "", code(SOURCE / "search" / "mod.rs")).strip() == ""


@pytest.mark.parametrize("source", CRATES)
def test_no_files_import_each_other(source):
    graph = Crate(ROOT / source).graph()
    unread = set((ROOT / source).rglob("*.rs")) - set(graph)
    assert {path.stem for path in unread} <= {"tests", "testing"}
    groups = [[path.relative_to(ROOT).as_posix() for path in group] for group in cycles(graph)]
    assert groups == []


def made_up_crate(folder, sources):
    for name, text in sources.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return Crate(folder)


@pytest.mark.parametrize(
    ("text", "cycle"),
    [
        ("use crate::a::A;", "a leaf"),
        ("use crate::{a::{self as first}, b::{other::Other}};", "a leaf"),
        ("fn f() { super::super::a::A::new(); }", "a leaf"),
        ("use crate::a::*;", "a leaf"),
        ("use crate::a::made_by_a_macro;", "a leaf"),
        ("use super::Private;", "a leaf"),
        ("use crate::A;", "a leaf"),
        ("use crate::c; fn f(_: c::Far) {}", "a leaf c"),
        ("#[cfg(test)] mod tests { const C: char = '{'; } use crate::a::A;", "a leaf"),
        ("use super::{Own, other::Other};", ""),
        ("use std::a::A;", ""),
        ('// use crate::a::A;\nconst TEXT: &str = "crate::a::A";', ""),
        ("#[cfg(test)] mod tests { fn f() {} use crate::a::A; }", ""),
    ],
)
def test_the_checker_finds_cycles_and_no_others(tmp_path, text, cycle):
    sources = {
        "lib.rs": "mod a; mod b; mod c; pub use a::*;",
        "a.rs": "use crate::b::Renamed; pub struct A;",
        "b/mod.rs": """mod leaf; mod other; pub use leaf::Leaf as Renamed;
            use crate::a::A as Private; pub struct Own;""",
        "b/leaf.rs": f"pub struct Leaf; {text}",
        "b/other.rs": "pub struct Other;",
        "c.rs": "use super::a::A; pub struct Far;",
    }
    found = cycles(made_up_crate(tmp_path, sources).graph())
    assert [path.stem for group in found for path in group] == cycle.split()


@pytest.mark.parametrize(
    ("path", "is_allowed"),
    [
        ("super::low::Low", True),
        ("crate::search::low::Low", True),
        ("crate::search::Low", False),
        ("super::Low", False),
        ("super::*", False),
        ("super::right::Right", False),
        ("crate::search::high::High", False),
    ],
)
def test_the_checker_finds_misplaced_imports_and_no_others(tmp_path, path, is_allowed):
    sources = {
        "lib.rs": "mod search;",
        "search/mod.rs": "mod low; mod left; mod right; mod high; pub use low::Low;",
        "search/left.rs": f"use {path};",
        **{f"search/{name}.rs": f"pub struct {name.title()};" for name in ("low", "right", "high")},
    }
    tiers = [["low"], ["left", "right"], ["high"]]
    found = misplaced_imports(made_up_crate(tmp_path, sources), tiers)
    assert found == (set() if is_allowed else {("left", path)})
