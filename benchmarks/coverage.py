"""Measure how often the 95% interval of `relnb.assess` covers the true reliability.

    python benchmarks/coverage.py [--replications N] [--only TEXT]

Samples come from SciPy's laws, apart from the inverse Lindley law, which SciPy lacks. The output
is the table in book/estimation.md, after the time of one assessment in each family. The exit
status is 1 if a coverage lies more than two standard errors outside 93-97%.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import optimize, stats

import relnb

RELIABILITIES = (0.5, 0.9, 0.99)
SIZE = 20


@dataclass(frozen=True)
class Case:
    """`strength` maps a scale to a law; the scale is tuned to give each reliability in turn."""

    label: str
    strength: Callable[[float], Any]
    stress: Any
    options: dict[str, Any] = field(default_factory=dict)
    system: Callable[[Any], Any] = lambda unit: unit
    censored_share: float = 0.0


def weibull(shape: float) -> Callable[[float], Any]:
    return lambda scale: stats.weibull_min(shape, scale=scale)


def frechet(shape: float) -> Callable[[float], Any]:
    return lambda scale: stats.invweibull(shape, scale=scale)


def lognormal(sigma: float) -> Callable[[float], Any]:
    return lambda scale: stats.lognorm(sigma, scale=scale)


def normal(sd: float) -> Callable[[float], Any]:
    return lambda mean: stats.norm(mean, sd)


def lindley(theta: float) -> Any:
    return relnb.inverse_lindley(theta=theta)


def pair(family: str, make: Callable[[float], Any], label: str, own: float, other: float) -> Case:
    return Case(f"{label} {own:g} and {other:g}", make(own), make(other)(1), {"family": family})


def of_weibulls(label: str, build: Callable[[Any], Any], **options: Any) -> Case:
    return Case(f"Weibull, {label}", weibull(3), weibull(3)(1), options, build)


CASES = [
    *(pair("weibull", weibull, "Weibull, shapes", *s) for s in [(3, 3), (8, 2), (2, 8)]),
    pair("frechet", frechet, "Fréchet, shapes", 8, 2),
    pair("lognormal", lognormal, "Lognormal, σ", 0.5, 0.5),
    pair("normal", normal, "Normal, sd", 2, 1),
    Case("Inverse Lindley, stress θ = 1", lindley, lindley(1), {"family": "inverse_lindley"}),
    Case(
        "Weibull against a normal stress", weibull(5), normal(0.2)(1), {"stress_family": "normal"}
    ),
    Case("Weibull, 30% of strengths censored", weibull(3), weibull(3)(1), censored_share=0.3),
    of_weibulls("series of 3", lambda unit: relnb.series([unit] * 3), system="series", units=3),
    of_weibulls(
        "parallel of 3", lambda unit: relnb.parallel([unit] * 3), system="parallel", units=3
    ),
    of_weibulls(
        "2-out-of-3",
        lambda unit: relnb.k_out_of_n(2, [unit] * 3),
        system="k_out_of_n",
        units=3,
        k=2,
    ),
    of_weibulls(
        "cascade of 2, stress factor 0.8",
        lambda unit: relnb.parallel([unit, relnb.scaled(unit, 1 / 0.8)]),
        system="cascade",
        units=2,
        stress_factor=0.8,
    ),
]


def simulate(
    case: Case, reliability: float, replications: int, rng: np.random.Generator
) -> tuple[float, float, float]:
    """The shares of intervals that cover, of those wholly too high, and of false warnings."""

    def excess(log_scale: float) -> float:
        strength = case.system(case.strength(np.exp(log_scale)))
        return (
            relnb.stress_strength(strength=strength, stress=case.stress).reliability - reliability
        )

    unit = case.strength(np.exp(optimize.brentq(excess, -2, 6, xtol=1e-9)))
    limit = unit.isf(case.censored_share)
    strengths = unit.rvs(size=(replications, SIZE), random_state=rng)
    stresses = case.stress.rvs(size=(replications, SIZE), random_state=rng)
    outcomes = []
    for seed, (strength, stress) in enumerate(zip(strengths, stresses, strict=True)):
        result = relnb.assess(
            strength=np.minimum(strength, limit),
            strength_censored=strength > limit,
            stress=stress,
            seed=seed,
            warn=False,
            **case.options,
        )
        low, high = result.interval
        outcomes.append((low <= reliability <= high, low > reliability, bool(result.warnings)))
    return tuple(np.mean(outcomes, axis=0))


def first_call_seconds(family: str) -> float:
    """Processor time at 100 values a sample. Later calls reuse the goodness-of-fit simulation."""
    stress, strength = np.random.default_rng(0).weibull(3, (2, 100)) * [[1], [2]]
    start = time.process_time()
    relnb.assess(strength=strength, stress=stress, family=family, warn=False)
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--only", default="", help="run the cases whose label holds this text")
    arguments = parser.parse_args()
    error = np.sqrt(0.95 * 0.05 / arguments.replications)

    for family in ("weibull", "frechet", "lognormal", "normal", "inverse_lindley"):
        print(f"{family}: {first_call_seconds(family):.2f} s at 100 values a sample")
    print("\n| Case |", *(f"R = {r} |" for r in RELIABILITIES), "Too high | Warned |")
    print("| --- |" + " --: |" * (len(RELIABILITIES) + 2))
    worst = 0.0
    for seed, case in enumerate(CASES):
        if arguments.only not in case.label:
            continue
        rng = np.random.default_rng(seed)
        shares = np.array([simulate(case, r, arguments.replications, rng) for r in RELIABILITIES])
        row = [*shares[:, 0], shares[:, 1].max(), shares[:, 2].mean()]
        print(f"| {case.label} |", *(f"{100 * share:.1f} |" for share in row), flush=True)
        worst = max(worst, abs(shares[:, 0] - 0.95).max())
    print(f"\nPer cent. The standard error of each coverage is {100 * error:.1f}.")
    return int(worst > 0.02 + 2 * error)


if __name__ == "__main__":
    raise SystemExit(main())
