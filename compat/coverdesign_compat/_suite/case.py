"""What a case of the suite is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._compare import Comparison, compare

Points = NDArray[np.float64]
_T = TypeVar("_T")


class Call(NamedTuple):
    """The arguments of one comparison: ``compare(R, nd, **args)``.

    Examples
    --------
    >>> from coverdesign_compat import standard_suite
    >>> R, nd, args = standard_suite()[0].call()
    >>> args
    {'seed': 1}
    """

    R: Points
    nd: float
    args: dict[str, Any]


class Kind(NamedTuple):
    """A family of cases, numbered from 1, and how many of them each suite runs."""

    name: str
    build: Callable[[int], Call]
    quick: int
    full: int
    needs_r: bool = False


@dataclass(frozen=True)
class Case:
    """One seeded case of `standard_suite` or `generated_suite`.

    Attributes
    ----------
    kind : str
        The family it belongs to.
    number : int
        Its place in the family, from 1. It picks the input, and is the default seed.
    needs_r : bool
        Whether even its input comes from R.

    Examples
    --------
    >>> from coverdesign_compat import standard_suite
    >>> standard_suite()[0].compare().matches
    True
    """

    kind: str
    number: int
    _build: Callable[[int], Call] = field(repr=False)
    needs_r: bool

    @property
    def name(self) -> str:
        """The kind and number, such as ``"grid-3"``."""
        return f"{self.kind}-{self.number}"

    def call(self) -> Call:
        """Build the input."""
        R, nd, args = self._build(self.number)
        return Call(R, nd, {"seed": self.number, **args})

    def compare(self) -> Comparison:
        """Run the case on both sides."""
        R, nd, args = self.call()
        return compare(R, nd, **args)


def in_turn(number: int, choices: Sequence[_T]) -> _T:
    """Give case 1 the first choice, case 2 the second, and so on round."""
    return choices[(number - 1) % len(choices)]
