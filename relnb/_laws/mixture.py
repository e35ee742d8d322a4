"""A law that is one of several, by chance."""

from collections.abc import Sequence

import numpy as np

from relnb._accuracy import Doubt, combined, warn
from relnb._laws.law import Law
from relnb._numerics.panels import Array, Tails


def listed(laws: Sequence[object]) -> str:
    """A list for a repr: repeats are counted, and a long one is cut short."""
    if len(laws) > 2 and all(law is laws[0] for law in laws):
        return f"[{laws[0]!r}] * {len(laws)}"
    if len(laws) > 6:
        return f"[{laws[0]!r}, {laws[1]!r}, ... {len(laws) - 3} more ..., {laws[-1]!r}]"
    return repr(list(laws))


class Mixture(Law):
    def __init__(self, laws: Sequence[Law], weights: Sequence[float]) -> None:
        self._terms = [(w, law) for w, law in zip(weights, laws, strict=True) if w > 0]
        self._parts = tuple(law for _, law in self._terms)
        lows, highs = zip(*(law._support for law in self._parts), strict=True)
        self._support = min(lows), max(highs)
        self._anchors = np.unique(np.concatenate([law._anchors for law in self._parts]))

    def _tails(self, origin: Array, offset: Array) -> Tails:
        cdf, sf = np.zeros((2, *offset.shape))
        for weight, law in self._terms:
            below, above = law._tails(origin, offset)
            cdf += weight * below
            sf += weight * above
        return cdf / (cdf + sf), sf / (cdf + sf)

    def _pdf(self, origin: Array, offset: Array) -> Array:
        return np.asarray(sum(weight * law._pdf(origin, offset) for weight, law in self._terms))

    def _doubt(self) -> Doubt:
        doubts = [(weight, law._doubt()) for weight, law in self._terms]
        whole = combined(doubt.times(weight) for weight, doubt in doubts)
        return whole._replace(relative=max(doubt.relative for _, doubt in doubts))

    def _draw(self, count: int, rng: np.random.Generator) -> Array:
        chosen = rng.choice(len(self._terms), count, p=[weight for weight, _ in self._terms])
        draws = np.empty(count)
        for index, law in enumerate(self._parts):
            draws[chosen == index] = law._draw(int((chosen == index).sum()), rng)
        return draws

    def _mean(self) -> float:
        return sum_of_means([weight * law._mean() for weight, law in self._terms])

    def __repr__(self) -> str:
        return f"mixture({listed(self._parts)}, {listed([w for w, _ in self._terms])})"


def sum_of_means(means: list[float]) -> float:
    if np.inf in means and -np.inf in means:
        warn("the mean is NaN: both tails diverge")
    return sum(means)
