"""Meeting the load through simulated outages: by generation, then imports, then storage.

Nothing can happen on a day that starts with every store full, and whose lowest capacity covers its
highest load. Such days are skipped, which changes no result.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout._checks import Array
from wearout.power._area import Area, Neighbour, Resource
from wearout.power._convolution import LOAD_TOLERANCE, Whole
from wearout.power._outages import Calendar, Outages
from wearout.power._resources import Failing, GeneratingUnit, Storage

_MOST_AT_ONCE = 500_000  # ticks that are worked out together, to bound memory


class Luck(NamedTuple):
    """All that is random in some runs of one area. It does not depend on the loads."""

    calendar: Calendar
    factor: Whole  # which of the load factors each run has
    fleets: tuple[Outages, ...] = ()
    abroad: tuple[Outages, Luck] | None = None  # the tie's luck, and the neighbour's

    def plus(self, resources: Sequence[Resource], random: np.random.Generator) -> Luck:
        """The same luck, with that of more resources."""
        runs = self.factor.size
        fleets = self.fleets
        abroad = self.abroad
        units = [each for each in resources if isinstance(each, Failing)]
        if units or not fleets:
            fleets += (Outages(units or [GeneratingUnit(0)], self.calendar, runs, random),)
        for each in resources:
            if isinstance(each, Neighbour):
                other = draw(each.system, self.calendar, runs, random)
                abroad = (Outages([each._tie()], self.calendar, runs, random), other)
        return Luck(self.calendar, self.factor, fleets, abroad)


def draw(system: Area, calendar: Calendar, runs: int, random: np.random.Generator) -> Luck:
    factor = random.choice(system._chances.size, runs, p=system._chances)
    return Luck(calendar, factor).plus(system._resources, random)


def _use_store(store: Storage, margin: Array, charge: Array, readings: int) -> tuple[Array, Array]:
    """The margins that a store leaves through a day, and its charge at the end."""
    offered = margin.clip(-store.power, store.power) / readings
    wanted = np.minimum(offered, store.efficiency * offered)  # only charging has a loss
    path = [charge]
    for change in wanted.T:
        path.append(np.minimum(np.maximum(path[-1] + change, 0), store.energy))
    # Not the differences of the path: a large charge would round them, and leave false shortfalls.
    before = np.array(path[:-1]).T
    gained = np.minimum(np.maximum(wanted, -before), store.energy - before)
    drawn = readings * np.maximum(gained, gained / store.efficiency)
    surplus = np.maximum(margin, 0)  # rounding must not let the store draw more than this
    return margin - np.minimum(drawn, surplus), path[-1]


class _Operation:
    """An area as it goes through its runs. Each run's days must be taken in order."""

    def __init__(self, system: Area, luck: Luck, extra: float = 0.0) -> None:
        self.luck = luck
        self.stores = system._stores
        self.charges = [np.full(luck.factor.size, store.energy) for store in self.stores]
        self.other: _Operation | None = None
        if system._neighbour is not None and luck.abroad is not None:
            self.other = _Operation(system._neighbour.system, luck.abroad[1])

        calendar = luck.calendar
        loads = system._net_loads(extra).repeat(calendar.readings, axis=1)
        padded = np.zeros((len(loads), calendar.ticks))  # no load, so no shortfall
        padded[:, : loads.shape[1]] = loads
        self.loads = padded.reshape(len(loads), calendar.days, calendar.day)

    def at_risk(self) -> NDArray[np.bool_]:
        """By run and day, whether load might be lost, or a store be called on."""
        first, *others = (fleet.floor for fleet in self.luck.fleets)
        risky = sum(others, first) < self.loads.max(axis=2)[self.luck.factor]
        if self.other is not None and self.other.stores:
            risky |= self.other.at_risk()
        return np.asarray(risky)

    def refilling(self, run: Whole) -> NDArray[np.bool_]:
        low = np.zeros(run.size, dtype=bool) if self.other is None else self.other.refilling(run)
        for store, charge in zip(self.stores, self.charges, strict=True):
            low |= charge[run] < store.energy
        return low

    def margin(self, run: Whole, day: Whole) -> Array:
        """Supply less load at each tick of these days. It moves the stores on by a day."""
        loads = self.loads[self.luck.factor[run], day]
        margin = sum((fleet.capacity(run, day) for fleet in self.luck.fleets), -loads)
        if self.other is not None and self.luck.abroad is not None:
            tie = self.luck.abroad[0].capacity(run, day)
            margin += self.other.margin(run, day).clip(0, tie)
        for store, charge in zip(self.stores, self.charges, strict=True):
            margin, charge[run] = _use_store(
                store, margin, charge[run], self.luck.calendar.readings
            )
        return np.where(abs(margin) <= LOAD_TOLERANCE * abs(loads), 0.0, margin)

    def days_to_examine(self) -> Iterator[tuple[Whole, Whole]]:
        """Runs and their days, in groups that can be worked out together."""
        days = self.luck.calendar.days
        risky = np.flatnonzero(self.at_risk())
        if not (self.stores or (self.other is not None and self.other.stores)):
            size = max(_MOST_AT_ONCE // self.luck.calendar.day, 1)
            for start in range(0, risky.size, size):
                yield np.divmod(risky[start : start + size], days)
            return
        # A store ties each day to the one before, so take one day of every run at a time.
        run = np.arange(self.luck.factor.size)
        risky = np.append(risky, run.size * days)  # a last one, beyond every run
        day = np.zeros(run.size, dtype=np.int64)
        while run.size:
            next_risky = risky[np.searchsorted(risky, run * days + day)] - run * days
            day = np.where(self.refilling(run), day, next_risky)
            run = run[day < days]
            day = day[day < days]
            yield run, day
            day = day + 1


def totals(system: Area, luck: Luck, extra: float = 0.0) -> dict[str, Array]:
    """Each run's periods short, energy lost, separate shortfalls, and days with one."""
    calendar = luck.calendar
    runs = luck.factor.size
    weights = np.zeros((calendar.days, calendar.day))
    by_period = np.ones(calendar.periods) if system._weights is None else system._weights
    weights.flat[: by_period.size * calendar.readings] = by_period.repeat(calendar.readings)

    found = {name: np.zeros(runs) for name in ("lole", "eens", "events", "days")}
    ends_short = np.zeros((runs, calendar.days + 1), dtype=bool)  # the day -1 never does
    area = _Operation(system, luck, extra)
    for run, day in area.days_to_examine():
        margin = area.margin(run, day)
        bad = (margin < 0).any(axis=1)
        _count(found, run[bad], day[bad], margin[bad], weights, ends_short)
    found["lole"] /= calendar.readings
    found["eens"] /= calendar.readings
    return found


def _count(
    found: dict[str, Array],
    run: Whole,
    day: Whole,
    margin: Array,
    weights: Array,
    ends_short: NDArray[np.bool_],
) -> None:
    """Add days that have a shortfall to the totals. One that spans midnight counts once."""
    short = margin < 0
    ends_short[run, day] = short[:, -1]
    was_short = np.column_stack([ends_short[run, day - 1], short[:, :-1]])
    np.add.at(found["lole"], run, (short * weights[day]).sum(axis=1))
    np.add.at(found["eens"], run, (-margin * short * weights[day]).sum(axis=1))
    np.add.at(found["events"], run, (short & ~was_short).sum(axis=1))
    np.add.at(found["days"], run, 1)
