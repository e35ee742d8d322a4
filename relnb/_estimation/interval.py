"""The interval: quantiles of a system's failure probability over plausible pairs of laws."""

import numpy as np
from scipy.stats import qmc

from relnb._estimation.family import Array, Family
from relnb._estimation.pivots import plausible_laws
from relnb._estimation.sample import Sample
from relnb._estimation.system import System

_LOG2_DRAWS = 12
_BATCH = 256
# Panels are cut at these normal scores. They reach far only into the tail where the two laws meet.
_SCORES = np.array([-5, -3, -1.5, 0, 1.5, 3, 4.5, 6, 8, 10, 13, 17, 22, 29, 37])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def tail_interval(
    strength: tuple[Family, Sample],
    stress: tuple[Family, Sample],
    system: System,
    *,
    failing: bool,
    confidence: float,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """An equal-tailed interval for the chance that the system fails, or else that it holds."""
    uniforms = qmc.Sobol(4, rng=rng).random_base2(_LOG2_DRAWS).clip(1e-9, 1 - 1e-9)
    strengths, strength_weights = plausible_laws(*strength, uniforms[:, :2])
    stresses, stress_weights = plausible_laws(*stress, uniforms[:, 2:])
    log_weights = strength_weights + stress_weights
    kept = np.flatnonzero(log_weights > log_weights.max() - 20)

    chances = np.concatenate(
        [
            tail_chances(strengths.rows(rows), stresses.rows(rows), system, failing=failing)
            for rows in np.array_split(kept, kept.size // _BATCH + 1)
        ]
    )
    order = np.argsort(chances)
    weights = np.exp(log_weights[kept][order] - log_weights.max())
    levels = (np.cumsum(weights) - weights / 2) / weights.sum()
    low, high = np.interp([(1 - confidence) / 2, (1 + confidence) / 2], levels, chances[order])
    return min(float(low), 1.0), min(float(high), 1.0)  # rounding can pass 1


def tail_chances(strengths: Family, stresses: Family, system: System, *, failing: bool) -> Array:
    """The chance of failing, or of holding, for each row of two columns of laws.

    This trades the general engine's last digits for thousands of integrals in one pass.
    """
    scores = _SCORES if failing else -_SCORES
    unit_scores = -scores
    if system.units > 1:
        unit_scores = np.r_[unit_scores, system.unit_scores(unit_scores)]
    loads = system.log_loads()
    marks = strengths.location + strengths.spread * strengths.landmarks(unit_scores)
    strength_cuts = stresses.standardise(_carry(marks, strengths, stresses, -loads.min()))
    stress_cuts = np.broadcast_to(stresses.landmarks(scores), (len(marks), scores.size))
    strength_cuts = strength_cuts.clip(stress_cuts[0].min(), stress_cuts[0].max())
    cuts = np.sort(np.hstack([stress_cuts, strength_cuts]))

    half = np.diff(cuts)[..., None] / 2
    z = (cuts[:, :-1, None] + half * (1 + _NODES)).reshape(len(cuts), -1)
    mass = (half * _WEIGHTS).reshape(z.shape) * np.exp(stresses.logpdf(z))
    t = stresses.location + stresses.spread * z
    log_tail = strengths.logcdf if failing else strengths.logsf
    units = [log_tail(strengths.standardise(_carry(t, stresses, strengths, s))) for s in loads]
    return (mass * system.tail(units, failing=failing)).sum(axis=1) / mass.sum(axis=1)


def _carry(t: Array, source: Family, target: Family, log_factor: float) -> Array:
    """Multiply the values at `t` on the source's axis by a factor, and put them on the target's."""
    if source.logarithmic:
        return t + log_factor if target.logarithmic else np.exp(np.minimum(t + log_factor, 500))
    if target.logarithmic:
        return np.where(t > 0, np.log(np.maximum(t, 1e-320)) + log_factor, -1e100)
    return t * np.exp(log_factor)
