"""The distribution-free estimate: the system's reliability under the two empirical laws."""

import numpy as np

from relnb._estimation.family import Array
from relnb._estimation.sample import Sample
from relnb._estimation.system import System

_TIE = 1e-14  # relative; a cascade's factors must not break a tie by rounding


def empirical_reliability(strength: Sample, stress: Sample, system: System) -> float:
    """P(system's strength > stress) + P(they are equal) / 2, under the Kaplan-Meier laws."""
    strengths, survival = _steps(strength)
    stresses, stress_survival = _steps(stress)
    with np.errstate(divide="ignore"):
        log_survival = np.log(survival)

    def holds(tie: float) -> Array:
        nudged = stresses + tie * abs(stresses)
        units = [
            log_survival[np.searchsorted(strengths, nudged * load, "right" if tie > 0 else "left")]
            for load in np.exp(system.log_loads())
        ]
        return system.tail(units, failing=False)

    return float(np.average((holds(_TIE) + holds(-_TIE)) / 2, weights=-np.diff(stress_survival)))


def _steps(sample: Sample) -> tuple[Array, Array]:
    """The values, and the survival before the first and after each.

    What Kaplan-Meier leaves unplaced beyond a last censored value goes just above that value.
    """
    values, survival = sample.values.copy(), np.r_[1, sample.kaplan_meier()]
    survival[-1] = 0
    if sample.censored[-1]:
        values[-1] += 10 * _TIE * (abs(values[-1]) or np.ptp(values))
    return values, survival
