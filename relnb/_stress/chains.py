"""Steps that the models with spares have in common."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, repeat

import numpy as np

from relnb._laws.affine import Affine
from relnb._laws.law import Law
from relnb._numerics.panels import EPS, Array
from relnb._stress.interference import outcomes
from relnb._stress.result import Outcomes
from relnb._validate import positive

_WIDEST_DECADES = 280
_BULK = slice(12, 15)  # of a law's marks, those at the levels 0.1, 0.5 and 0.9


def strength_factors(stress_factor: float, strength_factor: float, count: int) -> list[Fraction]:
    """What each unit's strength is worth against the first unit's stress, exactly."""
    stress = positive("stress_factor", stress_factor)
    strength = positive("strength_factor", strength_factor)
    if abs(math.log10(strength) - math.log10(stress)) * (count - 1) > _WIDEST_DECADES:
        raise ValueError(
            f"with {stress_factor=} and {strength_factor=}, the last of {count} units differs "
            f"from the first by over 1e{_WIDEST_DECADES}; use fewer units"
        )
    ratio = Fraction(strength) / Fraction(stress)
    # Twice the digits of a float are as good as exact, and keep the fractions short.
    powers = accumulate(repeat(ratio, count - 1), _short_product, initial=Fraction(1))
    return list(powers)


def _short_product(a: Fraction, b: Fraction) -> Fraction:
    leading = Fraction(float(a * b))
    return leading + Fraction(float(a * b - leading))


def cascade_outcomes(
    units: Sequence[Law], stress: Law, factors: Sequence[Fraction], *, among: int = 1
) -> Outcomes:
    rescaled = zip(units, factors, strict=True)
    strengths = [law if factor == 1 else Affine(law, 0.0, factor) for law, factor in rescaled]
    found = outcomes(strengths, stress, among=among)
    # Away from its anchors a strength meets its factor rounded, which tells if all laws are narrow.
    with np.errstate(all="ignore"):
        marks = np.array([law._ranked_marks[_BULK] for law in (*strengths, stress)])
        widths = np.fmax(marks[:-1, 2] - marks[:-1, 0], marks[-1, 2] - marks[-1, 0])
        reach = [
            np.abs(law._anchors - mid).min()
            for law, mid in zip(strengths, marks[:, 1], strict=False)
        ]
        share = 10 * EPS * math.hypot(*np.nan_to_num(reach / widths, posinf=0)[1:])
    return found._replace(errors=found.errors + share * found.chances)


def joined(combine: Callable[[Sequence[Array]], Array], parts: Sequence[Outcomes]) -> Outcomes:
    """Combine independent parts by sums of products, which grow with every chance they take."""
    parts = [part.completed() for part in parts]
    with np.errstate(all="ignore"):
        chances = combine([part.chances for part in parts])
        upper = combine([part.chances + part.errors for part in parts])
        worst = max(parts, key=lambda part: np.nan_to_num(part.errors / part.chances).max())
    return Outcomes(chances, upper - chances, worst.reason)
