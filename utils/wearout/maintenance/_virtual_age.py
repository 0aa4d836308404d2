"""A repaired unit whose maintenance takes off part of its age, and its simulated future."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wearout import _checks as check
from wearout._checks import Array, Seed
from wearout._errors import InputError
from wearout._results import Estimate, Result
from wearout.maintenance._history import History, history

if TYPE_CHECKING:
    import pandas as pd

MODELS = ("ara_inf", "ara_1")
_MOST_EVENTS = 20_000


def starting_ages(
    runs: History, corrective: ArrayLike, preventive: ArrayLike, models: tuple[str, str]
) -> Array:
    """The virtual age as each run starts, along a last axis, for many efficiencies at once."""
    kept = 1 - np.where(
        runs.serviced, np.asarray(preventive)[..., None], np.asarray(corrective)[..., None]
    )
    whole = np.where(runs.serviced, models[1] == "ara_inf", models[0] == "ara_inf")
    first = runs.first
    # start[k] = factor[k] start[k - 1] + age[k], composed over spans that double in length.
    factor = np.where(first, 0, np.roll(np.where(whole, kept, 1), 1, axis=-1))
    age = np.where(first, 0, np.roll(kept * runs.length, 1, axis=-1))
    span, longest = 1, np.bincount(runs.unit).max()
    while span < longest:
        age[..., span:] = np.minimum(age[..., span:] + factor[..., span:] * age[..., :-span], 1e150)
        factor[..., span:] = np.minimum(factor[..., span:] * factor[..., :-span], 1e150)
        span *= 2
    return age


def efficiency(name: str, value: object) -> float:
    result = check.number(name, value)
    if not -1 <= result <= 1:
        raise InputError(f"{name} is {result!r}, but it must lie from -1 to 1 (50% is 0.5).")
    return result


@dataclass(frozen=True, repr=False, kw_only=True)
class VirtualAge(Result):
    """A unit that fails at the Weibull hazard of its *virtual* age.

    Under "ara_inf", maintenance of efficiency r multiplies the virtual age by 1 - r. Under "ara_1"
    it does so only to the age gained since the last maintenance of either kind. An efficiency of 0
    is as bad as old, and a negative one does harm. Maintenance takes no time.

    Attributes:
        shape, scale: Of the life of a new unit.
        corrective_efficiency, preventive_efficiency: From -1 to 1.
        model: "ara_inf" or "ara_1".
        preventive_model: The same, for preventive work. Default: ``model``.

    >>> unit = VirtualAge(shape=3, scale=40, corrective_efficiency=0.5, preventive_efficiency=1)
    >>> unit.ages([10, 30])["after"].tolist()
    [5.0, 12.5]
    """

    shape: float
    scale: float
    corrective_efficiency: float
    preventive_efficiency: float | None = None
    model: str = "ara_inf"
    preventive_model: str | None = None

    def __post_init__(self) -> None:
        check.fields(self, check.positive, "shape", "scale")
        efficiency("corrective_efficiency", self.corrective_efficiency)
        if self.preventive_efficiency is not None:
            efficiency("preventive_efficiency", self.preventive_efficiency)
        check.one_of("model", self.model, MODELS)
        check.one_of("preventive_model", self._models[1], MODELS)

    @property
    def _models(self) -> tuple[str, str]:
        return self.model, self.model if self.preventive_model is None else self.preventive_model

    def _efficiencies(self, serviced: Any) -> tuple[float, float]:
        if self.preventive_efficiency is None and serviced:
            raise InputError("There is preventive work, so the model needs preventive_efficiency.")
        return float(self.corrective_efficiency), float(self.preventive_efficiency or 0)

    def ages(self, time: ArrayLike, preventive: ArrayLike | None = None) -> "pd.DataFrame":
        """One unit's virtual age just ``before`` and just ``after`` each of its events."""
        import pandas as pd

        runs = history(time, preventive, None, None)
        start = starting_ages(runs, *self._efficiencies(runs.serviced.any()), self._models)
        before = (start + runs.length)[:-1]
        events = {"time": runs.time[:-1], "preventive": runs.serviced[:-1]}
        return pd.DataFrame({**events, "before": before, "after": start[1:]})

    def simulate(
        self, end: float, *, period: float = math.inf, units: int = 1, seed: Seed
    ) -> "pd.DataFrame":
        """The events of new units up to ``end``, with preventive work every ``period``.

        The columns are ``unit`` (from 0), ``time`` and ``preventive``.
        """
        import pandas as pd

        stop, count = check.positive("end", end), check.whole("units", units)
        dates = _service_dates(check.positive("period", period, infinite=True), 0, 0, stop)
        unit, time, planned = self._run(0, 0, 0, stop, dates, _Budgets(count, seed))
        table = pd.DataFrame({"unit": unit, "time": time, "preventive": planned})
        return table.sort_values("unit", kind="stable", ignore_index=True)

    def preventive_costs(
        self,
        periods: ArrayLike,
        *,
        until: float,
        preventive_cost: float,
        failure_cost: float,
        time: ArrayLike | None = None,
        preventive: ArrayLike | None = None,
        now: float | None = None,
        runs: int = 2000,
        seed: Seed,
    ) -> "pd.DataFrame":
        """The expected cost from ``now`` to ``until`` of each preventive period, by simulation.

        The cost is failure_cost * failures + preventive_cost * services (Doyen, 2014). Services
        fall every period from the last one, or from now if one is overdue. One that falls exactly
        at ``until`` is paid for. All periods meet the same random numbers, so that their
        differences are more precise than ``standard_error`` suggests. The best period is
        ``table["cost"].idxmin()``; include ``inf`` to try doing nothing.

        Args:
            time, preventive: The unit's past events. Default: none.
            now: Default: the time of the last event, or 0.
        """
        import pandas as pd

        tried = check.column("periods", periods, infinite=True)
        check.positives("periods", tried, infinite=True)
        service_price = check.non_negative("preventive_cost", preventive_cost)
        failure_price = check.non_negative("failure_cost", failure_cost)
        age = last = serviced = 0.0
        if time is not None and np.size(time):
            past = self.ages(time, preventive)
            age, last = past["after"].iloc[-1], past["time"].iloc[-1]
            serviced = (past["time"] * past["preventive"]).max()
        elif preventive is not None and np.size(preventive):
            raise InputError("preventive was given without time.")
        start, stop = (
            last if now is None else check.number("now", now),
            check.number("until", until),
        )
        if not last <= start < stop:
            raise InputError(
                f"The last event ({last:g}), now ({start:g}) and until ({stop:g}) must come in "
                "that order. All are counted from when the unit was new."
            )
        budgets, rows = _Budgets(check.whole("runs", runs, least=2), seed), []
        for period in tried.tolist():
            dates = _service_dates(period, serviced, start, stop)
            unit, _, planned = self._run(age, last, start, stop, dates, budgets)
            mean, error = Estimate._of(np.bincount(unit[~planned], minlength=budgets.runs))
            cost = failure_price * mean + service_price * dates.size
            rows.append((dates.size, mean, cost, failure_price * error))
        columns = ["services", "failures", "cost", "standard_error"]
        return pd.DataFrame(rows, pd.Index(tried, name="period"), columns)

    def _run(
        self, age: float, last: float, now: float, stop: float, dates: Array, budgets: "_Budgets"
    ) -> tuple[NDArray[np.intp], Array, NDArray[np.bool_]]:
        """From a unit that was left at ``age`` at the time ``last``, and has run until ``now``."""
        kept = 1 - np.array(self._efficiencies(dates.size))
        carried = np.where(np.array(self._models) == "ara_inf", kept, 1)
        unit, calendar = np.arange(budgets.runs), np.append(dates, stop)
        ages, lasts = np.full(unit.size, float(age)), np.full(unit.size, float(last))
        failures, services = np.zeros((2, unit.size), dtype=int)
        # A unit fails when the cumulative hazard of its virtual age reaches its target.
        target = self._risk(ages + now - last) + budgets.draw(unit, failures)
        events = []
        for _ in range(_MOST_EVENTS):
            due = calendar[services] - lasts
            lasted = np.maximum(self.scale * target ** (1 / self.shape) - ages, 0)
            planned = lasted >= due
            ran, kind = np.where(planned, due, lasted), planned.astype(int)
            lasts = np.where(planned, calendar[services], lasts + ran)
            failures, services = failures + ~planned, services + planned
            left = np.where(planned, target - self._risk(ages + ran), budgets.draw(unit, failures))
            ages = carried[kind] * ages + kept[kind] * ran
            target = self._risk(ages) + np.maximum(left, 0)
            going = services < calendar.size
            unit, ages, lasts, target, failures, services = (
                part[going] for part in (unit, ages, lasts, target, failures, services)
            )
            events.append((unit, lasts, planned[going]))
            if unit.size == 0:
                units, times, kinds = (np.concatenate(part) for part in zip(*events, strict=True))
                return units, times, kinds
            if len(events) * budgets.runs > 3e7 or target.max() > 1e13:
                break
        raise InputError(
            "There are too many failures to simulate. Shorten the horizon, or use fewer runs. "
            "With a negative efficiency, the failures can speed up without limit."
        )

    def _risk(self, age: Array) -> Array:
        return np.asarray((age / self.scale) ** self.shape)

    def _rows(self) -> dict[str, object]:
        planned = self.preventive_efficiency
        return {
            "model": " and ".join(dict.fromkeys(self._models)),
            "shape": self.shape,
            "scale": self.scale,
            "corrective efficiency": self.corrective_efficiency,
            "preventive efficiency": "" if planned is None else planned,
        }


class _Budgets:
    """The cumulative hazard that each run spends before its n-th failure: the same on each call."""

    def __init__(self, runs: int, seed: Seed) -> None:
        check.at_most("runs", runs, 1e6, "Use fewer.")
        self.runs, self._random, self._drawn = runs, check.generator(seed), np.empty((0, runs))

    def draw(self, run: NDArray[np.intp], failure: NDArray[np.intp]) -> Array:
        if failure.max() >= len(self._drawn):
            more = self._random.exponential(size=(len(self._drawn) // 2 + 4, self.runs))
            self._drawn = np.vstack([self._drawn, more])
        return self._drawn[failure, run]


def _service_dates(period: float, last: float, now: float, stop: float) -> Array:
    if math.isinf(period):
        return np.empty(0)
    first = max(last + period, now)
    check.at_most("services", (stop - first) / period, _MOST_EVENTS / 2, "Use a longer period.")
    count = math.floor((stop - first) / period + 1e-9) + 1
    return np.minimum(first + period * np.arange(max(count, 0)), stop)
