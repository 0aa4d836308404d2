"""Reliability and maintenance of power equipment: the package behind the book *Wear Out*."""

from wearout._errors import InputError, NoEstimateError

__all__ = ["InputError", "NoEstimateError"]
__version__ = "0.1.0"
