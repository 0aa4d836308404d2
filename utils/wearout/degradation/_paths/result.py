"""A fleet's fitted paths: their intervals, and the lives that they give."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wearout import _checks as check
from wearout._checks import Array
from wearout._fits import Fit, likelihood_row
from wearout._intervals import mean_interval, scatter_interval
from wearout._results import Interval
from wearout.degradation._paths.crossing import CrossingLife
from wearout.degradation._paths.likelihood import OwnLines
from wearout.degradation._paths.model import EXACT, NextStep, RandomPaths, next_step
from wearout.degradation._paths.student import StudentLife
from wearout.life import Lifetime

if TYPE_CHECKING:
    import pandas as pd

_DRAWS = 10_000


@dataclass(frozen=True, eq=False)
class Readings:
    """For each reading, its unit's place in ``names``, its age, and its wear before and after."""

    names: NDArray[Any]
    owner: NDArray[np.intp]
    time: Array
    wear: Array
    level: Array
    doubt: Array  # the covariance of the estimate of the fleet's mean line

    @cached_property
    def own(self) -> OwnLines:
        return OwnLines.of(self.owner, self.time, self.level)


@dataclass(frozen=True, repr=False, eq=False)
class PathsFit(Fit):
    """The result of :func:`fit_paths`. Each parameter of ``model`` is an attribute too.

    Attributes:
        model: The :class:`RandomPaths`. Its lives take the estimates as exact.
        log_likelihood: Of the transformed readings, so it cannot compare exponents.
    """

    model: RandomPaths
    log_likelihood: float

    parameters: ClassVar = (
        "intercept",
        "slope",
        "intercept_sd",
        "slope_sd",
        "correlation",
        "error_sd",
    )

    def __getattr__(self, name: str) -> Any:
        if name in (*self.parameters, "exponent"):
            return getattr(self.model, name)
        raise AttributeError(f"A PathsFit has no attribute {name!r}.")

    def life(
        self,
        threshold: float,
        *,
        time: ArrayLike | None = None,
        wear: ArrayLike | None = None,
        calibrated: bool = False,
    ) -> Lifetime:
        """As :meth:`RandomPaths.life`, which takes the estimates as exact.

        Args:
            calibrated: Allow for the doubt in the fit, as a prediction interval does. With n units,
                the scatter of their lines is divided by n - 1 and not n, the error of the mean
                line is added, and Student's t on n - 1 degrees of freedom replaces the normal. Use
                it for any range: without it, "95%" holds about 80% of lives if n is 5.
        """
        return self._life(threshold, time, wear, calibrated)[0]

    def next_step(
        self,
        threshold: float,
        *,
        time: ArrayLike,
        wear: ArrayLike,
        risk: float,
        lead_time: float,
        calibrated: bool = False,
    ) -> NextStep:
        """As :meth:`RandomPaths.next_step`, with the life of :meth:`life`."""
        return next_step(*self._life(threshold, time, wear, calibrated), risk, lead_time)

    def _life(
        self, threshold: float, time: ArrayLike | None, wear: ArrayLike | None, calibrated: bool
    ) -> tuple[Lifetime, float]:
        model, doubt = self._fleet(calibrated)
        life, now = model._life(threshold, time, wear, doubt)
        return self._tailed(life, calibrated), now

    def _fleet(self, calibrated: bool) -> tuple[RandomPaths, Array]:
        """The fleet from which a unit is drawn, and the covariance of its mean line."""
        if not check.switch("calibrated", calibrated):
            return self.model, EXACT
        data: Readings = self._origin
        # The units' own lines scatter by n times the doubt of their mean. Dividing by n - 1 adds
        # an (n - 1)th of that, which also lifts a spread off 0 and a correlation off ±1.
        doubt = data.doubt * data.own.sloped / (data.own.sloped - 1)
        between = self.model._between + doubt
        start, speed = np.sqrt(between.diagonal())
        correlation = np.clip(between[0, 1] / (start * speed), -1, 1)
        wider = replace(self.model, intercept_sd=start, slope_sd=speed, correlation=correlation)
        return wider, doubt

    def _tailed(self, life: CrossingLife, calibrated: bool) -> CrossingLife:
        if not calibrated:
            return life
        degrees = self._origin.own.sloped - 1
        return StudentLife(life.margin, life.speed, life.correlation, life.scale, degrees)

    def crossings(
        self,
        threshold: float,
        *,
        horizon: float = 0.0,
        level: float = 0.9,
        calibrated: bool = False,
    ) -> pd.DataFrame:
        """When each unit of the fit reaches the threshold, as ages from new.

        Returns:
            A row for each ``unit``, with its ``last_time`` and ``last_wear``. ``own_line`` is
            where the line through its readings alone crosses: infinite if that leads away, and NaN
            if it was read at one age. ``median``, ``lower`` and ``upper`` are from :meth:`life`,
            and ``risk`` is its chance of having failed by ``horizon`` after its last reading. A
            unit that was past the threshold when new has ages of 0.
        """
        import pandas as pd

        data: Readings = self._origin
        model, doubt = self._fleet(calibrated)
        tail = (1 - check.fraction("level", level)) / 2
        ahead = check.non_negative("horizon", horizon)
        order = np.lexsort([data.time, data.owner])
        last = order[np.append(np.diff(data.owner[order]) > 0, True)]

        own = data.own
        direction = model._direction(threshold, doubt)
        left = direction * (model._level(threshold) - own.mean_level)
        with np.errstate(divide="ignore", invalid="ignore"):
            reached = np.maximum(own.mean_time + left / (direction * own.slope), 0)
        reached = np.where(direction * own.slope > 0, reached, np.where(left > 0, np.inf, 0))

        lives = model._crossing(threshold, *model._updated(own, doubt), doubt)
        lives = self._tailed(lives, calibrated)
        sound = lives.margin > 0
        lives = replace(lives, margin=np.where(sound, lives.margin, 1))  # the rest are not used
        shares = np.outer([0.5, tail, 1 - tail], np.ones(sound.size))
        median, lower, upper = np.where(sound, lives.quantile(shares), 0)
        return pd.DataFrame(
            {
                "unit": data.names.tolist(),
                "last_time": data.time[last],
                "last_wear": data.wear[last],
                "own_line": np.where(own.time_squares > 0, reached, np.nan),
                "median": median,
                "lower": lower,
                "upper": upper,
                "risk": np.where(sound, lives.failure_probability(data.time[last] + ahead), 1),
            }
        )

    def interval(self, parameter: str, level: float = 0.95) -> Interval:
        """Student's for the mean line, chi-squared for the error, and simulated for the rest.

        They take the exponent as known. They are nearly exact if all units are read at the same
        ages, and approximate otherwise. The simulation has a fixed seed.
        """
        check.one_of("parameter", parameter, self.parameters)
        level = check.fraction("level", level)
        data: Readings = self._origin
        own = data.own
        value = getattr(self.model, parameter)
        if parameter in ("intercept", "slope"):
            which = self.parameters.index(parameter)
            error = math.sqrt(data.doubt[which, which] * own.sloped / (own.sloped - 1))
            return mean_interval(value, error, own.sloped - 1, level)
        if parameter == "error_sd":
            return scatter_interval(own.degrees * value**2, own.degrees, level)
        draws = self._plausible_spreads(own.sloped, own.degrees)[parameter]
        lower, upper = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2]).tolist()
        return Interval(min(lower, value), max(upper, value))

    def _plausible_spreads(self, units: int, degrees: int) -> dict[str, Array]:
        """The units' own lines scatter because they differ, and because of the errors.

        So draw that whole scatter, by Wishart's distribution, and take away a draw of the errors'
        part. It is the chi-squared interval of a variance, for a matrix.
        """
        from scipy import stats

        whole = units * self._origin.doubt
        random = np.random.default_rng(0)
        root = np.linalg.cholesky(units * whole)
        drawn = root @ stats.invwishart(units, np.eye(2)).rvs(_DRAWS, random) @ root.T
        drawn -= (whole - self.model._between) * degrees / random.chisquare(degrees, (_DRAWS, 1, 1))
        start, speed = np.sqrt(np.maximum([drawn[:, 0, 0], drawn[:, 1, 1]], 0))
        with np.errstate(divide="ignore"):
            correlation = np.clip(drawn[:, 0, 1] / (start * speed), -1, 1)
        return {"intercept_sd": start, "slope_sd": speed, "correlation": correlation}

    def _rows(self) -> dict[str, object]:
        rows = {name.replace("_", " "): getattr(self, name) for name in self.parameters}
        return {"exponent": self.exponent} | rows | likelihood_row(self.log_likelihood)
