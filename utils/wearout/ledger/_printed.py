"""A data set as text, so that each number keeps the digits it was printed with."""

import csv

from wearout._sources import ROOT


def printed_rows(name: str) -> list[dict[str, str]]:
    """The rows of one of the book's data sets."""
    with (ROOT / "datasets" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
