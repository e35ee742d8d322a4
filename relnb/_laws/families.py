"""The laws that the four papers start from."""

import math
from functools import cached_property

import numpy as np
from scipy import special

from relnb._laws.law import MARKED, Law
from relnb._numerics.panels import HUGE, Array, Tails, quotient
from relnb._validate import positive

_H_AT_MARKS = -np.where(MARKED < 0.5, np.log1p(-MARKED.clip(0, 0.5)), np.log(MARKED[::-1]))


class _PowerLaw(Law):
    """One tail is exp(-h), where h is a power of x: rising for Weibull, falling for Fréchet."""

    _sign: int

    def __init__(self, shape: float, scale: float | None, rate: float | None) -> None:
        self._name = type(self).__name__.lower()
        if (scale is None) == (rate is None):
            raise TypeError(f"give {self._name} one of scale and rate, got {scale=} and {rate=}")
        self.shape = positive("shape", shape)
        self._power, self._by_rate = self._sign * self.shape, scale is None
        with np.errstate(over="ignore", under="ignore"):
            if self._by_rate:
                self.rate = positive("rate", rate)
                self.scale = float(np.power(self.rate, -1 / self._power))
            else:
                self.scale = positive("scale", scale)
                self.rate = float(np.power(self.scale, -self._power))
        if not 0 < self.scale < math.inf:
            raise ValueError(f"{shape=} and {rate=} give a scale of {self.scale}; change the unit")

    def _h(self, x: Array) -> Array:
        x = np.abs(np.maximum(x, 0.0))  # -0 would make a negative power negative
        # Use the parameter that was given, as the other is rounded.
        if self._by_rate and 1e-100 < self.rate < 1e100:
            return self.rate * x**self._power
        # Only a small shape leaves mass where the quotient would overflow.
        return (quotient(x, self.scale) if self.shape < 1 else x / self.scale) ** self._power

    @cached_property
    def _marks(self) -> Array:
        return self.scale * _H_AT_MARKS ** (1 / self._power)

    def _tails(self, origin: Array, offset: Array) -> Tails:
        exponent = -self._h(origin + offset)
        rest, decay = -np.expm1(exponent), np.exp(exponent)
        return (rest, decay) if self._sign > 0 else (decay, rest)

    def _quantile(self, below: Array, above: Array) -> Array:
        rest, decay = (below, above) if self._sign > 0 else (above, below)
        h = -np.where(rest < decay, np.log1p(-rest), np.log(decay))
        return self.scale * h ** (1 / self._power)

    def _mean(self) -> float:
        order = 1 + 1 / self._power
        return self.scale * special.gamma(order) if order > 0 else math.inf

    def __repr__(self) -> str:
        given = f"rate={self.rate:.12g}" if self._by_rate else f"scale={self.scale:.12g}"
        return f"{self._name}(shape={self.shape:.12g}, {given})"


class Weibull(_PowerLaw):
    _sign = 1

    def _hazard(self, x: Array) -> Array:
        rate = self.shape / self.scale * np.abs(x / self.scale) ** (self.shape - 1)
        return np.where(x < 0, 0, rate)

    def _pdf(self, origin: Array, offset: Array) -> Array:
        x = origin + offset
        sf = np.exp(-self._h(x))
        return np.where(sf > 0, self._hazard(x) * sf, 0)


class Frechet(_PowerLaw):
    _sign = -1

    def _pdf(self, origin: Array, offset: Array) -> Array:
        x = origin + offset
        h = np.minimum(self._h(x), HUGE)
        return np.where(x > 0, h * np.exp(-h) * self.shape / x, 0)


class InverseLindley(Law):
    """theta / X is a mixture of gamma laws of shapes 1 and 2."""

    def __init__(self, theta: float) -> None:
        self.theta = positive("theta", theta)
        self._weights = self.theta / (1 + self.theta), 1 / (1 + self.theta)

    @cached_property
    def _marks(self) -> Array:
        return Frechet(1, self.theta, None)._marks

    def _u(self, x: Array) -> Array:
        return np.minimum(self.theta / np.abs(np.maximum(x, 0)), HUGE)

    def _tails(self, origin: Array, offset: Array) -> Tails:
        u, (first, second) = self._u(origin + offset), self._weights
        decay, rest = np.exp(-u), -np.expm1(-u)
        # The subtraction loses at most the digits of 1 + 1 / theta.
        if self.theta > 0.05:
            sf = rest - second * u * decay
        else:
            sf = first * rest + second * special.gammainc(2, u)
        return np.minimum((1 + second * u) * decay, 1), np.minimum(sf, 1)

    def _pdf(self, origin: Array, offset: Array) -> Array:
        u, (first, second) = self._u(origin + offset), self._weights
        return np.exp(-u) * u * (first + second * u) * u / self.theta

    def _draw(self, count: int, rng: np.random.Generator) -> Array:
        return self.theta / rng.gamma(1 + (rng.random(count) < self._weights[1]))

    def _mean(self) -> float:
        return math.inf

    def __repr__(self) -> str:
        return f"inverse_lindley(theta={self.theta:.12g})"


def weibull(*, shape: float, scale: float | None = None, rate: float | None = None) -> Weibull:
    r"""The Weibull law.

    .. math:: S(x) = \exp(-(x / \text{scale})^\text{shape}) = \exp(-\text{rate}\, x^\text{shape})

    Parameters
    ----------
    shape : float
        Above 0. The hazard falls with age below 1, and rises above 1.
    scale, rate : float
        Above 0. Give one of them.

    Returns
    -------
    Law
        With the attributes ``shape``, ``scale`` and ``rate``.

    Examples
    --------
    >>> import relnb
    >>> law = relnb.weibull(shape=2, rate=0.25)
    >>> print(law.scale, law.sf(2).round(4))
    2.0 0.3679
    """
    return Weibull(shape, scale, rate)


def frechet(*, shape: float, scale: float | None = None, rate: float | None = None) -> Frechet:
    r"""The Fréchet, or inverse Weibull, law.

    .. math:: F(x) = \exp(-(x/\text{scale})^{-\text{shape}}) = \exp(-\text{rate}\,x^{-\text{shape}})

    Parameters
    ----------
    shape : float
        Above 0. The mean is infinite up to 1.
    scale, rate : float
        Above 0. Give one of them.

    Returns
    -------
    Law
        With the attributes ``shape``, ``scale`` and ``rate``.

    Examples
    --------
    >>> import relnb
    >>> print(f"{relnb.frechet(shape=2, scale=3).sf(3e10):.3g}")
    1e-20
    """
    return Frechet(shape, scale, rate)


def inverse_lindley(*, theta: float) -> InverseLindley:
    r"""The inverse Lindley law. It has no scale parameter, and its mean is infinite.

    .. math:: F(x) = \left(1 + \frac{\theta}{(1 + \theta)\,x}\right) e^{-\theta / x}

    Parameters
    ----------
    theta : float
        Above 0.

    Returns
    -------
    Law
        With the attribute ``theta``.

    Examples
    --------
    >>> import relnb
    >>> print(relnb.inverse_lindley(theta=1).cdf(1).round(4))
    0.5518
    """
    return InverseLindley(theta)
