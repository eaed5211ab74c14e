"""R's random stream, and the drawing of starts from a seed."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import RStream, ensure_memory
from .arguments import number, shown, whole_number
from .arrays import Floats, Ids

_LARGEST_R_INTEGER = 2**31 - 1
_SAMPLE_KINDS = ("Rejection", "Rounding")


class RRandom:
    """R's default random stream, as it stands after ``set.seed(seed)``.

    Pass it as the `seed` of `cover_design` to replay a script that draws its data first.

    Parameters
    ----------
    seed : int
        The argument of ``set.seed``.
    sample_kind : {"Rejection", "Rounding"}
        R's ``sample.kind``. Scripts from before R 3.6 need "Rounding".

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.RRandom(123).runif(3).round(4)
    array([0.2876, 0.7883, 0.409 ])
    """

    __module__ = "coverdesign"

    def __init__(self, seed: int, sample_kind: str = "Rejection") -> None:
        if sample_kind not in _SAMPLE_KINDS:
            raise ValueError(f"sample_kind={sample_kind!r} is unknown; choose from {_SAMPLE_KINDS}")
        self._seed = whole_number("seed", seed, -_LARGEST_R_INTEGER, _LARGEST_R_INTEGER)
        self._sample_kind = sample_kind
        self.__setstate__({"drawn": 0})

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._seed, self._sample_kind), {"drawn": self._stream.drawn()}

    def __setstate__(self, state: dict[str, int]) -> None:
        self._stream = RStream(self._seed, self._sample_kind == "Rounding", state["drawn"])

    def __repr__(self) -> str:
        return f"<RRandom({self._seed}, {self._sample_kind!r}) after {self._stream.drawn()} draws>"

    def runif(self, n: int, min: float = 0.0, max: float = 1.0) -> Floats:
        """Draw uniform numbers, as R's ``runif``.

        Parameters
        ----------
        n : int
            How many.
        min, max : float
            Their limits.

        Returns
        -------
        ndarray of shape (n,)

        Examples
        --------
        R fills matrices by column, so ``matrix(runif(600), ncol=3)`` is:

        >>> import coverdesign as cd
        >>> cd.RRandom(123).runif(600).reshape(-1, 3, order="F").shape
        (200, 3)
        """
        count, low, high = whole_number("n", n, 0), number("min", min), number("max", max)
        if not -np.inf < low <= high < np.inf:
            raise ValueError(f"min and max must be finite and in order, not {min} and {max}")
        if low == high:
            # R leaves the stream alone here.
            return np.full(count, low)
        return low + (high - low) * self._stream.uniform(count)

    def sample(
        self, x: int | ArrayLike, size: int | None = None, replace: bool = False
    ) -> NDArray[Any]:
        """Draw a sample, as R's ``sample``.

        Parameters
        ----------
        x : int or array_like
            The values to draw from. A number n stands for ``range(n)``, so the result is R's
            less one.
        size : int, optional
            How many to draw; by default as many as there are.
        replace : bool
            Whether a value may be drawn again.

        Returns
        -------
        ndarray of length `size`

        Examples
        --------
        >>> import coverdesign as cd
        >>> cd.RRandom(123).sample(10, 3) + 1
        array([ 3, 10,  2])
        """
        values = None if np.ndim(x) == 0 else np.asarray(x)
        population = whole_number("x", x, 0) if values is None else len(values)
        count = population if size is None else whole_number("size", size, 0)
        drawn = self._stream.sample(population, count, bool(replace), 1)
        return drawn if values is None else values[drawn]


Seed = int | np.random.Generator | RRandom | None


def start_sampler(seed: Seed) -> Callable[[int, int, int], Ids]:
    """Make the function that draws `size` of `population`, `times` times, end to end."""
    if seed is None or isinstance(seed, np.random.Generator):
        generator = np.random.default_rng(seed)
        return lambda population, size, times: np.concatenate(
            [generator.choice(population, size, replace=False) for _ in range(times)],
            dtype=np.int64,
        )
    stream = (seed if isinstance(seed, RRandom) else RRandom(_integer(seed)))._stream
    return lambda population, size, times: stream.sample(population, size, False, times)


def run_seeds(seed: Seed, nruns: int) -> NDArray[np.uint64]:
    """Draw the engine's seed for each run. More runs leave the earlier seeds as they were."""
    ensure_memory(1000.0 * nruns, f"nruns={nruns}")
    if isinstance(seed, RRandom):
        return seed.runif(nruns).view(np.uint64)
    if isinstance(seed, np.random.Generator):
        return seed.integers(2**64, size=nruns, dtype=np.uint64)
    entropy = None if seed is None else _integer(seed) % 2**128
    return np.asarray(np.random.SeedSequence(entropy).generate_state(nruns, np.uint64), np.uint64)


def _integer(seed: object) -> int:
    if isinstance(seed, (int, np.integer)) and not isinstance(seed, (bool, np.timedelta64)):
        return int(seed)
    try:
        return whole_number("seed", seed, -(2**53))
    except TypeError:
        raise TypeError(
            f"seed must be an int, a numpy.random.Generator or an RRandom, not {shown(seed)}"
        ) from None
