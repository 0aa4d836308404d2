"""What a power system is made of: units that fail, wind and sun, and storage."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError
from wearout._results import Model
from wearout.power._convolution import as_printed, megawatts
from wearout.systems import MarkovChain

Windows = Sequence[tuple[int, int]]
# The default up_time. It is an object of its own, so "is" tells it from a given math.inf.
NEVER = float("inf")


class States(NamedTuple):
    """A unit's capacity in each state, their long-run chances, and the rates between them."""

    levels: Array
    chances: Array
    rates: Array


def _windows(name: str, windows: object) -> Windows:
    """Pairs of a first period and the period after the last, in order of time."""
    pairs = check.times(name, windows)
    if pairs.size == 0:
        return ()
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(f"{name} must be a list of (start, stop) pairs, such as [(0, 168)].")
    check.require(name, pairs, pairs == np.floor(pairs), "must be a whole number of periods")
    ordered = sorted((int(start), int(stop)) for start, stop in pairs)
    if any(start >= stop for start, stop in ordered):
        raise InputError(f"Each window of {name} must stop after it starts.")
    if any(later[0] < earlier[1] for earlier, later in pairwise(ordered)):
        raise InputError(f"The windows of {name} overlap. Join them into one.")
    return tuple(ordered)


@dataclass(frozen=True, repr=False)
class GeneratingUnit(Model):
    """A unit that gives all of its capacity, or none, as in Billinton and Allan (1996).

    Its forced outage rate is repair_time / (up_time + repair_time).

    Args:
        capacity: In MW.
        up_time: The mean time to failure, in load periods. By default the unit never fails.
        repair_time: The mean time to repair. Give both times or neither. Both are exponential.
        maintenance: Planned outages, as (start, stop) pairs. Periods count from 0, and the unit is
            back in the period ``stop``. Maintenance neither causes nor cures a failure.

    >>> GeneratingUnit(100, up_time=1200, repair_time=50, maintenance=[(0, 336)]).outage_rate
    0.04
    """

    capacity: float
    _: KW_ONLY
    up_time: float = NEVER
    repair_time: float | None = None
    maintenance: Windows = ()

    def __post_init__(self) -> None:
        if self.up_time is NEVER and self.repair_time is not None:
            raise InputError("With a repair_time, give an up_time too, or nothing would ever fail.")
        check.fields(self, lambda name, mw: check.non_negative(name, as_printed(mw)), "capacity")
        check.fields(self, lambda name, time: check.positive(name, time, infinite=True), "up_time")
        check.fields(self, _windows, "maintenance")
        if self.repair_time is None and math.isfinite(self.up_time):
            raise InputError("With an up_time, give a repair_time too.")
        if self.repair_time is not None:
            check.fields(self, check.positive, "repair_time")

    @property
    def outage_rate(self) -> float:
        """The long-run chance of being broken down."""
        repair = self.repair_time or 0.0
        return repair / (self.up_time + repair)

    def _states(self) -> States:
        if self.repair_time is None or math.isinf(self.up_time):
            return States(np.array([self.capacity]), np.ones(1), np.zeros((1, 1)))
        return States(
            levels=np.array([0, self.capacity]),
            chances=np.array([self.outage_rate, 1 - self.outage_rate]),
            rates=np.array([[0, 1 / self.repair_time], [1 / self.up_time, 0]]),
        )


@dataclass(frozen=True, repr=False)
class DeratedUnit(Model):
    """A unit that can run at part of its capacity, as in Billinton and Allan (1996).

    Args:
        chain: A Markov chain whose states are the capacities in MW, with rates per load period.
        maintenance: As for :class:`GeneratingUnit`.

    >>> rates = {(400, 200): 0.001, (200, 400): 0.01, (400, 0): 0.0005, (0, 400): 0.007}
    >>> DeratedUnit(MarkovChain(rates)).capacity
    400.0
    """

    chain: MarkovChain
    _: KW_ONLY
    maintenance: Windows = ()

    def __post_init__(self) -> None:
        if not isinstance(self.chain, MarkovChain):
            raise InputError("chain must be a MarkovChain, whose states are capacities.")
        check.fields(self, _windows, "maintenance")
        self._states()  # refuses states that are not capacities

    @property
    def capacity(self) -> float:
        """The capacity of its best state."""
        return float(self._states().levels.max())

    def _states(self) -> States:
        shares = self.chain.steady_state()
        levels = megawatts("the states of chain", list(shares))
        return States(levels, np.array(list(shares.values())), self.chain._rates)


@dataclass(frozen=True, repr=False, eq=False)
class VariableGeneration:
    """Wind, sun or a river: a known ``output`` in MW for each period, taken off the load.

    This keeps its link with the load, as Keane and others (2011) advise. Every run has the same
    output, so study each year of weather as a system of its own.

    >>> VariableGeneration([0, 30, 90])
    <VariableGeneration: 3 periods, mean 40 MW, highest 90 MW>
    """

    output: ArrayLike

    def __post_init__(self) -> None:
        check.fields(self, megawatts, "output")

    def __repr__(self) -> str:
        output = np.asarray(self.output)
        return (
            f"<VariableGeneration: {output.size:,} periods, mean {output.mean():.4g} MW, "
            f"highest {output.max():.4g} MW>"
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class Storage(Model):
    """A store that is kept for shortfalls. It starts each run full, and never fails.

    With the charge s and a margin M of supply over load, in each period it

        gives min(-M, power, s)                          if M < 0,
        gains min(efficiency × min(M, power), energy - s)   otherwise.

    No rule leaves less energy unserved with one store. Several are used one after another, the
    longest-lasting first, which can leave a little more than the best rule would.

    Args:
        power: The most that it gives or draws, in MW.
        energy: What it can give from full, in MW times periods: MWh, for hourly loads.
        efficiency: The share of the energy drawn that it gives back.

    >>> Storage(power=100, energy=400, efficiency=0.85)
    Storage(power=100.0, energy=400.0, efficiency=0.85)
    """

    power: float
    energy: float
    efficiency: float = 1.0

    def __post_init__(self) -> None:
        check.fields(self, check.positive, "power", "energy", "efficiency")
        check.fields(self, check.probability, "efficiency")


Failing = GeneratingUnit | DeratedUnit
