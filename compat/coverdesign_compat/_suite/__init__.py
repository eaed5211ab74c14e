"""The suites of seeded comparisons."""

from . import drawn, generated, help_page, stations
from .case import Call, Case

__all__ = ["Call", "Case", "generated_suite", "standard_suite"]


def standard_suite(full: bool = False) -> list[Case]:
    """List the seeded cases that ``python -m coverdesign_compat`` runs.

    Parameters
    ----------
    full : bool
        Every case, over 300 of them, instead of a quick subset that has some of each kind.

    Returns
    -------
    list of Case
        Grouped by kind. Listing them does not start R.

    Examples
    --------
    >>> from coverdesign_compat import standard_suite
    >>> standard_suite()[0].name
    'uniform-1'
    """
    return [
        Case(kind.name, number, kind.build, kind.needs_r)
        for kind in (*generated.KINDS, *stations.KINDS, *help_page.KINDS)
        for number in range(1, (kind.full if full else kind.quick) + 1)
    ]


def generated_suite(count: int, first: int = 1) -> list[Case]:
    """List small random calls over every argument, as ``--generated`` runs them.

    Most are on grids or whole numbers, where distances tie. Inputs on which fields fails are never
    made; ``python -m coverdesign_compat --help`` lists them.

    Parameters
    ----------
    count : int
        How many cases.
    first : int
        The number of the first. A case depends on its number alone.

    Returns
    -------
    list of Case
        Neither listing them nor building their calls starts R.

    Examples
    --------
    >>> from coverdesign_compat import generated_suite
    >>> [case.name for case in generated_suite(2, first=40)]
    ['generated-40', 'generated-41']
    """
    if count < 0 or first < 1:
        raise ValueError(f"count must be at least 0 and first at least 1, not {count} and {first}")
    return [Case("generated", number, drawn.draw, False) for number in range(first, first + count)]
