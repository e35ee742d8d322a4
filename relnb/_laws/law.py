"""What every law of relnb can do."""

from abc import ABC, abstractmethod
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnb._accuracy import NO_DOUBT, Doubt, combined, warn
from relnb._laws.mean import mean_from_tails
from relnb._numerics import search
from relnb._numerics.panels import TINY, Array, Tails, thinned
from relnb._validate import not_times, whole

_LEVELS = 10.0 ** -np.array([42, 36, 31, 26, 22, 18, 15, 12, 9, 6.5, 4, 2, 1])
#: The cdf at a law's marks; read backwards, the sf.
MARKED = np.r_[_LEVELS, 0.5, 1 - _LEVELS[::-1]]
ZERO = np.zeros(())
MOST_ANCHORS = 64
_MOST_DRAWS = 10**9


class Law(ABC):
    """A continuous law: of a lifetime, a strength or a stress.

    Every law and system function returns one. Its methods take a number or an array and return
    the same. A small `cdf` or `sf` is never computed as 1 minus the other, so it keeps its digits.

    Examples
    --------
    >>> import relnb
    >>> law = relnb.weibull(shape=2, scale=100)
    >>> print(f"{law.sf(1000):.4g}, {law.cdf(1e-18):.4g}, {law.isf(0.5):.4g}")
    3.72e-44, 1e-40, 83.26
    """

    # A subclass gives _tails, _pdf and __repr__. Points come as origin + offset (see _numerics),
    # where the origin broadcasts to the shape of the offset, which may be infinite.
    _support: tuple[float, float] = (0.0, np.inf)
    #: Sorted points that need full precision nearby: finite ends, kinks, or else the centre.
    _anchors: Array = np.zeros(1)
    #: The laws from which this one is made.
    _parts: tuple["Law", ...] = ()
    #: What this law adds to the depth of its parts: about a tenth of its frames on Python's stack.
    _levels = 1

    @abstractmethod
    def _tails(self, origin: Array, offset: Array) -> Tails: ...

    @abstractmethod
    def _pdf(self, origin: Array, offset: Array) -> Array: ...

    @cached_property
    def _marks(self) -> Array:
        """Where to cut panels first. Poor marks cost time, never accuracy."""
        if not self._parts:
            return self._quantile(MARKED, MARKED[::-1])
        marks = np.concatenate([part._marks for part in self._parts]).clip(*self._support)
        return marks if marks.size <= 2 * MARKED.size else thinned(marks, 2 * MARKED.size)

    @cached_property
    def _ranked_marks(self) -> Array:
        """The marks in order, one for each level of `MARKED`."""
        return thinned(self._marks, MARKED.size)

    @cached_property
    def _depth(self) -> int:
        return max((part._depth + self._levels for part in self._parts), default=0)

    def _doubt(self) -> Doubt:
        return combined(part._doubt() for part in self._parts) if self._parts else NO_DOUBT

    def _past_ends(self) -> tuple[float, float]:
        """What must be added to the ends in `_support`, which are rounded, to get the true ones."""
        ends = [(part._support, part._past_ends()) for part in self._parts]
        lows = [past[0] for support, past in ends if support[0] == self._support[0]]
        highs = [past[1] for support, past in ends if support[1] == self._support[1]]
        return min(lows, default=0.0), max(highs, default=0.0)

    def _quantile(self, below: Array, above: Array) -> Array:
        return search.quantile(lambda x: self._tails(ZERO, x), self._support, below, above)

    def _draw(self, count: int, rng: np.random.Generator) -> Array:
        below = np.maximum(rng.random(count), 2.0**-54)
        return self._rough_quantile(below, 1 - below)

    def _rough_quantile(self, below: Array, above: Array) -> Array:
        """Good enough for random draws. A law may have a quicker way than the exact one."""
        return self._quantile(below, above)

    def _hazard(self, x: Array) -> Array:
        sf = self._tails(ZERO, x)[1]
        return np.where(sf > TINY, self._density(x) / sf, np.nan)

    def _mean(self) -> float:
        return mean_from_tails(self)

    def cdf(self, x: ArrayLike) -> Any:
        """The probability of a value at or below `x`: of failure by time `x`."""
        return self._tail(x, 0)

    def sf(self, x: ArrayLike) -> Any:
        """The probability of a value above `x`: of survival to time `x`."""
        return self._tail(x, 1)

    def pdf(self, x: ArrayLike) -> Any:
        """The density at `x`."""
        points = _numbers("x", x)
        with np.errstate(all="ignore"):
            return self._density(points.ravel()).reshape(points.shape)[()]

    def hazard(self, x: ArrayLike) -> Any:
        """The failure rate ``pdf(x) / sf(x)``; infinite from a finite upper end on."""
        points = _numbers("x", x)
        with np.errstate(all="ignore"):
            rate = self._hazard(points.ravel()).reshape(points.shape)
        rate = np.where(np.isnan(rate) & (points >= self._support[1]), np.inf, rate)
        if np.isnan(rate).any():
            warn(f"the hazard at {points[np.isnan(rate)][0]:g} is NaN: the survival underflows")
        return rate[()]

    def ppf(self, q: ArrayLike) -> Any:
        """The value at which `cdf` reaches `q`."""
        below = _probabilities(q)
        return self._inverse(below, 1 - below)

    def isf(self, q: ArrayLike) -> Any:
        """The value at which `sf` falls to `q`."""
        above = _probabilities(q)
        return self._inverse(1 - above, above)

    def support(self) -> tuple[float, float]:
        """The least and the greatest possible value."""
        return self._support

    def mean(self) -> float:
        """The expected value; infinite if its integral diverges."""
        with np.errstate(all="ignore"):
            return float(self._mean())

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Draw values. A system draws its units, so this checks its formulas independently.

        `random_state` is a seed, a `numpy.random.Generator` or a `numpy.random.RandomState`.
        """
        sides = () if size is None else size if np.iterable(size) else (size,)
        shape = [whole("size", side, least=0) for side in sides]
        count = whole("size", np.prod(shape, dtype=float), least=0, most=_MOST_DRAWS)
        if isinstance(random_state, np.random.RandomState):
            random_state = random_state.randint(2**31 - 1, size=4)
        elif isinstance(random_state, Integral | float | str):
            random_state = whole("random_state", random_state, least=0)
        with np.errstate(all="ignore"):
            return self._draw(count, np.random.default_rng(random_state)).reshape(shape)[()]

    def _tail(self, x: ArrayLike, side: int) -> Any:
        points = _numbers("x", x)
        with np.errstate(all="ignore"):
            tail = self._tails(ZERO, points.ravel())[side].reshape(points.shape)
        below, above = points <= self._support[0], points >= self._support[1]
        self._check(tail[~(below | above)], side, deepest=1e-40)
        return np.where(below, side, np.where(above, 1 - side, tail))[()]

    def _density(self, x: Array) -> Array:
        pdf = self._pdf(ZERO, x)
        # Where one unit's density is infinite and its weight is 0, take the limit from inside.
        if (unclear := np.isnan(pdf)).any():
            inwards = np.where(x[unclear] < self._support[1], TINY, -TINY)
            limit = np.nan_to_num(self._pdf(x[unclear], inwards), posinf=np.inf)
            pdf[unclear] = np.where(limit > 1e30, np.inf, np.where(limit < 1e-30, 0, limit))
        return pdf

    def _inverse(self, below: Array, above: Array) -> Any:
        x = np.where(below == 0, *self._support)
        inside = (below > 0) & (above > 0)
        with np.errstate(all="ignore"):
            x[inside] = self._quantile(below[inside], above[inside])
        self._check(below[inside], 0, deepest=0.0)
        self._check(above[inside], 1, deepest=0.0)
        return x[()]

    def _check(self, tails: Array, side: int, *, deepest: float) -> None:
        relative, lower, upper, reason = self._doubt()
        if reason and tails.size:
            error = relative + (lower, upper)[side] / max(tails.min(), deepest, TINY)
            if error > 1e-8:
                warn(f"a probability of {tails.min():.3g} may have lost digits: {reason}")


def _numbers(name: str, values: ArrayLike) -> Array:
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; leave out missing values")
    not_times(name, values)
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a real number or an array, got {values!r:.80}") from None
    if np.isnan(numbers).any():
        raise ValueError(f"{name} must be a number, got nan; leave out missing values")
    return numbers


def _probabilities(q: ArrayLike) -> Array:
    numbers = _numbers("q", q)
    if (outside := (numbers < 0) | (numbers > 1)).any():
        raise ValueError(f"q must lie from 0 to 1, got {numbers[outside][0]}")
    return numbers
