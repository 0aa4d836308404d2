"""An evenly spaced series, and the simplest forecast of it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError

_GAP_TOLERANCE = 0.2  # of the usual gap between dates: months differ in length, but by less
_MOST_NAIVE_STEPS = 1e7


def even_series(series: ArrayLike) -> Array:
    values = check.column("series", series)
    check.require("series", values, abs(values) < 1e100, "must be below 1e100")
    _check_even_dates(getattr(series, "index", None))
    return values


def _check_even_dates(index: Any) -> None:
    """Refuse a pandas index of dates with a gap or out of order. Anything else passes."""
    if hasattr(index, "to_timestamp"):  # periods, such as months
        index = index.to_timestamp()
    if getattr(index, "tz", None):
        index = index.tz_convert(None)
    dates = np.asarray(index)
    if not np.issubdtype(dates.dtype, np.datetime64) or dates.size < 2:
        return
    gaps = np.diff(dates).astype(float)
    usual = np.median(gaps)
    even = np.append(True, (gaps > 0) & (abs(gaps - usual) < _GAP_TOLERANCE * usual))
    rule = "must follow the date before it by one step. Sort the series, and fill its gaps"
    check.require("series.index", dates.astype("datetime64[s]").astype(str), even, rule)


def seasonal_naive(series: ArrayLike, steps: int, *, period: int) -> Array:
    """The forecast that repeats the last ``period`` values: the one that a model has to beat.

    >>> seasonal_naive([1, 2, 3, 4], 3, period=2).tolist()
    [3.0, 4.0, 3.0]
    """
    values = even_series(series)
    season = check.whole("period", period)
    if values.size < season:
        raise InputError(f"series has {values.size} values, which is less than one period.")
    check.at_most("steps", check.whole("steps", steps), _MOST_NAIVE_STEPS, "Forecast less far.")
    return np.resize(values[-season:], int(steps))
