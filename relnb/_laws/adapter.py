"""From whatever the caller gave to a `Law`, or to a clear error."""

import math
from collections.abc import Iterable, Mapping, Set, Sized
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy import stats

from relnb._laws.affine import Affine
from relnb._laws.families import frechet, weibull
from relnb._laws.law import Law
from relnb._laws.mixture import Mixture
from relnb._laws.scipy_families import improve
from relnb._laws.scipy_formulas import Formulas
from relnb._laws.scipy_tails import Standard
from relnb._laws.truncation import Truncated
from relnb._numerics.panels import Array
from relnb._validate import finite, positive

_EXAMPLE = "such as relnb.weibull(shape=2, scale=1) or scipy.stats.norm(10, 2)"
_MOST_LEVELS = 100
_OUR_FAMILIES = {"weibull_min": weibull, "invweibull": frechet}


def as_law(law: Any, name: str = "law") -> Law:
    """Return a `Law` for a law of relnb or a continuous one of SciPy."""
    if isinstance(law, Law):
        if law._depth > _MOST_LEVELS:
            raise ValueError(
                f"{name} is nested {law._depth} levels deep, and the limit is {_MOST_LEVELS}; "
                "give a system all its units in one list"
            )
        return law
    family = getattr(law, "dist", law)
    kinds = {kind.__name__ for kind in type(law).__mro__}
    if isinstance(family, stats.rv_discrete) or "DiscreteDistribution" in kinds:
        label = getattr(family, "name", law)
        raise TypeError(f"{name} must be a continuous law, {_EXAMPLE}; {label} is discrete")
    if isinstance(family, stats.rv_continuous):
        if family is not law:
            return _frozen(family, law.args, law.kwds)
        # A histogram, or a class of one's own without shapes, is complete as it stands.
        if not family.numargs and not _built_in(family):
            return _frozen(family, (), {})
        raise TypeError(
            f"{name} is the unfrozen family {family.name}; freeze it by giving its parameters: "
            f"{family.name}({family.shapes + ', ' if family.shapes else ''}loc=..., scale=...)"
        )
    if isinstance(law, stats.Mixture):
        return Mixture([as_law(part, name) for part in law.components], law.weights.tolist())
    if "ContinuousDistribution" in kinds:
        return _newer(law, kinds)
    raise TypeError(f"{name} must be a continuous law, {_EXAMPLE}; got {law!r:.80}")


def as_laws(laws: Any, name: str, most: int) -> list[Law]:
    """Return from 1 to `most` laws. A law that is repeated stays one object."""
    if not isinstance(laws, Iterable) or isinstance(laws, str | Mapping | Set):
        raise TypeError(f"{name} must be a list of laws, such as [unit] * 3; got {laws!r:.80}")
    given = [law for law, _ in zip(laws, range(most + 1), strict=False)]
    if not given:
        raise ValueError(f"{name} is empty; give at least one law")
    if len(given) > most:
        count = f"{len(laws):,}" if isinstance(laws, Sized) else "more"
        raise ValueError(f"{name} may hold at most {most:,} laws, got {count}")
    adapted: dict[int, Law] = {}
    for index, law in enumerate(given):
        if id(law) not in adapted:
            adapted[id(law)] = as_law(law, f"{name}[{index}]")
    return [adapted[id(law)] for law in given]


def _built_in(family: Any) -> bool:
    return type(family) is type(getattr(stats, str(family.name), None))


def _frozen(family: Any, args: tuple, keywords: dict[str, Any]) -> Law:
    shape_names = family.shapes.replace(",", " ").split() if family.shapes else []
    given = dict(zip([*shape_names, "loc", "scale"], args, strict=False)) | keywords
    for key, value in given.items():
        if type(value) is not float and np.ndim(value):
            raise ValueError(
                f"{key} of {family.name} must be one number, got the array {value!r:.80}; "
                "make one law for each value"
            )
    values = {key: float(value) for key, value in given.items()}
    name = f"{family.name}({', '.join(f'{key}={value:.12g}' for key, value in values.items())})"
    shift = finite(f"loc of {name}", values.get("loc", 0.0))
    factor = positive(f"scale of {name}", values.get("scale", 1.0))
    shapes = tuple(values[key] for key in shape_names)
    with np.errstate(all="ignore"):
        valid = not shapes or np.asarray(family._argcheck(*map(np.float64, shapes))).all()
    # Only a truncation point or the degrees of freedom can be infinite.
    endless = any(map(math.isinf, shapes)) and family.name not in (
        "truncnorm",
        "truncweibull_min",
        "t",
    )
    if not valid or endless or any(map(math.isnan, shapes)):
        raise ValueError(f"{name} has an impossible shape; see the range that SciPy documents")
    shared = _built_in(family) and not hasattr(family, "parameterization")
    standard = _built_in_standard(family.name, shapes) if shared else _standard(family, shapes)
    return Affine(standard, shift, factor, name)


