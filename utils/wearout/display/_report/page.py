"""The report's HTML. Every piece of text passes through ``_text``, so it can only ever be text."""

import base64
import io
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import TYPE_CHECKING, Any

from wearout import __version__
from wearout.display._style import settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLE = """
.wearout-report { max-width: 46rem; line-height: 1.5; overflow-wrap: anywhere; }
.wearout-report .title { font-size: 1.5rem; font-weight: 600; }
.wearout-report .lead { font-size: 1.1rem; }
.wearout-report figure { margin: 0.6rem 0; }
.wearout-report .section { margin: 1.6rem 0 0.4rem; font-size: 1.2rem; font-weight: 600; }
.wearout-report .scroll { overflow-x: auto; }
.wearout-report table { border-collapse: collapse; margin: 0.6rem 0; width: 100%; }
.wearout-report :is(th, td) { padding: 0.25rem 0.6rem; text-align: left; overflow-wrap: break-word;
  border-bottom: 1px solid #8886; }
.wearout-report img { width: 100%; max-width: 32rem; }
.wearout-report .bar { height: 1em; min-width: 1px; background: #0072b2; }
"""
_STANDALONE = """
:root { color-scheme: light dark; }
body { margin: 1.5rem auto; padding: 0 1rem; max-width: 46rem; font-family: system-ui, sans-serif; }
@media (prefers-color-scheme: dark) { img { filter: invert(0.93) hue-rotate(180deg); } }
"""


def _text(value: object) -> str:
    return escape(str(value))


def figure_of(value: float) -> str:
    """Three significant digits, with thousands marked."""
    if not math.isfinite(value):
        return "no limit" if value > 0 else "none"
    if not 1e-3 <= abs(value) < 1e9:
        return f"{value:.3g}"
    digits = 2 - math.floor(math.log10(abs(value)))
    return f"{round(value, digits):,.{max(digits, 0)}f}"


def range_of(interval: tuple[float, float]) -> str:
    return f"{figure_of(interval[0])} to {figure_of(interval[1])}"


def reason_of(error: Exception) -> str:
    """Its first sentence. The remedy that follows is for a programmer."""
    return str(error).split(". ", maxsplit=1)[0].rstrip(".") + "."


def shortened(name: object) -> str:
    """A user's label, as it fits in a sentence or a legend."""
    text = str(name)
    return text if len(text) <= 30 else f"{text[:28]}…"


def for_group(name: str, text: str) -> str:
    return f"For {name}: {text[0].lower()}{text[1:]}" if name else text


class Page:
    """Sections are added in order. The findings gather at the top, under the opening.

    Attributes:
        numbers: What the findings rest on, for a program.
    """

    def __init__(self, title: str, reword: Callable[[str], str]) -> None:
        self.title = title
        self.reword = reword
        self.findings: list[str] = []
        self.numbers: dict[str, Any] = {}
        self._opening = ""
        self._parts: list[str] = []

    def section(self, title: str) -> None:
        self._parts.append(_heading(title))

    def say(self, text: str) -> None:
        self._parts.append(f"<p>{_text(self.reword(text))}</p>")

    def items(self, texts: Iterable[str]) -> None:
        self._parts.append(_list(map(self.reword, texts)))

    def table(
        self, headings: Sequence[str], rows: Iterable[Sequence[object]], bars: Sequence[float] = ()
    ) -> None:
        """``bars`` adds a last column of bars, each from 0 to 1."""
        head = "".join(f'<th scope="col">{_text(heading)}</th>' for heading in headings)
        lines = []
        for i, row in enumerate(rows):
            cells = "".join(f"<td>{_text(cell)}</td>" for cell in row)
            if bars:
                cells += f'<td width="30%"><div class="bar" style="width:{bars[i]:.1%}"></div></td>'
            lines.append(f"<tr>{cells}</tr>")
        self._parts.append(
            f'<div class="scroll" tabindex="0"><table><thead><tr>{head}</tr></thead>'
            f"<tbody>{''.join(lines)}</tbody></table></div>"
        )

    @contextmanager
    def picture(self, description: str, height: float = 3.6) -> Iterator["Axes"]:
        """Give axes to draw on, and then add the picture."""
        import matplotlib as mpl
        from matplotlib.figure import Figure

        buffer = io.BytesIO()
        with mpl.rc_context(settings()), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
            width, _ = mpl.rcParams["figure.figsize"]  # the book's, which suits a phone
            figure = Figure(figsize=(width, height))
            axes = figure.subplots()
            axes.locator_params(axis="x", nbins=6)  # or ages of five digits run together
            yield axes
            figure.savefig(buffer, format="png", dpi=200, metadata={"Software": None})
        data = base64.b64encode(buffer.getvalue()).decode("ascii")
        self._parts.append(
            f'<figure><img alt="{_text(description)}" src="data:image/png;base64,{data}"></figure>'
        )

    @contextmanager
    def about(self, name: str) -> Iterator[None]:
        """Say whose the findings are that are made meanwhile."""
        before = len(self.findings)
        yield
        self.findings[before:] = [for_group(name, text) for text in self.findings[before:]]

    def end_opening(self) -> None:
        """What has been added so far goes above the findings. The first finding is part of it."""
        self._opening = f'<p class="lead">{_text(self.findings[0])}</p>{"".join(self._parts)}'
        self._parts = []

    def body(self) -> str:
        return (
            f'<style>{_STYLE}</style><div class="wearout-report tex2jax_ignore mathjax_ignore">'
            f'<div class="title" role="heading" aria-level="1">{_text(self.title)}</div>'
            f"{self._opening}{_heading('What the data say')}"
            f"{_list(map(self.reword, self.findings[1:]))}{''.join(self._parts)}"
            f"<p><small>Made by wearout {__version__}.</small></p></div>"
        )

    def document(self) -> str:
        policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        return (
            '<!doctype html><html lang="en"><head><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
            f"<title>{_text(self.title)}</title><style>{_STANDALONE}</style></head>"
            f"<body><main>{self.body()}</main></body></html>"
        )


def _heading(title: str) -> str:
    return f'<div class="section" role="heading" aria-level="2">{_text(title)}</div>'


def _list(texts: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{_text(text)}</li>' for text in texts)}</ul>"
