"""Medjoudj (2009): Algerian power systems."""

from collections.abc import Iterator

from wearout.ledger._entry import Entry
from wearout.ledger._medjoudj2009 import adequacy, components, schedules, states


def entries() -> Iterator[Entry]:
    yield from components.entries()
    yield from adequacy.entries()
    yield from states.entries()
    yield from schedules.entries()
