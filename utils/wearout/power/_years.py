"""Simulating a power system in batches of runs, and what is kept of them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wearout import _checks as check
from wearout._checks import Array, Seed
from wearout._progress import ProgressLine
from wearout._results import Estimate, Result
from wearout.power._area import Area
from wearout.power._dispatch import draw, totals
from wearout.power._outages import Calendar, changes_per_run

if TYPE_CHECKING:
    import pandas as pd

_BATCH_VALUES = 1e6  # changes of capacity and days, held at once
_MOST_VALUES = 1e9
_MOST_TICKS = 1e10
_MOST_TICKS_IN_A_RUN = 1e7
_MOST_CHANGES_OF_A_UNIT = 1e5


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedRisk(Result):
    """The result of :meth:`PowerSystem.simulate`: means per run, with their standard errors.

    The indices are those of Billinton and Allan (1996).

    Attributes:
        runs: How many runs were made. A run is usually a year.
        lole: Periods with a shortfall.
        eens: Energy not supplied, in MW times periods.
        events: Separate shortfalls, counting one that is under way at the start. None with weights.
        days: Days with a shortfall at any time, and not only at their peak. None with weights.

    >>> from wearout.power import PowerSystem
    >>> found = PowerSystem([], loads=[5, 5, 0, 5]).simulate(seed=1)
    >>> found.lole.value, found.events.value, found.days.value
    (3.0, 2.0, 1.0)
    """

    runs: int
    lole: Estimate
    eens: Estimate
    events: Estimate | None
    days: Estimate | None

    def cost(self, value_of_lost_load: float) -> Estimate:
        """EENS times a price for each MW × period that is not supplied.

        >>> from wearout.power import PowerSystem
        >>> PowerSystem([], loads=[2]).simulate(seed=1).cost(10_000).value
        20000.0
        """
        price = check.non_negative("value_of_lost_load", value_of_lost_load)
        return Estimate(price * self.eens.value, price * self.eens.standard_error)

    def distribution(self, index: str = "lole") -> pd.Series:
        """The share of the runs that had each value of an index, rounded to three digits.

        >>> from wearout.power import PowerSystem
        >>> PowerSystem([], loads=[2, 3]).simulate(seed=1).distribution("eens").to_dict()
        {5.0: 1.0}
        """
        import pandas as pd

        counts = self._origin[check.one_of("index", index, self._origin)].counts
        return pd.Series(counts, name="share").sort_index().rename_axis(index) / self.runs

    def quantile(self, level: float, index: str = "lole") -> float:
        """The least value of an index that a share ``level`` of the runs did not exceed.

        It is read from :meth:`distribution`, so it is rounded to three digits.

        >>> from wearout.power import PowerSystem
        >>> PowerSystem([], loads=[2, 3]).simulate(seed=1).quantile(0.95)
        2.0
        """
        shares = self.distribution(index)
        reached = shares.cumsum().to_numpy() >= check.fraction("level", level) - 1e-12
        return float(shares.index[int(reached.argmax())])

    def _rows(self) -> dict[str, object]:
        return {
            "runs": self.runs,
            "LOLE (periods)": self.lole,
            "EENS (MW × periods)": self.eens,
            "separate shortfalls": self.events or "",
            "days with a shortfall": self.days or "",
        }


class _Tally:
    """The mean, error and spread of one index, in memory that does not grow with the runs."""

    def __init__(self) -> None:
        self.counts: Counter[float] = Counter()
        self.runs = 0
        self.mean = 0.0
        self.squares = 0.0  # about the mean

    def add(self, values: Array) -> None:
        """Pool a batch. The squares gain its own, and those of the gap between the two means."""
        runs = self.runs + values.size
        shift = float(values.mean()) - self.mean
        self.squares += values.size * (float(values.var()) + shift**2 * self.runs / runs)
        self.mean += shift * (values.size / runs)
        self.runs = runs
        distinct, counts = np.unique(values, return_counts=True)
        for value, count in zip(distinct.tolist(), counts.tolist(), strict=True):
            self.counts[float(f"{value:.3g}")] += count

    def estimate(self) -> Estimate:
        return Estimate(self.mean, (self.squares / (self.runs - 1) / self.runs) ** 0.5)


def plan(
    system: Area, runs: int, readings: int, most_values: float = _MOST_VALUES
) -> tuple[Calendar, list[int]]:
    """The calendar, and the number of runs in each batch. Too large a job is refused."""
    runs = check.whole("runs", runs, least=2)
    readings = check.whole("readings", readings)
    periods = system._loads.size
    calendar = Calendar(periods, readings, min(system._per_day, periods) * readings)
    units = system._units
    factors = system._factors.size
    if system._neighbour is not None:
        units = [*units, system._neighbour._tie(), *system._neighbour.system._units]
        factors = max(factors, system._neighbour.system._factors.size)
    changes = changes_per_run(units, periods)
    values = changes.sum() + calendar.days

    remedy = "Check that the mean times are in load periods."
    most = changes.max(initial=0)
    check.at_most("changes of one unit in a run", most, _MOST_CHANGES_OF_A_UNIT, remedy)
    check.at_most("changes and days in a run", values, 10 * _BATCH_VALUES, remedy)
    ticks = calendar.ticks * factors
    check.at_most("readings in a run", ticks, _MOST_TICKS_IN_A_RUN, "Use fewer readings.")
    check.at_most("readings in all", runs * calendar.ticks, _MOST_TICKS, "Use fewer runs.")
    check.at_most("changes and days in all", runs * values, most_values, "Use fewer runs.")
    size = max(int(_BATCH_VALUES // (values + calendar.day)), 1)
    return calendar, [min(size, runs - done) for done in range(0, runs, size)]


def simulate(system: Area, runs: int, seed: Seed, readings: int) -> SimulatedRisk:
    calendar, batches = plan(system, runs, readings)
    random = check.generator(seed)
    in_order = system._weights is None
    names = ("lole", "eens", "events", "days") if in_order else ("lole", "eens")
    tallies = {name: _Tally() for name in names}
    with ProgressLine("Simulated {:,} of {:,} runs") as progress:
        for size in batches:
            found = totals(system, draw(system, calendar, size, random))
            for name, tally in tallies.items():
                tally.add(found[name])
            progress(tallies["lole"].runs, runs)
    return SimulatedRisk(
        runs=sum(batches),
        lole=tallies["lole"].estimate(),
        eens=tallies["eens"].estimate(),
        events=tallies["events"].estimate() if in_order else None,
        days=tallies["days"].estimate() if in_order else None,
    )._keeping(tallies)
