"""Weighted draws of the laws that a sample leaves plausible.

Given a sample's standardised residuals, the pivots (estimated location - location) / spread and
estimated spread / spread have a density proportional to the likelihood, with respect to
d(location) d(spread) / spread. That is exact for a complete sample from a location-scale family,
and holds approximately under censoring and for the inverse Lindley law.
"""

import numpy as np
from scipy import special

from relnb._estimation.family import Array, Family, Mask
from relnb._estimation.sample import Sample

_PROPOSAL_FREEDOM = 4  # Student's t, with tails heavier than those of any likelihood here
_BINS = 300


def plausible_laws(best: Family, sample: Sample, uniforms: Array) -> tuple[Family, Array]:
    """Turn rows of two uniform numbers into a column of laws, with their log importance weights."""
    z = best.standardise(best.axis(sample.values))
    information = best.derivatives(z, sample.censored)[1]
    pivot = np.average(z, weights=information)
    steps = special.stdtrit(_PROPOSAL_FREEDOM, uniforms[:, : 1 if best.fixed_spread else 2])
    log_weights = (_PROPOSAL_FREEDOM + 1) / 2 * np.log1p(steps**2 / _PROPOSAL_FREEDOM).sum(axis=1)

    shift = steps[:, :1] / np.sqrt(information.sum())
    stretch = np.ones_like(shift)
    if not best.fixed_spread:
        spread_information = sample.observed + information @ (z - pivot) ** 2
        stretch = np.exp(np.clip(steps[:, 1:] / np.sqrt(spread_information), -30, 30))
        log_weights -= np.log(stretch[:, 0])  # the invariant measure, in these coordinates
    location = best.location + best.spread * (pivot + (shift - pivot) / stretch)
    laws = type(best)(location, best.spread / stretch)

    for censored in (False, True):
        t, counts = _condensed(best.axis(sample.values[sample.censored == censored]))
        flags: Mask = np.array(censored)
        log_weights += laws.log_likelihood(laws.standardise(t), flags) @ counts
    return laws, log_weights


def _condensed(t: Array) -> tuple[Array, Array]:
    """Pool the close neighbours of a large sorted sample, so that the cost stops growing."""
    if t.size <= _BINS:
        return t, np.ones(t.size)
    by_width = np.searchsorted(t, np.linspace(t[0], t[-1], _BINS, endpoint=False))
    by_count = np.linspace(0, t.size, _BINS, endpoint=False).astype(int)
    starts = np.union1d(by_width, by_count)
    counts = np.diff(starts, append=t.size)
    return np.add.reduceat(t, starts) / counts, counts.astype(float)
