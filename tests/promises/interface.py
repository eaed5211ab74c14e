"""Describing the public interface, and telling growth from a break.

A description maps each public name to its facts. Every fact is optional:

    positional   the names of the arguments that can be given by position, in order
    required     the arguments that must be given by name or position
    keywords     the names of all arguments that can be given by name
    rest         "*" and "**", if it takes any further arguments
    defaults     the default of each argument that has one
    bases        the public classes that it is an instance of
    choices      values that a flag accepts; absent if it takes any
    nargs        how many values a flag takes
"""

import argparse
import contextlib
import importlib
import inspect
import runpy
import subprocess
import sys
from pathlib import Path
from unittest import mock

from .plain import is_ours, losses, plain, public_names

R_PACKAGE = Path(__file__).parents[2] / "compat" / "r"

_PROTOCOLS = ("__array__", "__bool__", "__call__", "__getitem__", "__len__", "_repr_html_")
# A flag that parses its own value has no list of choices, so these are tried on it. Only add.
_WORDS = """
    coverage minimax total_distance total-distance spread maximin Maximin coverage:-5,5
    coverage:-inf,inf spread:-5,-5 projection:0.5 euclidean manhattan chebyshev hamming mahalanobis
    great_circle great-circle minkowski:3 mixed mixed:2 0 1 -1 0.5 inf 1,5,9 -1:1 0:1,10:20
"""


def describe_function(function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    named = [p for p in parameters if p.kind not in stars]
    return {
        "positional": [p.name for p in named if p.kind != p.KEYWORD_ONLY],
        "keywords": [p.name for p in named if p.kind != p.POSITIONAL_ONLY],
        "required": [p.name for p in named if p.default is p.empty],
        "rest": [stars[p.kind] for p in parameters if p.kind in stars],
        "defaults": {p.name: plain(p.default) for p in named if p.default is not p.empty},
    }


def describe_class(name, cls):
    bases = [base.__name__ for base in cls.__mro__[1:-1] if not base.__name__.startswith("_")]
    found = {name: {"bases": bases}}
    if not issubclass(cls, Exception):
        arguments = inspect.signature(cls).parameters
        # A class that needs private arguments is not for users to make.
        if not any(argument.startswith("_") for argument in arguments):
            found[name] |= describe_function(cls)
    protocols = [p for p in _PROTOCOLS if any(p in vars(b) for b in cls.__mro__ if is_ours(b))]
    for member in [*public_names(cls), *protocols]:
        value = getattr(cls, member, None)
        is_method = inspect.isfunction(value) or inspect.ismethod(value)
        found[f"{name}.{member}"] = describe_function(value) if is_method else {}
    return found


def describe_module(module):
    found = {}
    for export in module.__all__:
        name, value = f"{module.__name__}.{export}", getattr(module, export)
        if inspect.ismodule(value):
            found |= describe_module(value)
        elif inspect.isclass(value):
            found |= describe_class(name, value)
        else:
            found[name] = describe_function(value) if callable(value) else {}
    return found


def describe_parser(name, parser):
    found = {name: {"positional": [], "required": []}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, its_parser in action.choices.items():
                found |= describe_parser(f"{name} {command}", its_parser)
            continue
        # Users never type a positional argument's name, so it goes by its place.
        spellings = action.option_strings or [f"#{len(found[name]['positional']) + 1}"]
        if not action.option_strings:
            found[name]["positional"] += spellings
        if action.required:
            found[name]["required"].append(action.option_strings or spellings)
        for spelling in spellings:
            found[f"{name} {spelling}"] = _describe_flag(action)
    return found


def _describe_flag(action):
    facts = {"nargs": action.nargs}
    if not action.required:
        facts["defaults"] = {"value": plain(_parsed_default(action))}
    if action.choices is not None:
        facts["choices"] = list(action.choices)
    elif action.type not in (None, str, Path):
        facts["choices"] = [word for word in _WORDS.split() if _accepts(action, word)]
    return facts


def _parsed_default(action):
    is_parsed = isinstance(action.default, str) and action.type not in (None, Path)
    return action.type(action.default) if is_parsed else action.default


def _accepts(action, word):
    try:
        action.type(word)
    except (argparse.ArgumentTypeError, ValueError):
        return False
    return True


def parser_of(package):
    """Catch the parser as ``python -m package`` reaches for it, wherever it is built."""
    stop = mock.patch.object(
        argparse.ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit
    )
    with stop as parse, contextlib.suppress(SystemExit):
        # Another test may have imported it, which runpy would warn of.
        sys.modules.pop(f"{package}.__main__", None)
        runpy.run_module(package, run_name="__main__")
    return parse.call_args.args[0]


def describe_package(package):
    library = describe_module(importlib.import_module(package))
    return library | describe_parser(package, parser_of(package))


def describe_r(package=R_PACKAGE):
    """Read from the package's source, so that nothing needs compiling."""
    command = ["Rscript", "--vanilla", str(Path(__file__).with_name("formals.R")), str(package)]
    printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    found = {}
    for line in printed.splitlines():
        name, *cells = line.split("\t")
        formals = dict(cell.split("=", 1) for cell in cells)
        order = list(formals)
        has_dots = formals.pop("...", None) is not None
        found[name] = {
            "positional": order[: order.index("...")] if has_dots else order,
            "keywords": list(formals),
            "required": [formal for formal, default in formals.items() if not default],
            "rest": ["*", "**"] if has_dots else [],
            "defaults": {formal: default for formal, default in formals.items() if default},
        }
    return found


def breaks(old, new):
    """What a program written against `old` would trip over in `new`."""
    found = []
    for name, facts in old.items():
        faults = _faults(facts, new[name]) if name in new else ["is gone"]
        found += [f"{name}: {fault}" for fault in faults]
    return found


def _faults(old, new):
    if not old and "positional" in new:
        yield "was an attribute and is a method"
    if "positional" in old:
        if "positional" not in new:
            yield "can no longer be called"
            return
        was, now = old["positional"], new["positional"]
        # A new argument would capture what went to *args.
        if (now if "*" in old.get("rest", []) else now[: len(was)]) != was:
            yield f"took {was} by position, and takes {now}"
        needed = {spelling for one in old["required"] for spelling in _spellings(one)}
        for argument in new["required"]:
            if needed.isdisjoint(_spellings(argument)):
                yield f"now requires {argument}"
    for fact in ("keywords", "rest", "bases"):
        for item in old.get(fact, []):
            if item not in new.get(fact, []):
                yield f"lost {item} from its {fact}"
    if "choices" in new:
        if "choices" not in old:
            yield "no longer takes any value"
        for choice in old.get("choices", []):
            if choice not in new["choices"]:
                yield f"no longer accepts {choice}"
    if old.get("nargs") != new.get("nargs") and (old.get("nargs"), new.get("nargs")) != (None, "?"):
        yield "takes another number of values"
    yield from losses(old.get("defaults", {}), new.get("defaults", {}), "defaults")


def _spellings(argument):
    return [argument] if isinstance(argument, str) else argument
