"""Time and memory when each job is made ten times larger."""

from functools import partial

import numpy as np

from benchmarks import jobs
from benchmarks.measure import Job, heading, milliseconds, peak_bytes, row, seconds


def cases(k: int) -> dict[str, Job]:
    capacities, rates, loads = jobs.power_system()
    return {
        "Weibull, 100,000 lives": partial(jobs.weibull, *jobs.censored_lives(100_000 * k)),
        "Weibull, 1,000,000 lives": partial(jobs.weibull, *jobs.censored_lives(1_000_000 * k)),
        "Adequacy, 8,736 loads": partial(jobs.adequacy, capacities, rates, np.tile(loads, k)),
        "Adequacy, 32 units": partial(
            jobs.adequacy, np.tile(capacities, k), np.tile(rates, k), k * loads
        ),
        "ARA∞, 20 units": partial(jobs.virtual_age, *jobs.repairs(20 * k, 50)),
        "ARA∞, 50 events each": partial(jobs.virtual_age, *jobs.repairs(20, 50 * k)),
        "Bootstrap, 10,000 refits": partial(jobs.bootstrap, jobs.crossings(), 10_000 * k),
        "Bootstrap, 13 lives": partial(jobs.bootstrap, np.tile(jobs.crossings(), k), 10_000),
    }


def main() -> None:
    heading("Ten times the", "Time", "Grew by", "Peak memory", "Grew by")
    for (work, small), large in zip(cases(1).items(), cases(10).values(), strict=True):
        before, after = seconds(small, large)
        least, most = peak_bytes(small), peak_bytes(large)
        row(
            work,
            milliseconds(after),
            f"{after / before:.1f}×",
            f"{most / 1e6:.1f} MB",
            f"{most / least:.1f}×",
        )
