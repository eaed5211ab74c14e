"""RRandom is R's random stream, bit for bit."""

import coverdesign as cd
import numpy as np
import pytest
from coverdesign_compat import evaluate
from numpy.testing import assert_array_equal

samplers = pytest.mark.parametrize("sample_kind", ["Rejection", "Rounding"])


def in_r(seed, sample_kind, expression):
    return evaluate(f'set.seed({seed}, sample.kind = "{sample_kind}"); {expression}')


def test_recorded_uniforms():
    recorded = [0.28757752012461424, 0.78830513544380665, 0.40897692181169987]
    assert_array_equal(cd.RRandom(123).runif(3), recorded)


@pytest.mark.parametrize(
    ("sample_kind", "population", "replace", "recorded"),
    [
        ("Rejection", 200, False, [159, 179, 14, 195, 170]),
        ("Rejection", 6, True, [3, 6, 3, 2, 2]),
        ("Rejection", 20_000_000, False, [11723278, 12716970, 19559653, 15954958, 5891675]),
        ("Rounding", 200, False, [58, 157, 81, 174, 185]),
        ("Rounding", 6, True, [2, 5, 3, 6, 6]),
        ("Rounding", 20_000_000, False, [5751551, 15766103, 8179539, 17660349, 18809346]),
    ],
)
def test_recorded_samples(sample_kind, population, replace, recorded):
    drawn = cd.RRandom(123, sample_kind=sample_kind).sample(population, 5, replace=replace)
    assert_array_equal(drawn + 1, recorded)


def test_streams_share_no_state():
    first, second = cd.RRandom(5), cd.RRandom(5)
    assert_array_equal(np.concatenate([first.runif(2), first.runif(3)]), second.runif(5))


@pytest.mark.live_r
@pytest.mark.parametrize("seed", [0, 1, 123, -7, 2**31 - 1, -(2**31 - 1)])
def test_uniforms_match_r(seed):
    # More than the generator's 624 words, so that its state is refilled.
    assert_array_equal(cd.RRandom(seed).runif(2000), in_r(seed, "Rejection", "runif(2000)"))


@pytest.mark.live_r
@pytest.mark.parametrize(("low", "high"), [(-3.5, 11.1), (2, 2)])
def test_uniforms_on_an_interval_match_r(low, high):
    stream = cd.RRandom(4)
    ours = [*stream.runif(50, min=low, max=high), *stream.runif(1)]
    assert_array_equal(ours, in_r(4, "Rejection", f"c(runif(50, {low}, {high}), runif(1))"))


@pytest.mark.live_r
@samplers
@pytest.mark.parametrize(
    ("population", "size", "replace"),
    [
        (1, 1, False),
        (10, 0, False),
        (10, 10, False),
        (200, 10, False),
        (6, 500, True),
        # Rejection draws 16 bits at a time, up to the next power of two.
        (256, 100, False),
        (257, 100, False),
        (32_768, 100, True),
        (65_536, 100, True),
        (65_537, 100, False),
        # Above 1e7 R redraws repeats instead of shuffling; 20,000 draws have some.
        (10_000_000, 20_000, False),
        (10_000_001, 20_000, False),
        (10_000_001, 100, True),
        (2**31 - 1, 100, False),
        (5_000_000_000, 100, False),
    ],
)
def test_samples_match_r(sample_kind, population, size, replace):
    stream = cd.RRandom(11, sample_kind=sample_kind)
    # The uniform that follows shows that both sides used up the same number of draws.
    ours = [*stream.sample(population, size, replace=replace) + 1, *stream.runif(1)]
    code = f"c(sample.int({population}, {size}, replace = {str(replace).upper()}), runif(1))"
    assert_array_equal(ours, in_r(11, sample_kind, code))


@pytest.mark.live_r
@samplers
def test_permutations_and_elements_match_r(sample_kind):
    stream = cd.RRandom(2, sample_kind=sample_kind)
    ours = [*stream.sample(30) + 1, *stream.sample(np.array([2.5, 7, -1, 40]), 3)]
    assert_array_equal(ours, in_r(2, sample_kind, "c(sample(30), sample(c(2.5, 7, -1, 40), 3))"))
