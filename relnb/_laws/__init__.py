"""Laws: families, transforms and the adapter for SciPy."""

from relnb._laws.adapter import as_law
from relnb._laws.families import frechet, inverse_lindley, weibull
from relnb._laws.law import Law
from relnb._laws.transforms import marshall_olkin, mixture, scaled, truncated

__all__ = [
    "Law",
    "as_law",
    "frechet",
    "inverse_lindley",
    "marshall_olkin",
    "mixture",
    "scaled",
    "truncated",
    "weibull",
]
