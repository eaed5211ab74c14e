"""Run one call on both sides."""

import math
import time
from dataclasses import dataclass
from typing import Any

import coverdesign as cd
from numpy.typing import ArrayLike

from ._components import Difference, differences
from ._fields import FieldsRun, run_fields
from ._session import RError


@dataclass(frozen=True)
class Comparison:
    """The outcome of `compare`. It is true when the two sides agree, and prints as a report.

    Attributes
    ----------
    differences : list of Difference
        The components that differ.
    fields : FieldsRun or None
        fields' result; None if it stopped with an error.
    design : coverdesign.Design or None
        coverdesign's result; None if it refused the call.
    fields_seconds, coverdesign_seconds : float
        Wall time of each call; NaN for a side that gave no design.

    Examples
    --------
    >>> import coverdesign as cd
    >>> from coverdesign_compat import compare
    >>> compare(cd.RRandom(1).runif(300).reshape(150, 2), 5).differences
    []
    """

    differences: list[Difference]
    fields: FieldsRun | None
    design: Any
    coverdesign_seconds: float

    @property
    def fields_seconds(self) -> float:
        """Wall time of the R call."""
        return math.nan if self.fields is None else self.fields.seconds

    @property
    def matches(self) -> bool:
        """Whether every component agrees."""
        return not self.differences

    def __bool__(self) -> bool:
        return self.matches

    def __str__(self) -> str:
        compared = self.fields.components if self.fields and self.design is not None else {}
        verdicts = dict.fromkeys(compared, "same")
        verdicts.update({found.component: found.detail for found in self.differences})
        return "\n".join(
            [
                "coverdesign matches fields" if self else "coverdesign DIFFERS from fields",
                *(f"  {component:<18} {verdict}" for component, verdict in verdicts.items()),
                f"fields {self.fields_seconds:.3g} s, coverdesign {self.coverdesign_seconds:.3g} s",
            ]
        )


def compare(
    R: ArrayLike,
    nd: float,
    *,
    seed: int = 1,
    sample_kind: str = "Rejection",
    skip: int = 0,
    **args: Any,
) -> Comparison:
    """Run ``cover_design`` and ``fields::cover.design`` on the same input, and compare them.

    Parameters
    ----------
    R : array_like
        The candidates, N x d.
    nd : int
        The number of points to choose.
    seed : int
        Both sides start from ``set.seed(seed)``.
    sample_kind : {"Rejection", "Rounding"}
        R's sampler. ``"Rounding"`` is that of R before 3.6.
    skip : int
        Uniform numbers to draw first, as a script does that makes its data with ``runif``.
    **args
        Other arguments of ``cover_design``, in its spelling, with rows counted from 0. ``fixed``
        and ``start`` must be row numbers. A built-in ``DIST`` is computed in R for fields. Any
        other function is called back from R, which adds to fields' time.

    Returns
    -------
    Comparison
        What differs, both results and both times. If only one side gives a design, that is the
        difference; if neither does, coverdesign's error is raised.

    Raises
    ------
    RUnavailableError
        If R, rpy2 or fields is missing.

    Examples
    --------
    >>> import coverdesign as cd
    >>> from coverdesign_compat import compare, evaluate
    >>> stations = evaluate("fields::ChicagoO3$lon.lat")
    >>> compare(stations, 5, seed=123, nruns=3, DIST=cd.rdist_earth).matches
    True
    """
    theirs, found = None, []
    try:
        theirs = run_fields(R, nd, seed=seed, sample_kind=sample_kind, skip=skip, **args)
    except RError as error:
        found = [Difference("outcome", f"only fields stopped: {error}")]

    stream = cd.RRandom(seed, sample_kind=sample_kind)
    stream.runif(skip)
    began = time.perf_counter()
    try:
        ours = cd.cover_design(R, nd, seed=stream, **args)
    except (TypeError, ValueError) as error:
        if theirs is None:
            raise
        refusal = Difference("outcome", f"only coverdesign stopped: {error}")
        return Comparison([refusal], theirs, None, math.nan)
    seconds = time.perf_counter() - began

    if theirs is not None:
        found = differences(theirs.components, ours, R)
    return Comparison(found, theirs, ours, seconds)
