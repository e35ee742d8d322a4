"""The mean of any law, as the areas under its two tails."""

from typing import TYPE_CHECKING

import numpy as np

from relnb._accuracy import warn
from relnb._numerics.panels import Panels
from relnb._numerics.stieltjes import Measure, Shares, integrate

if TYPE_CHECKING:
    from relnb._laws.law import Law


def mean_from_tails(law: "Law") -> float:
    """The median, plus the area under the sf above it, less that under the cdf below it."""
    doubt = law._doubt()
    deep = np.clip([1e6 * doubt.lower, 1e6 * doubt.upper], 1e-80, 1e-8)
    below = np.array([deep[0], 1e4 * deep[0], 0.5, 1 - 1e4 * deep[1], 1 - deep[1]])
    above = np.array([1 - deep[0], 1 - 1e4 * deep[0], 0.5, 1e4 * deep[1], deep[1]])
    lowest, low, median, high, highest = law._quantile(below, above)
    lowest, highest = np.where(np.isfinite(law._support), law._support, [lowest, highest])
    left, left_error = _area(law, 0, median, lowest)
    right, right_error = _area(law, 1, median, highest)
    if np.isinf(law._support[0]):
        left += _area_beyond(median - low, median - lowest, deep[0])
    if np.isinf(law._support[1]):
        right += _area_beyond(high - median, highest - median, deep[1])

    error = left_error + right_error
    error += doubt.lower * (median - lowest) + doubt.upper * (highest - median)
    if np.isinf(left) and np.isinf(right):
        warn(f"the mean of {law!r} is NaN: both of its tails diverge")
    elif error > (1e-8 - doubt.relative) * (abs(median) + left + right):
        warn(f"the mean of {law!r} may have lost digits: {doubt.reason or 'its tails are noisy'}")
    return median + right - left


def _area_beyond(far: float, end: float, tail: float) -> float:
    """Continue a tail that falls 1e4-fold from `far` to `end` as a power of the distance."""
    if end == 0:
        return 0.0
    power = np.log(1e4) / np.log(end / far)
    return end * tail / (power - 1) if power > 1 + 1e-9 else np.inf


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
