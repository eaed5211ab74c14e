"""Record a release's promises. From the project's root, with that release installed:

    python -m tests.promises.record

It needs coverdesign_compat, the test extras, Rscript and the release's R package. Commit the new
folder of `releases/`.
"""

import argparse
import contextlib
import io
import json
import pickle
from importlib import metadata
from pathlib import Path

import coverdesign as cd

from . import RELEASES, designs, interface, stored, stored_r
from .plain import plain

_LIBRARIES = {"geopandas", "numpy", "pandas", "polars", "pyarrow", "pyproj", "scipy", "shapely"}


class _Watcher(pickle.Unpickler):
    """Notes which packages a pickle draws on."""

    def __init__(self, data):
        super().__init__(io.BytesIO(data))
        self.packages = set()

    def find_class(self, module, name):
        self.packages.add(module.partition(".")[0])
        return super().find_class(module, name)


def _store(name, folder):
    value = stored.MAKERS[name]()
    data = pickle.dumps(value, protocol=4)
    (folder / f"{name}.pickle").write_bytes(data)
    watcher = _Watcher(data)
    results = {}
    for use, call in stored.uses(name, watcher.load()).items():
        # What a release refuses, such as to draw precomputed distances, it does not promise.
        with contextlib.suppress(ValueError):
            results[use] = plain(call())
    return {
        "libraries": {one: metadata.version(one) for one in sorted(watcher.packages & _LIBRARIES)},
        "attributes": plain(value),
        "uses": results,
        "summary": stored.words_of_summary(value) if isinstance(value, cd.Design) else [],
    }


def _write(path, entries):
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main():
    import matplotlib

    matplotlib.use("agg")
    parser = argparse.ArgumentParser(description="Record the installed release's promises.")
    parser.add_argument(
        "--r-package", type=Path, default=interface.R_PACKAGE, help="the release's compat/r"
    )
    parser.add_argument(
        "--r-library", type=Path, default=stored_r.LIBRARY, help="where that package is installed"
    )
    options = parser.parse_args()
    folder = RELEASES / cd.__version__
    if folder.exists():
        parser.error(f"{cd.__version__} is recorded already, and a promise is not made twice")
    pickles = folder / "pickles"
    pickles.mkdir(parents=True)
    for package in ("coverdesign", "coverdesign_compat"):
        _write(folder / f"{package}.json", interface.describe_package(package))
    _write(folder / "r.json", interface.describe_r(options.r_package))
    _write(folder / "designs.json", {name: designs.design(name) for name in designs.CALLS})
    _write(folder / "pickles.json", {name: _store(name, pickles) for name in stored.MAKERS})
    _write(folder / "rds.json", stored_r.store(folder / "rds", options.r_library))


if __name__ == "__main__":
    main()
