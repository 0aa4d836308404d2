"""Box-Jenkins forecasts with their uncertainty. statsmodels does the fitting.

Let B move a series back by one step, and let a season be s steps long. The model of Box and Jenkins
(1970) differences the series y until it is stationary, and explains what is left by shocks e:

    w = (1 - B)^d (1 - B^s)^D y,
    φ(B) Φ(B^s) w = θ(B) Θ(B^s) e.

The polynomials φ, Φ, θ and Θ have the degrees p, P, q and Q, and the shocks are independent and
normal. The second line is fitted and forecast. Undoing the first then gives the forecast of y.
A drift gives w a mean, which adds up to a straight line in y.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import linalg, special

from wearout import _checks as check
from wearout._checks import Array, Seed
from wearout._errors import InputError, NoEstimateError
from wearout._fits import Fit, likelihood_row
from wearout._results import Interval, Result
from wearout.power._drift import drift_errors

if TYPE_CHECKING:
    import pandas as pd

_MOST_STEPS = 5000  # the forecast's errors need a matrix of steps by steps
_MOST_SIMULATED = 5e7


@dataclass(frozen=True, repr=False, kw_only=True)
class Arima(Result):
    """The equation that :func:`fit_arima` found. A forecast needs the past too, so ask the fit."""

    order: tuple[int, ...]
    seasonal_order: tuple[int, ...]
    log: bool
    coefficients: dict[str, float]
    sigma: float

    def _rows(self) -> dict[str, object]:
        name = f"ARIMA{self.order}"
        *seasonal, period = self.seasonal_order
        if any(seasonal):
            name += f"{tuple(seasonal)}{period}"
        if self.log:
            name += " of the logarithm"
        return {"model": name, **self.coefficients, "sigma": self.sigma}


@dataclass(frozen=True, repr=False, eq=False)
class ArimaFit(Fit):
    """The result of :func:`fit_arima`. Its forecasts take the model and its estimates as exact.

    The exception is a drift, whose error grows with the horizon, and is included.

    Attributes:
        model: The orders, ``coefficients`` and ``sigma``.
        residuals: The one-step errors, without those that differencing uses up. The first few,
            which had little past to go on, are scaled down to the spread of the rest.
        log_likelihood, aic: Comparable only between fits with the same differencing and transform.
        series: What was fitted.
    """

    model: Arima
    residuals: Array
    log_likelihood: float
    aic: float
    series: Array
    _fitted: Any  # by statsmodels, to the differenced series divided by _unit
    _differences: Array  # the differencing, as a polynomial in the lag
    _unit: float

    @property
    def coefficients(self) -> dict[str, float]:
        """By statsmodels' names. Moving-average terms are *added*: e(t) + ma.L1 e(t-1)."""
        return self.model.coefficients

    @property
    def sigma(self) -> float:
        """The standard deviation of the shocks, on the log scale if there is one."""
        return self.model.sigma

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the coefficients, and "sigma". ``getattr(fit, "ma.L1")`` gives one."""
        return (*self.coefficients, "sigma")

    def __getattr__(self, name: str) -> float:
        if "model" in vars(self) and name in self.coefficients:
            return self.coefficients[name]
        raise AttributeError(f"This fit has no {name!r}. Its .parameters lists those that it has.")

    def interval(self, parameter: str, level: float = 0.95) -> Interval:
        """The estimate ± z standard errors, from the likelihood's curvature; for sigma, in logs.

        The level is a large-sample one: with 70 to 90 values, "95%" covers 88% to 98%. It fails for
        a coefficient near ±1.
        """
        i = self.parameters.index(check.one_of("parameter", parameter, self.parameters))
        z = float(special.ndtri((1 + check.fraction("level", level)) / 2))
        # A copy of statsmodels' result finds no curvature, so ask a model that is built afresh.
        model = self._fitted.model
        afresh = model.clone(model.endog).filter(self._fitted.params, cov_type="approx")
        variance = float(afresh.cov_params()[i, i])
        if not variance > 0:
            raise NoEstimateError(
                f"The likelihood has no clear peak in {parameter}. Try a model with fewer terms."
            )
        margin = z * math.sqrt(variance)
        if parameter == "sigma":  # statsmodels estimates its square
            factor = math.exp(margin / self._fitted.params[i] / 2)
            return Interval(self.sigma / factor, self.sigma * factor)
        if parameter == "const":
            margin *= self._unit
        if parameter == "drift":
            margin *= self._unit / (self._differences.size - 1)
        estimate = self.coefficients[parameter]
        return Interval(estimate - margin, estimate + margin)

    def _centre(self, steps: int) -> Array:
        """The forecast on the model's scale."""
        from scipy import signal

        check.at_most("steps", check.whole("steps", steps), _MOST_STEPS, "Forecast less far.")
        changes = self._unit * self._fitted.forecast(int(steps))
        if self._differences.size == 1:
            return np.asarray(changes)
        past = np.log(self.series) if self.model.log else self.series
        # Dividing by the differencing polynomial adds the changes up, from the last values seen.
        state = signal.lfiltic([1], self._differences, past[::-1])
        forecast, _ = signal.lfilter([1], self._differences, changes, zi=state)
        return np.asarray(forecast)

    def _error_matrix(self, steps: int) -> Array:
        """The matrix that turns independent standard normals into the forecast's errors.

        statsmodels gives each step's variance, but only of the differenced series, and not the
        covariances that undoing the differences needs. Its own simulation of the paths is much
        slower than one product with this matrix: see docs/speed.md.

        In its state-space form, w = Z a, and the state a moves on to T a + R e. So an error in the
        state shows k steps later through Z T^k, and a shock through Z T^k R.
        """
        from scipy import signal

        model = self._fitted.filter_results  # the last axis of its matrices is time
        design = model.design[0, :, 0]  # Z
        transition = model.transition[:, :, 0]  # T
        selection = model.selection[:, 0, 0]  # R
        count = int(steps)
        rows = [design]
        for _ in range(count - 1):
            rows.append(rows[-1] @ transition)
        effects = np.array(rows)  # Z T^k

        # The errors have two sources: today's state is not known exactly, and shocks will come.
        variances, directions = np.linalg.eigh(model.predicted_state_cov[:, :, -1])
        state_errors = directions * np.sqrt(np.maximum(variances, 0))
        from_state = self._unit * effects @ state_errors
        response = self.sigma * effects @ selection
        # The first step's shock is already in the predicted state.
        from_shocks = linalg.toeplitz(np.append(0, response[:-1]), np.zeros(count))
        errors = np.hstack([from_state, from_shocks])
        if "drift" in self.coefficients:
            errors = np.column_stack([errors, self._unit * drift_errors(self._fitted, count)])
        return np.asarray(signal.lfilter([1], self._differences, errors, axis=0))

    def forecast(self, steps: int, level: float = 0.95) -> pd.DataFrame:
        """The ``median`` and ``mean`` of each coming value, and its ``lower`` and ``upper``.

        The band takes the estimates as exact, so from 70 values "95%" covers about 92%.

        >>> from wearout.power import fit_arima
        >>> walk = fit_arima([10, 11, 10, 11, 10], (0, 1, 0))  # its shocks have the size 1
        >>> walk.forecast(4)["upper"].round(2).tolist()  # 10 + 1.96 √step
        [11.96, 12.77, 13.39, 13.92]
        """
        import pandas as pd

        centre = self._centre(steps)
        spread = np.linalg.norm(self._error_matrix(steps), axis=1)
        half = special.ndtri((1 + check.fraction("level", level)) / 2) * spread
        columns = {"median": centre, "mean": centre, "lower": centre - half, "upper": centre + half}
        if self.model.log:
            columns = {name: np.exp(values) for name, values in columns.items()}
            columns["mean"] = np.exp(centre + spread**2 / 2)  # the mean of a lognormal
        return pd.DataFrame(columns, pd.RangeIndex(1, centre.size + 1, name="step"))

    def sample(self, steps: int, *, paths: int, seed: Seed) -> Array:
        """Simulated futures, one to a row.

        The LOLP of ``OutageTable.adequacy(sample.ravel())`` allows for the forecast's uncertainty.
        """
        centre = self._centre(steps)
        errors = self._error_matrix(steps)
        count = check.whole("paths", paths)
        draws = errors.shape[1]  # for each path
        check.at_most("values to simulate", count * draws, _MOST_SIMULATED, "Use fewer paths.")
        futures = centre + check.generator(seed).standard_normal((count, draws)) @ errors.T
        return np.asarray(np.exp(futures) if self.model.log else futures)

    def ljung_box(self, lags: int) -> float:
        """The p-value for no autocorrelation in the residuals, allowing for the fitted terms.

        This is the test of Ljung and Box (1978). With n residuals, whose autocorrelation at the lag
        k is r(k), the statistic is n (n + 2) Σ r(k)² / (n - k).
        """
        from statsmodels.stats.diagnostic import acorr_ljungbox

        used = len(set(self.coefficients) - {"const", "drift"})
        if check.whole("lags", lags, least=used + 1) >= self.residuals.size:
            raise InputError(f"lags must be below the number of residuals, {self.residuals.size}.")
        return float(
            acorr_ljungbox(self.residuals, [int(lags)], model_df=used)["lb_pvalue"].iloc[0]
        )

    def _rows(self) -> dict[str, object]:
        return self.model._rows() | likelihood_row(self.log_likelihood) | {"AIC": f"{self.aic:.2f}"}
