"""A slow computer is imitated by a clock on which ten seconds pass at every look."""

import io
import sys
from itertools import count
from types import SimpleNamespace

import pytest

from wearout import _progress
from wearout.degradation import GammaWear
from wearout.life import LifeData, fit_weibull
from wearout.maintenance import (
    InspectionCosts,
    InspectionPolicy,
    fit_virtual_age,
    optimal_policy,
    simulate_policy,
)
from wearout.power import simulate_adequacy
from wearout.systems import MarkovChain

UNIT = GammaWear(
    shape=1, scale=1, failure_level=5, stress_mean=0, stress_sd=1, stress_limit=1, drift=1
)
COSTS = InspectionCosts(inspection=1, check=1, preventive=3, corrective=10, downtime=2)
LONG_WORK = {
    "150 of 150 cycles": lambda: simulate_policy(
        UNIT, InspectionPolicy(period=2, threshold=3), COSTS, cycles=150, seed=0
    ),
    "Tried 3 policies": lambda: optimal_policy(UNIT, COSTS, "age"),
    "20 of 20 resamples": lambda: fit_weibull(LifeData(range(1, 12))).bootstrap(20, seed=0),
    "5 of 5 runs": lambda: simulate_adequacy(
        [1], up_times=[9], repair_times=[1], loads=[1, 1], runs=5, seed=0
    ),
    "100% of the time": lambda: MarkovChain({("up", "down"): 1, ("down", "up"): 1}).simulate(
        start="up", duration=3, runs=5, seed=0
    ),
    "2 values of shape": lambda: fit_virtual_age(
        [5, 9, 12, 14, 15], corrective_efficiency=0
    ).interval("shape"),
}


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def slow(monkeypatch):
    monkeypatch.setattr(_progress, "time", SimpleNamespace(monotonic=count(step=10).__next__))


@pytest.mark.parametrize("words", LONG_WORK)
def test_slow_work_writes_nothing_to_a_pipe(slow, capsys, caplog, words):
    LONG_WORK[words]()
    assert capsys.readouterr() == ("", "")
    assert caplog.records == []  # a warning would reach stderr


@pytest.mark.parametrize("words", LONG_WORK)
def test_slow_work_shows_in_a_terminal_and_then_clears_its_line(slow, monkeypatch, words):
    monkeypatch.setattr(sys, "stderr", Terminal())
    LONG_WORK[words]()
    *shown, cleared, after = sys.stderr.getvalue().split("\r")
    assert any(words in line for line in shown)
    assert (cleared, after) == (" " * len(shown[-1].rstrip()), "")


def test_quick_work_shows_nothing(monkeypatch):
    monkeypatch.setattr(_progress, "time", SimpleNamespace(monotonic=lambda: 0))
    monkeypatch.setattr(sys, "stderr", Terminal())
    LONG_WORK["5 of 5 runs"]()
    assert sys.stderr.getvalue() == ""
