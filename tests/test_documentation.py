"""The examples in the manual and on methods give what they show."""

import inspect
import re
from pathlib import Path

import coverdesign as cd
import pandas as pd
import pytest
import shapely
from examples import PAGES, ROOT, blocks, python_failures, run_r
from oracle import uniform

# pytest's own collection misses these, because their classes claim the public module as theirs.
METHODS = {
    method.__qualname__: inspect.getdoc(method) or ""
    for module in (cd, cd.kriging)
    for _, owner in inspect.getmembers(module, inspect.isclass)
    for method in [owner, *(member for _, member in inspect.getmembers(owner, inspect.isfunction))]
}
EXAMPLES = {name: text for name, text in (PAGES | METHODS).items() if ">>>" in text}


def commands(text):
    return re.findall(r"(?m)^coverdesign (.*)", "".join(blocks(text, "sh")))


def test_the_reference_lists_everything_public():
    names = {*cd.__all__, *(f"kriging.{name}" for name in cd.kriging.__all__)} - {"kriging"}
    names |= {f"io.{name}" for name in cd.io.__all__}
    listed = re.findall(r"(?m)^   ([\w.]+)$", (ROOT / "docs" / "reference.rst").read_text())
    assert sorted(listed) == sorted(names)


def test_every_criterion_names_its_source():
    public = [getattr(module, name) for module in (cd, cd.kriging) for name in module.__all__]
    criteria = [one for one in public if inspect.isclass(one) and cd.Criterion in one.__mro__[1:]]
    assert len(criteria) > 10
    assert [one for one in criteria if not re.search(r"(?s)References.*\]_", one.__doc__)] == []


def test_the_examples_of_the_command_line_run(run):
    table = pd.DataFrame(uniform(60, 5), columns=["lon", "lat", "slope", "ndvi", "cti"])
    roles = {"land_use": ["forest", "crop"] * 30, "near_road": table.index % 3 > 0, "cost": 3}
    for name in ("sites", "stations", "soil"):
        table.assign(existing=table.index < 3, **roles).to_csv(f"{name}.csv", index=False)
    Path("field.geojson").write_text(shapely.to_geojson(shapely.box(5, 50, 5.1, 50.1)))
    lines = commands(PAGES["docs/command-line.md"] + PAGES["README.md"])
    assert len(lines) > 5
    for line in lines:
        assert run(line).status == 0, line


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name, run):
    if "coverdesign_compat" in EXAMPLES[name]:
        pytest.importorskip("rpy2")
    assert python_failures(name, EXAMPLES[name]) == 0
    # A job's commands read the files that its examples wrote.
    for line in commands(EXAMPLES[name]) if "jobs" in name else []:
        assert run(line).status == 0, line


@pytest.mark.live_r
@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if blocks(text, "r")])
def test_r_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed, shown = run_r(PAGES[name])
    assert shown in printed
