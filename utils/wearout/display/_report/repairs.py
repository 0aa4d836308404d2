"""Repaired machines: whether the gaps between their failures are alike."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from wearout._errors import InputError, NoEstimateError
from wearout.display._plots import plot
from wearout.display._plots.canvas import as_text
from wearout.display._report.doubt import weibull_of
from wearout.display._report.history import Repairs, repairs_of
from wearout.display._report.page import Page, figure_of, range_of, reason_of
from wearout.life import LifeData, TrendTest, mann_test
from wearout.maintenance import (
    VirtualAgeFit,
    fit_power_law,
    fit_virtual_age,
    mean_cumulative_function,
)
from wearout.tables._kinds.reading import Events, Reading, how_many

_CLEARLY_BETTER = 3  # in log-likelihood
_MOST_FOR_VIRTUAL_AGE = 2000  # failures


@dataclass(frozen=True)
class Process:
    """The fits to machines whose gaps are not alike."""

    repairs: Repairs
    power_law: VirtualAgeFit | None
    virtual_age: VirtualAgeFit | None  # only if it is clearly the better


def describe(page: Page, reading: Reading, events: Events | None) -> Process | None:
    """None if one life may stand for all the gaps."""
    if events is None:
        return None
    repairs = repairs_of(events)
    if np.unique(repairs.unit).size == repairs.unit.size:
        return None  # no machine has failed twice
    page.section("Repaired machines")
    if repairs.sampled:
        page.say(
            f"This section uses {repairs.time.size:,} of the failures, on "
            f"{how_many(len(repairs.ends), 'machine')} drawn at random."
        )
    power_law = _fit(page, repairs)
    _picture(page, repairs, power_law, reading.times_in)
    test = trend_of(repairs)
    text, differ = verdict(test, power_law, repairs)
    page.findings.append(text)
    page.numbers["repairs"] = {"gaps_alike": not differ, "trend_p_value": test and test.p_value}
    if power_law:
        page.numbers["repairs"]["power_law"] = {"shape": power_law.shape, "scale": power_law.scale}
    if not differ:
        if power_law and power_law.interval("shape").lower > 1:
            page.say(
                "The power law's shape is above 1, but that alone is no sign of a trend. Parts "
                "that wear out seldom fail at first, which bends the start of the curve even if "
                "every repair renews them."
            )
        return None
    with suppress(NoEstimateError):
        gaps = weibull_of(reading.data)
        page.say(
            f"One Weibull for the gaps would have the shape {figure_of(gaps.shape)} and the scale "
            f"{figure_of(gaps.scale)}. No advice rests on it."
        )
    return Process(repairs, power_law, _virtual_age(page, repairs, power_law))


def process_of(page: Page, events: Events) -> Process:
    """For one group of machines, in a fleet that has shown a trend."""
    repairs = repairs_of(events)
    power_law = _fit(page, repairs)
    return Process(repairs, power_law, _virtual_age(page, repairs, power_law))


def in_case_of_one_machine(page: Page, data: LifeData) -> None:
    """With no dates and no names, the order of the rows may still be that of time."""
    steps = np.diff(data.time)
    ordered = np.all(steps >= 0) or np.all(steps <= 0)
    if ordered or not data.failed[:-1].all() or data.entry.any() or data.failures < 5:
        return
    test = mann_test(np.cumsum(data.time)[data.failed])
    text = f"If the rows are successive lives of one machine: in order of time, {_trend(test)}."
    page.say(text)
    if test.p_value < 0.05:
        page.findings.append(text)


def _trend(test: TrendTest) -> str:
    found = "no trend shows"
    if test.p_value < 0.05:
        way = "more" if test.statistic > 0 else "less"
        found = f"failures grow {way} frequent, so one life distribution does not describe them"
    return f"{found} (Mann's test, p = {test.p_value:.2g})"


def trend_of(repairs: Repairs) -> TrendTest | None:
    try:
        return mann_test(repairs.time, unit=repairs.unit if len(repairs.ends) > 1 else None)
    except NoEstimateError:
        return None


def power_law_is_better(power_law: VirtualAgeFit, repairs: Repairs) -> bool:
    """Than one Weibull for all the gaps. Both have two parameters."""
    try:
        renewal = fit_virtual_age(
            repairs.time, None, repairs.unit, repairs.ends, corrective_efficiency=1
        )
    except (InputError, NoEstimateError):
        return False
    return power_law.log_likelihood > renewal.log_likelihood + _CLEARLY_BETTER


def verdict(
    test: TrendTest | None, power_law: VirtualAgeFit | None, repairs: Repairs
) -> tuple[str, bool]:
    if test and test.p_value < 0.05:
        return f"In order of time, {_trend(test)}.", True
    if power_law and power_law_is_better(power_law, repairs):
        way = "more" if power_law.shape > 1 else "less"
        return (
            f"Failures grow {way} frequent with a machine's age: the power law fits clearly better "
            "than one life for all the gaps.",
            True,
        )
    found = _trend(test) if test else "there are too few gaps to test for a trend"
    text = (
        f"In order of time, {found}. So each repair is taken to leave the machine as good as new."
    )
    if repairs.time.size < 20:
        text += " With so few failures, a real trend could well be missed."
    return text, False


def _fit(page: Page, repairs: Repairs) -> VirtualAgeFit | None:
    try:
        fit = fit_power_law(repairs.time, unit=repairs.unit, end=repairs.ends)
    except (InputError, NoEstimateError) as error:
        page.say(f"The power law was not fitted. {reason_of(error)}")
        return None
    page.say(
        "The power law, in which a repair gives nothing back, has the shape "
        f"{figure_of(fit.shape)} (95% interval: {range_of(fit.interval('shape'))}) and the scale "
        f"{figure_of(fit.scale)}. Above 1, failures speed up."
    )
    return fit


def _picture(page: Page, repairs: Repairs, power_law: VirtualAgeFit | None, times_in: str) -> None:
    counts = mean_cumulative_function(repairs.time, unit=repairs.unit, end=repairs.ends)
    with page.picture("The mean number of failures of a machine, against its time.", 3.4) as ax:
        plot(counts, ax)
        if power_law:
            ages = np.linspace(0, max(repairs.ends.values()), 200)
            ax.plot(ages, (ages / power_law.scale) ** power_law.shape, "--", label="Power law")
        since = "Age" if repairs.from_new else "Running time in the records"
        ax.set_xlabel(as_text(f"{since}, in {times_in[:50]}"))
        ax.legend(loc="upper left")
    page.say("This is the mean cumulative function. A straight line is a steady rate of failures.")


def _virtual_age(
    page: Page, repairs: Repairs, power_law: VirtualAgeFit | None
) -> VirtualAgeFit | None:
    if power_law is None:
        return None
    fit = None
    if 10 <= repairs.time.size <= _MOST_FOR_VIRTUAL_AGE:
        with suppress(InputError, NoEstimateError):
            fit = fit_virtual_age(repairs.time, None, repairs.unit, repairs.ends)
    if fit is None or fit.log_likelihood < power_law.log_likelihood + _CLEARLY_BETTER:
        page.findings.append(
            f"The power law describes the failures, with the shape {figure_of(power_law.shape)} "
            f"(95% interval: {range_of(power_law.interval('shape'))})."
        )
        return None
    page.findings.append(
        "A virtual age fits clearly better than the power law. A repair "
        f"takes off about {fit.corrective_efficiency:.0%} of the machine's age, and the shape is "
        f"{figure_of(fit.shape)}."
    )
    page.numbers["repairs"]["virtual_age"] = {name: getattr(fit, name) for name in fit.parameters}
    return fit
