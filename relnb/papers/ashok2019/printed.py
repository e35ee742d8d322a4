"""Standby case 3.3 exactly as printed. These forms are evidence: do not use them.

Each strength and each stress is ``[weight, rate, rate]``.
"""

import math
from collections.abc import Sequence

from relnb.papers.ashok2019._formulas import Mixture, mixture_standby

__all__ = ["general_marginal", "second_marginal", "third_unit_holds"]


def second_marginal(strengths: Sequence[Mixture], stresses: Sequence[Mixture]) -> float:
    """R(2), with the stray "- 1" in its first bracket."""
    first, second = (mixture_standby([strengths[i]], [stresses[i]])[0] for i in (0, 1))
    return (1 - first - 1) * second


def third_unit_holds(strength: Mixture, stress: Mixture) -> float:
    """The last bracket of R(3), whose third term has λ6 for λ5."""
    (p, lam5, lam6), (q, mu5, mu6) = strength, stress
    return (
        p * q * mu5 / (lam5 + mu5)
        + q * (1 - p) * mu5 / (lam6 + mu5)
        + p * (1 - q) * mu6 / (lam6 + mu6)
        + (1 - p) * (1 - q) * mu6 / (lam6 + mu6)
    )


def general_marginal(strengths: Sequence[Mixture], stresses: Sequence[Mixture]) -> float:
    """R(n) by the general formula, with its stray "+ 1" and its indices."""

    def four_terms(strength: Mixture, stress: Mixture, numerator: float) -> float:
        (p, lam1, lam2), (q, mu1, mu2) = strength, stress
        return (
            p * q * mu1 / (lam1 + mu1)
            + (1 - p) * q * mu1 / (lam1 + mu2)
            + p * (1 - q) * numerator / (lam2 + mu1)
            + (1 - p) * (1 - q) * numerator / (lam2 + mu2)
        )

    *failed, (strength, stress) = zip(strengths, stresses, strict=True)
    brackets = (1 - four_terms(x, y, numerator=y[1]) + 1 for x, y in failed)
    return math.prod(brackets) * four_terms(strength, stress, numerator=stress[2])
