"""From measurements of wear to a distribution of life."""

from wearout.degradation._accelerated import AcceleratedDegradation
from wearout.degradation._accelerated_fit import AcceleratedFit, fit_accelerated
from wearout.degradation._acceleration import Acceleration
from wearout.degradation._box_cox import BoxCox, box_cox
from wearout.degradation._readings import ReadingsSummary, summarise_readings
from wearout.degradation._threshold import ThresholdLife
from wearout.degradation._trend import Trend, TrendFit, fit_trend

__all__ = [
    "AcceleratedDegradation",
    "AcceleratedFit",
    "Acceleration",
    "BoxCox",
    "ReadingsSummary",
    "ThresholdLife",
    "Trend",
    "TrendFit",
    "box_cox",
    "fit_accelerated",
    "fit_trend",
    "summarise_readings",
]
