"""A MyST chapter as a notebook in the Markdown that JupyterLab, VS Code and Colab all show."""

import re
from collections.abc import Sequence
from typing import Any

import jupytext
from nbformat import NotebookNode

from wearout import __version__
from wearout.publish import _wheel
from wearout.publish._references import References
from wearout.publish.contents import Page
from wearout.publish.site import BuildError

EVAL = re.compile(r"\{eval\}`([^`]+)`")
_SOLUTION = re.compile(
    r"^```\{solution-start\} (\S+)\n(?::.*\n)*```$|^```\{solution-end\}\n```$", re.MULTILINE
)
_EXERCISE = re.compile(r"^```\{exercise\} ([^\n]*)\n:label: (\S+)\n(.*?)^```$", re.M | re.S)
_BOX = re.compile(r"^:::\{(\w+)\} ?([^\n]*)\n(?::\w[^\n]*\n)*(.*?)\n:::$", re.M | re.S)
_EQUATION = re.compile(r"^\$\$\n(.*?)\n\$\$(?: \((\S+)\))?$", re.M | re.S)
_LEFT_OVER = re.compile(r"\{[a-z:-]+\}`|^(```|:::)\{.*", re.MULTILINE)
_ABOUT = (
    "*From* Wear Out, *version {version}, by the Wear Out project: text under CC BY 4.0, code "
    "under the MIT licence.*\n\n"
    "*This notebook needs the package `wearout`. To get it, press Package at the top of this "
    "chapter's page on the site, and put that file beside the notebook (on Colab, upload it under "
    "Files). Then run these two lines in a cell. They leave Jupyter's own packages alone.*\n\n"
    "```text\n"
    '%pip install "lifelines>=0.30" python-calamine charset-normalizer matplotlib statsmodels '
    "ipywidgets\n"
    "%pip install --no-deps {wheel}\n"
    "```\n\n"
    "*Run the cells in order. Those that only draw are folded, and must be run too. The numbers in "
    "the text are for the code as it stands, and do not follow your changes.*"
)


def plain_notebook(
    page: Page, numbers: Sequence[str], references: References, *, solutions: bool
) -> dict[str, Any]:
    """The notebook, given the value of each of the chapter's ``{eval}`` roles in turn.

    The hidden checks are left out, since they would stop a reader who changes a parameter.
    """
    chapter = jupytext.read(page.path)
    roles = sum(len(EVAL.findall(cell.source)) for cell in chapter.cells)
    if roles != len(numbers):
        raise BuildError(f"{page.name} has {roles} computed numbers, and got {len(numbers)}.")
    prose, values = _Prose(page, references), iter(numbers)
    cells: list[dict[str, Any]] = []
    hidden = False
    for cell in chapter.cells:
        if cell.cell_type == "code":
            if not hidden and "check" not in cell.metadata.get("tags", []):
                cells += _code_cells(cell, prose)
            continue
        # Text and solution marks alternate. A mark is the exercise's label, or None at the end.
        pieces = _SOLUTION.split(EVAL.sub(lambda _: _literal(next(values)), cell.source))
        for i, piece in enumerate(pieces):
            if i % 2 == 0:
                cells += [] if hidden else prose.cells(piece)
                continue
            hidden = piece is not None and not solutions
            if hidden:
                cells.append(_cell("code", ""))
            elif piece:
                cells += prose.cells(f"**Solution to {references.labels[piece]}**")
    cells += prose.bibliography()
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    return {
        "cells": [cell | {"id": f"cell-{i}"} for i, cell in enumerate(cells, start=1)],
        "metadata": {"kernelspec": kernel, "language_info": {"name": "python"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }


def _literal(text: str) -> str:
    return re.sub(r"([\\`*_$<|\[\]])", r"\\\1", text)


def _cell(kind: str, text: str, **metadata: object) -> dict[str, Any]:
    cell = {"cell_type": kind, "metadata": metadata, "source": text.splitlines(keepends=True)}
    return cell | ({"execution_count": None, "outputs": []} if kind == "code" else {})


def _code_cells(cell: NotebookNode, prose: "_Prose") -> list[dict[str, Any]]:
    folded = "hide-input" in cell.metadata.get("tags", []) and "use_style()" not in cell.source
    cells = [_cell("code", cell.source, **({"jupyter": {"source_hidden": True}} if folded else {}))]
    if figure := cell.metadata.get("mystnb", {}).get("figure"):
        cells += prose.cells(f"**{prose.labels[figure['name']]}** {figure['caption']}")
    return cells


class _Prose:
    """Rewrites one chapter's text, and remembers what it cites."""

    def __init__(self, page: Page, references: References) -> None:
        self.page, self.labels, self.works = page, references.labels, references.works
        self.cited: dict[str, str] = {}

    def cells(self, text: str) -> list[dict[str, Any]]:
        """One Markdown cell for each section, so that sections fold and show in the outline."""
        if text.startswith("# "):
            about = _ABOUT.format(version=__version__, wheel=_wheel.NAME)
            text = f"# {self.page.title}\n\n{about}\n" + text.partition("\n")[2]
        text = _EQUATION.sub(self._equation, text)
        text = _EXERCISE.sub(lambda m: f"### {self.labels[m[2]]}. {m[1]}\n{m[3]}", text)
        text = _BOX.sub(self._box, text)
        text = re.sub(r"\{(?:eq|ref|numref)\}`([^`]+)`", lambda m: self.labels[m[1]], text)
        text = re.sub(r"\{cite:([tp])\}`([^`]+)`", self._citation, text)
        text = re.sub(r"^\(([\w-]+)\)=\n", "", text, flags=re.MULTILINE)
        text = re.sub(r"\[([^]]+)\]\(\.\./book/[^)]+\)", r"\1 (on the book's site)", text)
        text = re.sub(r"\[([^]]+)\]\(#[\w-]+\)", r"\1", text)
        text = re.sub(r"\]\(([\w-]+)\.md\)", r"](\1.ipynb)", text)
        # JupyterLab pairs even escaped dollars into mathematics, unless a tag stands between them.
        text = re.sub(r"(?<!\\)\\\$", lambda m: f"<span>{m[0]}</span>", text)
        if found := _LEFT_OVER.search(text):
            raise BuildError(f"{self.page.name} uses {found[0]}, which has no plain form yet.")
        sections = (part.strip() for part in re.split(r"^(?=#{2,3} )", text, flags=re.MULTILINE))
        return [_cell("markdown", section) for section in sections if section]

    def bibliography(self) -> list[dict[str, Any]]:
        listed = "\n".join(f"- {reference}" for reference in sorted(self.cited.values()))
        return [_cell("markdown", f"## References\n\n{listed}")] if listed else []

    def _equation(self, found: re.Match[str]) -> str:
        # On one line, since a line that starts with + or - would be taken for a list.
        tag = rf" \tag{{{self.labels[found[2]].strip('()')}}}" if found[2] else ""
        return f"$$\n{' '.join(found[1].split())}{tag}\n$$"

    def _box(self, found: re.Match[str]) -> str:
        lines = [f"**{found[2] or found[1].capitalize()}**", "", *found[3].splitlines()]
        return "\n".join(f"> {line}".rstrip() for line in lines)

    def _citation(self, found: re.Match[str]) -> str:
        work = self.works[found[2]]
        self.cited[found[2]] = work.reference
        return ("{} ({})" if found[1] == "t" else "({}, {})").format(work.authors, work.year)
