"""Rewrite the ledger's record of values, and list what changed: ``python -m tools.record``.

Run it after adding an entry or correcting a model, and read the list before you commit.
"""

import csv
import sys

from wearout.ledger import _judged
from wearout.ledger._record import RECORD, has_moved, read_record


def main() -> int:
    entries = _judged()
    broken = [entry for entry in entries if not entry.holds]
    if broken:
        print("Nothing was written, since these verdicts do not hold:", *broken, sep="\n  ")
        return 1

    before = read_record()
    rows = []
    for entry in entries:
        value = before.pop((entry.source, entry.item), None)
        if has_moved(entry, value):
            print(f"{entry.source} {entry.item}: was {value}, is {entry.recomputed}")
            value = entry.recomputed
        if value is not None:
            rows.append((entry.source, entry.item, f"{value:.10g}"))
    for source, item in before:
        print(f"{source} {item}: is gone")

    with RECORD.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("source", "item", "value"), *rows])
    return 0


if __name__ == "__main__":
    sys.exit(main())
