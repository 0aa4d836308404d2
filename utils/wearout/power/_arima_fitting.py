"""Fitting the model of Box and Jenkins (1970), whose equations are in ``_forecast``."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError, NoEstimateError
from wearout.power._drift import warn_of_drift
from wearout.power._forecast import Arima, ArimaFit
from wearout.power._series import even_series

_MOST_LAGS = 400


def fit_arima(
    series: ArrayLike,
    order: Sequence[int],
    *,
    seasonal_order: Sequence[int] | None = None,
    log: bool = False,
    drift: bool | None = None,
) -> ArimaFit:
    """Fit ARIMA(p, d, q)(P, D, Q)s by exact maximum likelihood on the differenced series.

    The model is that of Box and Jenkins (1970), and is kept stationary and invertible. It has a
    constant only if nothing is differenced, or with ``drift``. Seasonal terms with a long period,
    such as 168 hours, are slow to fit.

    Args:
        series: Evenly spaced values in order, with none missing.
        order: (p, d, q).
        seasonal_order: (P, D, Q, s).
        log: Model the logarithm. Forecasts come back in the unit of ``series``.
        drift: Let a series that is differenced once (d + D = 1) grow steadily. The coefficient
            "drift" is its rise per step, or with ``log`` its relative rise. By default there is
            none, and a warning if the series seems to need one. False gives no warning.

    >>> fit_arima([3, 1, 4, 1, 5, 9, 2, 6], (0, 1, 0)).forecast(2)["median"].tolist()
    [6.0, 6.0]
    >>> growing = fit_arima([100, 104, 110, 116, 120], (0, 1, 0), drift=True)
    >>> growing.forecast(2)["median"].round(1).tolist()  # 5 more at each step
    [125.0, 130.0]
    """
    given = even_series(series)
    values = given
    if check.switch("log", log):
        check.require("series", given, given > 0, "must be above 0 to have a logarithm")
        values = np.log(given)
    plain = _Orders(*_whole_numbers("order", order, "p, d, q"))
    if seasonal_order is None:
        seasonal_order = (0, 0, 0, 0)
    *seasonal_terms, period = _whole_numbers("seasonal_order", seasonal_order, "P, D, Q, s")
    seasonal = _Orders(*seasonal_terms)
    _check_size(plain, seasonal, period, values.size)
    differenced = plain.d + seasonal.d
    if drift is not None and check.switch("drift", drift) and differenced != 1:
        raise InputError(
            f"A drift needs exactly one difference, and d + D is {differenced}. With none, add "
            "one. With two, the forecast already follows the latest slope."
        )

    differences = _differencing([1] * plain.d + [period] * seasonal.d)
    changes = np.convolve(values, differences, mode="valid")
    unit = float(changes.std())  # the optimiser needs numbers near 1
    if unit <= 1e-12 * abs(values).max():  # no more than rounding
        raise NoEstimateError("After differencing the series is constant, so it shows no noise.")
    constant = bool(drift) or not differenced
    fitted = _maximise(_stationary_model(changes / unit, plain, seasonal, period, constant))
    if drift is None and differenced == 1:
        warn_of_drift(fitted.standardized_forecasts_error[0])

    coefficients = dict(zip(fitted.param_names, fitted.params.tolist(), strict=True))
    sigma = unit * coefficients.pop("sigma2") ** 0.5
    if "const" in coefficients:
        coefficients["const"] *= unit
    if drift:  # the constant is the rise over one difference, which may be a whole season
        rise = coefficients.pop("const") / (differences.size - 1)
        coefficients = {"drift": rise, **coefficients}
    equation = Arima(
        order=tuple(plain),
        seasonal_order=(*seasonal, period),
        log=bool(log),
        coefficients=coefficients,
        sigma=sigma,
    )
    rescaling = changes.size * math.log(unit)  # back from changes / unit to the changes
    return ArimaFit(
        model=equation,
        residuals=sigma * fitted.standardized_forecasts_error[0],
        log_likelihood=float(fitted.llf - rescaling),
        aic=float(fitted.aic + 2 * rescaling),
        series=given,
        _fitted=fitted,
        _differences=differences,
        _unit=unit,
    )


class _Orders(NamedTuple):
    """The numbers of autoregressive terms, of differences, and of moving-average terms."""

    p: int
    d: int
    q: int


def _whole_numbers(name: str, values: Sequence[int], letters: str) -> list[int]:
    given = check.column(name, values)
    names = letters.split(", ")
    if given.size != len(names):
        raise InputError(f"{name} must be ({letters}).")
    return [
        check.whole(f"{letter} in {name}", value, least=0)
        for letter, value in zip(names, given.tolist(), strict=True)
    ]


def _check_size(plain: _Orders, seasonal: _Orders, period: int, size: int) -> None:
    """Refuse a model that reaches too far back, in itself or for a series of this size."""
    if any(seasonal):
        check.whole("The period in seasonal_order", period, least=2)
    longest_lag = max(plain.p + seasonal.p * period, plain.q + seasonal.q * period)
    remedy = "Use a coarser series, such as daily peaks."
    check.at_most("lags in the model", longest_lag, _MOST_LAGS, remedy)
    lost_to_differences = plain.d + seasonal.d * period
    terms = plain.p + plain.q + seasonal.p + seasonal.q
    needed = lost_to_differences + longest_lag + terms + 3  # a constant, sigma and one to spare
    if size < needed:
        raise NoEstimateError(f"series has {size} values, and this model needs {needed}.")


def _differencing(lags: list[int]) -> Array:
    """The coefficients of the product of (1 - B^lag) over the lags, from B^0 up."""
    polynomial = np.ones(1)
    for lag in lags:
        factor = np.zeros(lag + 1)
        factor[0] = 1
        factor[lag] = -1
        polynomial = np.convolve(polynomial, factor)
    return polynomial


def _stationary_model(
    changes: Array, plain: _Orders, seasonal: _Orders, period: int, constant: bool
) -> Any:
    """statsmodels' model of a series that has been differenced already."""
    from statsmodels.tsa.arima.model import ARIMA

    try:
        return ARIMA(
            changes,
            order=(plain.p, 0, plain.q),
            seasonal_order=(seasonal.p, 0, seasonal.q, period if seasonal.p or seasonal.q else 0),
            trend="c" if constant else "n",
        )
    except ValueError:
        raise InputError("The model has one lag twice. Keep p and q below the period.") from None


def _maximise(model: Any) -> Any:
    """Climb the likelihood by its gradient. If that stalls, go on by Nelder and Mead's simplex."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about starting values; convergence is checked below
        try:
            fitted = model.fit(method_kwargs={"maxiter": 500})
            if not fitted.mle_retvals["converged"]:
                fitted = model.fit(fitted.params, method_kwargs={"method": "nm", "maxiter": 5000})
        except np.linalg.LinAlgError:
            fitted = None
    if fitted is None or not fitted.mle_retvals["converged"]:
        raise NoEstimateError("The fit did not converge. Try a model with fewer terms.")
    return fitted
