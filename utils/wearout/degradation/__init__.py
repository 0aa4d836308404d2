"""From measurements of wear to a distribution of life."""

from wearout.degradation._box_cox import BoxCox, box_cox
from wearout.degradation._readings import ReadingsSummary, summarise_readings
from wearout.degradation._threshold import ThresholdLife
from wearout.degradation._trend import Trend, TrendFit, fit_trend

__all__ = [
    "BoxCox",
    "ReadingsSummary",
    "ThresholdLife",
    "Trend",
    "TrendFit",
    "box_cox",
    "fit_trend",
    "summarise_readings",
]
