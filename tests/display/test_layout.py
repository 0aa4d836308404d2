"""The coordinates that both forms of an explorer draw. All are worked out by hand."""

import json
import re

import numpy as np
import pytest
from matplotlib.figure import Figure

from wearout.display import Bars, Choice, Explorer, Line, Mark, Panel, View, draw_weibull_paper
from wearout.display._layout import lay_out
from wearout.display._static import build_html
from wearout.life import LifeData

AXES = {"x_label": "x", "y_label": "y"}


def test_bars_stand_on_zero_and_fit_inside_the_axes():
    layout = lay_out(Panel([Bars([10, 20], [3, 5])], **AXES))
    [bars] = layout.traces
    assert bars.kind == "bars"
    assert bars.x.tolist() == [6, 6, 14, 14, 16, 16, 24, 24]  # four fifths of the gap wide
    assert bars.y.tolist() == [0, 3, 3, 0, 0, 5, 5, 0]
    assert layout.x.low < 6 < 24 < layout.x.high
    assert layout.y.low < 0 < 5 < layout.y.high


def test_a_mark_crosses_the_panel():
    [mark] = lay_out(Panel([Mark(x=2)], x_range=(0, 5), y_range=(1, 3), **AXES)).traces
    assert (mark.x.tolist(), mark.y.tolist()) == ([2, 2], [1, 3])


def test_ticks_say_their_own_values_and_stay_on_the_axis():
    ranges = {"x_range": (1, 1000), "y_range": (0, 9)}
    layout = lay_out(Panel([Line([1], [1])], x_scale="log", **ranges, **AXES))
    assert layout.x.texts == ("1", "10", "100", "1000")
    assert layout.x.ticks == pytest.approx([0, 1, 2, 3])
    assert [float(text) for text in layout.y.texts] == list(layout.y.ticks)
    assert 0 == layout.y.ticks[0] < layout.y.ticks[-1] <= 9


@pytest.mark.parametrize("size", [1e-6, 1e6])
def test_the_site_keeps_a_line_to_within_a_pixel_at_any_size(size):
    y = size * np.array([0.123456, 0.987654])

    def view(name):
        return View([Panel([Line([0, 1], y)], y_range=(0, size), **AXES)], {})

    html = build_html(Explorer(view, {"name": Choice("Name", "abc", start="b")}, title="A"))
    data = json.loads(re.search(r'application/json">(.*)</script>', html)[1])
    assert data["pool"][data["states"][0][0][0][3]] == pytest.approx(y, abs=size / 1000)
    assert re.findall(r"selected>(\w)", html) == ["b"]


def test_with_late_entries_paper_shows_the_middles_of_the_kaplan_meier_steps():
    # At risk: 2 at the age of 10, and 2 at 20. So the reliability steps from 1 to 1/2 to 1/4.
    data = LifeData([10, 20, 30], failed=[1, 1, 0], entry=[0, 0, 15])
    ax = draw_weibull_paper(data, ax=Figure().subplots())
    assert ax.lines[0].get_xydata() == pytest.approx(
        np.array([[10, np.log(-np.log(3 / 4))], [20, np.log(-np.log(3 / 8))]])
    )
    assert ax.get_xlim()[0] < 10 < 20 < ax.get_xlim()[1]
