"""Sphinx's settings. The source is the repository's root, so that links work in both places."""

import shutil
from pathlib import Path
from typing import Any

import coverdesign

project = "coverdesign"
author = copyright = "The coverdesign developers"
release = coverdesign.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**"]
exclude_patterns = [".*", "build", "target", "dist", "docs/templates"]
templates_path = [str(Path(__file__).parent / "templates")]
default_role = "py:obj"
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_default_options = {"members": True}
numpydoc_show_class_members = False
html_theme = "furo"
html_title = "coverdesign"

CONTENTS = {
    "Start": "tutorial jobs/network jobs/soil jobs/knots jobs/simulator jobs/embeddings",
    "Use": "criteria planning python coming-from-r command-line tables gis-files beyond-memory "
    "reference",
    "Check": "promises benchmarks papers bibliography",
    "Develop": "../CONTRIBUTING architecture",
}


def add_contents(_: Any, page: str, source: list[str]) -> None:
    """Kept out of the README, where it would be noise."""
    if page == root_doc:
        for caption, pages in CONTENTS.items():
            entries = "".join(f"docs/{name}\n" for name in pages.split())
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def add_index(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_index)
