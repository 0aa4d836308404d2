"""Moukhli (2011): cavitation of 13 Francis runners."""

from collections.abc import Iterator

from wearout.ledger._entry import Entry
from wearout.ledger._moukhli2011 import lives, wear


def entries() -> Iterator[Entry]:
    yield from wear.entries()
    yield from lives.entries()
