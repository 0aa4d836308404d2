"""Showing how far long work has got, to a person who is watching and to nobody else."""

import logging
import sys
import time
from typing import Any

_QUIET_SECONDS = 2.0  # work that is quicker than this shows nothing
_REFRESH_SECONDS = 0.5


class ProgressLine:
    """One line that is rewritten as the work goes on, and removed when it ends.

    It shows in a notebook or a terminal. Anywhere else it is only logged, at the level INFO, so
    that what a program writes never depends on the computer's speed.

    >>> with ProgressLine("Simulated {:,} of {:,} runs") as progress:
    ...     progress(500, 2000)
    """

    def __init__(self, template: str) -> None:
        self._template = template
        self._due = time.monotonic() + _QUIET_SECONDS
        self._output: Any = None  # the line in a notebook
        self._width = 0  # of the line in a terminal

    def __enter__(self) -> "ProgressLine":
        return self

    def __call__(self, *counts: float) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _REFRESH_SECONDS
        text = self._template.format(*counts)
        logging.getLogger("wearout").info(text)
        if _in_a_notebook():
            from IPython import display

            show: Any = display.display
            if self._output is None:
                self._output = show({"text/plain": text}, raw=True, display_id=True)
            else:
                self._output.update({"text/plain": text}, raw=True)
        elif sys.stderr is not None and sys.stderr.isatty():
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def __exit__(self, *_error: object) -> None:
        if self._output is not None:
            self._output.update({"text/plain": ""}, raw=True)
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)


def _in_a_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and getattr(ipython.get_ipython(), "kernel", None) is not None