@lru_cache(maxsize=256)
def _built_in_standard(name: str, shapes: tuple[float, ...]) -> Law:
    if name in _OUR_FAMILIES:  # whose formulas need no probing
        return _OUR_FAMILIES[name](shape=shapes[0], scale=1)
    # SciPy rounds or hides an end of these. As simpler laws, moved and stretched, they keep it.
    if shapes and 0.02 < (size := abs(shapes[0])) < 1e3:
        shape = Fraction(shapes[0])
        if name == "pearson3":
            gamma = _built_in_standard("gamma", (4 / size**2,))
            return Affine(Affine(gamma, -4 / size**2, 1.0), 0.0, shape / 2)
        if name == "genpareto" and shape < 0:
            return Affine(_built_in_standard("beta", (1.0, 1 / size)), 0.0, -1 / shape)
        if name == "genextreme":
            power = (weibull if shape > 0 else frechet)(shape=1 / size, scale=1)
            return Affine(Affine(power, 1.0, -1.0), 0.0, 1 / shape)
    return _standard(getattr(stats, name), shapes)


def _call(family: Any, method: str, shapes: tuple[float, ...], x: Array) -> Array:
    return getattr(family, method)(x, *(np.full(x.shape, shape) for shape in shapes))


def _sample(family: Any, shapes: tuple[float, ...], count: int, rng: Any) -> Array:
    return family.rvs(*shapes, size=count, random_state=rng)


def _standard(family: Any, shapes: tuple[float, ...]) -> Standard:
    def own(method: str) -> bool:
        return getattr(type(family), method) is not getattr(stats.rv_continuous, method)

    def formula(method: str) -> Any:
        # The hooks that SciPy documents for subclasses skip its slow argument handling.
        return partial(_call, family, method if own(method) else f"_{method}", shapes)

    low, high = family._get_support(*map(np.float64, shapes))
    formulas = Formulas(
        name=f"{family.name}({', '.join(f'{shape:.12g}' for shape in shapes)})",
        support=(float(low), float(high)),
        cdf=formula("cdf"),
        sf=formula("sf"),
        pdf=formula("pdf"),
        logpdf=formula("logpdf"),
        logsf=formula("logsf"),
        ppf=formula("ppf") if own("_ppf") else None,
        isf=formula("isf") if own("_ppf") or own("_isf") else None,
        draw=partial(_sample, family, shapes) if own("_rvs") or own("_ppf") else None,
        integrable=own("_pdf") or own("pdf"),
    )
    improve(formulas, family, shapes, built_in=_built_in(family))
    return Standard(formulas)


def _newer(law: Any, kinds: set[str]) -> Law:
    """A law of SciPy's newer kind, which turns impossible parameters into NaN."""
    with np.errstate(all="ignore"):
        low, high = law.support()
    if np.ndim(low):
        raise ValueError(f"{law!r:.80} has array parameters; make one law for each value")
    name = " ".join(str(law).split())
    if not low < high:
        raise ValueError(
            f"{name} was given an impossible parameter, which SciPy turns into nan; "
            "see the ranges that it documents"
        )
    if isinstance(law, stats.Normal):
        return Affine(_built_in_standard("norm", ()), float(law.mu), float(law.sigma), name)
    if isinstance(law, stats.Uniform):
        return Affine(
            _built_in_standard("uniform", ()),
            float(low),
            Fraction(float(high)) - Fraction(float(low)),
            name,
        )
    if "ShiftedScaledDistribution" in kinds and hasattr(law, "_dist"):
        if law.scale == 0:
            raise ValueError(f"{name} has a scale of 0; a law must be continuous")
        return Affine(as_law(law._dist), float(law.loc), float(law.scale), name)
    if "TruncatedDistribution" in kinds and hasattr(law, "_dist"):
        return Affine(_between(as_law(law._dist), float(low), float(high)), 0.0, 1.0, name)
    formulas = Formulas(
        name=name,
        support=(float(low), float(high)),
        cdf=law.cdf,
        sf=law.ccdf,
        pdf=law.pdf,
        logpdf=law.logpdf,
        logsf=law.logccdf,
        ppf=partial(law.icdf, method="formula"),
        isf=partial(law.iccdf, method="formula"),
    )
    return Standard(formulas)


def _between(law: Law, low: float, high: float) -> Law:
    """Truncate on the right, and by way of a mirror on the left."""
    if high < law._support[1]:
        law = Truncated(law, high)
    if low > law._support[0]:
        law = Affine(Truncated(Affine(law, 0.0, -1.0), -low), 0.0, -1.0)
    return law
