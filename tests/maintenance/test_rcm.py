from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from wearout import InputError
from wearout import maintenance as m
from wearout.life import Exponential, Weibull

WORDS = {"name": "mode", "function": "f", "cause": "c", "effect": "e"}
MODE = m.FailureMode(
    **WORDS, severity=3, frequency=2, detection=2, life=Exponential(rate=0.01), failure_cost=1000
)
WEARS = Weibull(shape=4, scale=20)


def task(kind, **options):
    usual = {"name": kind, "periods": (1, 3), "cost": 1, "effectiveness": 3, "ease": 3}
    return m.Task(kind=kind, **usual | options)


def decide(*tasks, plan="nominal", **options):
    return m.choose_task(replace(MODE, tasks=tasks, **options), plan)


def test_the_published_scales():
    assert [m.severity_rating(hours) for hours in (0.2, 0.25, 1, 2)] == [1, 2, 3, 4]
    assert [m.frequency_rating(rate) for rate in (0.9, 1, 4, 60)] == [1, 2, 3, 4]


def test_the_sheet_ranks_by_priority_and_then_severity():
    grave, mild = (
        replace(MODE, name="grave", severity=4, frequency=3, detection=1),
        replace(MODE, name="mild", severity=1),
    )
    sheet = m.fmeca([mild, MODE, grave])
    assert list(sheet.index) == ["grave", "mode", "mild"]
    assert sheet[["criticality", "risk_priority"]].to_numpy().tolist() == [
        [12, 12],
        [6, 12],
        [2, 4],
    ]


@pytest.mark.parametrize("period", [0.7, 2.5, 9])
def test_miss_probability_agrees_with_a_simulation(period):
    rng = np.random.default_rng(1)
    looks = rng.uniform(0, period, (50_000, 1)) + period * np.arange(8)
    missed = ~((looks < 4) & (rng.random(looks.shape) < 0.5)).any(axis=1)
    exact = m.miss_probability(period, warning_time=4, detection_probability=0.5)
    assert abs(exact - missed.mean()) < 3 * stats.sem(missed)


@pytest.mark.parametrize(("plan", "period"), [("reinforced", 1), ("nominal", 2), ("light", 3)])
def test_on_condition_comes_first_and_the_plan_sets_its_period(plan, period):
    look = task("on-condition", detection_probability=0.9)
    found = decide(task("discard"), look, warning_time=6, plan=plan)
    assert (found.task, found.period) == (look, period)
    assert found.cost_rate == pytest.approx(1 / period + 10 * 0.1 ** (6 / period))


def test_the_more_applicable_task_of_a_kind_wins():
    easy = task("on-condition", ease=4)
    assert decide(task("on-condition"), easy, warning_time=6).task is easy


def test_scheduled_work_needs_wear_out():
    assert decide(task("discard"), life=WEARS).policy == "discard"
    found = decide(task("discard"))
    assert found.policy == "run to failure"
    assert "does not wear out" in found.reason


def test_a_hidden_failure_is_tested_for():
    rare = decide(task("failure-finding", cost=0), demand_rate=1e-4, life=Exponential(1e-15))
    np.testing.assert_allclose(rare.failure_rate, 1e-4 * 1e-15 * 2 / 2, rtol=1e-3)
    rng = np.random.default_rng(1)
    found_at = rng.exponential(100, 10**6) + rng.exponential(2, 10**6)
    simulated = np.mean(found_at < 2) / np.minimum(found_at, 2).mean()
    found = decide(task("failure-finding"), demand_rate=0.5)
    assert found.failure_rate == pytest.approx(simulated, rel=0.035)  # three standard errors
    assert "evident" in decide(task("failure-finding")).reason


def test_safety_overrides_cost_and_shortens_a_light_plan():
    dear = task("restoration", cost=1e6)
    assert decide(dear, life=WEARS).policy == "run to failure"
    found = decide(dear, life=WEARS, tolerable_rate=1e-4, plan="light")
    assert (found.policy, found.period) == ("restoration", 2)
    assert found.failure_rate == pytest.approx((2 / 20) ** 4 / 2, rel=1e-3)
    assert decide(dear, life=WEARS, tolerable_rate=1e-9).policy == "redesign"
    assert decide(dear, life=WEARS, tolerable_rate=1).policy == "run to failure"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(MODE, severity=5), "severity is 5"),
        (lambda: replace(MODE, demand_rate=-1), "demand_rate"),
        (lambda: task("painting"), "kind"),
        (lambda: task("discard", periods=(3, 1)), "shortest, longest"),
        (lambda: decide(plan="heavy"), "'reinforced'"),
        (lambda: decide(life=None), "needs a life"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
