"""What relnb knows of particular SciPy families. It saves time; any other law works without it."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from relnb._numerics.panels import Array, Tails

# Each formula takes the family's shapes, then the distances to the lower and the upper end.


def _uniform(left: Array, right: Array) -> Tails:
    return np.minimum(left, 1), np.minimum(right, 1)


def _beta(a: float, b: float, left: Array, right: Array) -> Tails:
    mirrored = right < left
    a_, b_, x = np.where(mirrored, b, a), np.where(mirrored, a, b), np.minimum(left, right)
    near = special.betainc(a_, b_, x)
    far = 1 - near
    small = far < 0.05
    far[small] = special.betaincc(a_[small], b_[small], x[small])
    return np.where(mirrored, far, near), np.where(mirrored, near, far)


def _symmetric_beta(c: float, left: Array, right: Array) -> Tails:
    return _beta(c / 2, c / 2, left / 2, right / 2)


def _fisk(c: float, left: Array, _: Array) -> Tails:
    odds = left**c
    return 1 / (1 + 1 / odds), 1 / (1 + odds)


def _pareto(b: float, left: Array, _: Array) -> Tails:
    log_sf = -b * np.log1p(left)
    return -np.expm1(log_sf), np.exp(log_sf)


def _trapezoid(c: float, d: float, left: Array, right: Array) -> Tails:
    def area(x: Array, rise: float, fall: float, rest: Array) -> Array:
        """Under the shape of height 1, up to x; `rest` is 1 - x."""
        up, down = np.minimum(x, rise), np.minimum(rest, fall)
        flat = np.clip(x - rise, 0, d - c)
        rising = up * up / (2 * rise) if rise else 0
        return rising + flat + ((fall - down) * (fall + down) / (2 * fall) if fall else 0)

    below, above = area(left, c, 1 - d, right), area(right, 1 - d, c, left)
    return below / (below + above), above / (below + above)


def _triangle(c: float, left: Array, right: Array) -> Tails:
    return _trapezoid(c, c, left, right)


def histogram(edges: Array, heights: Array, left: Array, right: Array) -> Tails:
    masses = heights * np.diff(edges)
    below = np.interp(left, edges - edges[0], np.r_[0, masses.cumsum()])
    above = np.interp(right, edges[-1] - edges[::-1], np.r_[0, masses[::-1].cumsum()])
    return below / (below + above), above / (below + above)


TAILS: dict[str, Callable[..., Tails]] = {
    "uniform": _uniform,
    "beta": _beta,
    "arcsine": partial(_beta, 0.5, 0.5),
    "rdist": _symmetric_beta,
    "semicircular": partial(_symmetric_beta, 3.0),
    "fisk": _fisk,
    "pareto": _pareto,
    "trapezoid": _trapezoid,
    "triang": _triangle,
}

#: Families whose shapes are the places of their kinks.
KINKED = {"trapezoid", "triang"}
