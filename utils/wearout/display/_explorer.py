"""One definition, shown as ipywidgets in a kernel and as precomputed states on the site."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from wearout._errors import InputError
from wearout._sources import STATIC_SWITCH
from wearout.display._controls import Control
from wearout.display._panels import View


@dataclass(frozen=True, repr=False, eq=False)
class Explorer:
    """Controls, and a function from their values to a :class:`View`.

    Make it the last line of a notebook cell to show it.

    Args:
        function: Takes one keyword argument per control. It must depend on nothing else that
            changes, because the site runs it in advance for every combination of values.
        controls: A :class:`Slider` or :class:`Choice` for each of those arguments.
        title: Shown above the controls.

    >>> from wearout.display import Line, Panel, Slider
    >>> def view(slope):
    ...     panel = Panel([Line([0, 1], [0, slope])], x_label="x", y_label="y", y_range=(0, 3))
    ...     return View([panel], {"Rise": f"{slope:.1f}"})
    >>> Explorer(view, {"slope": Slider("Slope", [1, 2, 3], start=2)}, title="A line")
    <Explorer: A line>
    """

    function: Callable[..., View]
    controls: Mapping[str, Control]
    title: str

    def _view(self, positions: Sequence[int]) -> View:
        chosen = zip(self.controls.items(), positions, strict=True)
        view = self.function(**{name: control.values[i] for (name, control), i in chosen})
        if not isinstance(view, View):
            raise InputError(f"function must return a View, not a {type(view).__name__}.")
        return view

    def widget(self) -> Any:
        """A new, independent ipywidgets box that calls the function as its controls move."""
        from wearout.display._widgets import build_widget

        return build_widget(self)

    def _ipython_display_(self) -> None:
        from IPython import display as ipython

        from wearout.display._static import build_html

        show: Any = ipython.display
        if os.environ.get(STATIC_SWITCH):
            show({"text/html": build_html(self), "text/plain": repr(self)}, raw=True)
        else:
            show(self.widget())

    def __repr__(self) -> str:
        return f"<Explorer: {self.title}>"


def readouts_html(view: View) -> str:
    """The readouts, as both forms of the explorer show them."""
    items = "".join(
        f"<div>{escape(label)}: <b>{escape(str(text))}</b></div>"
        for label, text in view.readouts.items()
    )
    return f'<div class="explorer-readout" role="status">{items}</div>'
