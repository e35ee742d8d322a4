"""Cold standby: the sum of the units' lives."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from relnb._accuracy import Doubt, combined
from relnb._laws.adapter import as_laws
from relnb._laws.law import MARKED, Law
from relnb._laws.mixture import listed, sum_of_means
from relnb._numerics.odds import OddsTable
from relnb._numerics.panels import EPS, TINY, Array, Panels, Tails, nearest, thinned
from relnb._numerics.stieltjes import Measure, Shares, integrate

_MOST_UNITS = 100
_MOST_ANCHORS = 64
_DEEPEST = 1e-280
_CUTS_AT_ONCE = 2**20
# Of a law's marks, the tails 1e-42, 1e-9, 1e-4 and 0.1 on each side, and the median.
_FEW_MARKS = np.array([0, 8, 10, 12, 13, 14, 16, 18, 26])


class Sum(Law):
    """The sum of two halves. Each half is a table, so the work grows with the number of units."""

    def __init__(self, units: Sequence[Law], halves: tuple[Law, Law]) -> None:
        self._units, self._parts = tuple(units), halves
        first, second = halves
        self._support = (
            first._support[0] + second._support[0],
            first._support[1] + second._support[1],
        )
        sums = np.unique(np.add.outer(_some_anchors(first), _some_anchors(second)))
        # Sums that differ only by rounding are one point.
        distinct = np.r_[True, np.diff(sums) > 4 * EPS * np.abs(sums[1:])]
        sums = np.append(sums[distinct][:-1], sums[-1 if distinct.sum() > 1 else 0])
        self._anchors = thinned(sums, min(sums.size, _MOST_ANCHORS))

    @cached_property
    def _marks(self) -> Array:
        first, second = (thinned(half._marks, MARKED.size) for half in self._parts)
        return np.nan_to_num(first + second)

    @cached_property
    def _table(self) -> OddsTable:
        doubt = super()._doubt()
        floors = (10 * np.array([doubt.lower, doubt.upper])).clip(_DEEPEST, 1e-14)
        return OddsTable(self._anchors, self._marks[_FEW_MARKS], floors)

    def _tails(self, origin: Array, offset: Array) -> Tails:
        inside, past_low, points = self._inside(origin, offset)
        cdf, sf = past_low.astype(float), (~past_low).astype(float)
        cdf[inside], sf[inside] = self._table.tails(self._convolve, *points)
        return cdf, sf

    def _pdf(self, origin: Array, offset: Array) -> Array:
        inside, _, points = self._inside(origin, offset)
        pdf = np.zeros(offset.shape)
        pdf[inside] = self._table.pdf(self._convolve, *points)
        return pdf

    def _inside(self, origin: Array, offset: Array) -> tuple[Any, Any, tuple[Array, Array]]:
        past_low = (origin - self._support[0]) + offset > 0
        inside = past_low & ((origin - self._support[1]) + offset < 0)
        return inside, past_low, (np.broadcast_to(origin, offset.shape)[inside], offset[inside])

    def _convolve(self, origin: Array, offset: Array) -> tuple[Array, Array, Array]:
        """The cdf, the sf and their relative error, by one integral for each point."""
        cdf, sf, error = np.array([offset > 0, offset < 0, np.zeros(offset.size)], dtype=float)
        (first, second), floors = self._parts, self._table.floors
        finite = np.flatnonzero(np.abs(offset) < 1e307)
        anchors = sum(half._anchors.size for half in self._parts)
        size = max(1, _CUTS_AT_ONCE // (anchors * 2 * _FEW_MARKS.size))
        for start in range(0, finite.size, size):
            some = finite[start : start + size]
            tails, errors = _sum_tails(first, second, origin[some], offset[some], floors)
            cdf[some], sf[some] = tails
            error[some] = (errors / np.maximum(tails, TINY)).max(axis=0)
        return cdf, sf, error

    def _doubt(self) -> Doubt:
        with np.errstate(all="ignore"):
            table = self._table
        reason = f"the units of {self!r:.200} are too narrow or too spread for floating point"
        lower, upper = table.absolute
        return combined([super()._doubt(), Doubt(table.relative, lower, upper, reason)])

    def _draw(self, count: int, rng: np.random.Generator) -> Array:
        return np.asarray(sum(unit._draw(count, rng) for unit in self._units))

    def _mean(self) -> float:
        return sum_of_means([unit._mean() for unit in self._units])

    def __repr__(self) -> str:
        return f"cold_standby({listed(self._units)})"


def _some_anchors(law: Law) -> Array:
    return thinned(law._anchors, min(law._anchors.size, 1000))


def _remainders(origin: Array, offset: Array, own: Array, other: Array) -> tuple[Array, Array]:
    """What is left of each point for the other law, when one law stands at each of its anchors.

    It comes as a float and the part that rounding drops. A point that is the sum of two anchors
    leaves exactly the other anchor.
    """
    rest = origin[:, None] - own
    match = other[nearest(other, rest)]
    slack = 4 * EPS * np.maximum(np.abs(origin[:, None]), np.abs(own))
    rest = np.where((np.abs(rest - match) <= slack) & (origin[:, None] != own), match, rest)
    total = rest + offset[:, None]
    share = total - rest
    return total, (rest - (total - share)) + (offset[:, None] - share)


def _sum_tails(a: Law, b: Law, origin: Array, offset: Array, floors: Array) -> tuple[Array, Array]:
    """Integrate each tail of B at t - x against the law of A at x, for every t."""
    # Each anchor of either law is a place on the line of x, seen from A and seen from B.
    from_b = _remainders(origin, offset, a._anchors, b._anchors)
    from_a = _remainders(origin, offset, b._anchors, a._anchors)
    nil_a, nil_b = np.zeros(from_b[0].shape), np.zeros(from_a[0].shape)
    x, x_rest = np.hstack([a._anchors + nil_a, from_a[0]]), np.hstack([nil_a, from_a[1]])
    y, y_rest = np.hstack([from_b[0], b._anchors + nil_b]), np.hstack([from_b[1], nil_b])
    order = np.lexsort([-y, x_rest, x])
    x, x_rest, y, y_rest = (np.take_along_axis(v, order, 1) for v in (x, x_rest, y, y_rest))

    # Take each gap from the side that has the finer floats there.
    by_a = np.abs(x[:, 1:]) + np.abs(x[:, :-1]) <= np.abs(y[:, 1:]) + np.abs(y[:, :-1])
    gaps = np.where(by_a, np.diff(x) + np.diff(x_rest), -np.diff(y) - np.diff(y_rest)).clip(0)
    marks_a, marks_b = (thinned(law._marks, MARKED.size)[_FEW_MARKS] for law in (a, b))
    cuts = np.concatenate([marks_a - x[..., None], y[..., None] - marks_b], axis=-1)
    low = np.maximum(a._support[0] - x - x_rest, y - b._support[1] + y_rest)
    high = np.minimum(a._support[1] - x - x_rest, y - b._support[0] + y_rest)
    cuts = np.where((low[..., None] < cuts) & (cuts < high[..., None]), cuts, 0)
    places = [v.reshape(-1, 1) for v in (x, x_rest, y, y_rest)]

    def rule(panels: Panels) -> Shares:
        step = panels.offsets()
        x, x_rest, y, y_rest = (v[panels.anchor] for v in places)
        measure = Measure(*a._tails(x, x_rest + step))
        return measure.of_monotone(np.array(b._tails(y, y_rest - step)))

    return integrate(
        rule,
        Panels.around(gaps, cuts),
        tolerance=2e-12,
        floor=floors[:, None] / 10,
        most_panels=100 + x.shape[1],
        lines=len(x),
        anchors_per_line=x.shape[1],
    )


def _sum_of(units: Sequence[Law], known: dict[tuple[int, ...], Law]) -> Law:
    """Halve the list again and again; halves made of the same units share one table."""
    key, middle = tuple(map(id, units)), len(units) // 2
    if middle and key not in known:
        known[key] = Sum(units, (_sum_of(units[:middle], known), _sum_of(units[middle:], known)))
    return known[key] if middle else units[0]


def cold_standby(laws: Iterable[Any]) -> Law:
    r"""A system whose units work one after another: the sum of independent lives.

    A spare does not age while it waits, and the switch never fails. For two units,

    .. math:: S(t) = \int S_2(t - x)\, dF_1(x)

    Parameters
    ----------
    laws : list of laws
        One for each unit; at most 100.

    Returns
    -------
    Law
        It computes each stretch of time when first asked, and is quick there afterwards.

    Examples
    --------
    >>> import relnb
    >>> pump = relnb.weibull(shape=1, scale=1000)
    >>> system = relnb.cold_standby([pump] * 3)
    >>> print(system.mean(), f"{system.cdf(0.001):.4g}")
    3000.0 1.667e-19
    """
    return _sum_of(as_laws(laws, "laws", _MOST_UNITS), {})
