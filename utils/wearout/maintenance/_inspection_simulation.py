"""One simulator for every inspection policy."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wearout import _checks as check
from wearout._checks import Array, Seed
from wearout._errors import InputError
from wearout._progress import ProgressLine
from wearout._results import Estimate
from wearout.degradation._stressed import Moment, StressedWear
from wearout.degradation._switching import SwitchingWear
from wearout.maintenance._inspection import (
    Actions,
    Adaptive,
    InspectionCosts,
    InspectionPolicy,
    Policy,
    Seen,
    SimulatedPolicyCost,
    Unit,
    check_problem,
    check_threshold,
)

if TYPE_CHECKING:
    import pandas as pd

Progress = Callable[[int, int], object] | None
_MOST_STEPS, _BATCH = 20_000, 10_000


def simulate_policy(
    unit: Unit,
    policy: Policy,
    costs: InspectionCosts,
    *,
    cycles: int = 20_000,
    seed: Seed,
    progress: Progress = None,
) -> SimulatedPolicyCost:
    """Estimate a policy's cost from many cycles, each from a new unit to its replacement.

    Events follow the order given in :func:`evaluate_policy`. In continuous time, actions fall on
    the unit's time steps, and a failure is dated to the middle of its step.

    Args:
        policy: An :class:`InspectionPolicy`, or any function from :class:`Seen` to
            :class:`Actions`. A cycle may last 20,000 steps at most.
        progress: Called with the cycles done and the cycles in all, after each 10,000. By default
            a long run shows that count in a terminal or a notebook.
    """
    rows = (
        np.vstack([costs._of(totals), totals])
        for (totals,) in _batches(unit, [policy], costs, cycles, seed, progress)
    )
    mean, spread = _moments(rows)
    weights = np.append([1, -mean[0] / mean[1]], np.zeros(5)) / mean[1]
    rate = Estimate(float(mean[0] / mean[1]), _error(weights, spread))
    parts = (Estimate(float(mean[i]), _error(np.eye(7)[i], spread)) for i in range(1, 7))
    return SimulatedPolicyCost(rate, *parts)


def compare_policies(
    unit: Unit,
    policies: Mapping[str, Policy],
    costs: InspectionCosts,
    *,
    cycles: int = 20_000,
    seed: Seed,
    progress: Progress = None,
) -> "pd.DataFrame":
    """Simulate several policies on the same units, as :func:`simulate_policy` does for one.

    The table has each ``cost_rate`` and its ``standard_error``, then the ``saving`` in cost rate
    against the first policy and its ``saving_error``, which the common random numbers make smaller.
    """
    import pandas as pd

    if not isinstance(policies, Mapping) or not policies:
        raise InputError("policies must be a dict from names to policies, with at least one.")
    rows = (
        np.array([*map(costs._of, each), *(totals[0] for totals in each)])
        for each in _batches(unit, list(policies.values()), costs, cycles, seed, progress)
    )
    mean, spread = _moments(rows)
    paid, length = np.split(mean, 2)
    rates = paid / length
    weights = np.hstack([np.diag(1 / length), np.diag(-rates / length)])
    columns = {
        "cost_rate": rates,
        "standard_error": [_error(row, spread) for row in weights],
        "saving": rates[0] - rates,
        "saving_error": [_error(row - weights[0], spread) for row in weights],
    }
    return pd.DataFrame(columns, list(policies))


def _error(weights: Array, spread: Array) -> float:
    return math.sqrt(max(float(weights @ spread @ weights), 0))


def _moments(batches: Iterator[Array]) -> tuple[Array, Array]:
    """The means of the rows, and the covariances of those means."""
    count, sums, products = 0, np.zeros(1), np.zeros(1)
    for rows in batches:
        count, sums, products = count + rows.shape[1], sums + rows.sum(1), products + rows @ rows.T
    mean = sums / count
    return mean, (products / count - np.outer(mean, mean)) / (count - 1)


def _check_step(unit: SwitchingWear, policy: Policy) -> None:
    """Refuse a time step that would distort the unit or the policy."""
    life = unit._mean_life()
    dates = [policy.period, policy.replacement_age] if isinstance(policy, InspectionPolicy) else []
    moved = [abs(math.remainder(date, unit.step)) / date for date in dates if date < math.inf]
    if unit.step > life / 20 or max(moved, default=0) > 0.05:
        raise InputError(
            f"The unit's step, {unit.step:g}, is too coarse for this simulation. Make it a "
            "twentieth of the mean life and a tenth of the policy's period, or less."
        )


def _batches(
    unit: Unit,
    policies: Sequence[Policy],
    costs: InspectionCosts,
    cycles: int,
    seed: Seed,
    progress: Progress,
) -> Iterator[list[Array]]:
    for policy in policies:
        if not callable(policy):
            raise InputError("A policy must be an InspectionPolicy, or a function of what is seen.")
        for each in policy.bases if isinstance(policy, Adaptive) else [policy]:
            check_problem(unit, costs, each)
            if isinstance(unit, SwitchingWear):
                _check_step(unit, each)
    if not (progress is None or callable(progress)):
        raise InputError("progress must be a function of the cycles done and the cycles in all.")
    total, random = check.whole("cycles", cycles, least=2), check.generator(seed)
    done = 0
    with ProgressLine("Simulated {:,} of {:,} cycles") as line:
        while done < total:
            size = min(_BATCH if done else 100, total - done)  # a small first one finds errors soon
            yield _batch(unit, policies, size, random.spawn(1)[0])
            done += size
            (line if progress is None else progress)(done, total)


def _batch(
    unit: Unit, policies: Sequence[Policy], size: int, random: np.random.Generator
) -> list[Array]:
    """Each policy's totals, on the same ``size`` units."""
    runs = [_Run(unit, policy, size) for policy in policies]
    moments = unit._moments(size, random)
    stressed = next(moments).stressed
    for run in runs:
        run.stressed_then = stressed
    for number, moment in enumerate(moments, start=1):
        going = [run.advance(number, moment) for run in runs if run.running]
        if not any(going):
            break
        if number == _MOST_STEPS:
            raise InputError(
                f"A cycle has not ended after {number:,} steps. The policy must sooner or "
                "later inspect, check or replace a failed unit, and the steps must not be tiny."
            )
    return [run.totals for run in runs]


