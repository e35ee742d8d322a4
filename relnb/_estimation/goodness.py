"""The Anderson-Darling test of a family, calibrated by simulation for estimated parameters."""

from functools import lru_cache

import numpy as np
from scipy import special

from relnb._estimation.families import InverseLindley
from relnb._estimation.family import Array, Family
from relnb._estimation.likelihood import maximise
from relnb._estimation.pivots import plausible_laws
from relnb._estimation.sample import Sample

_REPLICATIONS = 3999
_LARGEST_SIMULATED = 100  # beyond this size the statistic's law hardly changes
_COMPLETIONS = 101
_MOST_COMPLETED_VALUES = 100_000  # a large sample gets fewer completions


def p_value(best: Family, sample: Sample, rng: np.random.Generator) -> float:
    """The chance that a sample from the family would fit its own estimate at least this badly."""
    family = type(best)
    t = _completed(best, sample, rng) if sample.censored.any() else best.axis(sample.values)
    # Only for the inverse Lindley law does the null distribution depend on a parameter.
    location = round(2 * np.clip(best.location, -6, 6)) / 2 if family is InverseLindley else 0.0
    null = _null_statistics(family(location, 1.0), min(t.size, _LARGEST_SIMULATED))
    statistic = np.median(_statistic(family, t))
    return float((1 + (null >= statistic).sum()) / (1 + null.size))


def _statistic(family: type[Family], t: Array) -> Array:
    size = t.shape[-1]
    law = maximise(family, t, np.zeros(size, dtype=bool))
    z = law.standardise(np.sort(t))
    return -size - (law.logcdf(z) + law.logsf(z)[..., ::-1]) @ np.arange(1, 2 * size, 2) / size


@lru_cache(maxsize=256)
def _null_statistics(law: Family, size: int) -> Array:
    z = law.draw((_REPLICATIONS, size), np.random.default_rng(0))
    return _statistic(type(law), law.location + z)


def _completed(best: Family, sample: Sample, rng: np.random.Generator) -> Array:
    """Rows in which each censored value is replaced by a draw beyond it, from a plausible law.

    If the family is right each row is distributed like a complete sample, whatever the pattern of
    censoring, so the test for complete samples applies. Taking the median row makes the test
    cautious, but keeps a warning from coming and going with the seed.
    """
    count = int(np.clip(_MOST_COMPLETED_VALUES // sample.values.size, 1, _COMPLETIONS))
    laws, log_weights = plausible_laws(best, sample, rng.uniform(1e-9, 1, (512, 2)))
    law = laws.rows(rng.choice(log_weights.size, count, p=special.softmax(log_weights)))

    t = np.tile(best.axis(sample.values), (count, 1))
    low = law.standardise(t[:, sample.censored])
    target = law.logsf(low) - rng.exponential(size=low.shape)
    high = np.maximum(low, 0) + 50
    for _ in range(40):
        middle = (low + high) / 2
        short = law.logsf(middle) > target
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    t[:, sample.censored] = law.location + law.spread * high
    return t
