"""The cost of an inspection policy, with no simulation."""

import math

import numpy as np
from scipy import special

from wearout._checks import Array
from wearout._errors import InputError
from wearout._numerics import gauss_points
from wearout.degradation._lattice import MOST_PERIODS
from wearout.degradation._stressed import SteppedUnit
from wearout.degradation._switching import SwitchingWear
from wearout.maintenance._inspection import (
    InspectionCosts,
    InspectionPolicy,
    PolicyCost,
    Unit,
    check_problem,
)
from wearout.maintenance._inspection_course import Follower, follower

CELLS = 300  # of wear below the threshold, in continuous time


def evaluate_policy(unit: Unit, policy: InspectionPolicy, costs: InspectionCosts) -> PolicyCost:
    """The long-run cost per unit of time: the mean cost of a cycle over its mean length.

    In each period the wear grows, and the unit may fail. It is then inspected if one is due, or
    else checked if the reading is above the limit. Downtime is the period of the replacement less
    that of the failure. A service that is due is paid, even on a failed unit, unless the unit is
    replaced in that period. The wear is held on a fine grid, for about four correct digits;
    fewer with a threshold above 0 but under a thousandth of the failure level.

    >>> from wearout.degradation import SwitchingWear
    >>> unit = SwitchingWear(shape=0.1, scale=1 / 7, failure_level=2)
    >>> costs = InspectionCosts(inspection=5, preventive=30, corrective=100, downtime=25)
    >>> evaluate_policy(unit, InspectionPolicy(period=1, threshold=0), costs).cycle_length
    1.0
    """
    if not isinstance(policy, InspectionPolicy):
        raise InputError("policy must be an InspectionPolicy. For any other, use simulate_policy.")
    check_problem(unit, costs, policy)
    if isinstance(unit, SwitchingWear):
        if policy.replacement_age < math.inf:
            raise InputError("In continuous time, a replacement_age needs simulate_policy.")
        totals = continuous_totals(unit, policy.period, policy.threshold)
    else:
        grid = follower(unit)
        if 0 < policy.threshold < 20 * grid.lattice.step:
            grid = follower(unit, min(20 * grid.lattice.step / policy.threshold, 50))
        totals = stepped_totals(grid, policy, np.array([policy.control_limit]))[:, 0]
    if math.isinf(totals[0]):
        raise InputError(
            f"A failure could stay hidden for over {MOST_PERIODS:,} periods, so a cycle would "
            "practically never end. Lower control_limit, or inspect more often."
        )
    return PolicyCost(float(costs._of(totals) / totals[0]), *totals.tolist())


def stepped_totals(grid: Follower, policy: InspectionPolicy, limits: Array) -> Array:
    """Rows of length, inspections, checks, services, corrective share and downtime, by limit."""
    unit, last = grid.lattice.unit, policy.replacement_age
    course = grid.follow(policy.period, policy.threshold, policy.service_period, last)
    k = np.arange(1, len(course.removed) + 1)
    inspected, serviced = (k % policy.period == 0) & (k < last), k % policy.service_period == 0
    # The reading that stresses the unit is the one on the chart, so the two are not independent.
    loud = unit._above(np.maximum(limits, unit.stress_limit))
    alarms = np.array([unit._above(limits) - loud, loud])
    fails, alive = course.wears_out + course.is_shocked, course.survives @ unit._chances
    staying = (alive - course.removed) * (k < last)

    # A unit that fails in period k is found by the chart, or else after waiting so long.
    due = -k % policy.period if policy.period < math.inf else np.full(k.size, math.inf)
    wait = np.minimum(due, last - k)
    failing = fails @ unit._chances
    missed = failing - (fails @ alarms).T  # by limit and period: no alarm in the failure's period
    hidden = _still_hidden(unit, limits, wait.max())
    lags = np.minimum(wait, hidden.shape[1]).astype(int)
    unseen = np.where(lags > 0, missed * hidden[:, lags - 1], failing)
    downtime = (missed * _partial_sums(hidden)[:, lags]).sum(axis=1)
    wasted = np.zeros(limits.size)  # services of a failed unit
    if policy.service_period < math.inf:
        every = int(policy.service_period)
        for first in np.unique(-k % every):
            rows = -k % every == first
            count = np.maximum(-((first - lags[rows]) // every), 0)
            wasted += (missed[:, rows] * _partial_sums(hidden[:, first::every])[:, count]).sum(1)

    endless = (wait.max() > hidden.shape[1]) & (hidden[:, -1] > 1e-9)
    false_alarms = (~inspected & (k < last)) @ course.survives @ alarms
    return np.array(
        np.broadcast_arrays(
            np.where(endless, math.inf, 1 + staying.sum() + downtime),
            alive @ inspected + unseen @ (due < last - k),
            false_alarms + (failing - unseen).sum(axis=1),
            staying @ serviced + wasted,
            failing.sum(),
            downtime,
        )
    )


def _partial_sums(rows: Array) -> Array:
    return np.hstack([np.zeros((len(rows), 1)), rows.cumsum(axis=1)])


def _still_hidden(unit: SteppedUnit, limits: Array, longest: float) -> Array:
    """The chance of no alarm in the first 0, 1, 2... periods after that of a failure."""
    for size in (100, MOST_PERIODS):
        lag = np.arange(max(min(size, longest), 1))
        quiet = 1 - unit._above(limits[:, None] - unit.drift * lag) * (lag > 0)
        hidden = np.cumprod(quiet, axis=1)
        if size >= longest or hidden[:, -1].max() < 1e-12:
            break
    return np.asarray(hidden)


def continuous_totals(
    unit: SwitchingWear, period: float, threshold: float, cells: int = CELLS
) -> Array:
    """The same totals, for a gamma process that is inspected at even intervals."""
    if unit.acceleration != 1 and 0 < unit.stressed_share < 1:
        raise InputError(
            "The exact cost needs a steady speed of wear. Use unit.averaged(), or simulate_policy."
        )
    speed = (unit if unit.acceleration == 1 else unit.averaged()).shape
    level = unit.failure_level / unit.scale
    longest = (level + 9 * level**0.5 + 25) / speed  # by when it has surely failed
    if longest / period > MOST_PERIODS:
        raise InputError(f"period is {period:g}: a life could hold over {MOST_PERIODS:,} of them.")
    # The mean number of inspections that find the wear in each cell below the threshold.
    edges = np.linspace(0, min(threshold / unit.scale, level), cells + 1)
    shapes = speed * period * np.arange(1, longest // period + 2)
    visits = np.append(1, np.diff(special.gammainc(shapes[:, None], edges).sum(axis=0)))
    room = level - np.append(0, (edges[1:] + edges[:-1]) / 2)
    cuts = np.linspace(
        0, min(period, longest), 2 + int(min(period, longest) * speed / (4 + 2 * level**0.5))
    )
    s, weights = (part.ravel() for part in gauss_points(cuts[:-1], cuts[1:]))
    down = special.gammaincc(speed * s, room[:, None]) @ weights + max(period - longest, 0)
    corrective = visits @ special.gammaincc(speed * period, room)
    return np.array([period * visits.sum(), visits.sum(), 0, 0, corrective, visits @ down])
