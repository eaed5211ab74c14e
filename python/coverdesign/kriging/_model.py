"""The model of the covariance."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._core import correlation
from .._inputs.arguments import number, shown, text
from .._inputs.arrays import Floats

# The engine's number for each correlation, and its power if that is not the caller's to give.
_CORRELATIONS = {
    "exponential": (0, 1.0),
    "gaussian": (0, 2.0),
    "power_exponential": (0, None),
    "matern32": (1, 0.0),
    "matern52": (2, 0.0),
    "wendland": (3, 0.0),
}
_TRENDS = ["zero", "constant", "linear"]


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


@dataclass(frozen=True)
class Model:
    """A Gaussian process of variance one. Calling it gives the correlation at some distances.

    Parameters
    ----------
    correlation : str
        With ``t = distance / range``:

        - "exponential": ``exp(-t)``
        - "gaussian": ``exp(-t**2)``
        - "power_exponential": ``exp(-t**power)``
        - "matern32": ``(1 + a) exp(-a)``, where ``a = sqrt(3) t``
        - "matern52": ``(1 + a + a**2 / 3) exp(-a)``, where ``a = sqrt(5) t``
        - "wendland": ``(1 - t)**4 (1 + 4 t)`` up to ``t = 1``, then zero
    range : float
        In the units of the metric, after any scaling.
    power : float, optional
        For "power_exponential": above 0 and at most 2.
    nugget : float
        The variance of each measurement's own error. What is predicted is the process without it.
    trend : {"constant", "zero", "linear"}
        The mean: unknown (ordinary kriging), known (simple), or an unknown plane (universal).

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.kriging.Model("wendland", 2)([0, 1, 2])
    array([1.    , 0.1875, 0.    ])
    """

    __module__ = "coverdesign.kriging"

    correlation: str
    range: float
    _: KW_ONLY
    power: float | None = None
    nugget: float = 0
    trend: str = "constant"

    def __post_init__(self) -> None:
        known = {_letters(name): name for name in _CORRELATIONS}
        name = known.get(_letters(text("correlation", self.correlation)))
        if name is None:
            raise ValueError(
                f"correlation={self.correlation!r} is unknown; choose from {list(_CORRELATIONS)}"
            )
        object.__setattr__(self, "correlation", name)
        if not 0 < number("range", self.range) < math.inf:
            raise ValueError(f"range must be positive and finite, not {self.range}")
        if not 0 <= number("nugget", self.nugget) < math.inf:
            raise ValueError(f"nugget must be finite and not negative, not {self.nugget}")
        if text("trend", self.trend) not in _TRENDS:
            raise ValueError(f"trend={self.trend!r} is unknown; choose from {_TRENDS}")
        if name != "power_exponential":
            if self.power is not None:
                raise ValueError(f"power belongs to 'power_exponential', not to {name!r}")
        elif self.power is None or not 0 < number("power", self.power) <= 2:
            raise ValueError(f"power must be above 0 and at most 2, not {self.power}")

    def __call__(self, distances: ArrayLike) -> Floats:
        values = np.asarray(distances, dtype=np.float64)
        if not (values >= 0).all():
            raise ValueError("distances must be neither negative nor missing")
        return correlation(self._native(), values.flatten()).reshape(values.shape)

    def __repr__(self) -> str:
        defaults = {"power": None, "nugget": 0, "trend": "constant"}
        given = (name for name, default in defaults.items() if getattr(self, name) != default)
        options = "".join(f", {name}={getattr(self, name)!r}" for name in given)
        return f"Model({self.correlation!r}, {self.range}{options})"

    def _native(self) -> list[float]:
        kind, power = _CORRELATIONS[self.correlation]
        numbers = (
            kind,
            power or self.power or 0,
            self.range,
            self.nugget,
            _TRENDS.index(self.trend),
        )
        return [float(value) for value in numbers]


def read_model(model: object) -> Model:
    """Accept a model."""
    if not isinstance(model, Model):
        raise TypeError(f"model must be a kriging.Model, not {shown(model)}")
    return model
