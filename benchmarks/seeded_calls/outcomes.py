"""What a call gives and says, as JSON."""

import hashlib
import re
import warnings
from collections.abc import Callable
from typing import Any

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign import kriging

from .command_line import Printed

MOST_NUMBERS_KEPT = 500
# An object's address and the free memory differ from run to run.
VARYING = re.compile(r"(?<=x)[0-9a-f]{6,}(?=>)|(?<=can have \()[\d.]+")
_OF_DESIGN = (
    "design best_id opt_crit fixed start_design start_crit history other_designs other_crit "
    "start_crits"
)
ATTRIBUTES = {
    cd.CoverDesign: f"{_OF_DESIGN} starts nn num_nn P Q nhist nloop grid transform",
    cd.Design: _OF_DESIGN,
    kriging.TwoStage: "design best_id opt_crit estimation_points variances",
    kriging.Information: "trend rate rate_with_unknown_variance",
}


def bits(value: Any) -> Any:
    """A value as JSON that is equal only if every bit is, but for the kind of a NaN."""
    if type(value) in ATTRIBUTES:
        return {name: bits(getattr(value, name)) for name in ATTRIBUTES[type(value)].split()}
    if isinstance(value, pd.DataFrame):
        columns = {str(name): bits(column.to_numpy()) for name, column in value.items()}
        return {"index": bits(value.index.to_numpy()), **columns}
    if isinstance(value, dict):
        return {name: bits(item) for name, item in value.items()}
    if isinstance(value, np.ndarray):
        # Python prints the shortest decimal that reads back as the same float.
        numbers = repr(value.ravel().tolist())
        if value.size > MOST_NUMBERS_KEPT:
            numbers = hashlib.sha256(numbers.encode()).hexdigest()
        return f"{value.dtype}{value.shape} {numbers}"
    return repr(value)


def outcome(call: Callable[[], Any]) -> dict[str, Any]:
    """What a call gives, and apart from that, what it says."""
    result: dict[str, Any]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = call()
        except Exception as error:
            kinds = [
                k.__name__ for k in (ValueError, TypeError, MemoryError) if isinstance(error, k)
            ]
            result, texts = {"error": kinds or [type(error).__name__]}, [str(error)]
        else:
            if isinstance(value, Printed):
                result, texts = {"status": value.status, "out": value.out}, value.err.splitlines()
            else:
                kept = bits(value)
                result = kept if isinstance(kept, dict) else {"value": kept}
                texts = value.summary().splitlines() if isinstance(value, cd.Design) else []
    result["warnings"] = [warning.category.__name__ for warning in caught]
    texts += [str(warning.message) for warning in caught]
    return {"result": result, "texts": [VARYING.sub("...", text) for text in texts]}
