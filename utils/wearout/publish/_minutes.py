"""The directive ``minutes``: a table of each chapter's slides, and of how long it may take.

The rates are guesses, which the page for instructors states. No class has been timed.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.util.docutils import SphinxDirective

from wearout.publish.contents import chapters

_FOLD = re.compile(r"^(:{3,})\{\w+\}[^\n]*\n:class: dropdown\n.*?^\1$", re.M | re.S)


@dataclass(frozen=True)
class Minutes:
    lecture: int
    reading: int
    practical: int


def estimate(chapter: str) -> Minutes:
    """From what the source of a chapter holds, each to the nearest five minutes.

    What is folded does not count: it is on no slide, and a first reading passes over it.
    """
    text, _, exercises = chapter.partition("\n## Exercises")
    text = _FOLD.sub("", text)
    figures = text.count("\n  figure:")
    equations = text.count("\n$$ (")
    marked = text.count("\n{.slide}")
    explorers = text.count("\nExplorer(")
    predictions_alone = text.count(":::{prediction}") - explorers
    questions = text.count(":::{question}") + predictions_alone
    words = len(re.sub(r"```.*?```", "", text, flags=re.DOTALL).split())

    lecture = 10 + 3 * (figures + equations + marked + questions) + 8 * explorers
    reading = words / 100 + 3 * (equations + questions) + 5 * explorers
    practical = 30 + 20 * exercises.count("```{exercise}")
    return Minutes(*(5 * round(minutes / 5) for minutes in (lecture, reading, practical)))


class MinutesTable(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        lines = ["| Slides | Lecture | Reading | Practical |", "|---|---:|---:|---:|"]
        for page in chapters(Path(self.env.srcdir)):
            minutes = estimate(page.path.read_text(encoding="utf-8"))
            link = f'<a href="../slides/{page.path.stem}.html">{page.title.partition(":")[0]}</a>'
            lines.append(
                f"| {link} | {minutes.lecture} | {minutes.reading} | {minutes.practical} |"
            )
        table = nodes.Element()
        self.state.nested_parse(StringList(lines), self.content_offset, table)
        return list(table.children)
