"""A law moved and stretched."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from relnb._accuracy import Doubt
from relnb._laws.law import Law
from relnb._numerics.panels import Array, Tails, nearest, quotient


class Affine(Law):
    """The law of ``shift + factor * X``. A negative factor swaps the tails."""

    def __init__(self, law: Law, shift: float, factor: float | Fraction, name: str = "") -> None:
        self._law, self._shift, self._factor, self._name = law, shift, float(factor), name
        self._parts, self._order = (law,), slice(None, None, 1 if factor > 0 else -1)
        low, high = [shift + self._factor * end for end in law._support][self._order]
        self._support = low, high
        self._inner_anchors = law._anchors[self._order]
        inner = self._inner_anchors.tolist()
        anchors = [shift + self._factor * x for x in inner]
        if not -np.inf < anchors[0] <= anchors[-1] < np.inf:
            raise ValueError(f"{self!r} is beyond the range of floating point; change the unit")
        self._anchors = np.array(anchors)
        # What rounding took from each anchor: it matters to a narrow law or a thin overlap.
        self._dropped = np.array(
            [
                x and float(Fraction(shift) + Fraction(factor) * Fraction(x) - Fraction(rounded))
                for x, rounded in zip(inner, anchors, strict=True)
            ]
        )

    @cached_property
    def _marks(self) -> Array:
        return self._shift + self._factor * self._law._marks

    def _past_ends(self) -> tuple[float, float]:
        low, high = list(self._law._past_ends())[self._order]
        return self._factor * low + self._dropped[0], self._factor * high + self._dropped[-1]

    def _inner(self, origin: Array, offset: Array) -> tuple[Array, Array]:
        """Measure from the nearest anchor before dividing, so that no digit is lost there."""
        index = nearest(self._anchors, origin + offset) if self._anchors.size > 1 else 0
        distance = (origin - self._anchors[index]) + offset
        distance -= self._dropped[index]
        return np.asarray(self._inner_anchors[index]), quotient(distance, self._factor)

    def _tails(self, origin: Array, offset: Array) -> Tails:
        cdf, sf = self._law._tails(*self._inner(origin, offset))[self._order]
        return cdf, sf

    def _pdf(self, origin: Array, offset: Array) -> Array:
        return self._law._pdf(*self._inner(origin, offset)) / abs(self._factor)

    def _hazard(self, x: Array) -> Array:
        rate = super()._hazard(x)
        if self._factor > 0 and (lost := np.isnan(rate)).any():
            rate[lost] = self._law._hazard((x[lost] - self._shift) / self._factor) / self._factor
        return rate

    def _quantile(self, below: Array, above: Array) -> Array:
        moved = self._factor * self._law._quantile(*(below, above)[self._order])
        x = self._shift + moved
        # Near 0 the sum cancels, and floats are finer there than in the law's own terms.
        if self._shift and (coarse := np.abs(x) < 1e-3 * abs(self._shift)).any():
            x[coarse] = super()._quantile(below[coarse], above[coarse])
        return x

    def _doubt(self) -> Doubt:
        doubt = self._law._doubt()
        return doubt if self._factor > 0 else doubt._replace(lower=doubt.upper, upper=doubt.lower)

    def _draw(self, count: int, rng: np.random.Generator) -> Array:
        return self._shift + self._factor * self._law._draw(count, rng)

    def _mean(self) -> float:
        return self._shift + self._factor * self._law._mean()

    def __repr__(self) -> str:
        return self._name or f"scaled({self._law!r}, {self._factor:.12g})"
