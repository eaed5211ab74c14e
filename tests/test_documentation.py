"""The examples in the manual and on methods give what they show."""

import doctest
import inspect
from pathlib import Path

import coverdesign as cd
import pytest

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page.read_text() for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
# pytest's own collection misses these, because their classes claim the public module as theirs.
METHODS = {
    method.__qualname__: inspect.getdoc(method) or ""
    for module in (cd, cd.kriging)
    for _, owner in inspect.getmembers(module, inspect.isclass)
    for method in [owner, *(member for _, member in inspect.getmembers(owner, inspect.isfunction))]
}
EXAMPLES = {name: text for name, text in (PAGES | METHODS).items() if ">>>" in text}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name):
    examples = doctest.DocTestParser().get_doctest(EXAMPLES[name], {}, name, name, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0
