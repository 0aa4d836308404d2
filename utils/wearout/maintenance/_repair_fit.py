"""Estimating how a repaired unit ages, and how much its maintenance gives back."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout import _checks as check
from wearout._errors import InputError, NoEstimateError
from wearout._numerics import first_crossing, likelihood_drop, root
from wearout._progress import ProgressLine
from wearout._results import Interval, Result
from wearout.maintenance._history import End, History, history
from wearout.maintenance._repair_likelihood import SHAPES, Likelihood, Range
from wearout.maintenance._virtual_age import MODELS, VirtualAge, efficiency

_EFFICIENCIES = ("corrective_efficiency", "preventive_efficiency")


@dataclass(frozen=True, repr=False, eq=False)
class VirtualAgeFit(Result):
    """The result of :func:`fit_virtual_age` or :func:`fit_power_law`.

    Attributes:
        shape, scale: Of the life of a new unit. Doyen's alpha is ``scale ** -shape``.
        corrective_efficiency, preventive_efficiency: NaN where the records never show a unit
            running after work of that kind.
        log_likelihood: At the estimate.
        on_bound: The names of the efficiencies whose estimate is at an end of their range.
    """

    shape: float
    scale: float
    corrective_efficiency: float
    preventive_efficiency: float
    log_likelihood: float
    on_bound: tuple[str, ...]
    _likelihood: Likelihood

    @property
    def process(self) -> VirtualAge:
        """The fitted model, to simulate and to plan with."""
        if math.isnan(self.corrective_efficiency):
            raise NoEstimateError("No unit was seen after a repair. Give corrective_efficiency.")
        planned = self.preventive_efficiency
        return VirtualAge(
            shape=self.shape,
            scale=self.scale,
            corrective_efficiency=self.corrective_efficiency,
            preventive_efficiency=None if math.isnan(planned) else planned,
            model=self._likelihood.models[0],
            preventive_model=self._likelihood.models[1],
        )

    def profile(self, parameter: str, values: ArrayLike) -> Any:
        """The highest log-likelihood with ``parameter`` held at each of ``values``."""
        check.one_of("parameter", parameter, ("shape", "scale", *_EFFICIENCIES))
        held = check.numbers("values", values)
        found = [self._profile(parameter, float(value)) for value in held.flat]
        return check.shaped(np.reshape(found, held.shape))

    def _profile(self, parameter: str, value: float) -> float:
        whole = self._likelihood
        if parameter in _EFFICIENCIES:
            held = efficiency(parameter, value)
            which = _EFFICIENCIES.index(parameter)
            _refuse_ties(whole.runs, which, held)
            return whole.fixing(which, held).highest()[0]
        held = check.positive(parameter, value)
        if parameter == "scale":
            return whole.highest(lambda runs: runs.value_at_scale(math.log(held)))[0]
        return whole.highest(lambda runs: runs.value(np.full(runs.top.size, held)))[0]

    def interval(self, parameter: str, level: float = 0.95) -> Interval:
        """A profile-likelihood interval. With few failures, or on a bound, the level is rough.

        For an efficiency it spans every peak that is high enough, and any dip between them. An end
        at 0 or inf is one that the data do not set. The scale's is the slowest to find: some
        seconds for a thousand events.
        """
        check.one_of("parameter", parameter, ("shape", "scale", *_EFFICIENCIES))
        cut, tried = self.log_likelihood - likelihood_drop(level), count(1)
        with ProgressLine(f"Tried {{:,}} values of {parameter}") as progress:

            def profile(value: float) -> float:
                progress(next(tried))
                return self._profile(parameter, value)

            return self._above(cut, parameter, profile)

    def _above(self, cut: float, parameter: str, profile: Callable[[float], float]) -> Interval:
        """The span of the values whose profile log-likelihood is above ``cut``."""
        estimate = getattr(self, parameter)
        if parameter not in _EFFICIENCIES:
            steps = np.log(
                [1.1, 1.3, 2, 4, 10, 100, 1e4, 1e10, 1e30][: 7 if parameter == "shape" else 9]
            )
            lower, upper = (
                first_crossing(
                    lambda x: profile(estimate * math.exp(x)),
                    cut,
                    0,
                    sign * steps,
                    sign * math.inf,
                )
                for sign in (-1, 1)
            )
            return Interval(estimate * math.exp(lower), estimate * math.exp(upper))
        grid = self._likelihood.grid(_EFFICIENCIES.index(parameter))
        if grid.size == 1:
            raise InputError(f"{parameter} was not estimated, so it has no interval.")
        grid = np.union1d(grid, estimate)

        def excess(x: float) -> float:
            return profile(x) - cut

        ends = []
        for inwards in (grid, grid[::-1]):
            i = next(i for i, x in enumerate(inwards) if x == estimate or excess(x) >= 0)
            ends.append(root(excess, inwards[i - 1], inwards[i]) if i else float(inwards[0]))
        return Interval(*ends)

    def _rows(self) -> dict[str, object]:
        rows: dict[str, object] = {
            "model": " and ".join(dict.fromkeys(self._likelihood.models)),
            "shape": self.shape,
            "scale": self.scale,
        }
        for name, (low, high) in zip(_EFFICIENCIES, self._likelihood.ranges, strict=True):
            value = getattr(self, name)
            note = " (on a bound)" if name in self.on_bound else " (fixed)" * (low == high)
            rows[name.replace("_", " ")] = "" if math.isnan(value) else f"{value:.6g}{note}"
        failures = int(self._likelihood.runs.failed.sum())
        return rows | {"log-likelihood": self.log_likelihood, "failures": failures}


def fit_virtual_age(
    time: ArrayLike,
    preventive: ArrayLike | None = None,
    unit: ArrayLike | None = None,
    end: End = None,
    model: str = "ara_inf",
    *,
    preventive_model: str | None = None,
    corrective_efficiency: float | None = None,
    preventive_efficiency: float | None = None,
    allow_harm: bool = False,
) -> VirtualAgeFit:
    """Fit a :class:`VirtualAge` model to one unit or a fleet, by maximum likelihood.

    The likelihood can have several peaks. A grid of efficiencies is searched, and its six highest
    peaks are climbed. Each unit must be new at time 0, and preventive work must not have been
    prompted by signs of a coming failure.

    Args:
        time: The unit's running total of time at each event, in order.
        preventive: True where the event is preventive work, and False where it is a failure.
        unit: Which unit each event belongs to.
        end: When observation stopped: one time, a column, or a dict by unit, which may name units
            with no events. Default: at each unit's last event.
        model: "ara_inf" or "ara_1".
        preventive_model: The same, for preventive work. Default: ``model``.
        corrective_efficiency, preventive_efficiency: A value to hold fixed. Preventive work that
            renews the unit has the model "ara_inf" and the efficiency 1.
        allow_harm: Search efficiencies from -1 to 1, and not only from 0 to 1.

    >>> fit = fit_virtual_age([20, 45, 52, 70, 84, 91, 110], end=112)
    >>> 0 < fit.corrective_efficiency < 1
    True
    """
    runs = history(time, preventive, unit, end)
    check.at_most("events", runs.time.size, 200_000, "Fit a sample of the units.")
    check.at_most("units of time", runs.time.max(), 1e100, "Use a larger unit.")
    models = (
        check.one_of("model", model, MODELS),
        check.one_of(
            "preventive_model", model if preventive_model is None else preventive_model, MODELS
        ),
    )
    if np.any(runs.time[runs.failed] == 0):
        raise InputError("A failure at time 0 has no likelihood. Count time from when it was new.")
    followed = runs.time < runs.ends[runs.unit]
    lowest = -1.0 if check.switch("allow_harm", allow_harm) else 0.0
    ranges: list[Range] = []
    unseen = []
    for which, given in enumerate((corrective_efficiency, preventive_efficiency)):
        unseen.append(given is None and not np.any((runs.failed, runs.serviced)[which] & followed))
        held = 0.0 if given is None else efficiency(_EFFICIENCIES[which], given)
        free = given is None and not unseen[-1]
        ranges.append((lowest, 1.0) if free else (held, held))
        _refuse_ties(runs, which, ranges[-1][1])
    if runs.failed.sum() < 2:
        raise NoEstimateError("There are fewer than two failures, which is too few for a fit.")

    likelihood = Likelihood(runs, models, (ranges[0], ranges[1]))
    height, found = likelihood.highest()
    exposure = likelihood.at(found)
    shape = exposure.best_shape()
    if not 1.001 * SHAPES[0] < shape[0] < 0.999 * SHAPES[1]:
        raise NoEstimateError(
            f"The likelihood is still rising at a shape of {shape[0]:.3g}: the failures are too "
            "few or too regular for this model. Wait for more failures."
            + " Or fix an efficiency."
            * any(low < high for low, high in ranges)
        )
    corrective, planned = np.where(unseen, math.nan, found).tolist()
    on_bound = tuple(
        name
        for name, value, (low, high) in zip(_EFFICIENCIES, found, ranges, strict=True)
        if low < high and value in (low, high)
    )
    scale = math.exp(exposure.log_scale(shape)[0])
    return VirtualAgeFit(float(shape[0]), scale, corrective, planned, height, on_bound, likelihood)


def fit_power_law(
    time: ArrayLike, *, unit: ArrayLike | None = None, end: End = None
) -> VirtualAgeFit:
    """Fit the power-law process, which expects (t / scale)^shape failures by the time t.

    It is :func:`fit_virtual_age` with every repair as bad as old.

    >>> round(fit_power_law([10, 40], end=80).shape * math.log(16), 6)
    2.0
    """
    return fit_virtual_age(time, None, unit, end, corrective_efficiency=0)


def _refuse_ties(runs: History, which: int, highest_efficiency: float) -> None:
    """A failure at virtual age 0 would make the likelihood infinite."""
    tied = (
        runs.failed
        & (runs.length <= 1e-13 * runs.time)
        & np.roll((runs.failed, runs.serviced)[which], 1)
    )
    if highest_efficiency == 1 and tied.any():
        raise InputError(
            f"A unit fails at {runs.time[tied][0]:g}, the very time of its previous event. Merge "
            f"the two, give finer times, or fix {_EFFICIENCIES[which]} below 1."
        )
