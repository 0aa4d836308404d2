"""Effective load-carrying capability (Garver, 1966): the load that new resources let us add."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from scipy import optimize

from wearout import _checks as check
from wearout._checks import Array, Seed
from wearout._errors import InputError, NoEstimateError
from wearout._results import Estimate
from wearout.power import _exact
from wearout.power._area import Area, Resource
from wearout.power._dispatch import draw, totals
from wearout.power._resources import Storage, VariableGeneration
from wearout.power._years import plan

Risk = Callable[[float], float]  # an index, against the load added
_INDICES = ("eens", "lole")
_MOST_KEPT = 2.5e7  # changes of capacity and days: all the runs are kept through the search
_LEAST_BAD_RUNS = 30
_MOST_DOUBLINGS = 40  # of the bracket round the answer
_EXACT_PRECISION = 1e-7  # of an exact search, as a share of its scale
_PRECISION = 1e-4  # of a simulated search, as a share of its scale. It counts in the error


def _size(system: Area, resources: Sequence[Resource]) -> float:
    """The scale of the search, in MW: the most that the resources can give, up to the peak load.

    Without that cap, a tie or store that is given a huge limit would be valued too coarsely.
    """
    if not resources:
        raise InputError("Give at least one resource to value.")
    size = 0.0
    for each in resources:
        if isinstance(each, VariableGeneration):
            size += float(np.asarray(each.output).max())
        else:
            size += each.power if isinstance(each, Storage) else each.capacity
    return min(size, float(system._net_loads().max()))


def _most_load(risk: Risk, target: float, size: float, precision: float) -> float:
    """The most load that can be added with the risk no higher than ``target``."""

    @cache
    def excess(extra: float) -> float:
        # Risk grows about exponentially, so its logarithm is nearly straight. The small terms
        # keep that finite, and put a risk that equals the target on the safe side.
        return math.log(risk(extra) / target + 1e-12) - 1e-9

    low = 0.0
    high = size
    for _ in range(_MOST_DOUBLINGS):
        if excess(low) > 0:  # a new store can take the surplus that an old one needed
            low = 2 * low - size
        elif excess(high) < 0:
            high *= 2
        else:
            return float(optimize.brentq(excess, low, high, xtol=precision * size, maxiter=500))
    raise NoEstimateError("Every period is short already, so LOLE cannot rise. Use index='eens'.")


def exact(system: Area, larger: Area, resources: Sequence[Resource], index: str) -> float:
    """See :meth:`PowerSystem.elcc`. ``larger`` is the system with the resources."""
    check.one_of("index", index, _INDICES)
    size = _size(system, resources)

    def old(extra: float) -> float:
        return float(getattr(_exact.adequacy(system, extra), index))

    def new(extra: float) -> float:
        return float(getattr(_exact.adequacy(larger, extra), index))

    target = old(0)
    if target == 0:
        raise NoEstimateError("The system has no risk, so there is none to match. Raise its loads.")
    if size == 0:
        return 0.0
    slack = _most_load(old, target, size, _EXACT_PRECISION) if index == "lole" else 0.0
    return _most_load(new, target, size, _EXACT_PRECISION) - slack


def simulated(
    system: Area, larger: Area, resources: Sequence[Resource], index: str, runs: int, seed: Seed
) -> Estimate:
    """See :meth:`PowerSystem.simulate_elcc`. ``larger`` is the system with the resources."""
    check.one_of("index", index, _INDICES)
    size = _size(system, resources)
    calendar, batches = plan(larger, runs, 1, _MOST_KEPT)
    random = check.generator(seed)
    old_luck = [draw(system, calendar, batch, random) for batch in batches]
    new_luck = [luck.plus(resources, random) for luck in old_luck]

    @cache
    def old(extra: float) -> Array:
        return np.concatenate([totals(system, luck, extra)[index] for luck in old_luck])

    @cache
    def new(extra: float) -> Array:
        return np.concatenate([totals(larger, luck, extra)[index] for luck in new_luck])

    bad_runs = np.count_nonzero(old(0))
    if bad_runs < _LEAST_BAD_RUNS:
        raise NoEstimateError(
            f"Only {bad_runs} of the {runs:,} runs had a shortfall, and at least "
            f"{_LEAST_BAD_RUNS} must. Use more runs."
        )
    if size == 0:
        return Estimate(0.0, 0.0)
    target = float(old(0).mean())
    load = _most_load(lambda extra: float(new(extra).mean()), target, size, _PRECISION)
    slack = 0.0
    if index == "lole":
        slack = _most_load(lambda extra: float(old(extra).mean()), target, size, _PRECISION)

    # The delta method: an error in the difference of the risks moves the root by that over
    # the slope. The step is wide enough to span many of the jumps in a simulated LOLE.
    step = max(0.05 * load, 1e-3 * size)
    slope = (new(load + step).mean() - new(load - step).mean()) / (2 * step)
    difference = Estimate._of(new(load) - old(0))
    error = math.hypot(difference.standard_error / slope, _PRECISION * size)
    return Estimate(load - slack, error)
