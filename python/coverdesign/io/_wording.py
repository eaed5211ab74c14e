"""The file layer's messages, which name the command's options, in terms of Python's arguments."""

import re

from .._inputs.caller import warn_caller
from ._notes import notes_to

_SWITCHES = ("all-layers", "drop-missing", "verbatim")
# Each option, and the values that a message may give it.
_VALUES = {
    "alpha": "mask|data",
    "columns": r"'[^']+,[^']+'|[^\s,;]+(?:,[^\s,;]+)+",
    "crs": r"EPSG:\d+",
    "decimal": "[.,]",
    "delimiter": "tab|space",
    "encoding": r"[a-z]+[-_]?\d[\w-]*",
    "grid-size": r"\d+",
    "header": r"\d+",
    "no-data": "none",
    "place": r"[^\s,;]+,[^\s,;]+",
    **dict.fromkeys(("clip", "clip-layer", "layer", "output-layer", "sheet", *_SWITCHES), "(?!)"),
}
# What is in quotes is the file's own text.
_OPTION = re.compile(r"(?<!\w)'[^']*'|(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w.]\w)")


def in_python(text: str) -> str:
    """With --layer as layer=, and --header 0 as header=0."""
    parts, done = [], 0
    for found in _OPTION.finditer(text):
        if (option := found[1]) not in _VALUES:
            continue
        given = re.match(rf" ({_VALUES[option]})(?!\w)", text[found.end() :])
        value = "True" if option in _SWITCHES else _literal(option, given[1]) if given else ""
        name = option.removeprefix("output-").replace("-", "_")
        parts += [text[done : found.start()], f"{name}={value}"]
        done = found.end() + (given.end() if given else 0)
    return "".join([*parts, text[done:]])


def _literal(option: str, value: str) -> str:
    if option in ("columns", "place"):
        return repr(value.strip("'").split(","))
    return "[]" if option == "no-data" else value if value.isdecimal() else repr(value)


class ForPython:
    """A context that rewords errors, and gives notes as warnings.

    They wait until the end, since the readers silence other libraries' warnings. It is a class
    because a warning from a generator would point at contextlib.
    """

    def __enter__(self) -> None:
        self._notes: list[str] = []
        self._listening = notes_to(self._notes.append)
        self._listening.__enter__()

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        self._listening.__exit__(None, None, None)
        if type(error) is ValueError:
            error.args = (in_python(str(error)),)
        for text in dict.fromkeys(self._notes if error is None else []):
            warn_caller(in_python(text))
