"""``wearout homework``: draw for the students who are new, save the key, then write the files."""

import hmac
import os
import secrets
from dataclasses import dataclass, field
from pathlib import Path

from wearout import __version__
from wearout._errors import InputError
from wearout._writing import write_whole
from wearout.course._assignments import DEFAULT
from wearout.course._homework.assignment import Assignment
from wearout.course._homework.drawing import Source, draw_until_telling
from wearout.course._homework.handout import notebook_text
from wearout.course._homework.key import (
    FORMAT,
    NAME,
    Criterion,
    Key,
    Paper,
    read_key,
    write_key,
)
from wearout.course._homework.names import folded, safe_name
from wearout.course._homework.roster import Student, read_roster


@dataclass
class Issued:
    """What was done. ``kept`` are the files that somebody has changed since they were written."""

    key: Key
    notes: list[str]
    new: list[str] = field(default_factory=list)
    restored: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)


def issue(roster: Path, folder: Path, assignment: str | None = None) -> Issued:
    """Give each student of the roster a folder. Nobody who is in the key is drawn for again."""
    asked = None if assignment is None else Source.named(assignment)
    students, notes = read_roster(roster)
    before = _existing_key(folder)
    source = _source(asked, before, folder)
    key = before.copy() if before else _new_key(source)
    key["students"] = list(key["students"])
    done = Issued(key, notes)

    newcomers = _newcomers(students, key, notes)
    if newcomers:
        draw = source.load()
        key["file"] = str(source.file) if source.file else None
        for student in newcomers:
            seed = int(_derived(key, "data", student), 16)
            _admit(key, student, draw_until_telling(source, draw, seed))
        if _existing_key(folder) != before:
            raise InputError(f"Another run changed {folder / NAME} meanwhile. Run this one again.")
        write_key(folder, key)
        done.new = [student.id for student in newcomers]

    listed = {folded(student.id) for student in students}
    for paper in key["students"]:
        if folded(paper["id"]) in listed:
            _hand_out(paper, folder / "students" / paper["folder"], done)
    return done


def _existing_key(folder: Path) -> Key | None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{str(folder)!r} is a file. Name a folder for the homework.")
    if os.path.lexists(folder / NAME):
        return read_key(folder)
    if any((folder / "students").glob("*/*.ipynb")):
        raise InputError(
            f"{str(folder)!r} has students' notebooks but no {NAME}, and a new key would not fit "
            "them. Put the key back, or name a new folder."
        )
    return None


def _source(asked: Source | None, key: Key | None, folder: Path) -> Source:
    if key is None:
        return asked or Source.named(DEFAULT)
    held = Source(key["assignment"], Path(key["file"]) if key["file"] else None)
    if asked and (asked.name, asked.file is None) != (held.name, held.file is None):
        raise InputError(
            f"{str(folder)!r} already holds the assignment {held.file or held.name}. Name a new "
            f"folder for {asked.file or asked.name}."
        )
    return asked or held


def _new_key(source: Source) -> Key:
    return Key(
        format=FORMAT,
        assignment=source.name,
        file=None,
        title="",
        secret=secrets.token_hex(32),
        rubric=[],
        students=[],
    )


def _newcomers(students: list[Student], key: Key, notes: list[str]) -> list[Student]:
    known = {folded(paper["id"]): paper["id"] for paper in key["students"]}
    listed = {folded(student.id) for student in students}
    absent = [spelling for each, spelling in known.items() if each not in listed]
    without_zeros = {each.lstrip("0"): each for each in absent}
    newcomers = [student for student in students if folded(student.id) not in known]
    for student in newcomers:
        if twin := without_zeros.get(student.id.lstrip("0")):
            raise InputError(
                f"The roster has {student.id!r} where the key has {twin!r}. A spreadsheet may have "
                "dropped leading zeros. Spell the ids as before, or list both if they are two."
            )
    if absent:
        shown = ", ".join(absent[:10]) + ", ..." * (len(absent) > 10)
        notes.append(f"Not on this roster, but kept in the key and the marks: {shown}.")
    return newcomers


def _derived(key: Key, purpose: str, student: Student) -> str:
    """Digits that depend on the secret, and from which it cannot be worked out."""
    message = f"{purpose}\n{student.id}".encode()
    return hmac.new(bytes.fromhex(key["secret"]), message, "sha256").hexdigest()


def _admit(key: Key, student: Student, assignment: Assignment) -> None:
    """Add a student's paper to the key."""
    rubric = [Criterion(text=text, points=float(n)) for text, n in assignment.rubric.items()]
    if key["students"]:
        first = key["students"][0]
        points = [(name, part.points) for name, part in assignment.parts.items()]
        if points != [(p["name"], p["points"]) for p in first["parts"]] or rubric != key["rubric"]:
            raise InputError(
                f"{student.id} would get other parts, points or rubric than {first['id']}. They "
                "must be the same for all. If the assignment has changed, use it as it was, or "
                "name a new folder."
            )
    else:
        key["title"] = assignment.title
        key["rubric"] = rubric
    code = "paper-" + _derived(key, "code", student)[:12]
    folder = safe_name(student.id)
    if any(folded(folder) == folded(paper["folder"]) for paper in key["students"]):
        folder = f"{folder}-{code}"
    notebook = f"{key['assignment']}-{folder}.ipynb"
    tables = {f"simulated-{name}.csv": text for name, text in assignment._tables().items()}
    paper = Paper(
        id=student.id,
        name=student.name,
        folder=folder,
        code=code,
        wearout=__version__,
        parts=[
            {"name": name, "task": p.task, "points": p.points, "scheme": p.question._scheme()}
            for name, p in assignment.parts.items()
        ],
        decision=assignment.decision,
        marker_notes=assignment.marker_notes,
        notebook=notebook,
        files={notebook: notebook_text(assignment, student.id, code), **tables},
    )
    key["students"].append(paper)


def _hand_out(paper: Paper, folder: Path, done: Issued) -> None:
    for name, text in paper["files"].items():
        path = folder / name
        if not os.path.lexists(path):
            write_whole(path, text.encode())
            if paper["id"] not in done.new:
                done.restored.append(path)
        elif not path.is_file() or path.read_bytes() != text.encode():
            done.kept.append(path)
