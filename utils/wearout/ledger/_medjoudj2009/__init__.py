"""Medjoudj (2009): Algerian power systems."""

from collections.abc import Iterator

from wearout.ledger._entry import Entry
from wearout.ledger._medjoudj2009 import adequacy, components, feeders, forecasts, schedules, states


def entries() -> Iterator[Entry]:
    yield from forecasts.entries()
    yield from components.entries()
    yield from adequacy.entries()
    yield from states.entries()
    yield from feeders.entries()
    yield from schedules.entries()
