"""One stress against one strength after another."""

from collections.abc import Sequence

import numpy as np

from relnb._accuracy import combined
from relnb._laws.law import MARKED, ZERO, Law
from relnb._numerics.panels import ORDER, Array, Panels, thinned
from relnb._numerics.stieltjes import Measure, Shares, integrate
from relnb._stress.result import Outcomes

_TOLERANCE, _FINEST_TOLERANCE = 2e-11, 2e-13
# Rounding in a law's own formulas, which reaches some 1e-13 in a tail of 1e-40.
_ROUNDING = 1e-12
_SHALLOW, _SHALLOW_ROUNDING = 0.05, 1e-13
_FLOOR = 1e-290
_MARGINAL_FLOOR = 1e-70
_NUMBERS_AT_ONCE = 2**20
_UNSETTLED = "the laws are too narrow or too spread for floating point, or their formulas are noisy"


def outcomes(strengths: Sequence[Law], stress: Law, *, among: int = 1) -> Outcomes:
    """The chance that each strength is the first to exceed the stress, and that none does.

    The result may be one `among` many that get multiplied, and so add up their errors.
    """
    with np.errstate(all="ignore"):
        anchors, panels = _first_panels(strengths, stress)

        def rule(some: Panels) -> Shares:
            points = anchors[some.anchor, None], some.offsets()
            measure = Measure(*stress._tails(*points))
            if len(strengths) == 1:
                return measure.of_monotone(np.array(strengths[0]._tails(*points)[::-1]))
            fails, holds = np.array([law._tails(*points) for law in strengths]).swapaxes(0, 1)
            reached = np.concatenate([np.ones_like(fails[:1]), fails.cumprod(axis=0)])
            return measure.of_product(reached, np.concatenate([holds, reached[:1]]))

        share, amounts, reason = _doubts(strengths, stress)
        floor = amounts + _FLOOR
        floor[1:-1] += _MARGINAL_FLOOR
        chances, errors = integrate(
            rule,
            panels,
            tolerance=max(_TOLERANCE / among, _FINEST_TOLERANCE),
            floor=floor[:, None],
            most_panels=2000 + 2 * anchors.size,
            at_once=min(1024, _NUMBERS_AT_ONCE // (ORDER * len(strengths))),
        )
        if reason:  # a law that computes on demand knows more of its errors now
            share, amounts, reason = _doubts(strengths, stress)
    chances = np.minimum(chances[:, 0], 1)
    rounding = np.where(chances > _SHALLOW, _SHALLOW_ROUNDING, _ROUNDING)
    found = errors[:, 0] + (rounding + share) * chances + amounts
    return Outcomes(chances, found, reason or _UNSETTLED)


def _first_panels(strengths: Sequence[Law], stress: Law) -> tuple[Array, Panels]:
    """Cut at the laws' anchors and marks, where the stress and some strength overlap."""
    low = max(stress._support[0], min(law._support[0] for law in strengths))
    high = min(stress._support[1], max(law._support[1] for law in strengths))
    marks = np.concatenate([law._marks for law in strengths])
    if marks.size > 4 * MARKED.size:
        marks = thinned(marks, 4 * MARKED.size)
    marks = np.concatenate([marks, stress._marks])
    points = {x for law in (stress, *strengths) for x in law._anchors.tolist()}
    anchors = np.array(sorted({min(max(x, low), high) for x in points}))
    cuts = marks[(low < marks) & (marks < high)] - anchors[:, None]
    return anchors, Panels.around(anchors[1:] - anchors[:-1], cuts)


def _doubts(strengths: Sequence[Law], stress: Law) -> tuple[float, Array, str]:
    """What the laws' own values add to each chance's error: a share, an amount, and why."""
    own, other = combined(law._doubt() for law in strengths), stress._doubt()
    amounts = np.zeros(len(strengths) + 1)
    if own.reason or other.reason:
        # A law is exact outside its support, so its doubt counts only where the other reaches it.
        ends = np.array([law._support for law in strengths])
        cdf, sf = stress._tails(ZERO, np.array([ends.min(), ends.max()]))
        tails = np.array([law._tails(ZERO, np.array(stress._support)) for law in strengths])
        amounts[:-1] = own.upper * cdf[1] + other.lower * tails[:, 1, 0]
        amounts[-1] = own.lower * sf[0] + other.upper * tails[:, 0, 1].prod()
    return own.relative + other.relative, amounts, combined([own, other]).reason
