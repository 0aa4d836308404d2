"""Pictures of maintenance: what a period costs, a schedule, and a history of repairs."""

import math

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from wearout._checks import Array
from wearout.display._plots.canvas import GUIDE, POINTS, Canvas
from wearout.display._plots.lives import ages_of
from wearout.life import Lifetime
from wearout.maintenance import (
    FailureForecast,
    Replacement,
    Schedule,
    ServiceInterval,
    VirtualAgeFit,
)


def _periods_around(best: float, life: Lifetime) -> Array:
    """Not from 0, where the cost is infinite and would flatten all the rest."""
    middle = best if math.isfinite(best) else ages_of(life)[-1] / 2
    return np.linspace(middle / 4, 3 * middle, POINTS)


def _mark(canvas: Canvas, period: float, height: float, name: str) -> None:
    if math.isfinite(period):
        canvas.ax.plot(period, height, "o", color="black", label=name, zorder=3)
    else:
        canvas.ax.axhline(height, label="With no planned work", **GUIDE)


def cost_curve(canvas: Canvas, best: Replacement) -> None:
    periods = canvas.over(_periods_around(best.period, best._origin.life))
    rates = best.cost_rate_at(periods)
    top = canvas.ax.get_ylim()[1] if canvas.ax.lines else 0
    canvas.curve(periods, rates, canvas.name("Cost"))
    _mark(canvas, best.period, best.cost_rate, "Cheapest")
    top = max(top, 1.1 * min(rates.max(), 4 * rates.min()))  # a steep side must not hide the valley
    canvas.ax.set(xlabel="Period", ylabel="Cost per unit of time", ylim=(0, top))


def coming_failures(canvas: Canvas, coming: FailureForecast) -> None:
    lowest, highest = coming.interval(0.995)
    spares = canvas.over(np.unique(np.linspace(lowest, highest + 1, POINTS).round()))
    for doubt, name in ((True, "Allowing for the doubt"), (False, "If the fit were exact")):
        futures = np.sort(coming.futures(doubt=doubt))
        enough = np.searchsorted(futures, spares, side="right") / futures.size
        canvas.curve(spares, enough, canvas.part(name), drawstyle="steps-post")
    canvas.ax.axhline(0.95, label="95%", **GUIDE)
    canvas.ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    canvas.ax.set(xlabel="Spares", ylabel="Chance that they are enough", ylim=(0, 1.03))
    canvas.legend_at = "lower right"


def service_interval(canvas: Canvas, best: ServiceInterval) -> None:
    downtime = best._origin
    periods = canvas.over(_periods_around(best.period, downtime.life))
    available = np.maximum(1 - downtime.checked_rate(periods), 0)
    canvas.curve(periods, available, canvas.name("Availability"))
    _mark(canvas, best.period, best.availability, "Best period")
    canvas.ax.ticklabel_format(axis="y", useOffset=False)
    canvas.ax.set(xlabel="Period", ylabel="Availability")


def schedule(canvas: Canvas, plan: Schedule) -> None:
    stages = len(plan.stages)
    # From just after each stop to the next one itself, so that the work shows as an upright jump.
    within = np.linspace(1e-6, 1, max(2 * POINTS // stages, 5))
    times = canvas.over(plan.period * np.add.outer(np.arange(stages), within).ravel())
    for name, index in plan.reliabilities(times).items():
        canvas.curve(times, index, canvas.part(name))
    canvas.ax.axhline(plan.floor, label="Floor", **GUIDE)
    canvas.ax.set(xlabel="Time", ylabel="Reliability index")


def repair_history(canvas: Canvas, fit: VirtualAgeFit) -> None:
    counts = fit.counts()
    canvas.curve(counts["time"], counts["observed"], "Observed", drawstyle="steps-post")
    canvas.curve(counts["time"], counts["expected"], canvas.name("Expected by the fit"))
    canvas.ax.set(xlabel="Age", ylabel="Failures so far, per unit")


def mean_failures(canvas: Canvas, table: pd.DataFrame) -> None:
    ages = np.append(0, table["time"])
    mean = np.append(0, table["mean"])
    line = canvas.curve(ages, mean, canvas.name("Observed"), drawstyle="steps-post")
    if table["standard_error"].notna().any():  # a single unit has none
        reach = 2 * np.append(0, table["standard_error"])
        lower = np.maximum(mean - reach, 0)
        canvas.band(line, ages, lower, mean + reach, "Two standard errors", step="post")
    canvas.ax.set(xlabel="Age", ylabel="Failures so far, per unit")


def preventive_costs(canvas: Canvas, table: pd.DataFrame) -> None:
    planned = table[np.isfinite(table.index)].sort_index()
    line = canvas.curve(planned.index, planned["cost"], canvas.name("Simulated cost"), marker=".")
    reach = 2 * planned["standard_error"]
    lower, upper = planned["cost"] - reach, planned["cost"] + reach
    canvas.band(line, planned.index, lower, upper, "Two standard errors")
    _mark(canvas, table.index[int(np.argmin(table["cost"]))], table["cost"].min(), "Best period")
    canvas.ax.set(xlabel="Period", ylabel="Expected cost")


def compared_policies(canvas: Canvas, table: pd.DataFrame) -> None:
    canvas.bars(table.index, table["cost_rate"], table["standard_error"])
    canvas.ax.set(xlabel="Cost per unit of time, ± two standard errors", ylabel="Policy")
