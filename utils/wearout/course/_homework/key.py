"""``key.json``: all that was handed out, and its answers. docs/releasing.md gives the format.

Keys are kept for years: add fields if need be, and never change what one means.
"""

import hashlib
import json
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from wearout._errors import InputError
from wearout._writing import write_whole
from wearout.course._scheme import Scheme

FORMAT = 1
NAME = "key.json"


class KeyPart(TypedDict):
    name: str
    task: str
    points: float
    scheme: Scheme


class Paper(TypedDict):
    """One student's homework. ``code`` stands in the notebook, and says whose it is."""

    id: str
    name: str
    folder: str
    code: str
    wearout: str
    parts: list[KeyPart]
    decision: str
    marker_notes: NotRequired[str]
    notebook: str
    files: dict[str, str]


class Criterion(TypedDict):
    text: str
    points: float


class Key(TypedDict):
    """``file`` is the path of a lecturer's own assignment, and None for one of the book's."""

    format: int
    assignment: str
    file: str | None
    title: str
    secret: str
    rubric: list[Criterion]
    students: list[Paper]


def read_key(folder: Path) -> Key:
    """The key of a folder, if it is of a known format and just as it was written."""
    path = folder / NAME
    if not path.exists():
        raise InputError(f"{str(folder)!r} has no {NAME}. Name the folder that homework wrote.")
    damaged = InputError(
        f"{path} is damaged or was edited, and has been left as it is. Restore it from a copy: "
        "a new key would not fit the notebooks that were handed out."
    )
    try:
        content = json.loads(path.read_bytes())
        if content["format"] > FORMAT:
            raise InputError(
                f"{path} has format {content['format']}, and this wearout reads format {FORMAT}. "
                "Install a later wearout. The key has been left as it is."
            )
        intact = content.pop("checksum") == _checksum(content)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError):
        raise damaged from None
    if not intact:
        raise damaged
    key: Key = content
    return key


def write_key(folder: Path, key: Key) -> None:
    content = json.dumps({**key, "checksum": _checksum(key)}, indent=1) + "\n"
    write_whole(folder / NAME, content.encode(), private=True)


def out_of(key: Key) -> tuple[float, float]:
    """The points for the numbers, and those for the written decision."""
    numbers = sum(part["points"] for part in key["students"][0]["parts"])
    return numbers, sum(criterion["points"] for criterion in key["rubric"])


def _checksum(content: Any) -> str:
    """Of the meaning and not the bytes, so that a change of line endings does no harm."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
