"""From measurements of wear to a distribution of life."""

from wearout.degradation._accelerated import AcceleratedDegradation
from wearout.degradation._accelerated_fit import AcceleratedFit, fit_accelerated
from wearout.degradation._acceleration import Acceleration
from wearout.degradation._box_cox import BoxCox, box_cox
from wearout.degradation._processes import (
    GammaProcess,
    WienerProcess,
    fit_gamma_process,
    fit_wiener_process,
)
from wearout.degradation._readings import ReadingsSummary, summarise_readings
from wearout.degradation._shocks import delta_shock_life, overload_probability, shock_life
from wearout.degradation._stressed import GammaWear, StressedWear
from wearout.degradation._stressed_fit import fit_stressed_wear
from wearout.degradation._switching import SwitchingWear
from wearout.degradation._threshold import ThresholdLife
from wearout.degradation._trend import Trend, TrendFit, fit_trend

__all__ = [
    "AcceleratedDegradation",
    "AcceleratedFit",
    "Acceleration",
    "BoxCox",
    "GammaProcess",
    "GammaWear",
    "ReadingsSummary",
    "StressedWear",
    "SwitchingWear",
    "ThresholdLife",
    "Trend",
    "TrendFit",
    "WienerProcess",
    "box_cox",
    "delta_shock_life",
    "fit_accelerated",
    "fit_gamma_process",
    "fit_stressed_wear",
    "fit_trend",
    "fit_wiener_process",
    "overload_probability",
    "shock_life",
    "summarise_readings",
]
