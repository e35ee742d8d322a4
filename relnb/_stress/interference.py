"""One stress against one strength after another."""

from collections.abc import Sequence

import numpy as np

from relnb._accuracy import combined
from relnb._laws.law import MARKED, ZERO, Law
from relnb._numerics.panels import ORDER, Array, Panels, thinned
from relnb._numerics.stieltjes import Measure, Shares, integrate
from relnb._stress.result import Outcomes

_TOLERANCE = 2e-11
# Rounding in a law's own formulas, which reaches some 1e-13 in a tail of 1e-40.
_ROUNDING = 1e-12
_FLOOR = 1e-290
_MARGINAL_FLOOR = 1e-70
_NUMBERS_AT_ONCE = 2**20
_UNSETTLED = (
    "the integral did not settle, as the laws are too narrow or too spread for floating point, "
    "or their formulas are noisy"
)


def outcomes(strengths: Sequence[Law], stress: Law) -> Outcomes:
    """The chance that each strength is the first to exceed the stress, and that none does."""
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

        floor = np.full((len(strengths) + 1, 1), _FLOOR)
        floor[1:-1] = _MARGINAL_FLOOR
        chances, errors = integrate(
            rule,
            panels,
            tolerance=_TOLERANCE,
            floor=floor,
            most_panels=2000 + 2 * anchors.size,
            at_once=min(1024, _NUMBERS_AT_ONCE // (ORDER * len(strengths))),
        )
        return _with_doubts(chances[:, 0], errors[:, 0], strengths, stress)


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


def _with_doubts(chances: Array, errors: Array, strengths: Sequence[Law], stress: Law) -> Outcomes:
    """Add what the laws' own values may be off by."""
    own, other = combined(law._doubt() for law in strengths), stress._doubt()
    inherited = (_ROUNDING + own.relative + other.relative) * chances
    if own.lower + own.upper + other.lower + other.upper > 1e-13 * chances.min():
        # A law is exact outside its support, so its doubt counts only where the other reaches it.
        ends = np.array([law._support for law in strengths])
        cdf, sf = stress._tails(ZERO, np.array([ends.min(), ends.max()]))
        tails = np.array([law._tails(ZERO, np.array(stress._support)) for law in strengths])
        inherited[:-1] += own.upper * cdf[1] + other.lower * tails[:, 1, 0]
        inherited[-1] += own.lower * sf[0] + other.upper * tails[:, 0, 1].prod()
    smaller = chances.argmin() if len(strengths) == 1 else -1
    blamed = combined([own, other]).reason if inherited[smaller] > errors[smaller] else ""
    return Outcomes(chances, errors + inherited, blamed or _UNSETTLED)
