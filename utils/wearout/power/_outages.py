"""Simulated failures and repairs of a fleet, kept as a list of changes in its capacity.

A year of the IEEE test system has 8,736 hours, but under 500 changes. So the capacity is worked out
hour by hour only on the days for which it is asked.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout._checks import Array
from wearout.power._convolution import Whole, on_lattice
from wearout.power._resources import Failing, States


class Calendar(NamedTuple):
    """A run is read at ticks, ``readings`` to a period, and is padded to whole days."""

    periods: int
    readings: int
    day: int  # in ticks

    @property
    def days(self) -> int:
        return math.ceil(self.periods * self.readings / self.day)

    @property
    def ticks(self) -> int:
        return self.days * self.day


def changes_per_run(units: Sequence[Failing], periods: int) -> Array:
    """The mean number of each unit's changes, counting its start and its maintenance."""
    counts = []
    for unit in units:
        _, chances, rates = unit._states()
        moves = 1 + periods * (chances @ rates).sum()
        counts.append(moves * (1 + 2 * len(unit.maintenance)))
    return np.array(counts)


def _choose(cumulative: Array, rows: Whole, random: np.random.Generator) -> Whole:
    """A random column for each of ``rows``, from cumulative chances that leave out the final 1."""
    chosen = np.zeros(rows.size, dtype=np.int64)
    draws = random.random(rows.size)
    for column in cumulative.T:
        chosen += draws >= column[rows]
    return chosen


def _cumulative(rows: Sequence[Array]) -> Array:
    """Rows of weights, of any lengths, in the form that ``_choose`` takes."""
    table = np.ones((len(rows), max(row.size for row in rows) - 1))
    for target, row in zip(table, rows, strict=True):
        sums = row.cumsum()
        target[: row.size - 1] = sums[:-1] / (sums[-1] or 1.0)
    return table


def _walk(
    units: Sequence[States], calendar: Calendar, runs: int, random: np.random.Generator
) -> tuple[Whole, Whole]:
    """Each start or move of a unit: the first tick that sees it, and its number in ``_moves``.

    The states of all units are numbered in one series, and the ticks go on from run to run. Every
    pair of a run and a unit has its own clock, and each pass takes all the clocks to their next
    move.
    """
    sizes = [unit.levels.size for unit in units]
    firsts = np.cumsum([0, *sizes[:-1]])
    first_of = np.repeat(firsts, sizes)
    # A state's moves are numbered from its entry here: its start, then one from each state.
    entry = np.cumsum([0, *np.repeat(sizes, sizes)[:-1] + 1])
    from_state = entry + 1 - first_of
    rates = [row for unit in units for row in unit.rates]
    with np.errstate(divide="ignore"):
        mean_stay = calendar.readings / np.array([row.sum() for row in rates])
    jumps = _cumulative(rates)
    likeliest = first_of + np.array([row.argmax() for row in rates])
    has_choice = np.array([np.count_nonzero(row) > 1 for row in rates])

    run, unit = np.divmod(np.arange(runs * len(units)), len(units))
    state = firsts[unit] + _choose(_cumulative([each.chances for each in units]), unit, random)
    origin = run * calendar.ticks
    clock = np.zeros(run.size)
    ticks = [origin]
    moves = [entry[state]]
    while state.size:
        clock += random.standard_exponential(state.size) * mean_stay[state]
        in_time = np.flatnonzero(clock <= calendar.periods * calendar.readings - 1)
        clock = clock[in_time]
        origin = origin[in_time]
        old = state[in_time]
        state = likeliest[old]
        if has_choice.any():
            choosing = has_choice[old]
            state[choosing] = first_of[old[choosing]] + _choose(jumps, old[choosing], random)
        ticks.append(origin + np.ceil(clock).astype(np.int64))
        moves.append(from_state[state] + old)
    return np.concatenate(ticks), np.concatenate(moves)


