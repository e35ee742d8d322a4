"""Laws: families, transforms and the adapter for SciPy."""

from relnb._laws.base import Law
from relnb._laws.first import as_law

__all__ = ["Law", "as_law"]
