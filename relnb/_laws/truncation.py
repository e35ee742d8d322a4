"""A law cut off on the right, whose survival stays accurate up to the cut."""

from functools import cached_property

import numpy as np

from relnb._accuracy import Doubt, combined
from relnb._laws.law import MARKED, ZERO, Law
from relnb._numerics.density import IntegratedDensity
from relnb._numerics.panels import NODES, WEIGHTS, Array, Tails, roughness

_LEAST_MASS = 1e-250


class Truncated(Law):
    def __init__(self, law: Law, upper: float) -> None:
        self._law, self._upper, self._parts = law, upper, (law,)
        self._support = law._support[0], upper
        self._anchors = np.append(law._anchors[law._anchors < upper], upper)
        with np.errstate(all="ignore"):
            self._kept, self._cut = (tail.item() for tail in law._tails(ZERO, np.array([upper])))
        if not self._kept > _LEAST_MASS:
            raise ValueError(f"{law!r} has no probability to speak of below {upper=}; raise it")

    @cached_property
    def _marks(self) -> Array:
        if self._kept > 1e-3:
            return np.minimum(self._law._marks, self._upper)
        return self._rough_quantile(MARKED, MARKED[::-1])

    @cached_property
    def _table(self) -> IntegratedDensity:
        return IntegratedDensity(
            self._pdf, self._support, self._anchors, self._marks, rounds_points=False
        )

    def _tails(self, origin: Array, offset: Array) -> Tails:
        cdf, sf = self._law._tails(origin, offset)
        left = (self._upper - origin) - offset
        between = self._kept - cdf if self._kept < self._cut else sf - self._cut
        sf = np.where(left > 0, np.minimum(between / self._kept, 1), 0)
        # Near the cut that difference cancels.
        close = (left > 0) & (between < 0.1 * min(self._kept, self._cut))
        if close.any():
            origins = np.broadcast_to(origin, offset.shape)
            sf[close] = self._up_to_cut(origins[close], offset[close])
        cdf = np.where(sf < 0.5, 1 - sf, cdf / self._kept)
        return cdf, np.where(cdf < 0.5, 1 - cdf, sf)

    def _up_to_cut(self, origin: Array, offset: Array) -> Array:
        """The probability from each point to the cut: by one panel if the density is smooth."""
        length = (self._upper - origin) - offset
        pdf = self._pdf(np.asarray(self._upper), -length[:, None] * NODES)
        mean = pdf @ WEIGHTS
        mass = mean * length
        kink = self._upper - self._anchors[-2] if self._anchors.size > 1 else np.inf
        rough = ~(roughness(pdf) <= 2e-13 * mean) | np.isinf(mean) | (length >= kink)
        if rough.any():
            mass[rough] = self._table.tails(origin[rough], offset[rough])[1]
        return mass

    def _pdf(self, origin: Array, offset: Array) -> Array:
        inside = (self._upper - origin) - offset >= 0
        return np.where(inside, self._law._pdf(origin, offset) / self._kept, 0)

    def _rough_quantile(self, below: Array, above: Array) -> Array:
        """Exact but for the last digits of the distance to the cut."""
        x = self._law._quantile(below * self._kept, self._cut + above * self._kept)
        return np.minimum(x, self._upper)

    def _doubt(self) -> Doubt:
        doubt = self._law._doubt()
        # The new upper tail comes from the side of the old law on which the cut lies.
        at_cut = doubt.lower if self._kept < self._cut else doubt.upper
        doubt = doubt._replace(upper=at_cut).times(1 / self._kept)
        if "_table" not in vars(self):  # only a rough density ever needs it
            return doubt
        reason = "the density is too rough near the point of truncation"
        return combined([doubt, Doubt(self._table.relative, 0.0, self._table.upper, reason)])

    def __repr__(self) -> str:
        return f"truncated({self._law!r}, upper={self._upper:.12g})"
