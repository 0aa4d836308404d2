"""The book's plot style, and explorers: sliders that work in Jupyter and on the static site."""

from wearout.display._controls import Choice, Slider
from wearout.display._explorer import Explorer
from wearout.display._panels import Bars, Line, Mark, Panel, Points, Steps, View
from wearout.display._style import use_style

__all__ = [
    "Bars",
    "Choice",
    "Explorer",
    "Line",
    "Mark",
    "Panel",
    "Points",
    "Slider",
    "Steps",
    "View",
    "use_style",
]
