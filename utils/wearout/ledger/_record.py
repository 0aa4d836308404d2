"""The record of every recomputed value, so that an entry fails when its value moves.

A verdict alone is a weak check. "It differs from the print" stays true of almost any wrong answer.
The record decides no verdict, and no model reads it. ``python -m tools.record`` writes it.
"""

import csv
import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from wearout.ledger._entry import Entry, last_digit

RECORD = Path(__file__).with_name("record.csv")
Record = dict[tuple[str, str], float]  # by source and item

WIDEST = 1e-3  # relative. Searches end a little differently under other versions of scipy.
NARROWEST = 1e-6  # relative. Some results are printed to more digits than a search can give.
ZERO = 1e-12  # what rounding leaves of a difference that should be nothing


def tolerance(printed: str, recorded: float) -> float:
    """How far a value may move: 0.1% of itself, or half its last printed digit if that is less.

    >>> tolerance("about a half", 0.5), tolerance("5000", 5000.0)
    (0.0005, 0.5)
    """
    allowed = min(WIDEST * abs(recorded), last_digit(printed) / 2)
    return max(allowed, NARROWEST * abs(recorded), ZERO)


def has_moved(entry: Entry, recorded: float | None) -> bool:
    """Whether the entry's value is not the recorded one. A value with no record has moved."""
    if entry.recomputed is None or recorded is None or math.isinf(recorded):
        return entry.recomputed != recorded
    return not abs(entry.recomputed - recorded) <= tolerance(entry.printed, recorded)


def held_to(record: Record, entries: Iterable[Entry]) -> list[Entry]:
    """The entries, of which those that have moved no longer hold."""
    held = []
    for entry in entries:
        recorded = record.get((entry.source, entry.item))
        held.append(replace(entry, holds=False) if has_moved(entry, recorded) else entry)
    return held


def read_record() -> Record:
    with RECORD.open(encoding="utf-8", newline="") as file:
        return {(row["source"], row["item"]): float(row["value"]) for row in csv.DictReader(file)}
