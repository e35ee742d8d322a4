"""What the stress models return."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from relnb._accuracy import warn
from relnb._numerics.panels import EPS, Array

_TARGET = 1e-10
_SMALLEST_PROMISED = 1e-40


@dataclass(frozen=True)
class Result:
    """The chances that a system holds and that it fails, each computed on its own.

    Attributes
    ----------
    reliability : float
        The probability that the system holds.
    failure : float
        The probability that it fails. It keeps its digits when `reliability` rounds to 1.
    error : float
        An estimate of the absolute numerical error of the smaller of the two.
    marginals : tuple of float
        Entry j is the probability that the system holds after exactly j replacements.
        They sum to `reliability`.
    """

    reliability: float
    failure: float
    error: float
    marginals: tuple[float, ...] = ()


class Outcomes(NamedTuple):
    """The chances of holding after 0, 1, ... replacements and, last, of failing; their errors."""

    chances: Array
    errors: Array
    #: What would be to blame for a large error.
    reason: str

    def completed(self) -> "Outcomes":
        """Take a chance near 1 from the others, whose errors are then the smaller."""
        chances, errors = self.chances.copy(), self.errors.copy()
        most = chances.argmax()
        if chances[most] > 0.5:
            chances[most] = errors[most] = 0
            chances[most], errors[most] = 1 - chances.sum(), errors.sum() + EPS
        return self._replace(chances=chances, errors=errors)

    def result(self) -> Result:
        *marginals, failure = self.chances.tolist()
        *errors, failure_error = self.errors.tolist()
        reliability = math.fsum(marginals)
        if failure < reliability:
            reliability, error = 1 - failure, failure_error
        else:
            failure, error = 1 - reliability, sum(errors)
        smaller = min(failure, reliability)
        if not error <= _TARGET * max(smaller, _SMALLEST_PROMISED):
            warn(f"the probability {smaller:.6g} may be off by {error:.1g}: {self.reason}")
        return Result(reliability, failure, error, tuple(min(m, reliability) for m in marginals))
