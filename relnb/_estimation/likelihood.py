"""Maximum likelihood for many samples at once: each is a row of `t`, on the family's axis."""

import numpy as np
from scipy import special
from scipy.optimize.elementwise import find_root

from relnb._estimation.families import Frechet, InverseLindley, Weibull
from relnb._estimation.family import Array, Family, Mask

_MOST_STEPS = 200


def maximise(family: type[Family], t: Array, censored: Mask, spread: float | None = None) -> Family:
    """Return the most likely law of each row. `censored` marks columns; `spread` may be known."""
    spread = spread or family.fixed_spread
    if spread is None:
        return _newton(family, t, censored)
    return family(_location(family, t, censored, spread), spread)


def _location(family: type[Family], t: Array, censored: Mask, spread: float) -> Array:
    observed = (~censored).sum()
    if family is Weibull or (family is Frechet and not censored.any()):
        step = spread if family is Weibull else -spread
        return step * (special.logsumexp(t / step, axis=-1, keepdims=True) - np.log(observed))
    if family is InverseLindley and not censored.any():
        # The positive root of m θ² + (m - 1) θ - 2 = 0, in a form that never cancels.
        m = np.exp(-t).mean(axis=-1, keepdims=True)
        wide = np.hypot(m - 1, np.sqrt(8 * m)) + abs(m - 1)
        return np.log(np.where(m > 1, 4 / wide, wide / (2 * m)))

    def score(location: Array) -> Array:
        law = family(location[..., None], spread)
        return law.derivatives(law.standardise(t), censored)[0].sum(axis=-1)

    return find_root(score, (t.min() - 40 * spread, t.max() + 40 * spread)).x[None]


def _newton(family: type[Family], t: Array, censored: Mask) -> Family:
    """In z = slope * t - offset the log-likelihood is concave, so damped steps always arrive."""
    low, width = t.min(axis=-1, keepdims=True), np.ptp(t, axis=-1, keepdims=True)
    u = (t - low) / width
    observed = (~censored).sum()

    def total(terms: Array) -> Array:
        return terms.sum(axis=-1, keepdims=True)

    def height(offset: Array, slope: Array) -> Array:
        terms = family(0.0, 1.0).log_likelihood(slope * u - offset, censored)
        return total(terms) + observed * np.log(slope)

    slope = np.minimum(1 / u.std(axis=-1, keepdims=True), 8)
    offset = slope * u.mean(axis=-1, keepdims=True)
    reached = height(offset, slope)
    for _ in range(_MOST_STEPS):
        score, weight = family(0.0, 1.0).derivatives(slope * u - offset, censored)
        # About this pivot the second derivatives form a diagonal matrix.
        pivot = total(weight * u) / total(weight)
        shift = total(score) / total(weight)
        stretch = (observed / slope - total(score * (u - pivot))) / (
            observed / slope**2 + total(weight * (u - pivot) ** 2)
        )
        length = 0.9 / np.maximum(-stretch / slope, 0.9)  # keeps the slope positive
        while True:
            trial = offset + length * (shift + pivot * stretch), slope + length * stretch
            gained = height(*trial)
            worse = gained < reached - 1e-9 * (abs(reached) + observed)
            if not worse.any():
                break
            length = np.where(worse, length / 2, length)
        (offset, slope), reached = trial, gained
        if max(abs(shift).max(), abs(stretch / slope).max()) < 1e-7:
            return family(low + width * offset / slope, width / slope)
    raise ValueError(f"the {family.title} fit did not settle; look for a stray value in the data")
