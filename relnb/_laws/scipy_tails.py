"""A SciPy law in its standard form, with tails that can be trusted.

SciPy often gets one tail as 1 minus the other, or by loose quadrature. Its formulas are used if
they undo its quantile formulas far into both tails; otherwise its density is integrated.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relnb._accuracy import NO_DOUBT, Doubt
from relnb._laws.law import MARKED, ZERO, Law
from relnb._numerics.density import IntegratedDensity
from relnb._numerics.panels import EPS, HUGE, TINY, Array, Tails

Formula = Callable[[Array], Array]

_PROBED = np.r_[1e-90, MARKED[MARKED <= 0.5]]
_BOTH_PROBED = np.r_[_PROBED, _PROBED]


@dataclass(frozen=True)
class Formulas:
    """What SciPy offers, for flat arrays inside the support. None where it has no formula."""

    name: str
    support: tuple[float, float]
    kinks: tuple[float, ...]
    cdf: Formula
    sf: Formula
    pdf: Formula | None
    logpdf: Formula
    logsf: Formula
    ppf: Formula | None
    isf: Formula | None
    draw: Callable[[int, np.random.Generator], Array] | None
    #: Both tails from the distances to the two ends, where relnb has its own formula.
    tails: Callable[[Array, Array], Tails] | None = None


def _quietly(formula: Formula, values: Array) -> Array:
    """Ask SciPy about extremes, where it may complain, or give up on the whole array."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return np.array(formula(values), dtype=float).reshape(values.shape)
        except (NotImplementedError, TypeError):
            return np.full(values.shape, np.nan)
        except (ArithmeticError, ValueError, RuntimeError):
            if values.size <= 1:
                return np.full(values.shape, np.nan)
    return np.concatenate([_quietly(formula, half) for half in np.array_split(values, 2)])


