"""The embedded R session: starting it, calling into it, and moving arrays across."""

import functools
import importlib
import os
import shutil
import warnings
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_INSTALL_R = (
    "On Debian or Ubuntu: apt-get install r-base-core r-base-dev r-cran-fields. "
    'Elsewhere, install R and run install.packages("fields") in it.'
)
_INSTALL_RPY2 = "Install it, after R: pip install 'rpy2>=3.5.17,<3.6'"


class RUnavailableError(RuntimeError):
    """R, rpy2 or fields is missing. The message says what to install.

    Examples
    --------
    >>> from coverdesign_compat import RUnavailableError, versions
    >>> try:
    ...     found = versions()
    ... except RUnavailableError as error:
    ...     print(error)
    """


class RError(RuntimeError):
    """R stopped with an error. The message is R's.

    Examples
    --------
    >>> from coverdesign_compat import RError, evaluate
    >>> try:
    ...     evaluate('stop("no")')
    ... except RError as error:
    ...     print(error)
    no
    """


@functools.cache
def rinterface() -> Any:
    """Return rpy2's low-level interface, with R running."""
    if not os.environ.get("R_HOME") and shutil.which("R") is None:
        raise RUnavailableError(f"R was not found on the PATH or in R_HOME. {_INSTALL_R}")
    library_path = os.environ.get("LD_LIBRARY_PATH")
    try:
        with warnings.catch_warnings():
            # rpy2 warns of each environment variable that R's start-up script changes.
            warnings.simplefilter("ignore")
            module = importlib.import_module("rpy2.rinterface")
            module.initr()
    except Exception as error:  # A mismatch of rpy2 and R raises cffi's errors, not ImportError.
        raise RUnavailableError(f"rpy2 could not be loaded ({error}). {_INSTALL_RPY2}") from error
    finally:
        # R's value would make Python's child processes load the system's libpython, not their own.
        os.environ.pop("LD_LIBRARY_PATH", None)
        if library_path is not None:
            os.environ["LD_LIBRARY_PATH"] = library_path
    return module


@functools.cache
def _bridge() -> dict[str, Any]:
    source = resources.files("coverdesign_compat").joinpath("bridge.R").read_text("utf-8")
    functions = named(rinterface().evalr(f"local({{\n{source}\n}})"))
    if not functions["has_fields"]()[0]:
        raise RUnavailableError(f"R's fields package is not installed. {_INSTALL_R}")
    return functions


def call(function: str, *arguments: Any) -> Any:
    """Call a function of bridge.R, and raise its error as `RError`."""
    bridge = _bridge()
    outcome = named(bridge["guarded"](bridge[function], *arguments))
    if "error" in outcome:
        raise RError(outcome["error"][0])
    return outcome["value"]


def named(r_list: Any) -> dict[str, Any]:
    """Return a named R list as a dict of R objects."""
    return dict(zip(r_list.names, r_list, strict=True))


def to_r(values: ArrayLike) -> Any:
    """Copy numbers into an R vector or matrix of doubles."""
    array = np.asarray(values, dtype=np.float64)
    vector = rinterface().FloatSexpVector.from_memoryview(array.flatten(order="F").data)
    if array.ndim > 1:
        vector.do_slot_assign("dim", rinterface().IntSexpVector(array.shape))
    return vector


def from_r(vector: Any) -> NDArray[np.float64]:
    """Copy an R vector or matrix of doubles into an array of the same shape."""
    # Not vector.memoryview(): in rpy2 3.5 each call drops a reference to None, until Python aborts.
    return np.array(vector, dtype=np.float64)


def evaluate(code: str) -> NDArray[np.float64]:
    """Run R code and return its numeric value.

    The code runs in a scope of its own, and R's random stream is put back afterwards.

    Parameters
    ----------
    code : str
        R code whose last expression is a numeric vector, matrix or data frame.

    Returns
    -------
    numpy.ndarray
        The value, as doubles.

    Examples
    --------
    >>> from coverdesign_compat import evaluate
    >>> evaluate("fields::ChicagoO3$lon.lat").shape
    (20, 2)
    """
    return from_r(call("evaluate", code))


def versions() -> dict[str, str]:
    """Start R, and return the versions of R and fields.

    Returns
    -------
    dict
        Version strings under ``"R"`` and ``"fields"``.

    Raises
    ------
    RUnavailableError
        If R, rpy2 or fields is missing.

    Examples
    --------
    >>> from coverdesign_compat import versions
    >>> list(versions())
    ['R', 'fields']
    """
    return dict(zip(("R", "fields"), call("versions"), strict=True))
