"""Every printed result beside its recomputation, with a verdict that is checked on each run."""

from wearout.ledger import _haddoum2023, _medjoudj2009, _moukhli2011
from wearout.ledger._entry import Entry

__all__ = ["Entry", "entries"]


def entries() -> list[Entry]:
    """Recompute the whole ledger."""
    return [*_moukhli2011.entries(), *_medjoudj2009.entries(), *_haddoum2023.entries()]
