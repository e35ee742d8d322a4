"""Steps that the models with spares have in common."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from relnb._laws.affine import Affine
from relnb._laws.law import Law
from relnb._numerics.panels import Array
from relnb._stress.interference import outcomes
from relnb._stress.result import Outcomes
from relnb._validate import positive

_WIDEST_DECADES = 280


def strength_factors(stress_factor: float, strength_factor: float, count: int) -> list[float]:
    """What each unit's strength is worth against the first unit's stress, rounded only once."""
    stress = positive("stress_factor", stress_factor)
    strength = positive("strength_factor", strength_factor)
    if abs(math.log10(strength) - math.log10(stress)) * (count - 1) > _WIDEST_DECADES:
        raise ValueError(
            f"with {stress_factor=} and {strength_factor=}, the last of {count} units differs "
            f"from the first by over 1e{_WIDEST_DECADES}; use fewer units"
        )
    ratio = Fraction(strength) / Fraction(stress)
    return [float(ratio**step) for step in range(count)]


def cascade_outcomes(units: Sequence[Law], stress: Law, factors: Sequence[float]) -> Outcomes:
    rescaled = zip(units, factors, strict=True)
    return outcomes([law if f == 1 else Affine(law, 0.0, f) for law, f in rescaled], stress)


def joined(combine: Callable[[Sequence[Array]], Array], parts: Sequence[Outcomes]) -> Outcomes:
    """Combine independent parts by sums of products, which grow with every chance they take."""
    with np.errstate(all="ignore"):
        chances = combine([part.chances for part in parts])
        upper = combine([part.chances + part.errors for part in parts])
        worst = max(parts, key=lambda part: np.nan_to_num(part.errors / part.chances).max())
    return Outcomes(chances, upper - chances, worst.reason)
