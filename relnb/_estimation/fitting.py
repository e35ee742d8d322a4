"""Fit a law to one sample."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnb._estimation import classical
from relnb._estimation.families import Frechet, Weibull, choose, family_named
from relnb._estimation.family import Family
from relnb._estimation.likelihood import maximise
from relnb._estimation.sample import Sample, checked_sample
from relnb._laws import Law
from relnb._validate import positive

_METHODS = {
    "mle": "mle",
    "moments": "moments",
    "ls": "ls",
    "wls": "wls",
    "maximum_likelihood": "mle",
    "least_squares": "ls",
    "weighted_least_squares": "wls",
}


@dataclass(frozen=True)
class Fit:
    """A law fitted to a sample.

    Attributes
    ----------
    family : str
        The family's name, in lower case.
    method : str
        ``"mle"``, ``"moments"``, ``"ls"`` or ``"wls"``.
    params : dict
        ``shape`` and ``scale`` (Weibull, Fréchet), ``theta`` (inverse Lindley), ``mu`` and
        ``sigma`` of the logarithm (lognormal), or ``mean`` and ``sd`` (normal).
    size : int
        The number of values.
    censored : int
        How many of them are censored.
    log_likelihood : float
        At these parameters. It compares across families fitted to the same values.
    law : Law
        The fitted law.
    """

    family: str
    method: str
    params: dict[str, float]
    size: int
    censored: int
    log_likelihood: float
    law: Law = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return every field but `law`, ready for JSON."""
        return {name: value for name, value in vars(self).items() if name != "law"}

    def __str__(self) -> str:
        params = ", ".join(f"{name} {value:.5g}" for name, value in self.params.items())
        censored = f", {self.censored:,} censored" if self.censored else ""
        return f"{family_named(self.family).title}, {params} ({self.size:,} values{censored})"


def fit(
    values: ArrayLike,
    family: str,
    *,
    method: str = "mle",
    shape: float | None = None,
    censored: ArrayLike | None = None,
) -> Fit:
    r"""Fit a law to measured values.

    Maximum likelihood maximises :math:`\prod f(x_i) \prod S(c_j)` over the observed values
    :math:`x_i` and the censored values :math:`c_j`. Least squares minimises
    :math:`\sum w_i (F(x_{(i)}) - P_i)^2` with :math:`P_i = i/(n+1)`, and :math:`w_i` either 1 or
    :math:`1/(i(n-i+1))`. With a known shape :math:`\varrho` it minimises the linear form,
    :math:`\sum w_i (-\ln P_i - \lambda x_{(i)}^{-\varrho})^2` for the Fréchet rate :math:`\lambda`.

    A change of unit only rescales the fitted law, except for the inverse Lindley family, which
    has no scale parameter.

    Parameters
    ----------
    values : array_like
        The measurements.
    family : str
        ``"weibull"``, ``"frechet"``, ``"inverse_lindley"``, ``"lognormal"`` or ``"normal"``.
    method : str
        ``"mle"``, ``"moments"``, ``"ls"`` (``"least_squares"``) or ``"wls"``
        (``"weighted_least_squares"``).
    shape : float, optional
        The Weibull or Fréchet shape, if it is known.
    censored : array_like of bool, optional
        True where the true value is only known to exceed the one given. Needs ``method="mle"``.

    Returns
    -------
    Fit

    Examples
    --------
    >>> from relnb import fit
    >>> print(fit([41, 47, 52, 55, 60, 60], "weibull", censored=[0, 0, 0, 0, 1, 1]))
    Weibull, shape 6.4329, scale 58.133 (6 values, 2 censored)
    >>> round(fit([1, 2, 4], "frechet", shape=1).params["scale"], 6)  # 3 / (1 + 1/2 + 1/4)
    1.714286
    """
    kind = family_named(family)
    method = _METHODS[choose("method", method, list(_METHODS))]
    if shape is not None and kind not in (Weibull, Frechet):
        raise ValueError(f"the {kind.title} family has no shape to fix, got shape={shape!r}")
    spread = kind.fixed_spread if shape is None else 1 / positive("shape", shape)
    sample = checked_sample("values", values, censored, kind, least=1 if spread else 2)
    if method != "mle" and sample.censored.any():
        raise ValueError(f"method {method!r} cannot use censored values; use method='mle'")

    t = kind.axis(sample.values)
    if method == "mle":
        estimate = most_likely(kind, sample, spread)
    elif method == "moments":
        estimate = classical.moments(kind, t, spread)
    elif shape is None:
        estimate = classical.nearest_curve(kind, t, method == "wls")
    else:
        estimate = classical.line_through_origin(kind, t, 1 / shape, method == "wls")
    return describe(estimate, sample, method)


def most_likely(family: type[Family], sample: Sample, spread: float | None = None) -> Family:
    best = maximise(family, family.axis(sample.values), sample.censored, spread)
    return family(np.asarray(best.location).item(), np.asarray(best.spread).item())


def describe(estimate: Family, sample: Sample, method: str = "mle") -> Fit:
    t = estimate.axis(sample.values)
    log_likelihood = estimate.log_likelihood(estimate.standardise(t), sample.censored).sum()
    if estimate.logarithmic:
        log_likelihood -= t[~sample.censored].sum()
        if abs(estimate.location) > 708:
            raise ValueError(
                f"the fitted {estimate.title} scale, exp({estimate.location:.0f}), is beyond "
                "floating point; look for a stray value in the data"
            )
    return Fit(
        family=estimate.name,
        method=method,
        params=estimate.params(),
        size=t.size,
        censored=t.size - sample.observed,
        log_likelihood=float(log_likelihood),
        law=estimate.law(),
    )
