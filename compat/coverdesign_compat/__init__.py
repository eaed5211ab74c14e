"""Run coverdesign and R's ``fields::cover.design`` side by side, through rpy2.

`compare` checks one call; ``python -m coverdesign_compat`` checks a standard suite. R starts on
first use, so the package imports without it.
"""

from ._compare import Comparison, compare
from ._components import Difference, differences
from ._fields import FieldsRun, run_fields
from ._gstat import gstat_variance
from ._session import RError, RUnavailableError, evaluate, versions
from ._suite import Call, Case, generated_suite, standard_suite

__all__ = [
    "Call",
    "Case",
    "Comparison",
    "Difference",
    "FieldsRun",
    "RError",
    "RUnavailableError",
    "compare",
    "differences",
    "evaluate",
    "generated_suite",
    "gstat_variance",
    "run_fields",
    "standard_suite",
    "versions",
]