def _moves(units: Sequence[States], points: Whole) -> tuple[Whole, Whole]:
    """For every possible start or move, whose it is, and its change of capacity on the lattice."""
    ends = np.cumsum([unit.levels.size for unit in units])
    changes = [np.subtract.outer(own, [0, *own]).ravel() for own in np.split(points, ends[:-1])]
    return np.repeat(range(len(units)), [each.size for each in changes]), np.concatenate(changes)


def _with_maintenance(
    units: Sequence[Failing], owner: Whole, ticks: Whole, changes: Whole, calendar: Calendar
) -> tuple[Whole, Whole]:
    """Cancel each change of a unit for as much of its maintenance as comes after that change."""
    all_ticks = [ticks]
    all_changes = [changes]
    for number, unit in enumerate(units):
        if not unit.maintenance:
            continue
        own = owner == number
        run, tick = np.divmod(ticks[own], calendar.ticks)
        for start, stop in np.array(unit.maintenance) * calendar.readings:
            matters = tick < stop
            origin = run[matters] * calendar.ticks
            all_ticks.append(origin + np.maximum(tick[matters], start))
            all_changes.append(-changes[own][matters])
            if stop < calendar.ticks:
                all_ticks.append(origin + stop)
                all_changes.append(changes[own][matters])
    return np.concatenate(all_ticks), np.concatenate(all_changes)


class Outages:
    """A fleet's capacity through some runs.

    Attributes:
        floor: By run and day, a capacity in MW below which the fleet does not fall.
    """

    def __init__(
        self, units: Sequence[Failing], calendar: Calendar, runs: int, random: np.random.Generator
    ) -> None:
        self._calendar = calendar
        states = [unit._states() for unit in units]
        points, self._lattice = on_lattice(np.concatenate([each.levels for each in states]))
        owners, changes = _moves(states, points)
        # Each change is coded by its rank among the steps, counted from the middle one, which is 0.
        steps = np.unique([0, *changes, *-changes])
        middle = steps.size // 2
        ticks, moves = _walk(states, calendar, runs, random)
        codes = (np.searchsorted(steps, changes) - middle)[moves]
        if any(unit.maintenance for unit in units):
            ticks, codes = _with_maintenance(units, owners[moves], ticks, codes, calendar)

        # Sorting is the slowest step. With its code in its low bits, a tick can be sorted alone,
        # and usually in 32 bits, which is much quicker than finding the order that would sort it.
        bits = steps.size.bit_length()
        ticks <<= bits
        ticks += codes + middle
        keys: NDArray[np.integer]
        keys = ticks.astype(np.int32 if (runs * calendar.ticks) << bits < 2**31 else np.int64)
        keys.sort()
        self._ticks = (keys >> bits).astype(np.int64)
        # Entry k is the sum of the first k changes, over all the runs.
        self._sums = np.zeros(keys.size + 1, dtype=np.int64)
        np.cumsum(steps.take(keys & ((1 << bits) - 1)), out=self._sums[1:])

        day_of = self._ticks // calendar.day
        counts = np.bincount(day_of, minlength=runs * calendar.days)
        lowest = self._sums[counts.cumsum() - counts]  # so far, the sum as each day begins
        self._at_start = lowest[:: calendar.days].copy()
        lowest = lowest.reshape(runs, -1) - self._at_start[:, None]
        levels = self._sums[1:] - np.repeat(self._at_start, counts.reshape(runs, -1).sum(axis=1))
        np.minimum.at(lowest.ravel(), day_of, levels)
        self.floor = self._lattice.in_megawatts(lowest)

    def capacity(self, run: Whole, day: Whole) -> Array:
        """In MW, with a row for each pair of a run and a day, and a column for each tick."""
        first = run * self._calendar.ticks + day * self._calendar.day
        ticks = first[:, None] + np.arange(self._calendar.day)
        sums = self._sums[np.searchsorted(self._ticks, ticks, side="right")]
        return self._lattice.in_megawatts(sums - self._at_start[run, None])
