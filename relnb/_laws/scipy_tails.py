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
from relnb._numerics import search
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
            return np.array(formula(values.ravel()), dtype=float).reshape(values.shape)
        except (NotImplementedError, TypeError):
            return np.full(values.shape, np.nan)
        except (ArithmeticError, ValueError, RuntimeError):
            if values.size <= 1:
                return np.full(values.shape, np.nan)
    halves = np.array_split(values.ravel(), 2)
    return np.concatenate([_quietly(formula, half) for half in halves]).reshape(values.shape)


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
            found = search.quantile(self._formula_tails, self._support, levels, levels[::-1])
            marks = np.r_[marks, found]
            table = IntegratedDensity(self._pdf, self._support, self._ends, marks)
        return table if abs(table.total - 1) < 1e-6 else None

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
        if self._table is None:
            return self._formula_tails(origin + offset)
        low, high = self._support
        past_low = (origin - low) + offset > 0
        inside = past_low & ((origin - high) + offset < 0)
        cdf, sf = self._table.tails(origin, offset)
        return np.where(inside, cdf, past_low), np.where(inside, sf, ~past_low)

    def _formula_tails(self, x: Array) -> Tails:
        """Ask for the smaller tail only; the larger loses nothing as its complement."""
        (low, high), right = self._support, x > self._centre
        small = np.zeros(x.shape)
        for formula, use in (
            (self._scipy.cdf, ~right & (x > low)),
            (self._scipy.sf, right & (x < high)),
        ):
            if (points := x[use]).size:
                small[use] = _quietly(formula, points)
        # Where a formula overflows to NaN, nothing is left of a tail.
        small = np.minimum(np.fmax(small, 0), 1)
        large = 1 - small
        return np.where(right, large, small), np.where(right, small, large)

    @cached_property
    def _centre(self) -> float:
        """The median, by SciPy's own account."""
        median = self._probes[_PROBED.size - 1]
        if self._support[0] < median < self._support[1]:
            return median

        def tails(x: Array) -> Tails:
            cdf = _quietly(self._scipy.cdf, x)
            return np.where(np.isnan(cdf), x > 0, cdf), cdf

        # Keep clear of the extremes, where such formulas go wrong.
        reach = max(self._support[0], -1e30), min(self._support[1], 1e30)
        return search.quantile(tails, reach, np.array([0.5]), np.array([0.5])).item()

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
