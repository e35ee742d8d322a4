"""Estimation from measurements: a law from one sample, a reliability from two."""

from relnb._estimation.assessment import Assessment, assess
from relnb._estimation.fitting import Fit, fit

__all__ = ["Assessment", "Fit", "assess", "fit"]
