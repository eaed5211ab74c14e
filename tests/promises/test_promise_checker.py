"""The checks of the promises let the interface grow, and catch each kind of break."""

import argparse
import shutil
from dataclasses import dataclass, make_dataclass

import pytest

from .interface import breaks, describe_class, describe_function, describe_parser, describe_r
from .plain import losses


def function_breaks(old, new):
    return breaks({"f": describe_function(old)}, {"f": describe_function(new)})


def released(a, b=1, *, c=True, d=None): ...


@pytest.mark.parametrize(
    "new",
    [
        released,
        lambda a, b=1, e=0, *, c=True, d=None: 0,
        lambda a, b=1, *, e=0, d=None, c=True: 0,
        lambda a, b=1, c=True, *, d=None: 0,
        lambda a=0, b=1, *, c=True, d=None, **more: 0,
    ],
)
def test_a_function_may_grow(new):
    assert function_breaks(released, new) == []


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        (lambda a, b=1, *, c=True: 0, "lost d"),
        (lambda a, b=1, *, see=True, d=None: 0, "lost c"),
        (lambda x, b=1, *, c=True, d=None: 0, "lost a"),
        (lambda a, /, b=1, *, c=True, d=None: 0, "lost a"),
        (lambda b=1, a=0, *, c=True, d=None: 0, "by position"),
        (lambda a, e=0, b=1, *, c=True, d=None: 0, "by position"),
        (lambda a, *, b=1, c=True, d=None: 0, "by position"),
        (lambda a, b=2, *, c=True, d=None: 0, "was 1 and is 2"),
        (lambda a, b=1, *, c=1, d=None: 0, "was True and is 1"),
        (lambda a, b, *, c=True, d=None: 0, "now requires b"),
        (lambda a, b=1, *, c=True, d=None, e: 0, "now requires e"),
    ],
)
def test_a_function_may_not_break(new, fault):
    assert fault in " ".join(function_breaks(released, new))


def test_further_arguments_stay_welcome():
    assert function_breaks(lambda a, **more: 0, lambda a: 0)
    assert function_breaks(lambda a, *more: 0, lambda a, b=0, *more: 0)


def test_names_may_come_but_not_go():
    assert breaks({"f": {}}, {"f": {}, "g": {}}) == []
    assert breaks({"f": {}}, {"g": {}}) == ["f: is gone"]


class Base:
    def method(self, ax=None): ...


@dataclass
class Released(Base):
    p: float


@pytest.mark.parametrize(
    ("fields", "bases", "members", "fault"),
    [
        (["p", ("q", float, 1)], (Base,), {"more": lambda self: 0}, None),
        (["q"], (Base,), {}, "C.p: is gone"),
        (["p"], (), {"method": Base.method}, "lost Base"),
        (["p"], (Base,), {"method": lambda self: 0}, "lost ax"),
        (["p"], (Base,), {"method": property(Base.method)}, "can no longer be called"),
        ([], (Base,), {"p": lambda self: 0}, "is a method"),
    ],
)
def test_classes(fields, bases, members, fault):
    new = make_dataclass("C", fields, bases=bases, namespace=members)
    found = breaks(describe_class("C", Released), describe_class("C", new))
    assert fault in " ".join(found) if fault else found == []


FLAGS = {
    "file": {},
    "-n": {"type": int, "required": True},
    "-o --output": {},
    "--method": {"choices": ["best", "swap"], "default": "best"},
    "--effort": {"type": float},
    "--verbatim": {"action": "store_true"},
}


def described(flags, command="select"):
    parser = argparse.ArgumentParser()
    its_parser = parser.add_subparsers().add_parser(command)
    for spellings, options in flags.items():
        if options is not None:
            its_parser.add_argument(*spellings.split(), **options)
    return describe_parser("tool", parser)


@pytest.mark.parametrize(
    "change",
    [
        {"--new": {}},
        {"more": {"nargs": "?"}},
        {"file": None, "table": {}},
        {"-n": {"type": int}},
        {"-n": None, "--size -n": {"type": int, "required": True}},
        {"--method": {"choices": ["greedy", "best", "swap"], "default": "best"}},
    ],
)
def test_a_command_may_grow(change):
    assert breaks(described(FLAGS), described(FLAGS | change)) == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"--effort": None}, "--effort: is gone"),
        ({"-o --output": None, "--output": {}}, "-o: is gone"),
        ({"-o --output": {"choices": ["a.csv"]}}, "any value"),
        ({"-o --output": {"required": True}}, "now requires"),
        ({"--new": {"required": True}}, "now requires"),
        ({"more": {}}, "now requires"),
        ({"--method": {"choices": ["best"], "default": "best"}}, "no longer accepts swap"),
        ({"--method": {"choices": ["best", "swap"], "default": "swap"}}, "was 'best'"),
        ({"--effort": {"type": int}}, "no longer accepts 0.5"),
        ({"--verbatim": {"default": False}}, "number of values"),
    ],
)
def test_a_command_may_not_break(change, fault):
    assert fault in " ".join(breaks(described(FLAGS), described(FLAGS | change)))


def test_a_command_may_not_be_renamed():
    assert "tool select: is gone" in breaks(described(FLAGS), described(FLAGS, "choose"))


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r_packages(tmp_path):
    def package(formals, on_load):
        (tmp_path / "R").mkdir(exist_ok=True)
        (tmp_path / "NAMESPACE").write_text("export(f)\n")
        code = f"f <- function({formals}) 0\n.onLoad <- function(...) {on_load}\n"
        (tmp_path / "R" / "f.R").write_text(code)
        return describe_r(tmp_path)

    register = "registerS3method('print', 'kind', function(x, ...) 0)"
    old = package("x, n = 1", register)
    assert breaks(old, package("x, n = 1, more = NULL", register)) == []
    assert breaks(old, package("n = 2, x", "NULL")) == [
        "f: took ['x', 'n'] by position, and takes ['n', 'x']",
        "f: defaults.n was '1' and is '2'",
        "S3method(print, kind): is gone",
    ]


def test_stored_values_may_gain_attributes_but_lose_nothing():
    old = {"rows": [1, 2], "value": 0.1}
    assert not list(losses(old, old | {"more": 0}))
    for new in ({"rows": [1, 2]}, old | {"rows": [2, 1]}, old | {"rows": [1]}):
        assert list(losses(old, new))
    assert list(losses(old, old | {"value": 0.1 + 1e-16}))
