"""Moments and least squares, for a complete sample `t` in rising order on the family's axis."""

import numpy as np
from scipy import optimize, special

from relnb._estimation.families import Frechet, Lognormal, Normal, Weibull
from relnb._estimation.family import Array, Family


def moments(family: type[Family], t: Array, spread: float | None) -> Family:
    """Match the mean and, unless the spread is known, the variance."""
    if family is Normal:
        width = np.ptp(t)
        return Normal(t.mean(), width * (t / width).std())
    log_mean = special.logsumexp(t) - np.log(t.size)
    log_ratio = np.log1p(np.expm1(t - log_mean).var())  # log E[X²] - 2 log E[X]
    if family is Lognormal:
        return Lognormal(log_mean - log_ratio / 2, np.sqrt(log_ratio))
    if family not in (Weibull, Frechet):
        raise ValueError(f"the {family.title} law has no mean to match; use method='mle'")
    sign = 1 if family is Weibull else -1
    if spread is None:
        spread = _spread_for_ratio(log_ratio, sign)
    elif sign * spread <= -1:
        raise ValueError(
            f"moments need a Fréchet shape above 1, or there is no mean; got {1 / spread:g}"
        )
    return family(log_mean - special.gammaln(1 + sign * spread), spread)


def _spread_for_ratio(log_ratio: float, sign: int) -> float:
    def excess(spread: float) -> float:
        power = sign * spread
        return special.gammaln(1 + 2 * power) - 2 * special.gammaln(1 + power) - log_ratio

    if log_ratio < 1e-10:  # the gamma functions cancel here, and their first term is enough
        return np.sqrt(6 * log_ratio) / np.pi
    return optimize.brentq(excess, 0, 100 if sign > 0 else 0.5 - 1e-16, xtol=1e-16)


def line_through_origin(family: type[Family], t: Array, spread: float, weighted: bool) -> Family:
    """Regress -log P on x**-shape (Fréchet), or -log(1 - P) on x**shape (Weibull), for the rate."""
    positions, weights = _plotting_positions(t.size, weighted)
    step, tail = (spread, positions[::-1]) if family is Weibull else (-spread, positions)
    log_rate = special.logsumexp(t / step, b=-weights * np.log(tail)) - special.logsumexp(
        2 * t / step, b=weights
    )
    return family(-step * log_rate, spread)


def nearest_curve(start: Family, t: Array, weighted: bool) -> Family:
    """Minimise the squared distance from the distribution function to the plotting positions."""
    positions, weights = _plotting_positions(t.size, weighted)
    root_weights = np.sqrt(weights / weights.mean())

    def moved(step: Array) -> Family:
        spread = start.fixed_spread or start.spread * np.exp(step[1])
        return type(start)(start.location + start.spread * step[0], spread)

    def residuals(step: Array) -> Array:
        law = moved(step)
        return root_weights * (np.exp(law.logcdf(law.standardise(t))) - positions)

    # A stray value can drag the start far off, so it is first put through the middle of the data.
    low, middle, high = np.quantile(t, special.ndtr([-0.7, 0, 0.7]))
    z = start.landmarks(np.array([-0.7, 0, 0.7]))
    spread = start.fixed_spread or (high - low) / (z[2] - z[0]) or start.spread
    start = type(start)(middle - spread * z[1], spread)
    origin = np.zeros(1 if start.fixed_spread else 2)
    best = optimize.least_squares(residuals, origin, "3-point", ftol=None, xtol=1e-12, gtol=1e-13)
    return moved(best.x)


def _plotting_positions(size: int, weighted: bool) -> tuple[Array, Array]:
    """The mean of F at each order statistic, and a weight in proportion to 1 over its variance."""
    rank = np.arange(1.0, size + 1)
    return rank / (size + 1), 1 / (rank * rank[::-1]) if weighted else np.ones(size)
