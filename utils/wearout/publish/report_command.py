"""``wearout report``: its flags, and its errors in the words of the command line."""

import argparse
import re
from pathlib import Path
from typing import Any

from wearout._errors import InputError

_COLUMNS = {
    "time": "the time to failure, or to the last sight of the unit",
    "status": "whether the unit failed",
    "start": "the date or meter reading at which each life began",
    "stop": "the same, at which it ended",
    "entry": "the age at which observation began",
    "count": "how many units each row stands for",
    "lower": "the last age at which the unit was seen working",
    "upper": "the first age at which it was seen failed",
}
_WORDING = {
    r"status=False": "--no-status",
    r"entry=False": "--no-entry",
    r"count=False": "--no-count",
    r"decimal='\.' or ','": "--decimal . or --decimal ,",
    r"total_row=True or False": "--total-row or --no-total-row",
    r"total_row=False": "--no-total-row",
    r"Give day_first": "Give --day-first or --month-first",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a CSV, TSV or xlsx file of lives")
    add(
        "-o", "--output", type=Path, metavar="OUT", help="default: NAME-report.html, in this folder"
    )
    add("--preventive-cost", type=float, metavar="COST", help="of a planned replacement")
    add("--failure-cost", type=float, metavar="COST", help="of a failure, the new unit included")
    add = parser.add_argument_group("columns, where their names do not say").add_argument
    for name, meaning in _COLUMNS.items():
        add(f"--{name}", metavar="COLUMN", help=meaning)
    for name in ("status", "entry", "count"):
        add(
            f"--no-{name}",
            dest=name,
            action="store_const",
            const=False,
            help=f"use no {name} column",
        )
    add = parser.add_argument_group("where the file could be read in two ways").add_argument
    add("--failed-values", action="append", metavar="CODE", help="means failed; may be repeated")
    add("--running-values", action="append", metavar="CODE", help="means still running; likewise")
    add("--end", metavar="YYYY-MM-DD", help="when the rows with no stop date were still running")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--day-first", action="store_const", const=True, help="03/04/2020 is in April")
    add("--month-first", dest="day_first", action="store_const", const=False, help="it is in March")
    add(
        "--total-row", action=argparse.BooleanOptionalAction, help="whether the last row is a total"
    )
    add("--header-row", type=int, metavar="N", help="the row of names, from 1; 0 for none")
    add("--sheet", help="the name of a workbook's sheet")
    add("--separator", help="one character")
    add("--encoding", help="such as cp1252")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from wearout.display import report

    settings: dict[str, Any] = dict(vars(options))
    file, output, _ = (settings.pop(name) for name in ("file", "output", "run"))
    output = output or Path(f"{file.stem}-report.html")
    if output.exists() and file.exists() and output.samefile(file):
        raise InputError("The report would overwrite the data. Choose another --output.")
    try:
        found = report(file, **settings)
    except InputError as error:
        raise InputError(_with_flags(str(error), list(settings))) from None
    try:
        found.save(output)
    except OSError as error:
        raise InputError(f"Cannot write {str(output)!r}: {error.strerror}.") from None
    print(*found.findings, f"Wrote {output}", sep="\n")
    return 0


def _with_flags(message: str, names: list[str]) -> str:
    """Name flags in the remedy. What precedes it may quote the file, and is left alone."""
    starts = [found.start() for found in re.finditer(r"\b([Gg]ive|Choose one with) ", message)]
    cut = starts[-1] if starts else len(message)
    remedy, _, columns = message[cut:].partition(", from ")
    for words, flags in _WORDING.items():
        remedy = re.sub(words, flags, remedy)
    pattern = rf"(?<![-\w])({'|'.join(names)})\b(?!-)"
    remedy = re.sub(pattern, lambda found: "--" + found[1].replace("_", "-"), remedy)
    return message[:cut] + remedy + (f", from {columns}" if columns else "")
