"""Plain arguments of `cover_design`: their order, their effects and their errors."""

import coverdesign as cd
import numpy as np
import pytest
from oracle import uniform
from searches import assert_same_search, every_search

POINTS = uniform(60)


def test_positional_order_is_that_of_splus():
    named = dict(P=-5, Q=3, nruns=2, DIST="manhattan", fixed=[9], start=[0, 1, 2], nn=7)
    assert_same_search(
        cd.cover_design(POINTS, 3, *named.values()), cd.cover_design(POINTS, 3, **named)
    )


def test_max_loop_limits_the_passes():
    one, many = (cd.cover_design(POINTS, 4, num_nn=2, start=range(4), max_loop=n) for n in (1, 20))
    assert one.nhist <= 4 < many.nhist


def test_only_verbose_prints(capsys):
    cd.cover_design(POINTS, 4, seed=1)
    assert capsys.readouterr() == ("", "")
    out = cd.cover_design(POINTS, 4, seed=1, verbose=True)
    assert f"{out.other_crit[0]:.7g}" in capsys.readouterr().out


@every_search
def test_a_generator_repeats_from_its_state_and_moves_on(search):
    generator = np.random.default_rng(5)
    first, second = (search(POINTS, 4, seed=generator) for _ in range(2))
    assert_same_search(first, search(POINTS, 4, seed=np.random.default_rng(5)))
    assert not np.array_equal(first.start_design, second.start_design)


@every_search
def test_no_seed_gives_fresh_starts(search):
    first, second = (search(POINTS, 12, seed=None) for _ in range(2))
    assert not np.array_equal(first.start_design, second.start_design)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"nd": "5"}, TypeError, "nd must be a number, not '5'"),
        ({"nd": True}, TypeError, "nd must be a number, not True"),
        ({"P": 0}, ValueError, "P must .* not 0"),
        ({"Q": np.nan}, ValueError, "Q must .* not NaN"),
        ({"nruns": 0}, ValueError, "nruns must be at least 1, not 0"),
        ({"num_nn": 0}, ValueError, "num_nn must be at least 1, not 0"),
        ({"nn": -2}, ValueError, "nn must be at least 1, not -2"),
        ({"max_loop": -1}, ValueError, "max_loop .* -1"),
        ({"method": "anneal"}, ValueError, 'method="anneal" .* "fields", "swap"'),
        ({"DIST": "canberra"}, ValueError, 'DIST="canberra" .* "euclidean"'),
        ({"DIST": cd.Minkowski}, TypeError, r"DIST must be .* Minkowski\(3\)"),
        ({"scale_type": "sd"}, ValueError, 'scale_type="sd" .* "unit.sd"'),
        ({"scale_type": "user", "R_scale": [1, 0]}, ValueError, "R_scale must not hold a zero"),
        ({"scale_type": "user", "R_center": [1]}, ValueError, "R_center has 1 .* 2 columns"),
        ({"seed": "a"}, TypeError, "seed must be .* not 'a'"),
        ({"seed": 2**31}, ValueError, "seed must be .* not 2147483648"),
        ({"workers": 0}, ValueError, "workers must be .* not 0"),
        ({"progress": "yes"}, TypeError, "progress must be .* not 'yes'"),
    ],
)
def test_error_names_the_argument_and_its_value(options, error, message):
    with pytest.raises(error, match=message):
        cd.cover_design(POINTS, **{"nd": 4, **options})
