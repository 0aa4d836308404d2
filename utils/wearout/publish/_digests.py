"""Digests of the book's sources, which tell how much of an earlier build still holds."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

from wearout._sources import BUNDLED, PACKAGE

# What other pages can show of a page: its title, and its labels, numbered things and citations.
_OUTLINE = re.compile(
    r"""^\(\S+\)=\n+.*                         # a label, and the heading under it
      | ^\$\$\ \(\S+\)$                        # a numbered equation
      | ^\s*figure:.*                          # a figure's name and caption
      | ^(?:```|:::)\{(?!code-cell).*          # any other directive, and its title
      | ^:(?:label|name):.*
      | \{cite[:\w]*\}`[^`]+`""",
    re.MULTILINE | re.VERBOSE,
)
_TITLE = re.compile(r"^# .*", re.MULTILINE)


def digest(*parts: str | bytes) -> str:
    """One digest of several things, in order."""
    whole = hashlib.sha256()
    for part in parts:
        whole.update(hashlib.sha256(os.fsencode(part)).digest())
    return whole.hexdigest()


def files(top: Path) -> Iterator[Path]:
    """The file ``top``, or the files under it, without those that are hidden or are caches."""
    for path in sorted([top, *top.rglob("*")]):
        parts = path.relative_to(top).parts
        skipped = any(part.startswith(".") or part in ("__pycache__", "_bundle") for part in parts)
        if path.is_file() and not skipped:
            yield path


def _of_files(top: Path) -> str:
    return digest(*(digest(str(f.relative_to(top)), f.read_bytes()) for f in files(top)))


@cache
def _libraries() -> str:
    return digest(sys.version, *sorted({f"{d.name} {d.version}" for d in distributions()}))


def of_code(source: Path) -> str:
    """All that a cell's result depends on, apart from its page: libraries, package and data."""
    return digest(_libraries(), _of_files(PACKAGE), _of_files(source / "datasets"))


def of_frame(source: Path) -> str:
    """All that a page depends on, apart from its own text."""
    parts: list[str | bytes] = [of_code(source)]
    for name in BUNDLED:
        for path in files(source / name):
            parts.append(str(path.relative_to(source)))
            if path.suffix == ".md":
                text = path.read_text(encoding="utf-8", errors="replace")
                parts += _TITLE.findall(text)[:1] + _OUTLINE.findall(text)
            else:
                parts.append(path.read_bytes())
    return digest(*parts)


def of_everything(source: Path) -> str:
    """All that the site depends on."""
    return digest(of_code(source), *(_of_files(source / name) for name in BUNDLED))
