"""A family of laws as a location and a spread on its axis: x for the normal law, else log x.

Locations and spreads may be arrays, so one object stands for thousands of laws at once. Working
on the axis keeps every fit free of the unit of measurement.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from relnb._laws import Law

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Family(ABC):
    """Laws of one family. Their functions take z = (t - location) / spread, with t on the axis."""

    location: Any
    spread: Any

    name: ClassVar[str]
    title: ClassVar[str]
    logarithmic: ClassVar[bool] = True
    fixed_spread: ClassVar[float | None] = None

    @classmethod
    def axis(cls, x: Array) -> Array:
        return np.log(x) if cls.logarithmic else x

    def rows(self, chosen: NDArray[np.intp]) -> Self:
        return type(self)(self.location[chosen], self.spread[chosen])

    def standardise(self, t: Array) -> Array:
        return (t - self.location) / self.spread

    def log_likelihood(self, z: Array, censored: Mask) -> Array:
        """Each value's term of the log-likelihood on the axis."""
        terms = self.logpdf(z) - np.log(self.spread)
        return np.where(censored, self.logsf(z), terms) if censored.any() else terms

    def derivatives(self, z: Array, censored: Mask) -> tuple[Array, Array]:
        """Each term's slope in the standardised location, and minus its second derivative."""
        score, information = self._observed_derivatives(z)
        if not censored.any():
            return score, information
        hazard = self._hazard(z)
        return (
            np.where(censored, hazard, score),
            np.where(censored, hazard * np.clip(hazard - score, 0, 1), information),
        )

    def _hazard(self, z: Array) -> Array:
        return np.exp(self.logpdf(z) - self.logsf(z))

    @abstractmethod
    def _observed_derivatives(self, z: Array) -> tuple[Array, Array]: ...

    @abstractmethod
    def logpdf(self, z: Array) -> Array: ...

    @abstractmethod
    def logcdf(self, z: Array) -> Array: ...

    @abstractmethod
    def logsf(self, z: Array) -> Array: ...

    @abstractmethod
    def landmarks(self, scores: Array) -> Array:
        """Values of z at or near the quantiles that have these normal scores."""

    def draw(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        """Random values of z."""
        return self.landmarks(rng.standard_normal(size))

    @abstractmethod
    def params(self) -> dict[str, float]: ...

    @abstractmethod
    def law(self) -> Law: ...
