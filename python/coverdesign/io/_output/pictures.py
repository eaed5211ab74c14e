"""Saving a figure, with no window and no global state."""

import io
import os
from collections.abc import Iterable
from typing import Any

from ..._extras import require
from .destination import Destination

_FORMATS = ("png", "svg", "pdf")


class Picture:
    """A figure that will be saved at `path`."""

    def __init__(
        self, path: str, inputs: list[str | None], outputs: Iterable[str | None] = ()
    ) -> None:
        self.path = path
        self._destination = Destination(path, inputs)
        if os.path.realpath(path) in map(os.path.realpath, filter(None, outputs)):
            raise ValueError(f"-o and --plot both name {path}; give each its own file")
        self._format = os.path.splitext(path)[1][1:].lower()
        if self._format not in _FORMATS:
            raise ValueError(f"{path}: a picture must end in .png, .svg or .pdf")
        self._figure = require("matplotlib.figure", "a picture").Figure(layout="constrained")

    def axes(self, count: int = 1) -> Any:
        """Make `count` axes, side by side."""
        self._figure.set_size_inches((8, 7) if count == 1 else (4.4 * count, 4.2))
        return self._figure.subplots(1, count, squeeze=False)[0]

    def save(self) -> None:
        """Write the file."""
        content = io.BytesIO()
        self._figure.savefig(content, format=self._format, dpi=110, bbox_inches="tight")
        self._destination.write(content.getvalue())
