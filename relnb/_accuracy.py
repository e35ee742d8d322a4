"""How relnb says that a number may be less accurate than promised."""

import sys
import warnings
from collections.abc import Iterable
from typing import NamedTuple


class AccuracyWarning(UserWarning):
    """A result may miss its stated accuracy. The message gives the reason."""


class Doubt(NamedTuple):
    """What a law's tails may be off by, beyond rounding: a share of each, plus an amount."""

    relative: float = 0.0
    #: The amounts, for a small cdf and for a small sf.
    lower: float = 0.0
    upper: float = 0.0
    reason: str = ""

    def times(self, factor: float) -> "Doubt":
        return self._replace(lower=self.lower * factor, upper=self.upper * factor)


NO_DOUBT = Doubt()


def combined(doubts: Iterable[Doubt]) -> Doubt:
    """The doubt of a sum of products of tails, with the reason of its worst part."""
    known = [doubt for doubt in doubts if doubt.reason]
    if not known:
        return NO_DOUBT
    relative, lower, upper, _ = zip(*known, strict=True)
    worst = max(known, key=lambda doubt: doubt.relative + 1e30 * (doubt.lower + doubt.upper))
    return Doubt(sum(relative), sum(lower), sum(upper), worst.reason)


def warn(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("relnb."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)
