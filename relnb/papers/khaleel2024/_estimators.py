"""The estimators of a Fréchet rate with known shape, for many samples at once."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gamma

from relnb._validate import positive, whole

# The paper's three column heads, then maximum likelihood, which it omits.
METHODS = ("MoE", "LSE", "WLSE", "MLE")


def weights(n: int) -> NDArray[np.float64]:
    """The weights of (30), from the smallest value to the largest."""
    rank = np.arange(1.0, whole("n", n) + 1)
    return (n + 1) ** 2 * (n + 2) / (rank * (n - rank + 1))


def from_sorted_powers(z: NDArray[np.float64], rho: float) -> NDArray[np.float64]:
    """Estimate by each of `METHODS` from rows of ``z = x**-rho``, sorted upwards."""
    if positive("rho", rho) <= 1:
        raise ValueError(f"rho must be above 1 for the moment estimator to exist, got {rho}")
    n = z.shape[-1]
    # z falls as x rises, so the ranks run backwards. The weights are symmetric.
    q, w, ones = -np.log(np.arange(n, 0, -1) / (n + 1)), weights(n), np.ones(n)
    plain, weighted, total = np.moveaxis(z @ np.column_stack([q, w * q, ones]), -1, 0)
    squares, weighted_squares = np.moveaxis((z * z) @ np.column_stack([ones, w]), -1, 0)
    moments = (z ** (-1 / rho) @ ones / (n * gamma(1 - 1 / rho))) ** rho
    return np.array([moments, plain / squares, weighted / weighted_squares, n / total])


def estimate_rate(values: ArrayLike, rho: float) -> dict[str, Any]:
    """Return (17), (25), (31) and maximum likelihood, for samples along the last axis."""
    x = np.atleast_1d(np.asarray(values, dtype=float))
    unfit = x[~((x > 0) & np.isfinite(x))]
    if unfit.size:
        raise ValueError(f"values must be finite and above 0, got {unfit[0]}")
    return dict(zip(METHODS, from_sorted_powers(np.sort(x**-rho), rho), strict=True))
