"""What an inspection policy may see and do, what it pays, and what comes of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError
from wearout._results import Estimate, Result
from wearout.degradation._stressed import SteppedUnit
from wearout.degradation._switching import SwitchingWear

Unit = SteppedUnit | SwitchingWear


@dataclass(frozen=True, kw_only=True)
class InspectionCosts:
    """The price of each action.

    Attributes:
        inspection: Measuring the wear, which also shows a failure.
        check: Looking only whether the unit has failed.
        service: Routine work, which resets the age that makes shocks likelier.
        preventive, corrective: Replacing a working unit, and a failed one.
        downtime: For each period that the unit spends failed.
    """

    inspection: float
    check: float = 0.0
    service: float = 0.0
    preventive: float
    corrective: float
    downtime: float

    def __post_init__(self) -> None:
        for each in fields(self):
            value = check.non_negative(f"The {each.name} cost", getattr(self, each.name))
            object.__setattr__(self, each.name, value)

    def _of(self, totals: Any) -> Any:
        """The cost of (length, inspections, checks, services, corrective share, downtime)."""
        _, inspections, checks, services, corrective, downtime = totals
        looking = self.inspection * inspections + self.check * checks + self.service * services
        replacing = self.preventive + (self.corrective - self.preventive) * corrective
        return looking + replacing + self.downtime * downtime


@dataclass(frozen=True, eq=False)
class Seen:
    """What a policy knows in one step of a simulation. Each array has an entry for each cycle.

    Cycles that have ended are dropped from time to time, so a policy must not keep arrays from one
    step to the next.

    Attributes:
        age: The time since the replacement, which is one number.
        step: The length of a step: 1, unless the unit lives in continuous time.
        reading: This step's reading of stress.
        stressed: Whether this step is stressed.
        stressed_time: The time under stress since the replacement, before this step.
        since_inspection: The time since the last inspection, or else the replacement.
        stressed_since_inspection: The part of that under stress, before this step.
        stressed_at_inspection: Whether it was stressed then.
        last_wear: The wear that was measured then.
    """

    age: float
    step: float
    reading: Array
    stressed: Any
    stressed_time: Array
    since_inspection: Array
    stressed_since_inspection: Array
    stressed_at_inspection: Any
    last_wear: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Actions:
    """What a policy orders in one step. Each is one value, or an array with one for each cycle.

    Attributes:
        inspect: Measure the wear. Replace if the unit has failed, or has reached ``threshold``.
        check: Replace if it has failed. This is skipped, unpaid, if there is an inspection.
        service: It acts at once, before this step's shock. It is free if the unit is replaced.
        replace: Replace without looking.
    """

    inspect: ArrayLike = False
    threshold: ArrayLike = math.inf
    check: ArrayLike = False
    service: ArrayLike = False
    replace: ArrayLike = False


Policy = Callable[[Seen], Actions]


@dataclass(frozen=True, repr=False, kw_only=True)
class InspectionPolicy(Result):
    """Deloux's policy 0. Leave out parts of it, as None or inf, for her policies 1, 2, 3 and 6.

    Attributes:
        period: The time between inspections, counted from the replacement.
        threshold: The wear from which an inspected unit is replaced.
        control_limit: A reading of stress above this calls for a check.
        service_period: The time between services.
        replacement_age: The age at which the unit is replaced unseen.
    """

    period: float = math.inf
    threshold: float = math.inf
    control_limit: float = math.inf
    service_period: float = math.inf
    replacement_age: float = math.inf

    def __post_init__(self) -> None:
        for each in fields(self):
            given = getattr(self, each.name)
            rule = check.number if each.name in ("threshold", "control_limit") else check.positive
            value = math.inf if given is None else rule(each.name, given, infinite=True)
            object.__setattr__(self, each.name, value)
        if self.threshold < 0:
            raise InputError(f"threshold is {self.threshold!r}, but it cannot be negative.")
        if min(self.period, self.control_limit, self.replacement_age) == math.inf:
            raise InputError(
                "Nothing would ever find a failure, so a cycle could never end. Give a period, a "
                "control_limit or a replacement_age."
            )
        if self.threshold < self.period == math.inf:
            raise InputError("A threshold acts only at inspections, so give a period too.")

    def __call__(self, seen: Seen) -> Actions:
        late = seen.step / 2
        return Actions(
            inspect=seen.since_inspection + late >= self.period,
            threshold=self.threshold,
            check=self.control_limit < math.inf and seen.reading > self.control_limit,
            service=seen.age % self.service_period == 0,
            replace=seen.age + late >= self.replacement_age,
        )

    def _rows(self) -> dict[str, object]:
        values = {each.name.replace("_", " "): getattr(self, each.name) for each in fields(self)}
        return {name: value for name, value in values.items() if value < math.inf}


@dataclass(frozen=True)
class Adaptive:
    """A rule, and the plain policies that it is built from, which must suit the unit."""

    rule: Policy
    bases: tuple[InspectionPolicy, ...]

    def __call__(self, seen: Seen) -> Actions:
        return self.rule(seen)


def check_problem(unit: Unit, costs: InspectionCosts, policy: object = None) -> None:
    """Refuse a unit, costs and policy that do not go together."""
    if not isinstance(unit, Unit):
        raise InputError("unit must be a StressedWear, a GammaWear or a SwitchingWear.")
    if not isinstance(costs, InspectionCosts):
        raise InputError("costs must be an InspectionCosts.")
    if not isinstance(policy, InspectionPolicy):
        return
    check_threshold(unit, policy.threshold)
    if isinstance(unit, SwitchingWear):
        if min(policy.control_limit, policy.service_period) < math.inf:
            raise InputError("A SwitchingWear has no reading to chart, and nothing to service.")
        return
    for name in ("period", "service_period", "replacement_age"):
        if getattr(policy, name) < math.inf:
            check.at_most(
                f"periods in {name}", check.whole(name, getattr(policy, name)), 1e15, "Use inf."
            )


def check_threshold(unit: Unit, threshold: ArrayLike) -> None:
    level = unit.failure_level  # a simulation asks in every step, so pass the usual cases quickly
    if isinstance(threshold, float) and (0 <= threshold <= level or threshold == math.inf):
        return
    floats = np.asarray(threshold) if getattr(threshold, "dtype", None) == np.float64 else None
    if floats is not None and floats.size and 0 <= floats.min() <= floats.max() <= level:
        return
    values = check.times("threshold", threshold, infinite=True)
    wrong = values[~((values <= unit.failure_level) | (values == math.inf))]
    if wrong.size:
        raise InputError(
            f"threshold is {wrong[0]:g}, but it cannot be above the failure level, "
            f"{unit.failure_level:g}. Leave it out to replace only on failure."
        )


@dataclass(frozen=True, repr=False)
class PolicyCost(Result):
    """A policy's long-run cost per unit of time, and the means over one cycle behind it."""

    cost_rate: float
    cycle_length: float
    inspections: float
    checks: float
    services: float
    corrective_share: float
    downtime: float

    def _rows(self) -> dict[str, object]:
        return {each.name.replace("_", " "): getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True, repr=False)
class SimulatedPolicyCost(Result):
    """The same as :class:`PolicyCost`, with standard errors."""

    cost_rate: Estimate
    cycle_length: Estimate
    inspections: Estimate
    checks: Estimate
    services: Estimate
    corrective_share: Estimate
    downtime: Estimate

    def _rows(self) -> dict[str, object]:
        return {each.name.replace("_", " "): getattr(self, each.name) for each in fields(self)}
