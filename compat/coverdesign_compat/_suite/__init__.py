"""The standard suite of seeded comparisons."""

from . import generated, help_page, stations
from .case import Call, Case

__all__ = ["Call", "Case", "standard_suite"]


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
