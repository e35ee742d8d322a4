"""What all systems of independent units that age together have in common."""

from abc import abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from relnb._laws.law import MOST_ANCHORS, Law
from relnb._numerics.panels import Array, Tails, at_most

MOST_UNITS = 10_000
# Points go through in batches, so that no array holds more numbers than this.
_NUMBERS_AT_ONCE = 2**21


class Structure(Law):
    """A subclass gets a row for each unit and a column for each point, and never subtracts."""

    def __init__(self, units: Sequence[Law]) -> None:
        self._parts = tuple(units)
        self._distinct = list({id(unit): unit for unit in units}.values())
        row = {id(unit): index for index, unit in enumerate(self._distinct)}
        self._rows = np.array([row[id(unit)] for unit in units])
        low, high = self._lifetime(np.array([unit._support for unit in units])).tolist()
        self._support = low, high
        anchors = np.unique(np.concatenate([u._anchors for u in self._distinct]).clip(low, high))
        self._anchors = at_most(MOST_ANCHORS, anchors)

    @abstractmethod
    def _lifetime(self, lives: Array) -> Array:
        """When the system fails, given when its units do."""

    @abstractmethod
    def _solve(self, failed: Array, working: Array) -> Tails:
        """The chances that the system has failed, and that it works."""

    @abstractmethod
    def _solve_pdf(self, failed: Array, working: Array, pdf: Array) -> Array:
        """The sum of each unit's density times the chance that the system hangs on that unit."""

    def _width(self, *, pdf: bool) -> int:
        """How many numbers the largest array holds for each point."""
        return len(self._parts)

    def _tails(self, origin: Array, offset: Array) -> Tails:
        def solve(origin: Array, offset: Array) -> Tails:
            return self._solve(*self._unit_tails(origin, offset))

        cdf, sf = _in_batches(solve, origin, offset, self._width(pdf=False))
        return cdf / (cdf + sf), sf / (cdf + sf)

    def _pdf(self, origin: Array, offset: Array) -> Array:
        def solve(origin: Array, offset: Array) -> tuple[Array]:
            pdf = np.array([unit._pdf(origin, offset) for unit in self._distinct])[self._rows]
            return (self._solve_pdf(*self._unit_tails(origin, offset), pdf),)

        return _in_batches(solve, origin, offset, self._width(pdf=True))[0]

    def _unit_tails(self, origin: Array, offset: Array) -> Tails:
        cdf, sf = zip(*(unit._tails(origin, offset) for unit in self._distinct), strict=True)
        return np.array(cdf)[self._rows], np.array(sf)[self._rows]

    def _draw(self, count: int, rng: np.random.Generator) -> Array:
        draws, size = np.empty(count), _NUMBERS_AT_ONCE // len(self._parts)
        for start in range(0, count, size):
            batch = draws[start : start + size]
            batch[:] = self._lifetime(np.array([u._draw(batch.size, rng) for u in self._parts]))
        return draws


def _in_batches(
    solve: Callable[[Array, Array], tuple[Array, ...]], origin: Array, offset: Array, width: int
) -> Array:
    origins, offsets = np.broadcast_to(origin, offset.shape).ravel(), offset.ravel()
    size = max(1, _NUMBERS_AT_ONCE // width)
    starts = range(0, max(offsets.size, 1), size)
    solved = np.hstack([solve(origins[at : at + size], offsets[at : at + size]) for at in starts])
    return solved.reshape(len(solved), *offset.shape)
