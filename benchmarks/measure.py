"""Timing, memory, and printing a Markdown table."""

import time
import tracemalloc
from collections.abc import Callable
from statistics import median

Job = Callable[[], object]


def seconds(*jobs: Job) -> list[float]:
    """The median time of each job. They take turns five times, so that drift hits all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for job in jobs:
        job()  # imports and caches
    for _ in range(5):
        for job, found in zip(jobs, times, strict=True):
            start, calls = time.perf_counter(), 0
            while (elapsed := time.perf_counter() - start) < 0.2 or not calls:
                job()
                calls += 1
            found.append(elapsed / calls)
    return [median(found) for found in times]


def peak_bytes(job: Job) -> int:
    """The most memory that the job holds at once, numpy's arrays included."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def milliseconds(value: float) -> str:
    return f"{float(f'{1000 * value:.3g}'):,g} ms"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*names: str) -> None:
    row(*names)
    print("|---" * len(names) + "|")


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"