class Standard(Law):
    def __init__(self, formulas: Formulas) -> None:
        self._scipy, self._support = formulas, formulas.support
        low, high = self._support
        ends = [end for end in self._support if abs(end) < np.inf]
        self._ends = np.array(sorted({*ends, *([0.0] if low < 0 < high else [])}))
        self._anchors = np.union1d(self._ends, formulas.kinks) if formulas.kinks else self._ends

    @cached_property
    def _probes(self) -> Array:
        """SciPy's quantiles in the lower tail, then in the upper; NaN where it has none."""
        sides = self._scipy.ppf, self._scipy.isf
        return np.concatenate([_quietly(f, _PROBED) if f else _PROBED * np.nan for f in sides])

    @cached_property
    def _trusted(self) -> bool:
        """Whether SciPy's tails and quantiles agree, as far as the rounding of x lets them."""
        x = self._probes
        # Next to an end other than 0, x itself is too coarse.
        if any(0 < abs(end) < np.inf for end in self._support) or np.isnan(x).any():
            return False
        tails = self._from_ends(ZERO, x) if self._scipy.tails else None
        half = _PROBED.size
        cdf = tails[0][:half] if tails else _quietly(self._scipy.cdf, x[:half])
        sf = tails[1][half:] if tails else _quietly(self._scipy.sf, x[half:])
        miss = np.abs(np.concatenate([cdf, sf]) / _BOTH_PROBED - 1)
        if miss.max() < 3e-13:
            return True
        size = np.abs(x)
        # A quantile may be out of range, if the one before it was well on the way there.
        logs = np.log(size).reshape(2, half)
        expected = np.c_[logs[:, 1:-1] * np.log(_PROBED[:-2]) / np.log(_PROBED[1:-1]), logs[:, -2:]]
        out_of_range = ((size < TINY) | (size > HUGE)) & (np.abs(expected.ravel()) > 500)
        rounding = 8 * EPS * size * self._formula_pdf(x) / _BOTH_PROBED
        return bool(((miss < 3e-13 + rounding) | out_of_range).all())

    @cached_property
    def _table(self) -> IntegratedDensity | None:
        if self._scipy.tails or self._trusted or not self._scipy.pdf:
            return None
        marks = np.r_[self._probes[np.isfinite(self._probes)], self._anchors]
        table = IntegratedDensity(self._pdf, self._support, self._ends, marks)
        if not abs(table.total - 1) < 1e-9:  # perhaps a narrow peak was missed
            levels = MARKED[np.minimum(MARKED, MARKED[::-1]) > 1e-8]
            self._by_scipy = True
            marks = np.r_[marks, super()._quantile(levels, levels[::-1])]
            self._by_scipy = False
            table = IntegratedDensity(self._pdf, self._support, self._ends, marks)
        return table if abs(table.total - 1) < 1e-6 else None

    _by_scipy = False

    @cached_property
    def _marks(self) -> Array:
        x = np.concatenate([self._probes[1 : _PROBED.size], self._probes[-2 : _PROBED.size : -1]])
        return x if self._trusted or not np.isnan(x).any() else self._quantile(MARKED, MARKED[::-1])

    def _doubt(self) -> Doubt:
        if self._scipy.tails or self._trusted:
            return NO_DOUBT
        with np.errstate(all="ignore"):
            table = self._table
        if table is None:
            reason = f"SciPy gives the tails of {self!r} to 16 decimals at best"
            return Doubt(0, 4 * EPS, 4 * EPS, reason)
        relative = max(table.relative, abs(table.total - 1))
        return Doubt(relative, table.lower, table.upper, f"SciPy's density of {self!r} is inexact")

    def _from_ends(self, origin: Array, offset: Array) -> Tails:
        assert self._scipy.tails
        low, high = self._support
        above_low = np.maximum((origin - low) + offset, 0)
        return self._scipy.tails(above_low, np.fmax((high - origin) - offset, 0))

    def _tails(self, origin: Array, offset: Array) -> Tails:
        if self._scipy.tails:
            return self._from_ends(origin, offset)
        low, high = self._support
        past_low = (origin - low) + offset > 0
        table = None if self._by_scipy else self._table
        if table:
            inside = past_low & ((origin - high) + offset < 0)
            cdf, sf = table.tails(origin, offset)
            return np.where(inside, cdf, past_low), np.where(inside, sf, ~past_low)
        x = origin + offset
        inside = (low < x) & (x < high)
        cdf, sf = np.full((2, *x.shape), np.nan)
        if inside.any():
            points = x[inside]
            cdf[inside] = below = _quietly(self._scipy.cdf, points)
            above = 1 - below
            if (upper := ~(below < 0.5)).any():
                above[upper] = _quietly(self._scipy.sf, points[upper])
            sf[inside] = above
        # Outside the support, and where a formula overflows, nothing is left of a tail.
        lost, right = np.isnan(cdf + sf), x > self._centre
        return np.where(lost, right, cdf.clip(0, 1)), np.where(lost, ~right, sf.clip(0, 1))

    @cached_property
    def _centre(self) -> float:
        low, high = self._support
        guesses = self._probes[_PROBED.size - 1], low / 2 + high / 2, 0.0, low + 1, high - 1
        return next(x for x in guesses if low < x < high)

    def _formula_pdf(self, x: Array) -> Array:
        inside = (self._support[0] <= x) & (x <= self._support[1]) & np.isfinite(x)
        pdf = np.zeros(x.shape)
        if inside.any():
            points = x[inside]
            values = _quietly(self._scipy.pdf or self._scipy.logpdf, points)
            again = ~((values > 0) & (values < np.inf) & bool(self._scipy.pdf))
            if again.any():
                values[again] = np.exp(_quietly(self._scipy.logpdf, points[again]))
            overflowed = np.isinf(values) & ~np.isin(points, self._anchors)
            overflowed |= (np.abs(points) > 1e100) & (values * np.abs(points) > 1e3)
            pdf[inside] = np.where(overflowed, 0, np.fmax(values, 0))
        return pdf

    @cached_property
    def _end_powers(self) -> list[tuple[float, float, float]]:
        """For each end but 0: the end, a tiny step inwards, and the density's power there."""
        found = []
        for end, inwards in zip(self._support, (1, -1), strict=True):
            if 0 < abs(end) < np.inf:
                step = inwards * 4 * np.spacing(abs(end))
                close, further = self._formula_pdf(end + step * np.array([1, 16]))
                power = np.nan_to_num(np.log2(further / close) / 4, posinf=0, neginf=0)
                found.append((end, step, power if abs(power) > 1e-9 else 0.0))
        return found

    def _pdf(self, origin: Array, offset: Array) -> Array:
        x, correction = origin + offset, np.ones(offset.shape)
        # SciPy sees x rounded. Close to an end, the density's power of the distance undoes that.
        for end, step, power in self._end_powers:
            steps = ((origin - end) + offset) / step
            close = (steps > 0) & (steps < 1e13)
            x = np.where(close, end + step * np.maximum(steps, 1), x)
            correction = np.where(close, (steps * step / (x - end)) ** power, correction)
            correction[steps < 0] = 0
        return np.where(correction > 0, self._formula_pdf(x) * correction, 0)

    def _hazard(self, x: Array) -> Array:
        rate = super()._hazard(x)
        if self._trusted and (lost := np.isnan(rate)).any():
            logs = _quietly(self._scipy.logpdf, x[lost]) - _quietly(self._scipy.logsf, x[lost])
            rate[lost] = np.where(np.isfinite(logs) & (x[lost] < 1e5), np.exp(logs), np.nan)
        return rate

    def _quantile(self, below: Array, above: Array) -> Array:
        x = np.full(below.shape, np.nan)
        if self._trusted and self._scipy.ppf and self._scipy.isf:
            for formula, tail in (self._scipy.ppf, below), (self._scipy.isf, above):
                if (use := (_PROBED[0] <= tail) & (tail <= 0.5)).any():
                    x[use] = _quietly(formula, tail[use])
        rest = np.isnan(x)
        x[rest] = super()._quantile(below[rest], above[rest])
        return x

    def _draw(self, count: int, rng: np.random.Generator) -> Array:
        return self._scipy.draw(count, rng) if self._scipy.draw else super()._draw(count, rng)

    def __repr__(self) -> str:
        return self._scipy.name
