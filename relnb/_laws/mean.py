"""The mean of any law, as the areas under its two tails."""

from typing import TYPE_CHECKING

import numpy as np

from relnb._accuracy import warn
from relnb._numerics.panels import Array, Panels
from relnb._numerics.stieltjes import Measure, Shares, integrate

if TYPE_CHECKING:
    from relnb._laws.law import Law

_STEP = 1e3


def mean_from_tails(law: "Law") -> float:
    """The median, plus the area under the sf above it, less that under the cdf below it."""
    doubt = law._doubt()
    deep = np.clip([1e6 * doubt.lower, 1e6 * doubt.upper], 1e-80, 1e-8)
    lower, upper = deep[:, None] * _STEP ** np.arange(3)
    quantiles = law._quantile(np.r_[lower, 0.5, 1 - upper], np.r_[1 - lower, 0.5, upper])
    lows, median, highs = quantiles[:3], quantiles[3], quantiles[4:]
    lowest, highest = np.where(np.isfinite(law._support), law._support, [lows[0], highs[0]])
    left, left_error = _area(law, 0, median, lowest)
    right, right_error = _area(law, 1, median, highest)
    beyond, beyond_error = np.zeros(2), np.zeros(2)
    for side, distances in enumerate([median - lows, highs - median]):
        if np.isinf(law._support[side]):
            beyond[side], beyond_error[side] = _area_beyond(distances, deep[side])
    left, right = left + beyond[0], right + beyond[1]

    size, guessed = abs(median) + left + right, beyond_error.sum()
    error = left_error + right_error
    error += doubt.lower * (median - lowest) + doubt.upper * (highest - median)
    if np.isinf(left) and np.isinf(right):
        warn(f"the mean of {law!r} is NaN: both of its tails diverge")
    elif np.isinf(guessed) or guessed > 1e-9 * size:
        warn(f"the mean of {law!r} may be wrong: much of it lies too far out in a tail")
    elif error > (1e-8 - doubt.relative) * size:
        warn(f"the mean of {law!r} may have lost digits: {doubt.reason or 'its tails are noisy'}")
    return median + right - left


def _area_beyond(distances: Array, tail: float) -> tuple[float, float]:
    """Continue a tail as a power of the distance; return the area and its error.

    The tail is `tail` at the first distance, and `_STEP` times higher at each of the next two.
    """
    if distances[0] == 0:
        return 0.0, 0.0
    power, earlier = np.log(_STEP) / np.log(distances[:2] / distances[1:])
    if not power > 1 + 1e-9:
        # A tail that is still steepening may converge after all.
        return np.inf, np.inf if power > earlier + 1e-6 else 0.0
    area = distances[0] * tail / (power - 1)
    return area, 10 * area * np.fmin(abs(power - earlier) / (power - 1), 1)


def _area(law: "Law", side: int, median: float, end: float) -> tuple[float, float]:
    """The area under one tail from the median to `end`, and its error."""
    if end == median or np.isinf(end):
        return 0.0, 0.0
    start, stop = sorted([median, end])
    anchors = np.unique(np.r_[law._anchors, median].clip(start, stop))
    panels = Panels.around(np.diff(anchors), np.r_[law._marks, end] - anchors[:, None])
    middle = anchors[panels.anchor] + (panels.near / 2 + panels.far / 2)

    def rule(some: Panels) -> Shares:
        offsets = some.offsets()
        tail = law._tails(anchors[some.anchor, None], offsets)[side]
        return Measure(offsets, offsets).of_monotone(tail[None])

    inside = panels.take((start <= middle) & (middle <= stop))
    area, error = integrate(rule, inside, tolerance=1e-12, floor=0.0, most_panels=2000)
    return area.item(), error.item()
