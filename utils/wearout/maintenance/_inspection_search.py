"""The best settings of an inspection policy."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy as np
from scipy import optimize

from wearout import _checks as check
from wearout._errors import InputError
from wearout._progress import ProgressLine
from wearout.degradation._stressed import SteppedUnit
from wearout.degradation._switching import SwitchingWear
from wearout.maintenance._inspection import InspectionCosts, InspectionPolicy, Unit, check_problem
from wearout.maintenance._inspection_course import searcher
from wearout.maintenance._inspection_exact import CELLS, continuous_totals, stepped_totals

_FAMILIES = ("combined", "inspections", "chart", "age")


def optimal_policy(
    unit: Unit,
    costs: InspectionCosts,
    family: str = "combined",
    *,
    service_period: float = math.inf,
) -> InspectionPolicy:
    """The cheapest policy of a family. Pass it to :func:`evaluate_policy` for its cost.

    The search descends from the two best points of a coarse grid. It resolves the threshold to 1%
    of the failure level, and the control limit to a twentieth of the reading's standard deviation.
    Periods run to three mean lives, and in continuous time from a 200th of one. A limit of -inf
    means a check in every period. If the cost is above that of downtime, it is cheaper still to
    leave the unit failed. A life of a thousand periods, or a permanent effect of stress, can take
    a minute.

    Args:
        family: "combined" (Deloux's policy 0), "inspections" (1, or 6 in continuous time), "chart"
            (2) or "age" (3). A unit in continuous time has no chart, and only inspections.
        service_period: It is held fixed. Try each value that is practical.
    """
    serviced = InspectionPolicy(period=1, service_period=service_period)
    check_problem(unit, costs, serviced)
    check.one_of("family", family, _FAMILIES)
    if isinstance(unit, SwitchingWear):
        if family not in _FAMILIES[:2]:
            raise InputError("In continuous time, the only family is 'inspections'.")
        return _continuous(unit, costs)
    with ProgressLine("Tried {:,} policies") as progress:
        return _stepped(unit, costs, family, serviced.service_period, progress)


def _stepped(
    unit: SteppedUnit, costs: InspectionCosts, family: str, every: float, progress: ProgressLine
) -> InspectionPolicy:
    coarse, limits = searcher(unit), np.array([math.inf])
    if family in ("combined", "chart"):
        charted = unit.stress_mean + unit.stress_sd * np.append(-np.inf, np.arange(-60, 121) / 20)
        limits = np.append(charted, limits) if family == "combined" else charted

    @cache
    def best_with(period: int, percent: int) -> tuple[float, InspectionPolicy]:
        progress(best_with.cache_info().currsize)
        policy = InspectionPolicy(control_limit=0, service_period=every)
        if family == "age":
            policy = replace(policy, replacement_age=period)
        elif family != "chart":
            policy = replace(policy, period=period, threshold=unit.failure_level * (percent / 100))
        totals = stepped_totals(coarse, policy, limits)
        rates = np.where(np.isinf(totals[0]), math.inf, costs._of(totals) / totals[0])
        return float(rates.min()), replace(policy, control_limit=limits[rates.argmin()])

    if family == "chart":
        return best_with(0, 0)[1]
    alive = coarse.unmaintained(every).survives @ unit._chances
    life, safe = 1 + float(alive.sum()), float(np.sum(alive > 0.98))
    grid = np.append(np.geomspace(1, 3 * life, 10), _valleys(life, safe))
    periods = np.unique(np.maximum(grid, 1).astype(int)).tolist()
    percents = [0] if family == "age" else [0, 30, 50, 70, 90]
    starts = sorted(product(periods, percents), key=lambda point: best_with(*point)[0])[:2]
    top = (periods[-1], 0 if family == "age" else 100)
    ends = [_descend(lambda *point: best_with(*point)[0], start, top) for start in starts]
    return min((best_with(*end) for end in ends), key=lambda found: found[0])[1]


def _valleys(life: float, safe: float) -> list[float]:
    """Steady wear favours periods that put an inspection just before the age that is ``safe``."""
    return [safe / count for count in range(1, 5)] if safe > life / 2 else []


def _descend(
    cost: Callable[[int, int], float], point: tuple[int, int], top: tuple[int, int]
) -> tuple[int, int]:
    """A pattern search over whole periods and percentages."""
    for stride in (8, 4, 2, 1):
        while True:
            reach = max(point[0] * stride // 40, 1)
            near = [
                (min(max(point[0] + i * reach, 1), top[0]), min(max(point[1] + j, 0), top[1]))
                for i, j in product((0, -1, 1), (0, -stride, stride))
            ]
            best = min(near, key=lambda trial: cost(*trial))
            if best == point:
                break
            point = best
    return point


def _continuous(unit: SwitchingWear, costs: InspectionCosts) -> InspectionPolicy:
    life, level = unit._mean_life(), unit.failure_level / unit.scale
    rough = int(min(max(6 * math.sqrt(level), 20), CELLS))  # enough cells to find the right valley

    def rate(x: tuple[float, float], cells: int = rough) -> float:
        totals = continuous_totals(unit, life * math.exp(x[0]), unit.failure_level * x[1], cells)
        return float(np.log(costs._of(totals) / totals[0] + 1e-300))

    box = [(math.log(0.005), math.log(3)), (0.0, 1.0)]
    safe = 1 - 2 / math.sqrt(level)
    logs = [*np.linspace(-4, 0.5, 8).tolist(), *map(math.log, _valleys(1, safe))]
    grid = product(logs, (0.1, 0.3, 0.5, 0.7, 0.9))
    descend = partial(optimize.minimize, rate, method="L-BFGS-B", bounds=box)
    ends = [descend(start, tol=1e-8) for start in sorted(grid, key=rate)[:2]]
    near = min(ends, key=lambda end: rate(end.x, CELLS)).x
    # Below this slope, the finite differences are mostly rounding error.
    found = descend(near, args=(CELLS,), options={"ftol": 1e-12, "gtol": 1e-6})
    return InspectionPolicy(
        period=life * math.exp(found.x[0]), threshold=unit.failure_level * found.x[1]
    )
