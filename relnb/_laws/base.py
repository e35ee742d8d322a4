"""What every law of relnb can do."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class Law(ABC):
    """A continuous law: of a lifetime, a strength or a stress."""

    _support: tuple[float, float] = (0.0, np.inf)

    @abstractmethod
    def _tails(self, x: Array) -> tuple[Array, Array]: ...

    @abstractmethod
    def _pdf(self, x: Array) -> Array: ...

    def _draw(self, count: int, rng: np.random.Generator) -> Array:
        return self.ppf(rng.random(count))

    def _quantile(self, below: Array, above: Array) -> Array:
        low = np.full(below.shape, max(self._support[0], -1e300))
        high = np.full(below.shape, min(self._support[1], 1e300))
        low, high = np.arcsinh(low), np.arcsinh(high)
        for _ in range(90):
            mid = (low + high) / 2
            cdf, sf = self._tails(np.sinh(mid))
            short = np.where(below < above, cdf < below, sf > above)
            low, high = np.where(short, mid, low), np.where(short, high, mid)
        return np.sinh(high)

    def _map(self, function: Any, x: ArrayLike) -> Any:
        values = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            return function(values.ravel()).reshape(values.shape)[()]

    def cdf(self, x: ArrayLike) -> Any:
        return self._map(lambda v: self._tails(v)[0], x)

    def sf(self, x: ArrayLike) -> Any:
        return self._map(lambda v: self._tails(v)[1], x)

    def pdf(self, x: ArrayLike) -> Any:
        return self._map(self._pdf, x)

    def hazard(self, x: ArrayLike) -> Any:
        return self._map(lambda v: self._pdf(v) / self._tails(v)[1], x)

    def ppf(self, q: ArrayLike) -> Any:
        return self._map(lambda p: self._quantile(p, 1 - p), q)

    def isf(self, q: ArrayLike) -> Any:
        return self._map(lambda p: self._quantile(1 - p, p), q)

    def support(self) -> tuple[float, float]:
        return self._support

    def mean(self) -> float:
        x, w = self._rule()
        return float(w @ x)

    def _rule(self, *others: "Law") -> tuple[Array, Array]:
        p = np.r_[10.0 ** -np.r_[40:12:-2, 12:0.9:-0.5], 0.2, 0.35, 0.5]
        cuts = np.unique([np.r_[law.ppf(p), law.isf(p)] for law in (self, *others)])
        cuts = cuts[np.isfinite(cuts)]
        t, w = np.polynomial.legendre.leggauss(16)
        half = np.diff(cuts)[:, None] / 2
        x = (cuts[:-1, None] + half * (1 + t)).ravel()
        return x, (half * w).ravel() * np.nan_to_num(self.pdf(x), posinf=0)

    def rvs(self, size: Any = None, random_state: Any = None) -> Any:
        shape = np.empty(() if size is None else size, dtype=bool).shape
        rng = np.random.default_rng(random_state)
        return self._draw(int(np.prod(shape)), rng).reshape(shape)[()]

    def __repr__(self) -> str:
        fields = ", ".join(f"{k}={v!r}" for k, v in vars(self).items() if k[0] != "_")
        return f"{type(self).__name__}({fields})"
