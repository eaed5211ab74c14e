"""The route that a search took, as its summary names it."""

import re


def route(design):
    """The algorithm, and then any qualifiers, each after "; "."""
    (words,) = re.findall(r"^  route +(.+)$", design.summary(), re.MULTILINE)
    return words
