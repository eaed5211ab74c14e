"""A region across the date line is drawn in one piece."""

import coverdesign as cd
import numpy as np
import pytest
from matplotlib.figure import Figure
from oracle import uniform

PACIFIC = uniform(200) * [20, 10] + [170, -20]
PACIFIC[:, 0] = (PACIFIC[:, 0] + 180) % 360 - 180


def design(points):
    return cd.select(points, 4, metric="great_circle", fixed=points[:1], seed=1)


def drawn(ax):
    return np.vstack([layer.get_offsets() for layer in ax.collections])


@pytest.mark.parametrize(
    "draw",
    [
        cd.Design.plot,
        cd.Design.plot_swaps,
        lambda out, ax: cd.kriging.plot_variance(out, cd.kriging.Model("exponential", 500), ax=ax),
    ],
)
@pytest.mark.parametrize(("east", "at", "tick"), [(0, 185, "\N{MINUS SIGN}175"), (180, -5, "355")])
def test_the_map_is_in_one_piece_with_the_callers_longitudes(draw, east, at, tick):
    ax = draw(design(PACIFIC + np.array([east, 0])), ax=Figure().subplots())
    assert np.ptp(drawn(ax)[:, 0]) < 20
    assert ax.get_xlim()[0] < at < ax.get_xlim()[1]
    assert ax.xaxis.get_major_formatter()(at) == tick


def test_the_whole_globe_and_the_callers_own_map_are_not_cut_anew():
    globe = uniform(200) * [360, 120] - [180, 60]
    np.testing.assert_array_equal(drawn(design(globe).plot(Figure().subplots()))[:200], globe)
    ax = Figure().subplots()
    ax.plot([-180, 180], [0, 0])
    np.testing.assert_array_equal(drawn(design(PACIFIC).plot(ax))[:200], PACIFIC)
