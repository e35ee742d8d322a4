"""How relnb says that a number may be less accurate than promised."""

import sys
import warnings
from collections.abc import Iterable
from typing import NamedTuple


class AccuracyWarning(UserWarning):
    """A result may miss its stated accuracy. The message gives the reason."""


class Doubt(NamedTuple):
    """A law's tails may be off by ``relative * tail + absolute``, beyond rounding."""

    relative: float = 0.0
    absolute: float = 0.0
    reason: str = ""


def combined(doubts: Iterable[Doubt]) -> Doubt:
    """The doubt of a sum of products of tails, with the reason of its worst part."""
    known = [doubt for doubt in doubts if doubt.reason]
    if not known:
        return Doubt()
    worst = max(known, key=lambda doubt: doubt.relative + 1e20 * doubt.absolute)
    return Doubt(sum(d.relative for d in known), sum(d.absolute for d in known), worst.reason)


def warn(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("relnb."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)
