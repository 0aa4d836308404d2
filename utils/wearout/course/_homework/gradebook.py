"""The CSV of marks. Marking again keeps what the lecturer has typed into it."""

import csv
import io
import re
from itertools import count
from pathlib import Path

from wearout._errors import InputError
from wearout._writing import write_whole
from wearout.course._homework.key import out_of
from wearout.course._homework.marking import Marking, Outcome
from wearout.course._homework.roster import read_cells
from wearout.course._numbers import readings

Row = dict[str, str]
_DECISION = "decision_mark"


def write_marks(marking: Marking, path: Path) -> list[str]:
    """Write one row for each student, and return notes for the lecturer.

    The decision's marks, any column that was added and any ``mark`` that was typed over are carried
    into the new file. Whatever else differs is safe in a copy of the old one.
    """
    rows = [_row(marking, outcome) for outcome in marking.outcomes]
    # Rows are matched by the paper's code, since a spreadsheet may have changed the ids.
    earlier = {row.get("paper", ""): row for row in _earlier_rows(path)}
    notes = _warnings(earlier, rows, path.name)
    for row, outcome in zip(rows, marking.outcomes, strict=True):
        if note := _carry_over(earlier.get(row["paper"], {}), row):
            outcome.notes.append(note)
            notes.append(f"{outcome.paper['id']}: {note}")
        row["note"] = _as_text(" ".join(outcome.notes))
    content = _csv_bytes(rows)
    if path.exists() and (old := path.read_bytes()) not in (content, b""):
        copies = (path.with_name(f"{path.stem}-earlier") / f"{n}.csv" for n in count(1))
        copy = next(copy for copy in copies if not copy.exists())
        write_whole(copy, old)
        notes.append(f"The earlier {path.name} is kept as {copy}.")
    write_whole(path, content)
    return notes


def _row(marking: Marking, outcome: Outcome) -> Row:
    paper, attempt = outcome.paper, outcome.attempt
    numbers, written = out_of(marking.key)
    mark = f"{attempt.mark:g}" if attempt else ""
    row = {
        "id": _as_text(paper["id"]),
        "mark": mark,
        "status": outcome.status,
        "out_of": f"{numbers:g}",
        _DECISION: "",
        "decision_out_of": f"{written:g}",
        "name": _as_text(paper["name"]),
        "note": "",
    }
    for i, part in enumerate(paper["parts"]):
        row[f"part_{i + 1}_{part['name']}"] = f"{attempt.parts[i].points:g}" if attempt else ""
    file = _as_text(attempt.file) if attempt else ""
    return row | {"computed_mark": mark, "file": file, "paper": paper["code"]}


def _as_text(text: str) -> str:
    """An apostrophe stops a spreadsheet from taking the text for a formula."""
    line = " ".join(text.split())
    printable = "".join(c if c.isprintable() else "?" for c in line)
    return f"'{printable}" if printable.startswith(("=", "+", "-", "@")) else printable


def _as_typed(text: str) -> str:
    """A lecturer's own cell, where -1 is a number, and 2,5 must not reach a gradebook as text."""
    if re.fullmatch(r"-?\d+,\d\d?", text):
        return text.replace(",", ".")
    return text if readings(text) or not text.lstrip().startswith(tuple("=+-@")) else f"'{text}"


def _earlier_rows(path: Path) -> list[Row]:
    if path.suffix.lower() != ".csv" or path.is_dir():
        raise InputError(f"Name a file that ends in .csv for the marks, not {str(path)!r}.")
    if not path.exists() or path.stat().st_size == 0:
        return []
    cells, _ = read_cells(path)
    header, *rows = [row for row in cells if any(row)] or [[]]
    header = [str(name).strip() or f"column_{i}" for i, name in enumerate(header, start=1)]
    if not {"id", "mark", "status"} <= set(header):
        raise InputError(f"{str(path)!r} is not a file of marks, and was left. Choose another -o.")
    header += [f"column_{i + 1}" for i in range(len(header), max(map(len, rows), default=0))]
    return [dict(zip(header, map(str, row), strict=False)) for row in rows]


def _warnings(earlier: dict[str, Row], rows: list[Row], name: str) -> list[str]:
    matched = [(earlier[row["paper"]], row) for row in rows if row["paper"] in earlier]
    if earlier and not matched:
        return [f"Nothing is carried over from the earlier {name}: it has none of these papers."]
    lost = sum(old.get("status") == "marked" != row["status"] for old, row in matched)
    if lost:
        return [
            f"Marked before, but not now: {lost} of the students. Each run starts afresh, so put "
            "late work in one folder with the rest, and mark that."
        ]
    return []


def _carry_over(old: Row, row: Row) -> str:
    """Copy what was typed, and say so where it stands against what is now computed."""
    for name, text in old.items():
        if name == _DECISION or name not in row:
            row[_as_typed(name)] = _as_typed(text)
    typed = old.get("mark", "").strip()
    computed = old.get("computed_mark", row["computed_mark"])
    if not typed or set(readings(typed)) & set(readings(computed)):
        return ""
    row["mark"] = _as_typed(typed)
    now = row["computed_mark"] or "none"
    return (
        f"The typed mark {row['mark']} is kept, where marking gives {now}. Clear it to take that."
    )


def _csv_bytes(rows: list[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    # Excel garbles accents without the byte-order mark. Some gradebooks stumble on it.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
