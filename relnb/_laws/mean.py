"""The mean of any law, as the areas under its two tails."""

from typing import TYPE_CHECKING

import numpy as np

from relnb._accuracy import warn
from relnb._numerics.panels import Array, Panels
from relnb._numerics.stieltjes import Measure, Shares, integrate

if TYPE_CHECKING:
    from relnb._laws.law import Law


def mean_from_tails(law: "Law") -> float:
    """The median, plus the area under the sf above it, less that under the cdf below it."""
    relative, absolute, reason = law._doubt()
    deep = min(max(1e-80, 1e6 * absolute), 1e-8)
    levels = np.array([deep, 1e4 * deep, 0.5, 1, 1])
    lowest, low, median, high, highest = law._quantile(levels, levels[::-1])
    left = _area(law, 0, median, low, lowest, deep)
    right = _area(law, 1, median, high, highest, deep)
    if np.isinf(left[0]) and np.isinf(right[0]):
        warn(f"the mean of {law!r} is NaN: both of its tails diverge")
    elif left[1] + right[1] > (1e-8 - relative) * (abs(median) + left[0] + right[0]):
        warn(f"the mean of {law!r} may have lost digits: {reason or 'its tails are noisy'}")
    return median + right[0] - left[0]


def _area(
    law: "Law", side: int, median: float, far: float, end: float, deep: float
) -> tuple[float, float]:
    """The area under one tail, and its error. The tail is `deep` at `end`, 1e4 times it at `far`."""
    beyond = 0.0
    if np.isinf(law._support[side]) and end != median:
        # Out there the tail is taken for a power of x; it has an area if the power exceeds 1.
        power = np.log(1e4) / np.log((end - median) / (far - median))
        if not power > 1 + 1e-9:
            return np.inf, 0.0
        beyond = abs(end - median) * deep / (power - 1)
    if end == median:
        return 0.0, 0.0

    start, stop = sorted([median, end])
    anchors = np.unique(np.r_[law._anchors, median].clip(start, stop))
    panels = Panels.around(np.diff(anchors), np.r_[law._marks, end] - anchors[:, None])
    middle = anchors[panels.anchor] + (panels.near / 2 + panels.far / 2)

    def rule(some: Panels) -> Shares:
        offsets = some.offsets()
        tail: Array = law._tails(anchors[some.anchor, None], offsets)[side]
        return Measure(offsets, offsets).of_monotone(tail[None])

    inside = panels.take((start <= middle) & (middle <= stop))
    area, error = integrate(rule, inside, tolerance=1e-12, floor=0.0, most_panels=2000)
    return area.item() + beyond, error.item() + law._doubt().absolute * min(
        stop - start, 1e3 * area.item()
    )
