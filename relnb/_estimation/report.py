"""What `assess` returns, and how it prints."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relnb._estimation.families import InverseLindley
from relnb._estimation.fitting import Fit

_NO_SCALE = "The inverse Lindley law has no scale, so the unit of measurement matters."


@dataclass(frozen=True)
class Assessment:
    """An estimated reliability. ``print`` it for a short report.

    Attributes
    ----------
    reliability, failure : float
        The chances of holding and of failing under the fitted laws. A small one is computed
        directly, never as 1 minus the other.
    interval, failure_interval : tuple of float
        Their confidence intervals.
    empirical : float
        The reliability from the measurements alone, with no family assumed.
    confidence : float
        The level of the intervals.
    system : str
        The system, in words.
    strength_fit, stress_fit : Fit
        The maximum likelihood fits.
    goodness_of_fit : dict
        The Anderson-Darling p-values of ``"strength"`` and ``"stress"``.
    warnings : tuple of str
        One message for each sample that its family does not suit.
    seed : int
        The seed behind the intervals, and behind the p-value of a censored sample.
    """

    reliability: float
    interval: tuple[float, float]
    failure: float
    failure_interval: tuple[float, float]
    empirical: float
    confidence: float
    system: str
    strength_fit: Fit
    stress_fit: Fit
    goodness_of_fit: dict[str, float]
    warnings: tuple[str, ...]
    seed: int

    def to_dict(self) -> dict[str, Any]:
        """Return the fields under their own names, ready for JSON."""
        return {k: v.to_dict() if isinstance(v, Fit) else v for k, v in vars(self).items()}

    def __str__(self) -> str:
        def span(estimate: float, interval: tuple[float, float]) -> str:
            middle, low, high = map(_probability, (estimate, *interval))
            return f"{middle}  ({100 * self.confidence:g}% interval {low} to {high})"

        rows = [
            ("System", self.system),
            ("Reliability", span(self.reliability, self.interval)),
            ("Failure", span(self.failure, self.failure_interval)),
            ("Empirical", f"{_probability(self.empirical)}  (reliability, with no family assumed)"),
            ("Strength", f"{self.strength_fit}, fit p = {self.goodness_of_fit['strength']:.2g}"),
            ("Stress", f"{self.stress_fit}, fit p = {self.goodness_of_fit['stress']:.2g}"),
            *(("Warning", message) for message in self.warnings),
        ]
        if InverseLindley.name in (self.strength_fit.family, self.stress_fit.family):
            rows.append(("Note", _NO_SCALE))
        return "\n".join(f"{label:<13}{text}" for label, text in rows)


def _probability(value: float) -> str:
    """Four digits, and more near 1 so that 0.99998 is not shown as 1."""
    nines = int(-np.log10(1 - value)) if 0.99 < value < 1 else 0
    return f"{value:.{min(max(4, nines + 2), 16)}g}"
