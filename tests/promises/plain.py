"""Values as plain JSON, which outlasts any class."""

import functools
import inspect
import math

import numpy as np


def public_names(cls):
    """A class's attributes and methods, but for those that Python's own types give it."""
    ours = [base for base in cls.__mro__ if base.__module__ != "builtins"]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith("_"))


def is_ours(cls):
    return cls.__module__.startswith("coverdesign")


def plain(value):
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return repr(value)
    if value is None or isinstance(value, (bool, int, float, str)):
        return value
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray):
        return {"kind": value.dtype.kind, "shape": [*value.shape], "cells": plain(value.tolist())}
    if isinstance(value, functools.partial):
        return {"function": plain(value.func), "keywords": plain(value.keywords)}
    if inspect.isfunction(value):
        return value.__name__
    if is_ours(type(value)):
        return {"type": type(value).__name__, **_attributes(value)}
    if hasattr(value, "columns"):
        return _frame(value)
    if hasattr(value, "wkt"):
        return plain(list(value.coords))
    raise TypeError(f"there is no plain form of {type(value)}")


def _attributes(value):
    names = public_names(type(value))
    found = {name: getattr(value, name) for name in names}
    return {name: plain(item) for name, item in found.items() if not inspect.ismethod(item)}


def _frame(frame):
    return {
        "library": type(frame).__module__.partition(".")[0],
        "columns": [str(name) for name in frame.columns],
        "index": plain(list(getattr(frame, "index", []))),
        "crs": str(getattr(frame, "crs", None)),
        "cells": {str(name): plain(frame[name].to_list()) for name in frame.columns},
    }


def losses(old, new, where="", tolerance=0.0):
    """Where `new` fails to hold all of `old`. A dictionary may gain entries."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old:
            if name in new:
                yield from losses(old[name], new[name], f"{where}.{name}", tolerance)
            else:
                yield f"{where}.{name} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{where}[{k}]", tolerance)
    elif not _same(old, new, tolerance):
        yield f"{where} was {old!r} and is {new!r}"


def _same(old, new, tolerance):
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance)
    return old == new and isinstance(old, bool) == isinstance(new, bool)
