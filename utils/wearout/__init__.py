"""Reliability and maintenance of power equipment: the package behind the book *Wear Out*."""

from wearout._errors import InputError, NoEstimateError
from wearout._results import Estimate, Interval

__all__ = ["Estimate", "InputError", "Interval", "NoEstimateError"]
__version__ = "0.2.0"
