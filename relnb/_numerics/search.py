"""Quantiles, by searching the floating-point numbers themselves."""

from collections.abc import Callable

import numpy as np

from relnb._numerics.panels import Array, Tails

_POINTS_A_ROUND = 128
_MIDDLE = np.uint64(2**63)


def _rank(x: Array) -> np.ndarray:
    """Number the floats in order."""
    bits = np.abs(x).view(np.uint64)
    return np.where(x < 0, _MIDDLE - bits, _MIDDLE + bits)


def _float(rank: np.ndarray) -> Array:
    negative = rank < _MIDDLE
    size = np.where(negative, _MIDDLE - rank, rank - _MIDDLE).view(float)
    return np.where(negative, -size, size)


def quantile(
    tails: Callable[[Array], Tails], support: tuple[float, float], below: Array, above: Array
) -> Array:
    """The least float whose cdf reaches `below`; judged by the sf where `above` is smaller."""
    low, high = (np.full(below.shape, end) for end in _rank(np.array(support)))
    # With few quantiles to find, many trial points cost no more than one.
    parts = max(2, _POINTS_A_ROUND // max(below.size, 1))
    steps = np.arange(1, parts, dtype=np.uint64)[:, None]
    while (high - low > 1).any():
        stride = np.maximum((high - low) // np.uint64(parts), 1)
        trials = np.minimum(low + stride * steps, high)
        cdf, sf = tails(_float(trials))
        short = np.where(below <= above, cdf < below, sf > above) & (trials < high)
        high = np.where(short, high, trials).min(axis=0)
        low = np.where(short & (trials < high), trials, low).max(axis=0)
    return _float(high)
