"""From measured strengths and stresses to a reliability with its uncertainty."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from relnb._estimation.empirical import empirical_reliability
from relnb._estimation.families import family_named
from relnb._estimation.fitting import describe, most_likely
from relnb._estimation.goodness import p_value
from relnb._estimation.interval import tail_interval
from relnb._estimation.report import Assessment
from relnb._estimation.sample import checked_sample
from relnb._estimation.system import checked_system
from relnb._validate import finite, whole

LEAST_VALUES = 3
_MOST_CONFIDENCE = 0.999
_WARNING_LEVEL = 0.01  # for each of two samples, so about 2% of sound assessments get one


def assess(
    *,
    strength: ArrayLike,
    stress: ArrayLike,
    family: str = "weibull",
    confidence: float = 0.95,
    seed: int = 0,
    stress_family: str | None = None,
    strength_censored: ArrayLike | None = None,
    stress_censored: ArrayLike | None = None,
    system: str = "single",
    units: int | None = None,
    k: int | None = None,
    stress_factor: float | None = None,
    strength_factor: float | None = None,
    warn: bool = True,
) -> Assessment:
    r"""Estimate the chance that strength exceeds stress, from a sample of each.

    The estimate is :math:`\hat R = \int \hat S(y) \, d\hat G(y)`, where :math:`\hat G` is the
    stress law and :math:`\hat S` the survival of the system's strength, both fitted by maximum
    likelihood. The interval comes from generalised pivotal quantities.

    The result does not depend on the unit of measurement, except with the inverse Lindley family,
    which has no scale parameter.

    Parameters
    ----------
    strength, stress : array_like
        Two independent samples in the same unit, each with at least 3 uncensored values.
    family : str
        A family that `fit` knows. Each sample gets its own parameters.
    confidence : float
        The level of the two-sided intervals, up to 0.999.
    seed : int
        The same seed gives the same result.
    stress_family : str, optional
        The family of the stress, if it differs from that of the strength.
    strength_censored, stress_censored : array_like of bool, optional
        True where the true value is only known to exceed the one given.
    system : str
        ``"single"``, or ``"series"``, ``"parallel"``, ``"k_out_of_n"`` or ``"cascade"`` of
        independent units like those measured, under one common stress.
    units : int, optional
        The number of units: up to 1,000, or 100 in a cascade.
    k : int, optional
        How many units of a k-out-of-n system must hold.
    stress_factor, strength_factor : float, optional
        As in `cascade`. The strength factor is 1 unless given.
    warn : bool
        Whether to raise a `UserWarning` for each message in the result's ``warnings``.

    Returns
    -------
    Assessment

    Examples
    --------
    >>> from relnb import assess
    >>> strength = [412, 436, 455, 461, 478, 490, 503, 521]
    >>> stress = [301, 338, 352, 367, 380, 395, 418, 440]
    >>> result = assess(strength=strength, stress=stress)
    >>> print(f"{result.reliability:.2f}, from {result.interval[0]:.1f}", result.empirical)
    0.96, from 0.7 0.953125
    >>> pair = assess(strength=strength, stress=stress, system="parallel", units=2)
    >>> pair.failure < result.failure
    True
    """
    if not 0 < finite("confidence", confidence) <= _MOST_CONFIDENCE:
        raise ValueError(
            f"confidence must be above 0 and at most {_MOST_CONFIDENCE}, such as 0.95; "
            f"got {confidence}"
        )
    seed = whole("seed", seed, least=0)
    layout = checked_system(
        system, units=units, k=k, stress_factor=stress_factor, strength_factor=strength_factor
    )
    sides = {}
    for side, values, censored, name in (
        ("strength", strength, strength_censored, family),
        ("stress", stress, stress_censored, family if stress_family is None else stress_family),
    ):
        kind = family_named(name)
        sample = checked_sample(side, values, censored, kind, least=LEAST_VALUES)
        sides[side] = most_likely(kind, sample), sample
    fits = {side: describe(*sides[side]) for side in sides}

    rng = np.random.default_rng(seed)
    reliability, failure = layout.evaluate(fits["strength"].law, fits["stress"].law)
    failing, smaller = failure <= reliability, min(failure, reliability)
    low, high = tail_interval(
        sides["strength"], sides["stress"], layout, failing=failing, confidence=confidence, rng=rng
    )
    # At a low confidence level the interval can lie to one side of the (biased) estimate.
    direct = min(low, smaller), max(high, smaller)
    complement = min(1 - high, max(failure, reliability)), max(1 - low, failure, reliability)

    p_values = {side: p_value(*sides[side], rng) for side in sides}
    messages = tuple(
        f"The {sides[side][0].title} family fits the {side} values poorly (goodness-of-fit "
        f"p = {p:.2g}). Try another family, and compare with the empirical estimate."
        for side, p in p_values.items()
        if p <= _WARNING_LEVEL
    )
    for message in messages if warn else ():
        warnings.warn(message, UserWarning, stacklevel=2)
    return Assessment(
        reliability=reliability,
        interval=complement if failing else direct,
        failure=failure,
        failure_interval=direct if failing else complement,
        empirical=empirical_reliability(sides["strength"][1], sides["stress"][1], layout),
        confidence=float(confidence),
        system=str(layout),
        strength_fit=fits["strength"],
        stress_fit=fits["stress"],
        goodness_of_fit=p_values,
        warnings=messages,
        seed=seed,
    )
