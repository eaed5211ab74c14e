"""The numbered calls. Call k depends on k alone, so any one can be made again."""

import io
import warnings
from contextlib import redirect_stderr, redirect_stdout

import numpy as np

from . import agreement, constrained
from .bad_arguments import bad_arguments
from .verdicts import Broken, Trial
from .watch import Outcome

PROPERTIES = (
    *[bad_arguments] * 16,
    *[agreement.score_of_a_selection] * 9,
    agreement.score_of_a_cover_design,
    agreement.score_of_two_stages,
    *[agreement.order_of_rows] * 4,
    *[agreement.order_of_columns] * 2,
    *[agreement.change_of_units] * 4,
    *[agreement.kind_of_container] * 3,
    *[constrained.selection_under_constraints] * 6,
    *[constrained.thinning] * 3,
    *[constrained.covering] * 3,
)


def property_of(k):
    return PROPERTIES[k % len(PROPERTIES)]


def check(k, trial):
    """Raise `Broken` if the property of call k does not hold."""
    # Many of these calls rightly warn, and `verbose` and `progress` print.
    with warnings.catch_warnings(), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        warnings.simplefilter("ignore")
        property_of(k)(np.random.default_rng(k), trial)


def make_call(k):
    trial = Trial()
    try:
        check(k, trial)
    except Broken as broken:
        return Outcome(trial.calls, trial.refused, broken.kind, broken.detail)
    return Outcome(trial.calls, trial.refused)