class _Run:
    """One policy's cycles, all at the same age.

    ``totals`` has a column for every cycle. The other arrays hold only the cycles in ``rows``,
    which are those still ``active`` and some that have lately ended.
    """

    def __init__(self, unit: Unit, policy: Policy, size: int) -> None:
        self.unit, self.policy, self.totals = unit, policy, np.zeros((6, size))
        self.rows, self.running = np.arange(size), size
        self.active, self.failed_at = np.ones(size, dtype=bool), np.full(size, math.inf)
        self.inspected_at, self.serviced_at, self.last_wear = np.zeros((3, size))
        self.stressed_time, self.stressed_lately = np.zeros((2, size))
        self.checks, self.services = np.zeros((2, size), dtype=np.int32)
        self.failed = np.zeros(size, dtype=bool)
        self.stressed_then: Any = False

    def _drop_ended(self) -> None:
        keep = np.flatnonzero(self.active)
        for name, values in list(vars(self).items()):
            if isinstance(values, np.ndarray) and values.ndim == 1:
                setattr(self, name, values[keep])

    def _ours(self, values: Any) -> Any:
        return values if self.rows.size == len(values) else values.take(self.rows)

    def _ask(self, age: float, step: float, moment: Moment, drift: float) -> list[Any]:
        reading = np.array(self._ours(moment.reading))
        if drift:  # the policy has only the reading to go by
            hidden = (self.failed & self.active).nonzero()[0]
            reading[hidden] += drift * (age - self.failed_at[hidden])
            stressed = reading > getattr(self.unit, "stress_limit", math.inf)
        else:
            stressed = self._ours(moment.stressed)
        seen = Seen(
            age,
            step,
            reading,
            stressed,
            self.stressed_time,
            age - self.inspected_at,
            self.stressed_lately,
            self.stressed_then,
            self.last_wear,
        )
        orders = self.policy(seen)
        if not isinstance(orders, Actions):
            raise InputError(f"The policy returned {type(orders).__name__}, and not Actions.")
        flags = [
            np.asarray(x) for x in (orders.inspect, orders.check, orders.service, orders.replace)
        ]
        shapes = {np.shape(orders.threshold), *(x.shape for x in flags)}
        if any(x.dtype != bool for x in flags) or not shapes <= {(), self.active.shape}:
            raise InputError("Each action must be True or False, once or for each cycle.")
        check_threshold(self.unit, orders.threshold)
        return [*flags, np.asarray(orders.threshold), stressed]

    def _fail(self, age: float, when: float, wear: Array, moment: Moment, service: Any) -> None:
        fails = wear >= self.unit.failure_level
        if isinstance(self.unit, StressedWear):
            self.serviced_at = np.where(service, age, self.serviced_at)
            chance = self.unit._survival(wear, age - self.serviced_at, self._ours(moment.stressed))
            fails |= self._ours(moment.luck) >= chance
        self.failed_at[fails & ~self.failed] = when
        self.failed |= fails

    def _end(self, ends: Any, age: float) -> None:
        rows = self.rows[ends]
        self.totals[0, rows], self.totals[4, rows] = age, self.failed[ends]
        self.totals[2, rows], self.totals[3, rows] = self.checks[ends], self.services[ends]
        self.totals[5, rows] = np.maximum(age - self.failed_at[ends], 0)
        self.active[ends] = False
        self.running -= ends.size

    def advance(self, number: int, moment: Moment) -> bool:
        """Live through one step, and say whether any cycle goes on."""
        if self.running < 0.8 * self.rows.size:
            self._drop_ended()
        unit = self.unit
        step, drift = (unit.step, 0.0) if isinstance(unit, SwitchingWear) else (1.0, unit.drift)
        age, wear = number * step, self._ours(moment.wear)
        inspect, look, service, replace, threshold, stressed = self._ask(age, step, moment, drift)
        self._fail(age, age - step / 2 * isinstance(unit, SwitchingWear), wear, moment, service)

        exposure = step * stressed
        self.stressed_time = self.stressed_time + exposure
        self.stressed_lately = self.stressed_lately + exposure
        if _any(replace):
            self._end((self.active & replace).nonzero()[0], age)
        ending = np.zeros(self.rows.size, dtype=bool)
        due = (inspect & self.active).nonzero()[0]
        if _any(look):
            look = look & self.active
            look[due] = False
            self.checks += look
            ending = look & self.failed
        if due.size:
            self.totals[1, self.rows[due]] += 1
            worn = wear[due] >= (threshold[due] if threshold.ndim else threshold)
            ending[due] = worn | self.failed[due]
            self.inspected_at[due], self.stressed_lately[due] = age, 0
            # The policy has been shown these two, so they are not changed in place.
            self.stressed_then, self.last_wear = self.stressed_then.copy(), self.last_wear.copy()
            self.stressed_then[due], self.last_wear[due] = stressed[due], wear[due]
        if (ends := ending.nonzero()[0]).size:
            self._end(ends, age)
        if _any(service):
            self.services += service & self.active
        return self.running > 0


def _any(flags: Any) -> bool:
    return bool(flags.any() if flags.ndim else flags)
