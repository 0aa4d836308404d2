"""Every printed result beside its recomputation, with a verdict that is checked on each run."""

from wearout.ledger import _moukhli2011
from wearout.ledger._entry import Entry

__all__ = ["Entry", "entries"]


def entries() -> list[Entry]:
    """Recompute the whole ledger."""
    return list(_moukhli2011.entries())
