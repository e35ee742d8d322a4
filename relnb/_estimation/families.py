"""The five families that can be fitted."""

import unicodedata

import numpy as np
from scipy import special, stats

import relnb
from relnb._estimation.family import Array, Family, Mask
from relnb._laws import Law, as_law
from relnb._validate import one_of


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
