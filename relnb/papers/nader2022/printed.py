"""The formulas that differ in print, exactly as printed. They are evidence: do not use them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnb.papers.nader2022._systems import convolve
from relnb.papers.nader2022._unit import Unit

__all__ = [
    "cold_duplicate",
    "consecutive",
    "k_out_of_n",
    "parallel_series",
    "series",
    "series_parallel",
    "stress_strength",
]


def series(unit: Unit, x: ArrayLike, n: int) -> Any:
    """The third line of (2.1), for like units."""
    a, gamma = unit.exponent(x), unit.gamma
    return gamma**n * (1 - np.exp(n * a)) / (n - ((1 - gamma) * (1 - np.exp(a))) ** n)


def series_parallel(r: ArrayLike, sizes: Sequence[int]) -> Any:
    """The second line for like units in section 2.3."""
    return math.prod(1 - np.power(r, size) for size in sizes)


def parallel_series(r: ArrayLike, n: int, m: int) -> Any:
    """Equations (2.9) and (2.10)."""
    return 1 - (1 - np.subtract(1, r) ** m) ** n


def k_out_of_n(r: ArrayLike, k: int, n: int) -> Any:
    """The second line of (2.13), whose summand does not depend on its index."""
    return (n - k + 1) * float(math.comb(n, k)) * np.power(r, k) * np.subtract(1, r) ** (n - k)


def consecutive(units: Sequence[Any], k: int) -> Any:
    """Section 2.6, from the units' reliabilities. The paper writes out 2-out-of-4."""
    windows = (math.prod(units[start : start + k]) for start in range(len(units) - k + 1))
    return 1 - math.prod(1 - window for window in windows)


def cold_duplicate(unit: Unit, x: ArrayLike) -> Any:
    """Section 2.7.2, which takes its density from (1.3)."""
    return convolve(unit, unit.plain.density, x)


def stress_strength(unit: Unit, *, terms: int = 20) -> float:
    """The last display of section 3, to `terms` powers of 1 - γ.

    Its coefficient is read in the way kindest to it, as the binomial one that was surely meant.
    """
    alpha, beta, b = unit.alpha, unit.beta, unit.b

    def bracket(i: int, doubling: int) -> float:
        rate = alpha * (i + 1)
        limit = doubling * rate * b**-beta
        # The powers of t in the paper's two integrals cancel, which leaves 1 - exp(-limit).
        return math.exp(-limit) * (1 / rate) ** (-1 / beta) * (-1 / beta) * -math.expm1(-limit)

    total = math.fsum(
        (1 - unit.gamma) ** j * (-1) ** i * math.comb(j, i) * (bracket(i, 1) - bracket(i, 2))
        for j in range(terms)
        for i in range(j + 1)
    )
    return alpha * beta * unit.gamma * total
