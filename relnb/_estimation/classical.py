"""Moments and least squares, for a complete sample `t` in rising order on the family's axis."""

from itertools import combinations

import numpy as np
from scipy import optimize, special

from relnb._estimation.families import Frechet, Lognormal, Normal, Weibull
from relnb._estimation.family import Array, Family

_POINTS = 9
_STARTS = 6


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


def nearest_curve(family: type[Family], t: Array, weighted: bool) -> Family:
    """Minimise the squared distance from the distribution function to the plotting positions."""
    positions, weights = _plotting_positions(t.size, weighted)
    root_weights = np.sqrt(weights / weights.mean())

    def residuals(law: Family) -> Array:
        return root_weights * (np.exp(law.logcdf(law.standardise(t))) - positions)

    def distance(law: Family) -> float:
        return float(np.square(residuals(law)).sum())

    def refined(start: Family) -> Family:
        def moved(step: Array) -> Family:
            spread = family.fixed_spread or start.spread * np.exp(np.clip(step[1], -30, 30))
            return family(start.location + start.spread * step[0], spread)

        origin = np.zeros(1 if family.fixed_spread else 2)
        stop = {"ftol": None, "xtol": 1e-12, "gtol": 1e-13}
        return moved(
            optimize.least_squares(lambda s: residuals(moved(s)), origin, "3-point", **stop).x
        )

    # The distance has several minima when a sample is small or clustered, so one start is too few.
    starts = sorted(_curves_through_points(family, t, positions), key=distance)
    return min(map(refined, starts[:_STARTS]), key=distance)


def _curves_through_points(family: type[Family], t: Array, positions: Array) -> list[Family]:
    """Laws that pass through one or two of a few plotted points."""
    ranks = np.unique(np.linspace(0, t.size - 1, _POINTS, dtype=int))
    z = family(0.0, 1.0).landmarks(special.ndtri(positions[ranks]))
    points = list(zip(t[ranks], z, strict=True))
    if family.fixed_spread:
        return [family(t0 - family.fixed_spread * z0, family.fixed_spread) for t0, z0 in points]
    return [
        family((t0 * z1 - t1 * z0) / (z1 - z0), (t1 - t0) / (z1 - z0))
        for (t0, z0), (t1, z1) in combinations(points, 2)
        if t1 > t0
    ]


def _plotting_positions(size: int, weighted: bool) -> tuple[Array, Array]:
    """The mean of F at each order statistic, and a weight in proportion to 1 over its variance."""
    rank = np.arange(1.0, size + 1)
    return rank / (size + 1), 1 / (rank * rank[::-1]) if weighted else np.ones(size)
