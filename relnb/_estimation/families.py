"""The five families, each as a location and a spread on its axis: x for the normal law, else log x.

Locations and spreads may be arrays, so one object stands for thousands of laws at once. Working
on the axis keeps every fit free of the unit of measurement.
"""

import unicodedata
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

import relnb
from relnb._laws import Law, as_law
from relnb._validate import one_of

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


def _exp(z: Array) -> Array:
    """Exponential that neither overflows, even in a sum, nor reaches 0."""
    return np.exp(np.clip(z, -700, 600))


def _log_smallest_extreme_cdf(z: Array) -> Array:
    return np.log(-np.expm1(-_exp(z))) + np.minimum(z + 700, 0)


class Weibull(Family):
    name, title = "weibull", "Weibull"

    def logpdf(self, z: Array) -> Array:
        return z - _exp(z)

    def logcdf(self, z: Array) -> Array:
        return _log_smallest_extreme_cdf(z)

    def logsf(self, z: Array) -> Array:
        return -_exp(z)

    def _hazard(self, z: Array) -> Array:
        return _exp(z)

    def _observed_derivatives(self, z: Array) -> tuple[Array, Array]:
        power = _exp(z)
        return power - 1, power

    def landmarks(self, scores: Array) -> Array:
        return np.log(-special.log_ndtr(-scores))

    def params(self) -> dict[str, float]:
        return {"shape": float(1 / self.spread), "scale": float(np.exp(self.location))}

    def law(self) -> Law:
        return relnb.weibull(**self.params())


class Frechet(Family):
    name, title = "frechet", "Fréchet"

    def logpdf(self, z: Array) -> Array:
        return -z - _exp(-z)

    def logcdf(self, z: Array) -> Array:
        return -_exp(-z)

    def logsf(self, z: Array) -> Array:
        return _log_smallest_extreme_cdf(-z)

    def _observed_derivatives(self, z: Array) -> tuple[Array, Array]:
        power = _exp(-z)
        return 1 - power, power

    def landmarks(self, scores: Array) -> Array:
        return -np.log(-special.log_ndtr(scores))

    def params(self) -> dict[str, float]:
        return {"shape": float(1 / self.spread), "scale": float(np.exp(self.location))}

    def law(self) -> Law:
        return relnb.frechet(**self.params())


class InverseLindley(Frechet):
    """With location log θ and u = θ/x, the distribution function is (1 + u/(1 + θ)) exp(-u).

    That is close enough to a Fréchet law of shape 1 to share its landmarks.
    """

    name, title = "inverse_lindley", "inverse Lindley"
    fixed_spread = 1.0

    def _weights(self) -> tuple[Array, Array]:
        """θ/(1 + θ) and 1/(1 + θ): u mixes gamma laws of shapes 1 and 2 in these shares."""
        return special.expit(self.location), special.expit(-self.location)

    def logpdf(self, z: Array) -> Array:
        first, second = self._weights()
        return super().logpdf(z) + np.log(first + second * _exp(-z))

    def logcdf(self, z: Array) -> Array:
        u = _exp(-z)
        return np.log1p(self._weights()[1] * u) - u

    def logsf(self, z: Array) -> Array:
        (first, second), u = self._weights(), _exp(-z)
        return np.log(np.maximum(second * special.gammainc(2, u) - first * np.expm1(-u), 1e-320))

    def derivatives(self, z: Array, censored: Mask) -> tuple[Array, Array]:
        """The exact slope, and a rough second derivative that only steers the sampler."""
        (first, second), u = self._weights(), _exp(-z)
        score = 1 + second - u
        if censored.any():
            survivor = self._hazard(z) * (1 + first * second / (first + second * u))
            score = np.where(censored, survivor, score)
        return score, np.where(censored, 0, u)

    def draw(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        return -np.log(rng.gamma(1 + (rng.random(size) < self._weights()[1])))

    def params(self) -> dict[str, float]:
        return {"theta": float(np.exp(self.location))}

    def law(self) -> Law:
        return relnb.inverse_lindley(**self.params())


class Normal(Family):
    name, title = "normal", "normal"
    logarithmic = False

    def logpdf(self, z: Array) -> Array:
        return -(np.clip(z, -1e150, 1e150) ** 2 + np.log(2 * np.pi)) / 2

    def logcdf(self, z: Array) -> Array:
        return special.log_ndtr(z)

    def logsf(self, z: Array) -> Array:
        return special.log_ndtr(-z)

    def _observed_derivatives(self, z: Array) -> tuple[Array, Array]:
        return z, np.ones_like(z)

    def landmarks(self, scores: Array) -> Array:
        return scores

    def params(self) -> dict[str, float]:
        return {"mean": float(self.location), "sd": float(self.spread)}

    def law(self) -> Law:
        return as_law(stats.norm(*self.params().values()))


class Lognormal(Normal):
    name, title = "lognormal", "lognormal"
    logarithmic = True

    def params(self) -> dict[str, float]:
        return {"mu": float(self.location), "sigma": float(self.spread)}

    def law(self) -> Law:
        return as_law(stats.lognorm(float(self.spread), scale=float(np.exp(self.location))))


FAMILIES: dict[str, type[Family]] = {
    family.name: family for family in (Weibull, Frechet, InverseLindley, Lognormal, Normal)
}


def choose(what: str, name: object, choices: list[str]) -> str:
    """Return the choice that `name` spells, whatever its case, accents, hyphens and spaces."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text))).lower()

    spelt = [choice for choice in choices if letters(choice) == letters(str(name))]
    return spelt[0] if spelt else one_of(what, name, choices)


def family_named(name: object) -> type[Family]:
    return FAMILIES[choose("family", name, list(FAMILIES))]
