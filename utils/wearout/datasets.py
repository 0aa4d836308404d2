"""The book's data sets, each with its source, its units and its terms of use."""

import tomllib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from wearout import _checks as check
from wearout._results import Result
from wearout._sources import ROOT

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Description", "describe", "load", "names"]


@dataclass(frozen=True, repr=False)
class Description(Result):
    """What a data set is and where it comes from. ``columns`` gives each one's meaning and unit."""

    name: str
    title: str
    source: str
    licence: str
    notes: str
    columns: dict[str, str]

    def _rows(self) -> dict[str, object]:
        about = {key: getattr(self, key) for key in ("title", "source", "licence", "notes")}
        return about | {f"column {name}": meaning for name, meaning in self.columns.items()}


def _catalogue() -> dict[str, Any]:
    return tomllib.loads((ROOT / "datasets" / "catalogue.toml").read_text(encoding="utf-8"))


def names() -> list[str]:
    """The names that :func:`load` accepts."""
    return list(_catalogue())


def describe(name: str) -> Description:
    """A data set's source, units and licence.

    >>> describe("cavitation_crossings").columns["time"]
    'Running time at which the loss reached 5 kg (1000 h)'
    """
    catalogue = _catalogue()
    return Description(name=name, **catalogue[check.one_of("name", name, catalogue)])


def load(name: str) -> "pd.DataFrame":
    """A fresh copy of a data set, whatever the working folder.

    >>> load("cavitation_inspections").shape
    (12, 8)
    """
    import pandas as pd

    return pd.read_csv(ROOT / "datasets" / f"{check.one_of('name', name, names())}.csv")
