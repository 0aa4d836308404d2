"""The book's pages, in reading order."""

import re
from dataclasses import dataclass
from pathlib import Path

import yaml

from wearout._sources import ROOT


@dataclass(frozen=True)
class Page:
    """A page. ``name`` is its address without a suffix, and only chapters have a ``number``."""

    name: str
    path: Path
    part: str | None
    number: int | None

    @property
    def title(self) -> str:
        """The first heading, after the chapter's number."""
        heading = re.findall(r"^# (.+)", self.path.read_text(encoding="utf-8"), re.MULTILINE)[0]
        return f"{self.number}. {heading}" if self.number else str(heading)


def pages(source: Path = ROOT) -> list[Page]:
    """Every page in ``_toc.yml``."""
    toc = yaml.safe_load((source / "_toc.yml").read_text(encoding="utf-8"))
    found, count = [Page(toc["root"], source / f"{toc['root']}.md", None, None)], 0
    for part in toc.get("parts", []):
        for entry in part["chapters"]:
            count += bool(part.get("numbered"))
            name, number = entry["file"], count if part.get("numbered") else None
            found.append(Page(name, source / f"{name}.md", part["caption"], number))
    return found


def chapters(source: Path = ROOT) -> list[Page]:
    """The numbered pages."""
    return [page for page in pages(source) if page.number]
