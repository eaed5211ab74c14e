"""Turn a ``DIST`` argument into the R function that measures the same distance."""

import functools
from collections.abc import Callable
from typing import Any

import coverdesign as cd
import numpy as np

from ._session import call, from_r, rinterface, to_r

_COLUMNWISE = ("manhattan", "chebyshev", "hamming")


class RDistance:
    """An R stand-in for ``DIST``. Keep it alive for as long as R may call `function`.

    Built-in distances are computed in R, independently of coverdesign. Only a user's own function
    is called back.
    """

    def __init__(self, DIST: Any, columns: int) -> None:
        self.failure: BaseException | None = None
        """What a Python function raised, since an exception cannot travel through R."""
        self.function = self._translate(DIST, columns)
        """The R function, or None for fields' default."""

    def _translate(self, DIST: Any, columns: int) -> Any:
        function, keywords = DIST, {}
        if isinstance(DIST, functools.partial) and not DIST.args:
            function, keywords = DIST.func, DIST.keywords

        if function is None or function is cd.rdist or function == "euclidean":
            return None
        if function is cd.rdist_earth:
            return _earth(**keywords)
        if function == "great_circle":
            return _earth(miles=False)
        if function in _COLUMNWISE:
            return call(function, columns)
        if isinstance(function, cd.Minkowski):
            return call("minkowski", columns, float(function.p))
        if callable(DIST):
            self._callback = self._calling_back(DIST)
            return call("callback", columns, self._callback)
        raise ValueError(
            f"DIST={DIST!r} has no counterpart in R; pass a function of two arrays, Minkowski(p) "
            f"or one of {', '.join(('euclidean', *_COLUMNWISE, 'great_circle', 'precomputed'))}"
        )

    def _calling_back(self, distance: Callable[..., Any]) -> Any:
        def from_python(a: Any, b: Any) -> Any:
            try:
                return to_r(distance(*(np.ascontiguousarray(from_r(x)) for x in (a, b))))
            except BaseException as error:
                self.failure = error
                return rinterface().NULL

        return rinterface().rternalize(from_python)


def _earth(miles: bool = True, R: float | None = None) -> Any:
    return call("earth", bool(miles), *([] if R is None else [float(R)]))
