"""An area's resources and loads, checked and sorted for the methods, and its neighbour."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError
from wearout._results import Model
from wearout.power._convolution import LOAD_TOLERANCE, MOST_UNITS, chances_of, net_megawatts
from wearout.power._maintenance import Tables, tables
from wearout.power._resources import NEVER, Failing, GeneratingUnit, Storage, VariableGeneration

# A normal error in seven steps of one standard deviation, as Billinton and Allan (1996) round it.
_SEVEN_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}
_MOST_LOADS = 1e7


def _listed(resources: Iterable[Resource]) -> list[Resource]:
    if not isinstance(resources, Iterable):
        raise InputError("resources must be a list, even of one.")
    found = list(resources)
    for place, each in enumerate(found):
        if not isinstance(each, Resource):
            raise InputError(
                f"resources[{place}] is of type {type(each).__name__}, but it must be a "
                "GeneratingUnit, DeratedUnit, VariableGeneration, Storage or Neighbour."
            )
    return found


def _load_factors(uncertainty: float | Mapping[float, float]) -> tuple[Array, Array]:
    """The factors on the loads, and their chances."""
    name = "load_uncertainty"
    if not isinstance(uncertainty, Mapping):
        spread = check.non_negative(name, uncertainty)
        if spread >= 1 / 3:
            raise InputError(f"{name} is {spread!r}, but it must be below 1/3 (2% is 0.02).")
        steps = _SEVEN_STEPS if spread else {0: 1.0}
        return 1 + spread * np.array(list(steps)), np.array(list(steps.values()))
    factors = check.ages(f"the factors in {name}", list(uncertainty))
    return factors, chances_of(name, uncertainty)


class Area:
    """The data of a :class:`PowerSystem`, whose docstring gives the arguments."""

    def __init__(
        self,
        resources: Iterable[Resource],
        loads: ArrayLike,
        *,
        weights: ArrayLike | None = None,
        load_uncertainty: float | Mapping[float, float] = 0.0,
        periods_per_day: int = 24,
    ) -> None:
        self._resources = _listed(resources)
        self._loads = net_megawatts("loads", loads)
        self._factors, self._chances = _load_factors(load_uncertainty)
        self._uncertainty = load_uncertainty
        if isinstance(load_uncertainty, Mapping):
            self._uncertainty = dict(load_uncertainty)  # a copy, since the caller's may change
        self._per_day = check.whole("periods_per_day", periods_per_day)
        self._weights = None if weights is None else check.ages("weights", weights)

        self._units = [each for each in self._resources if isinstance(each, Failing)]
        self._stores = [each for each in self._resources if isinstance(each, Storage)]
        self._stores.sort(key=lambda store: store.energy / store.power, reverse=True)
        neighbours = [each for each in self._resources if isinstance(each, Neighbour)]
        self._neighbour = neighbours[0] if neighbours else None
        check.at_most("neighbours", len(neighbours), 1, "Join them into one area.")
        check.at_most("units", len(self._units), MOST_UNITS, "Merge small units.")
        check.at_most("stores", len(self._stores), 20, "Merge those of like duration.")
        size = self._loads.size * self._factors.size
        check.at_most("loads times load factors", size, _MOST_LOADS, "Study a year at a time.")

        self._output = np.zeros(self._loads.size)
        for each in self._resources:
            if isinstance(each, VariableGeneration):
                check.same_length(loads=self._loads, output=np.asarray(each.output))
                self._output += np.asarray(each.output)
        self._check_periods()

    def _check_periods(self) -> None:
        periods = self._loads.size
        for unit in self._units:
            if unit.maintenance and unit.maintenance[-1][1] > periods:
                raise InputError(
                    f"The maintenance {unit.maintenance[-1]} runs past the {periods:,} periods."
                )
        stores = self._stores
        if self._neighbour is not None:
            other = self._neighbour.system
            check.same_length(**{"loads": self._loads, "the neighbour's loads": other._loads})
            stores = stores + other._stores
            if other._weights is not None and (
                self._weights is None or not np.array_equal(self._weights, other._weights)
            ):
                raise InputError("The neighbour's periods are ours, so give both the same weights.")
        if self._weights is not None:
            check.same_length(loads=self._loads, weights=self._weights)
            check.positive("the sum of weights", self._weights.sum())
            if stores:
                raise InputError("Storage needs loads in order of time, so leave out weights.")

    @cached_property
    def _tables(self) -> Tables:
        return tables(self._units, self._loads.size)

    def _net_loads(self, extra: float = 0.0) -> Array:
        """Load less wind and sun, with a row for each load factor."""
        loads = np.outer(self._factors, self._loads) + extra
        net = loads - self._output
        return np.where(abs(net) <= LOAD_TOLERANCE * abs(loads), 0.0, net)


@dataclass(frozen=True, repr=False)
class Neighbour(Model):
    """A second area, which lends what it can spare over a tie line.

    With the tie's capacity T, it gives min(T, max(G - D, 0)), where G - D is its own margin after
    it has refilled its own storage. It never sheds load to help (Billinton and Allan, 1996). Its
    failures and its load uncertainty are independent of ours. For its own risk, swap the two areas.

    Args:
        system: The other area, as a :class:`PowerSystem` with loads for the same periods.
        capacity: The tie's limit, in MW.
        up_time: The tie's mean time to failure, in load periods. By default it never fails.
        repair_time: Its mean time to repair. Give both times or neither.

    >>> from wearout.power import GeneratingUnit, PowerSystem
    >>> other = PowerSystem([GeneratingUnit(100)], loads=[70])
    >>> PowerSystem([Neighbour(other, capacity=50)], loads=[40]).adequacy().eens  # it spares 30
    10.0
    """

    system: Area
    _: KW_ONLY
    capacity: float
    up_time: float = NEVER
    repair_time: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.system, Area):
            raise InputError("system must be a PowerSystem: the other area's resources and loads.")
        if self.system._neighbour is not None:
            raise InputError("A neighbour cannot have a neighbour of its own: two areas at most.")
        self._tie()  # checks the other arguments

    def _tie(self) -> GeneratingUnit:
        return GeneratingUnit(self.capacity, up_time=self.up_time, repair_time=self.repair_time)


Resource = Failing | VariableGeneration | Storage | Neighbour
