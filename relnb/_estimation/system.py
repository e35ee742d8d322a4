"""A system of like units under one stress, as `assess` sees it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

import relnb
from relnb._estimation.families import choose
from relnb._estimation.family import Array
from relnb._laws import Law
from relnb._validate import positive, whole

SYSTEMS = ["single", "series", "parallel", "k_out_of_n", "cascade"]
_MOST_UNITS = 1000
_MOST_CASCADE_UNITS = 100


@dataclass(frozen=True)
class System:
    """It works if `k` of its units hold. A cascade has k = 1, and factors that differ from 1."""

    kind: str = "single"
    units: int = 1
    k: int = 1
    stress_factor: float = 1.0
    strength_factor: float = 1.0

    def log_loads(self) -> Array:
        """Unit j holds if its strength exceeds the stress times exp(log_loads[j])."""
        step = np.log(self.stress_factor) - np.log(self.strength_factor)
        return step * np.arange(self.units if self.kind == "cascade" else 1)

    def tail(self, log_unit_tails: list[Array], *, failing: bool) -> Array:
        """The chance that the system fails (or holds), from that of a unit at each of its loads."""
        if self.kind == "cascade":
            if failing:
                return np.exp(sum(log_unit_tails))
            with np.errstate(divide="ignore"):
                return -np.expm1(sum(np.log1p(-np.exp(np.minimum(t, 0))) for t in log_unit_tails))
        unit = np.exp(np.minimum(log_unit_tails[0], 0))
        needed = self.units - self.k + 1 if failing else self.k
        if needed == self.units:
            return unit**needed
        return special.betainc(needed, self.units - needed + 1, unit)

    def unit_scores(self, scores: Array) -> Array:
        """Where a unit's law stands when the system's stands at `scores`; all are normal scores."""
        fatal, small = self.units - self.k + 1, special.ndtr(-abs(scores))
        below = special.ndtri(special.betaincinv(fatal, self.k, small))
        above = -special.ndtri(special.betaincinv(self.k, fatal, small))
        unit = np.where(scores < 0, below, above)
        return np.clip(np.where(np.isnan(unit), scores, unit), -37, 37)

    def evaluate(self, strength: Law, stress: Law) -> tuple[float, float]:
        """The reliability and the failure probability, from the general engine."""
        strengths = [strength] * self.units
        if self.kind == "cascade":
            chain = relnb.cascade(
                strengths=strengths,
                stress=stress,
                stress_factor=self.stress_factor,
                strength_factor=self.strength_factor,
            )
            return float(chain.reliability), float(chain.failure)
        joint = strength if self.units == 1 else relnb.k_out_of_n(self.k, strengths)
        result = relnb.stress_strength(strength=joint, stress=stress)
        return float(result.reliability), float(result.failure)

    def __str__(self) -> str:
        return {
            "single": "one unit",
            "series": f"series of {self.units}",
            "parallel": f"parallel of {self.units}",
            "k_out_of_n": f"{self.k}-out-of-{self.units}",
            "cascade": f"cascade of {self.units}, stress factor {self.stress_factor:g}, "
            f"strength factor {self.strength_factor:g}",
        }[self.kind]


def checked_system(kind: object, **options: object) -> System:
    """Build a system from its kind and the options that `assess` was given, None where absent."""
    kind = choose("system", kind, SYSTEMS)
    given = {name: value for name, value in options.items() if value is not None}
    needed = {"single": [], "k_out_of_n": ["units", "k"], "cascade": ["units", "stress_factor"]}
    for name in needed.get(kind, ["units"]):
        if name not in given:
            raise ValueError(f"the system {kind!r} needs a value for {name}")
    most = _MOST_CASCADE_UNITS if kind == "cascade" else _MOST_UNITS
    units = whole("units", given.get("units", 1), most=most)
    system = System(kind, 1 if kind == "single" else units, units if kind == "series" else 1)
    if kind == "k_out_of_n":
        system = System(kind, units, whole("k", given["k"], most=units))
    elif kind == "cascade":
        stress_factor = positive("stress_factor", given["stress_factor"])
        strength_factor = positive("strength_factor", given.get("strength_factor", 1))
        system = System(kind, units, 1, stress_factor, strength_factor)
        if abs(system.log_loads()[-1]) > np.log(1e100):
            raise ValueError(f"the last unit of a {system} differs from the first by over 1e100")
    for name, value in given.items():
        if value != getattr(system, name):
            raise ValueError(
                f"{name}={value!r} does not apply to the system {kind!r}; leave it out, "
                f"or choose another system: {', '.join(SYSTEMS[1:])}"
            )
    return system
