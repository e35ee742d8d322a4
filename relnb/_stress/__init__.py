"""Strength against stress."""

from relnb._stress.models import cascade, shared_spares, standby, stress_strength
from relnb._stress.result import Result

__all__ = ["Result", "cascade", "shared_spares", "standby", "stress_strength"]
