"""The capacity outage probability table, and the adequacy indices that it gives.

The method is that of Billinton and Allan (1996). Let B(x) be the chance that the available capacity
is below x, and f(x) the frequency with which it falls below x. For the loads L_t,

    LOLE    Σ B(L_t)
    EENS    Σ of the area under B from 0 to L_t, which is the mean of max(L_t - capacity, 0)
    events  Σ f(L_t) + Σ max(B(L_t) - B(L_(t-1)), 0)

A shortfall starts either when a unit fails under a steady load, or when the load steps up: those
are the two sums in the last line.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError
from wearout._results import Result
from wearout.power._convolution import (
    MOST_UNITS,
    Unit,
    as_printed,
    chances_of,
    convolve,
    megawatts,
    net_megawatts,
)
from wearout.systems import MarkovChain

if TYPE_CHECKING:
    import pandas as pd

_HALVINGS = 80  # more than enough to close a bracket to a float's last digit
_TARGET_ROUNDING = 1e-12  # so that 0.1 + 0.1 + 0.1 meets a target of 0.3


@dataclass(frozen=True, repr=False, eq=False)
class Adequacy(Result):
    """The risk of not meeting a series of loads.

    Attributes:
        lolp: Loss-of-load probability, averaged over the periods.
        lole: Loss-of-load expectation: the expected number of periods with a shortfall.
        eens: Expected energy not supplied, in MW times periods.
        loep: Loss-of-energy probability: ``eens`` over the energy demanded.
        by_period: The loss-of-load probability in each period.
        events: The expected number of separate shortfalls, for loads in order of time that repeat
            in a cycle. None unless the table has repair times.
    """

    lolp: float
    lole: float
    eens: float
    loep: float
    by_period: Array
    events: float | None

    def cost(self, value_of_lost_load: float) -> float:
        """EENS times a price for each MW × period that is not supplied.

        >>> OutageTable([50], [0.5]).adequacy([20]).cost(10_000)
        100000.0
        """
        return check.non_negative("value_of_lost_load", value_of_lost_load) * self.eens

    def _rows(self) -> dict[str, object]:
        return {
            "LOLP": self.lolp,
            "LOLE (periods)": self.lole,
            "EENS (MW × periods)": self.eens,
            "LOEP": self.loep,
            "separate shortfalls": "" if self.events is None else self.events,
        }


def _two_state(capacities: Array, outage_rates: Array, repair_times: Array | None) -> list[Unit]:
    """Units that give nothing, or their whole capacity."""
    crossings: Sequence[tuple[float, float] | None] = [None] * capacities.size
    if repair_times is not None:
        # A unit fails as often as it is repaired, unless it is always out.
        frequencies = np.where(outage_rates < 1, outage_rates, 0.0) / repair_times
        crossings = [(frequency, -frequency) for frequency in frequencies.tolist()]
    units = zip(capacities.tolist(), outage_rates.tolist(), crossings, strict=True)
    return [Unit((0.0, size), (out, 1 - out), crossing) for size, out, crossing in units]


def level_crossings(rates: Array, levels: Array, chances: Array) -> Array:
    """How often a unit falls to each of its levels, less how often it falls from it."""
    flows = chances[:, None] * rates  # from each row's level to each column's
    falls = np.where(levels[:, None] > levels, flows, 0.0)
    return np.asarray(falls.sum(axis=0) - falls.sum(axis=1))


def _tidied(capacity: float, size: float) -> float:
    """Round to 13 digits of ``size``, unless the rounded capacity would be too little."""
    rounded = round(capacity, 12 - math.floor(math.log10(size))) + 0.0  # adding 0 turns -0 into 0
    return rounded if rounded >= capacity - 1e-14 * size else capacity


class OutageTable(Result):
    """The probability of each level of available capacity, for units that fail independently.

    The table and its indices follow Billinton and Allan (1996).

    Args:
        capacities: Each unit's capacity, in MW or any other one unit. Decimals are kept exact.
        outage_rates: Each unit's forced outage rate, from 0 to 1: its chance of being unavailable.
        repair_times: Each unit's mean repair time, in load periods. With these, the table also
            gives frequencies and durations.

    Load is lost only if capacity is strictly below it; a load within one part in 1e10 of a level
    counts as equal. The limits are 10,000 units and 10 million levels, and 1e10 for their product.

    >>> risk = OutageTable([50, 50, 50], [0.02, 0.02, 0.02]).adequacy([100])
    >>> round(risk.lolp, 9), round(risk.eens, 9)
    (0.001184, 0.0596)
    """

    def __init__(
        self,
        capacities: ArrayLike,
        outage_rates: ArrayLike,
        *,
        repair_times: ArrayLike | None = None,
    ) -> None:
        sizes = megawatts("capacities", capacities)
        check.at_most("units", sizes.size, MOST_UNITS, "Merge small units.")
        rates = check.probabilities("outage_rates", check.column("outage_rates", outage_rates))
        check.same_length(capacities=sizes, outage_rates=rates)
        repairs = None
        if repair_times is not None:
            repairs = check.positives("repair_times", check.column("repair_times", repair_times))
            check.same_length(capacities=sizes, repair_times=repairs)
        self._build(_two_state(sizes, rates, repairs))

    def _build(self, units: Sequence[Unit]) -> None:
        self._units = units
        capacity = convolve(units)
        self._levels = capacity.levels
        self._probabilities = capacity.probabilities
        self._crossings = capacity.crossings
        self._short = capacity.short_of
        # Entry k covers the k lowest levels. Summing from the rare end keeps small risks accurate.
        self._below = np.minimum(np.concatenate([[0], np.cumsum(self._probabilities)]), 1)

    @staticmethod
    def _of(units: Sequence[Unit]) -> OutageTable:
        table = OutageTable.__new__(OutageTable)
        table._build(units)
        return table

    def _plus(self, units: Sequence[Unit]) -> OutageTable:
        return self._of([*self._units, *units])

    def with_unit(
        self, capacity: float, *, outage_rate: float, repair_time: float | None = None
    ) -> OutageTable:
        """A new table, with one more unit that is either fully available or out.

        It has frequencies only if both this table and the new unit have repair times.

        >>> table = OutageTable([50], [0.1]).with_unit(30, outage_rate=0.2)
        >>> round(table.probability_below(30), 9)  # both are out
        0.02
        """
        size = check.non_negative("capacity", as_printed(capacity))
        rate = check.probability("outage_rate", outage_rate)
        repair = None
        if repair_time is not None:
            repair = np.array([check.positive("repair_time", repair_time)])
        return self._plus(_two_state(np.array([size]), np.array([rate]), repair))

    def with_derated_unit(self, states: Mapping[float, float] | MarkovChain) -> OutageTable:
        """A new table, with one more unit that can run at part of its capacity.

        ``states`` maps each available capacity to its probability. To keep frequencies, give a
        Markov chain instead, whose states are those capacities and whose rates are per period.

        >>> table = OutageTable([50], [0.1]).with_derated_unit({100: 0.9, 60: 0.08, 0: 0.02})
        >>> round(table.probability_below(100), 9)
        0.028
        """
        shares = states.steady_state() if isinstance(states, MarkovChain) else states
        if not isinstance(shares, Mapping):
            raise InputError("states must map each available capacity to its probability.")
        levels = megawatts("the capacities in states", list(shares))
        chances = chances_of("states", shares)
        falls = None
        if isinstance(states, MarkovChain):
            falls = level_crossings(states._rates, levels, chances).tolist()
        return self._plus([Unit(levels.tolist(), chances.tolist(), falls)])

    @property
    def installed(self) -> float:
        """The capacity with every unit fully available."""
        total = sum(max(unit.levels) for unit in self._units)
        return float(f"{total:.13g}")  # so that 0.1 + 0.2 is 0.3

    @cached_property
    def _falls(self) -> Array | None:
        """Entry k is the frequency of falls into the k lowest levels, from above them."""
        if self._crossings is None:
            return None
        # The crossings add up to 0. Sum from the nearer end, so that rare levels stay accurate.
        upwards = np.cumsum(self._crossings)
        downwards = -np.cumsum(self._crossings[::-1])[::-1]
        falls = np.where(self._below[1:-1] < 0.5, upwards[:-1], downwards[1:])
        return np.concatenate([[0], np.maximum(falls, 0), [0]])

    def probability_below(self, load: ArrayLike) -> Any:
        """P(available capacity < load), for one load or many."""
        return check.shaped(self._below[self._short(check.numbers("load", as_printed(load)))])

    def table(self) -> pd.DataFrame:
        """A row per level, from the highest down.

        ``cumulative`` is the chance of that much capacity or less. With repair times,
        ``frequency`` is how often per period the capacity falls that low, and ``duration`` is how
        many periods it then stays so.

        >>> OutageTable([50, 50], [0.1, 0.1]).table()
           available    out  probability  cumulative
        0      100.0    0.0         0.81        1.00
        1       50.0   50.0         0.18        0.19
        2        0.0  100.0         0.01        0.01
        """
        import pandas as pd

        columns = {
            "available": self._levels,
            "out": np.round(self.installed - self._levels, 9),
            "probability": self._probabilities,
            "cumulative": self._below[1:],
        }
        if self._falls is not None:
            with np.errstate(divide="ignore"):
                columns |= {
                    "frequency": self._falls[1:],
                    "duration": self._below[1:] / self._falls[1:],
                }
        return pd.DataFrame(columns).iloc[::-1].reset_index(drop=True)

    def adequacy(self, loads: ArrayLike) -> Adequacy:
        """The risk over a series of equally long periods, with one load for each.

        A load less wind and sun may be negative. It is then always met, and demands no energy.

        >>> risk = OutageTable([50], [0.1]).adequacy([20, 40, 60])
        >>> round(risk.lole, 9), round(risk.eens, 9)  # 0.1 + 0.1 + 1, and 2 + 4 + (6 + 9)
        (1.2, 21.0)
        """
        demand = net_megawatts("loads", loads)
        levels_short = self._short(demand)
        risk = self._below[levels_short]
        risk.flags.writeable = False
        eens = float(self._mean_shortfalls(demand, levels_short, risk).sum())
        events = None
        if self._falls is not None:
            by_failures = self._falls[levels_short].sum()
            by_rises_in_load = np.maximum(risk - np.roll(risk, 1), 0).sum()
            events = float(by_failures + by_rises_in_load)
        return Adequacy(
            lolp=float(risk.mean()),
            lole=float(risk.sum()),
            eens=eens,
            loep=eens / float(np.maximum(demand, 0).sum()) if eens else 0.0,
            by_period=risk,
            events=events,
        )

    def _mean_shortfalls(self, demand: Array, levels_short: NDArray[np.intp], risk: Array) -> Array:
        """The area under the staircase B: as far as the last level below a load, and the rest."""
        stairs = self._below[1:-1] * np.diff(self._levels)
        area_to_level = np.concatenate([[0], stairs.cumsum()])
        last = np.maximum(levels_short - 1, 0)
        return np.asarray(area_to_level[last] + risk * (demand - self._levels[last]))

    def capacity_needed(self, loads: ArrayLike, *, lole: float) -> float:
        """The least perfectly reliable capacity that brings the LOLE down to ``lole`` periods.

        It is negative where there is capacity to spare: the load could rise by that much in every
        period. A new unit's load-carrying capability, in the sense of Garver (1966), is the amount
        by which it lowers this number.

        >>> OutageTable([50, 50, 50], [0.02, 0.02, 0.02]).capacity_needed([120], lole=0.01)
        20.0
        """
        demand = net_megawatts("loads", loads)
        target = check.non_negative("lole", lole)
        if target >= demand.size:
            raise InputError(f"lole is {lole!r}, but it must be below the {demand.size} periods.")
        if target == 0:  # the table leaves out levels whose probability has underflowed
            firm = sum(min(compress(unit.levels, unit.probabilities)) for unit in self._units)
            return float(demand.max() - firm)
        size = float(max(demand.max(), self._levels[-1])) or 1.0
        too_little = min(float(demand.min()), 0) - 2 * size  # every load is then above every level
        enough = size
        for _ in range(_HALVINGS):
            middle = (too_little + enough) / 2
            found = self._below[np.searchsorted(self._levels, demand - middle)].sum()
            if found <= target * (1 + _TARGET_ROUNDING):
                enough = middle
            else:
                too_little = middle
        return _tidied(enough, size)

    def _rows(self) -> dict[str, object]:
        return {
            "units": len(self._units),
            "installed": self.installed,
            "mean available": float(self._levels @ self._probabilities),
            "levels": self._levels.size,
        }
